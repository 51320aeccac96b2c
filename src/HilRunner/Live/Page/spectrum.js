// Draws the channels' spectra over each other, on a logarithmic axis.
import { axisWidth, begin, colourOf, gridLine, label, ticks } from './plot.js';

const decades = 4;
const [top, bottom] = [6, 18];

export function drawSpectrum(canvas, { binHz, channels }) {
  const { pen, width, height } = begin(canvas);
  const present = channels.filter(densities => densities);
  if (!present.length) {
    return;
  }
  const highestHz = (present[0].length - 1) * binHz;
  const highest = Math.max(1, Math.ceil(Math.log10(Math.max(...present.flatMap(densities => densities.slice(1))))));
  const xOf = hz => axisWidth + hz / highestHz * (width - axisWidth - 24);
  const yOf = exponent => top + (highest - exponent) / decades * (height - top - bottom);

  for (const hz of ticks(highestHz, width)) {
    gridLine(pen, xOf(hz), top, 1, height - top - bottom);
    label(pen, `${hz} Hz`, xOf(hz), height - 6, 'center');
  }
  for (let exponent = highest - decades; exponent <= highest; exponent++) {
    gridLine(pen, axisWidth, yOf(exponent), xOf(highestHz) - axisWidth, 1);
    label(pen, (10 ** exponent).toFixed(Math.max(0, -exponent)), axisWidth - 6, yOf(exponent), 'right');
  }
  pen.save();
  pen.beginPath();
  pen.rect(0, 0, width, height - bottom);
  pen.clip();
  channels.forEach((densities, channel) => {
    pen.beginPath();
    densities?.forEach((density, bin) => bin && pen.lineTo(xOf(bin * binHz), yOf(Math.log10(density))));
    pen.strokeStyle = colourOf(channel);
    pen.stroke();
  });
  pen.restore();
}
