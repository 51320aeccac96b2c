// What all plots share: a sharp canvas, colours, and round numbers for axes.

const style = getComputedStyle(document.documentElement);
const palette = ['#5cb8ff', '#ffb454', '#5fd9a0', '#f78fb3', '#b69cff', '#e6db74', '#62dde6', '#ff8f70'];

export const colours = { grid: style.getPropertyValue('--line'), text: style.getPropertyValue('--dim'), gap: '#ff6b6b55' };
export const colourOf = channel => palette[channel % palette.length];

/** Room for the labels of a vertical axis, in pixels. */
export const axisWidth = 66;

/** Clears a canvas. Drawing is then in CSS pixels. */
export function begin(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [columns, rows] = [width, height].map(size => Math.round(size * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) {
    Object.assign(canvas, { width: columns, height: rows });
  }
  const pen = canvas.getContext('2d');
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, { font: '10px system-ui, sans-serif', textBaseline: 'middle' });
  return { pen, width, height };
}

export function gridLine(pen, x, y, width, height) {
  pen.fillStyle = colours.grid;
  pen.fillRect(Math.round(x), Math.round(y), width, height);
}

export function label(pen, text, x, y, align) {
  Object.assign(pen, { fillStyle: colours.text, textAlign: align });
  pen.fillText(text.replace('-', '−'), x, y);
}

/** The least of 1, 2, 5, 10, 20 ... that is not below the value. */
export function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * [1, 2, 5, 10].find(step => step * decade >= value * 0.9999);
}

/** Round values from 0 to `end`, with room for their labels in a plot of this width. */
export function ticks(end, width) {
  const step = roundUp(end / Math.max(1, Math.min(10, (width - axisWidth) / 55)));
  return Array.from({ length: Math.floor(end / step + 1e-9) + 1 }, (_, index) => Number((index * step).toPrecision(6)));
}
