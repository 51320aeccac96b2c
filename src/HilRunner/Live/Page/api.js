// Speaks to emghil. The token follows the # in the page's address, which the browser sends to nobody.

/** emghil answered, and the message says what is wrong. */
export class Refusal extends Error {}

async function call(method, path, fields = {}) {
  const headers = { Authorization: `Bearer ${location.hash.slice(1)}` };
  const response = await fetch(`api/${path}?${new URLSearchParams(fields)}`, { method, headers, signal: AbortSignal.timeout(10000) });
  if (!response.ok) {
    throw new Refusal(await response.text());
  }
  return response.json();
}

export const get = (path, fields) => call('GET', path, fields);
export const post = (path, fields) => call('POST', path, fields);
