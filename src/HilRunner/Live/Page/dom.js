// Changes to the page that leave alone what is already right, so that text can be selected and menus stay open.

export const byId = id => document.getElementById(id);

export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

export function create(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

const shown = new WeakMap();

/** Gives `parent` the elements that `build` makes of each item, if the items have changed. */
export function setChildren(parent, items, build) {
  const key = JSON.stringify(items);
  if (shown.get(parent) !== key) {
    shown.set(parent, key);
    parent.replaceChildren(...items.flatMap(build));
  }
}
