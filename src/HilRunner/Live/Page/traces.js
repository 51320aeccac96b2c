// Draws a channel over time, from each column's lowest and highest sample.
import { axisWidth, begin, colours, gridLine, label, roundUp, ticks } from './plot.js';

const margin = 7;
const leastRangeMicrovolts = 5;

const xOf = (secondsAgo, span, width) => width - 1 - secondsAgo / span * (width - 1 - axisWidth);

function voltage(microvolts, inMillivolts) {
  return `${Number((inMillivolts ? microvolts / 1000 : microvolts).toFixed(4))} ${inMillivolts ? 'mV' : 'µV'}`;
}

/** A raw trace rides on the electrodes' offset, so its axis is centred on that. */
function scaleOf(trace, { view, range }) {
  const lows = trace.low.filter(value => value !== null);
  const [low, high] = lows.length ? [Math.min(...lows), Math.max(...trace.high.filter(value => value !== null))] : [0, 0];
  const step = (range || roundUp(Math.max(leastRangeMicrovolts, (high - low) / 2))) / 5;
  const centre = view === 'raw' ? Math.round((low + high) / 2 / step) * step : 0;
  return { centre, half: range || roundUp(Math.max(leastRangeMicrovolts, high - centre, centre - low)) };
}

export function drawTrace(canvas, trace, colour, choice) {
  const { pen, width, height } = begin(canvas);
  const { centre, half } = scaleOf(trace, choice);
  const yOf = microvolts => height / 2 - (microvolts - centre) / half * (height / 2 - margin);
  for (const secondsAgo of ticks(choice.seconds, width)) {
    gridLine(pen, xOf(secondsAgo, choice.seconds, width), 0, 1, height);
  }
  gridLine(pen, axisWidth, height / 2, width, 1);
  const levels = [centre - half, centre, centre + half].map(level => [level, voltage(level, Math.abs(centre) + half >= 1000)]);
  for (const [level, text] of levels) {
    label(pen, text, axisWidth - 6, yOf(level), 'right');
  }
  canvas.ariaLabel = `From ${levels[0][1]} to ${levels[2][1]}`;

  const columnWidth = trace.columnSeconds / choice.seconds * (width - 1 - axisWidth);
  const line = new Path2D();
  pen.fillStyle = colours.gap;
  trace.low.forEach((low, column) => {
    const x = width - (trace.low.length - column) * columnWidth;
    if (x < axisWidth) {
      return;
    }
    if (trace.hasGap[column]) {
      pen.fillRect(x, 0, Math.max(columnWidth, 1), height);
    }
    if (low !== null) {
      line[trace.low[column - 1] === null ? 'moveTo' : 'lineTo'](x, yOf(low));
      line.lineTo(x, yOf(trace.high[column]));
    }
  });
  Object.assign(pen, { strokeStyle: colour, lineJoin: 'bevel' });
  pen.stroke(line);
}

/** `plotWidth` is that of the traces, which a scroll bar can make narrower than this canvas. */
export function drawTimeAxis(canvas, span, plotWidth) {
  const { pen, height } = begin(canvas);
  for (const secondsAgo of ticks(span, plotWidth)) {
    label(pen, secondsAgo ? `-${secondsAgo} s` : 'now', xOf(secondsAgo, span, plotWidth), height / 2 + 2, secondsAgo ? 'center' : 'right');
  }
}
