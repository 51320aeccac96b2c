// The board's state, the link's counts, the decision, and what has gone wrong.
import { Refusal } from './api.js';
import { byId, setText } from './dom.js';

const refusalMs = 6000;
let refusal = { message: '', until: 0 };

function showState(state, notice) {
  setText(byId('state'), state);
  byId('state').dataset.state = state;
  document.body.classList.toggle('stale', state !== 'streaming');
  setText(byId('notice'), notice);
  byId('notice').hidden = !notice;
}

export function showRefusal(error) {
  refusal = { message: error.message, until: performance.now() + refusalMs };
}

export function showNoServer(error) {
  showState('no server', error instanceof Refusal ? error.message : 'emghil does not answer. Start emghil live again, and open the address that it prints.');
  setText(byId('decision'), '–');
}

export function showStatus({ board, link, decision }) {
  showState(board.state, performance.now() < refusal.until ? refusal.message : board.notice ?? '');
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
