// The form that records a labelled trial, and what the manifest holds so far.
import { byId, create, setChildren, setText } from './dom.js';
import { ask } from './status.js';

const fields = ['label', 'subject', 'seconds'];
let isRecording = false;

// A reload must not put the next trial down to another subject.
for (const name of fields) {
  byId(name).value = sessionStorage.getItem(name) ?? byId(name).value;
  byId(name).addEventListener('input', event => sessionStorage.setItem(name, event.target.value));
}

byId('trial').addEventListener('submit', event => {
  event.preventDefault();
  ask('trial', Object.fromEntries(fields.map(name => [name, byId(name).value])), byId('trial-refusal'));
});
byId('cancel').addEventListener('click', () => ask('cancel', {}, byId('trial-refusal')));

// The two buttons keep their places, so that the second click of a double click never lands on the other.
function showProgress(progress, canRecord) {
  isRecording = progress !== null;
  byId('record').disabled = isRecording || !canRecord;
  byId('cancel').disabled = !isRecording;
  Object.assign(byId('progress'), { hidden: !isRecording, value: progress ?? 0 });
}

function showMessage(message, isWarning) {
  setText(byId('trial-message'), message);
  byId('trial-message').classList.toggle('warning', isWarning);
}

export function showTrials({ trials, board }) {
  showProgress(trials.progress, board.state === 'streaming');
  showMessage(trials.message, trials.isWarning);
  setText(byId('manifest'), trials.manifest);
  setChildren(byId('counts'), trials.labels, ({ label, count }) => [create('dt', label), create('dd', `${count} ${count === 1 ? 'trial' : 'trials'}`)]);
  setChildren(byId('labels'), trials.labels, ({ label }) => create('option', label));
}

export function showTrialsWithoutServer() {
  if (isRecording) {
    showMessage('emghil stopped answering during the trial. Unless it had just ended, its file is kept, but not listed.', true);
  }
  showProgress(null, false);
}
