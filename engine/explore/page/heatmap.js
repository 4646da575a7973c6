// Draws a grid. Chart.js gives the axes; a plug-in paints the cells and the colour bar.
import { numericScale, pictureOf } from './charts.js';
import { BLANK, channelsOf, curveStyle, labelColour, RAMP } from './colours.js';
import { canvas, format, html } from './dom.js';

const BAR_GAP = 10;
const BAR_WIDTH = 12;

/** @type {{cells: HTMLCanvasElement, bar: HTMLCanvasElement} | undefined} */
let images;

/** @type {import('chart.js').Plugin} */
const painter = {
  id: 'cells',
  beforeDatasetsDraw({ ctx, chartArea: { left, top, right, width, height } }) {
    if (!images) return;
    ctx.imageSmoothingEnabled = false;
    ctx.drawImage(images.cells, left, top, width, height);
    ctx.drawImage(images.bar, right + BAR_GAP, top, BAR_WIDTH, height);
  },
};

/** Called whenever the plotting area may have moved. */
export const layoutWatchers = new Set(/** @type {(() => void)[]} */ ([]));

export const chart = new Chart(canvas('map-canvas'), {
  type: 'line',
  data: { datasets: [] },
  options: { events: [] },
  plugins: [
    painter,
    { id: 'watchers', afterRender: () => layoutWatchers.forEach((watcher) => watcher()) },
  ],
});

/**
 * An image whose first row is at the bottom.
 * @param {number} width
 * @param {number} height
 * @param {(index: number) => number[]} colourOf
 */
function imageOf(width, height, colourOf) {
  const image = new ImageData(width, height);
  const { data } = image;
  for (let index = 0; index < width * height; index += 1) {
    const at = 4 * ((height - 1 - Math.floor(index / width)) * width + (index % width));
    const colour = colourOf(index);
    data[at] = colour[0];
    data[at + 1] = colour[1];
    data[at + 2] = colour[2];
    data[at + 3] = 255;
  }
  const sheet = html('canvas', { width, height });
  sheet.getContext('2d')?.putImageData(image, 0, 0);
  return sheet;
}

/**
 * Ticks at whole positions, each with a name.
 * @param {string} title
 * @param {string[]} names
 */
function listedScale(title, names) {
  const scale = numericScale(title, false);
  const every = Math.ceil(names.length / 12);
  const ticks = names.map((_, value) => ({ value })).filter(({ value }) => value % every === 0);
  return {
    ...scale,
    min: -0.5,
    max: names.length - 0.5,
    afterBuildTicks: (/** @type {import('chart.js').Scale} */ axis) => {
      axis.ticks = ticks.map((tick) => ({ ...tick }));
    },
    ticks: {
      ...scale.ticks,
      maxTicksLimit: 12,
      autoSkipPadding: 4,
      callback: (/** @type {string | number} */ at) => names[Number(at)],
    },
  };
}

/** @param {Axis} axis @param {number} cell */
export function cellText({ labels, values, places }, cell) {
  const width = Math.abs(values[values.length - 1] - values[0]);
  const digits = 5 + Math.max(0, Math.floor(Math.log10(Math.abs(values[cell]) / width)) || 0);
  return labels[values[cell]] ?? format(values[cell], places.length > 1 ? Math.min(digits, 15) : 5);
}

/**
 * Spans the cells, each of which has its value at its centre.
 * @param {Axis} axis
 */
function scaleOf(axis) {
  const { name, kind, places } = axis;
  if (kind === 'listed')
    return listedScale(
      name,
      places.map((_, cell) => cellText(axis, cell)),
    );
  const [first, last] = [places[0], places[places.length - 1]];
  const half = 0.5 / (places.length - 1);
  const [min, max] =
    kind === 'linear'
      ? [first - (last - first) * half, last + (last - first) * half]
      : [first / (last / first) ** half, last * (last / first) ** half];
  return { ...numericScale(name, kind === 'logarithmic'), min, max };
}

/** @param {Grid} grid */
function numericColours({ title, output: { values } }) {
  let [min, max] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [min, max] = [Math.min(min, value), Math.max(max, value)];
  }
  if (min > max) [min, max] = [0, 1];
  // A map that is flat but for rounding gets one colour.
  if (max - min <= 1e-12 * Math.abs(max))
    [min, max] = [min - (Math.abs(min) || 1) / 10, max + (Math.abs(max) || 1) / 10];
  const blank = channelsOf(BLANK);
  return {
    colourOf: (/** @type {number} */ value) =>
      RAMP[Math.round((255 * (value - min)) / (max - min))] ?? blank,
    bar: RAMP,
    scale: { ...numericScale(title, false), min, max },
  };
}

/** @param {Grid} grid */
function labelColours({ title, output: { values, labels } }) {
  const colours = labels.map((label, code) => channelsOf(labelColour(label, code)));
  const seen = [...new Set(values)].sort((a, b) => a - b);
  return {
    colourOf: (/** @type {number} */ code) => colours[code],
    bar: seen.map((code) => colours[code]),
    scale: listedScale(
      title,
      seen.map((code) => labels[code]),
    ),
  };
}

/** @param {Grid} grid @param {Axis} y */
function drawCells(grid, y) {
  const { x, output } = grid;
  const { colourOf, bar, scale } =
    output.labels.length > 0 ? labelColours(grid) : numericColours(grid);
  images = {
    cells: imageOf(x.places.length, y.places.length, (index) => colourOf(output.values[index])),
    bar: imageOf(1, bar.length, (index) => bar[index]),
  };
  chart.data.datasets = [];
  chart.options.scales = {
    x: scaleOf(x),
    y: scaleOf(y),
    yColour: {
      ...scale,
      position: 'right',
      grid: {
        drawOnChartArea: false,
        drawBorder: false,
        tickColor: 'transparent',
        tickLength: BAR_GAP + BAR_WIDTH + 2,
      },
    },
  };
}

/** @param {Grid} grid */
function drawLine({ x, title, output: { values, labels } }) {
  const { colour } = curveStyle(0);
  const hasLine = labels.length === 0 && x.labels.length === 0 && x.name !== 'sample';
  const crowdedRadius = hasLine ? 0 : 1.5;
  images = undefined;
  chart.data.datasets = [
    {
      data: x.places.map((place, cell) => ({ x: place, y: values[cell] })),
      showLine: hasLine,
      pointRadius: values.length > 40 ? crowdedRadius : 4,
      borderWidth: hasLine ? 2 : 0,
      borderColor: colour,
      backgroundColor: colour,
    },
  ];
  chart.options.scales = {
    x: scaleOf(x),
    y: labels.length > 0 ? listedScale(title, labels) : numericScale(title, false),
  };
}

/** @param {Grid} grid */
export function drawGrid(grid) {
  if (grid.y) drawCells(grid, grid.y);
  else drawLine(grid);
  chart.update();
}

export const mapPicture = (/** @type {string} */ title) => pictureOf(chart, title, false);
