// Asks emghil for what to show, again and again. emghil keeps nothing for a tab, so tabs can come and go.
import { get } from './api.js';
import { columnCount, showChannels } from './channels.js';
import { byId } from './dom.js';
import { showSettings } from './settings.js';
import { drawSpectrum } from './spectrum.js';
import { showNoServer, showStatus } from './status.js';
import { showTrials, showTrialsWithoutServer } from './trials.js';

const retryMs = 1000;

const chosen = () => ({ view: byId('view').value, seconds: Number(byId('span').value), range: Number(byId('range').value) });

async function repeat(intervalMs, work) {
  for (;;) {
    // A hidden tab gets no frames, and so asks for nothing.
    await new Promise(requestAnimationFrame);
    let pause = new Promise(resolve => setTimeout(resolve, intervalMs));
    try {
      await work(chosen());
    } catch (error) {
      showNoServer(error);
      showTrialsWithoutServer();
      pause = new Promise(resolve => setTimeout(resolve, retryMs));
    }
    await pause;
  }
}

repeat(40, async choice => {
  const state = await get('state', { view: choice.view, seconds: choice.seconds, columns: columnCount() });
  showStatus(state);
  showSettings(state.settings);
  showTrials(state);
  showChannels(state, choice);
});
repeat(250, async ({ view }) => drawSpectrum(byId('spectrum'), await get('spectrum', { view })));
