// The board's rate and gain. They belong to the board, so every tab shows the same.
import { byId, create, setChildren } from './dom.js';
import { ask } from './status.js';

for (const name of ['rate', 'gain']) {
  byId(name).addEventListener('change', event => ask('settings', { [name]: event.target.value }, byId('settings-refusal')));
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
