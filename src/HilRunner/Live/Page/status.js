// The board's state, the link's counts, the decision, and what has gone wrong.
import { post, Refusal } from './api.js';
import { byId, setText } from './dom.js';

function showState(state, notice) {
  setText(byId('state'), state);
  byId('state').dataset.state = state;
  document.body.classList.toggle('stale', state !== 'streaming');
  setText(byId('notice'), notice);
  byId('notice').hidden = !notice;
}

/** Asks emghil for a change. A refusal shows in `beside`, next to the control, until something else is asked for. */
export async function ask(call, fields, beside) {
  document.querySelectorAll('.refusal').forEach(element => setText(element, ''));
  try {
    await post(call, fields);
  } catch (error) {
    setText(beside, error.message);
    beside.scrollIntoView({ block: 'nearest' });
  }
}

// A channel's own lamps can be scrolled out of sight, and the header cannot.
function showAlarms(channels) {
  const alarms = channels.flatMap((channel, index) => [
    channel.positive === 'off' && `${index + 1}P off`,
    channel.negative === 'off' && `${index + 1}N off`,
    channel.isClipped && `${index + 1} clipped`,
  ].filter(alarm => alarm && channel.isOn));
  setText(byId('alarms'), alarms.join(', '));
}

export function showNoServer(error) {
  showState('no server', error instanceof Refusal ? error.message : 'emghil does not answer. Start emghil live again, and open the address that it prints.');
  setText(byId('decision'), '–');
  showAlarms([]);
}

export function showStatus({ board, link, decision, channels }) {
  showState(board.state, board.notice ?? '');
  showAlarms(channels);
  setText(byId('board'), board.name);
  setText(byId('filter'), byId('view').value === 'raw' ? 'as the board sends them' : board.filter);
  for (const [name, count] of Object.entries(link)) {
    setText(byId(name), count?.toLocaleString('en') ?? 'cannot be seen');
    byId(name).classList.toggle('alarm', name !== 'received' && count > 0);
  }
  setText(byId('decision'), decision.label ?? '–');
  setText(byId('decision-note'), decision.note);
  setText(byId('truth').querySelector('b'), decision.truth ?? '');
  byId('truth').hidden = !decision.truth;
}
