// The form that records a labelled trial, and what the manifest holds so far.
import { post } from './api.js';
import { byId, create, setChildren, setText } from './dom.js';
import { showRefusal } from './status.js';

byId('trial').addEventListener('submit', event => {
  event.preventDefault();
  post('trial', Object.fromEntries(['label', 'subject', 'seconds'].map(name => [name, byId(name).value]))).catch(showRefusal);
});
byId('cancel').addEventListener('click', () => post('cancel').catch(showRefusal));

export function showTrials({ trials, board }) {
  const isRecording = trials.progress !== null;
  Object.assign(byId('record'), { hidden: isRecording, disabled: isRecording || board.state !== 'streaming' });
  byId('cancel').hidden = !isRecording;
  Object.assign(byId('progress'), { hidden: !isRecording, value: trials.progress ?? 0 });
  setText(byId('trial-message'), trials.message);
  setText(byId('manifest'), trials.manifest);
  setChildren(byId('counts'), trials.labels, ({ label, count }) => [create('dt', label), create('dd', `${count} ${count === 1 ? 'trial' : 'trials'}`)]);
  setChildren(byId('labels'), trials.labels, ({ label }) => create('option', label));
}
