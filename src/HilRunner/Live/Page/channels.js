// A row for each channel: its switch, its lead-off lamps and its trace.
import { byId, setChildren, setText } from './dom.js';
import { axisWidth, colourOf } from './plot.js';
import { ask } from './status.js';
import { drawTimeAxis, drawTrace } from './traces.js';

const list = byId('channels');
const contacts = { on: 'is attached', off: 'is off', unknown: 'is not sensed' };

const plotWidth = () => list.querySelector('.channel:not(.off) canvas')?.clientWidth ?? byId('time-axis').clientWidth;

export const columnCount = () => Math.min(4000, Math.max(1, Math.round((plotWidth() - axisWidth) * devicePixelRatio)));

function createRow(name, channel) {
  const row = byId('channel').content.firstElementChild.cloneNode(true);
  row.style.setProperty('--colour', colourOf(channel));
  Object.assign(row.querySelector('.name'), { textContent: name, title: `Channel ${channel + 1}: ${name}` });
  row.querySelector('input').addEventListener('change', event => ask('settings', { [event.target.checked ? 'on' : 'off']: channel }, byId('channels-refusal')));
  return row;
}

function showLamp(lamp, electrode, contact) {
  setText(lamp, contact === 'off' ? `${electrode} off` : electrode);
  lamp.dataset.contact = contact;
  lamp.title = `Electrode ${electrode} ${contacts[contact]}`;
}

export function showChannels({ channels, settings }, choice) {
  setChildren(list, channels.map(channel => channel.name), createRow);
  channels.forEach((channel, index) => {
    const row = list.children[index];
    row.classList.toggle('off', !channel.isOn);
    Object.assign(row.querySelector('input'), { checked: channel.isOn, disabled: settings.isLocked });
    showLamp(row.querySelector('.positive'), `${index + 1}P`, channel.positive);
    showLamp(row.querySelector('.negative'), `${index + 1}N`, channel.negative);
    row.querySelector('.clipped').hidden = !channel.isClipped;
  });
  channels.forEach((channel, index) => channel.trace && drawTrace(list.children[index].querySelector('canvas'), channel.trace, colourOf(index), choice));
  drawTimeAxis(byId('time-axis'), choice.seconds, plotWidth());
}
