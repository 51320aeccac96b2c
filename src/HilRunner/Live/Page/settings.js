// The board's rate and gain. They belong to the board, so every tab shows the same.
import { post } from './api.js';
import { byId, create, setChildren } from './dom.js';
import { showRefusal } from './status.js';

export const change = fields => post('settings', fields).catch(showRefusal);

for (const name of ['rate', 'gain']) {
  byId(name).addEventListener('change', event => change({ [name]: event.target.value }));
}

function showMenu(menu, choices, chosen) {
  setChildren(menu, choices, choice => create('option', choice));
  if (menu.value !== String(chosen)) {
    menu.value = chosen;
  }
}

export function showSettings(settings) {
  byId('settings').disabled = settings.isLocked;
  showMenu(byId('rate'), settings.rates, settings.rate);
  showMenu(byId('gain'), settings.gains, settings.gain);
}
