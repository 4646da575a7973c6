// The trajectory at the chosen point, and where it ends.
import { Lane } from './api.js';
import { numericScale, pictureOf } from './charts.js';
import { curveStyle, INK } from './colours.js';
import { canvas, format, html, input, number, part, svg } from './dom.js';
import { Panel } from './panel.js';
import { entriesOf, probeKey, probes, solve, untilOf } from './settings.js';
import { totalOf, ungrouped } from './study.js';

/** @typedef {{name: string, times: Float64Array, values: Float64Array, final?: number}} Curve */

const TIMES = 1001;
const MOST_CURVES = 28;
const MOST_BY_GROUP = 14;
const MOST_DECADES = 30;

const lane = new Lane('curves');
const panel = new Panel('curves');
const chart = new Chart(canvas('curves-canvas'), { type: 'line', data: { datasets: [] } });
/** @type {Set<string>} */
const hidden = new Set();
/** @type {Curve[]} */
let curves = [];
let timeTitle = '';
/** @type {string[]} */
let infected = [];

/**
 * The name of each element of an output that has groups.
 * @param {Solved} solved
 * @param {string} name
 * @param {string[]} groupings
 */
export function elementNames(solved, name, groupings) {
  const labels = groupings.reduce(
    (sofar, axis) =>
      sofar.flatMap((outer) => solved.get(axis).labels.map((label) => [...outer, label])),
    /** @type {string[][]} */ ([[]]),
  );
  return labels.map((each) => (each.length > 0 ? `${name}[${each.join(', ')}]` : name));
}

/** @param {Point} point */
function denseTimes(point) {
  const { tables } = point.study;
  if (entriesOf(tables, 'model').get('time') === '"discrete"')
    return ['solve.times=[0]', 'solve.times=false'];
  const start = entriesOf(tables, 'solve').get('start') ?? 0;
  return [`solve.times={from=${start}, to=${untilOf(point)}, count=${TIMES}}`];
}

/** @param {Point} point @returns {Promise<Curve[]>} */
async function solveCurves(point) {
  const { study } = point;
  const states = study.states.slice(0, MOST_CURVES);
  const subjects = states.map((state) =>
    study.stateCount > MOST_BY_GROUP ? totalOf(study, state) : state,
  );
  const outputs = probes(
    subjects.flatMap((subject) => [`series(${subject})`, `final(${subject})`]),
  );
  const solved = await solve(lane, point, outputs, denseTimes(point));
  const times = solved.get('time').values;
  return states.flatMap((state, index) => {
    const [series, finals] = [0, 1].map((offset) => solved.get(probeKey(2 * index + offset)));
    return elementNames(solved, state, finals.axes.slice(solved.pointAxes.length)).map(
      (name, element) => ({
        name,
        times,
        values: series.values.subarray(element * times.length, (element + 1) * times.length),
        final: finals.values[element],
      }),
    );
  });
}

/**
 * Drawing takes longer than solving, so where a line is straight only some points are kept.
 * @param {{x: number, y: number}[]} points
 */
function thinned(points) {
  if (points.length < TIMES) return points;
  const heights = points.map(({ y }) => y);
  const slack = (Math.max(...heights) - Math.min(...heights)) / 10000;
  const bendAt = (/** @type {number} */ at) => heights[at - 1] - 2 * heights[at] + heights[at + 1];
  return points.filter((_, at) => at % 10 === 0 || !(Math.abs(bendAt(at)) <= slack));
}

/** @param {Curve} curve @param {number} index @param {boolean} isLog */
function datasetOf({ name, times, values, final }, index, isLog) {
  const { colour, dash } = curveStyle(index);
  const points = Array.from(times, (x, at) => ({
    x,
    y: isLog && values[at] <= 0 ? NaN : values[at],
  }));
  return {
    label: name,
    data: isLog || final === undefined ? points : thinned(points),
    hidden: hidden.has(name),
    tension: 1e-6, // with none at all, Chart.js snaps a dense line to whole pixels

    ...(final === undefined
      ? {
          showLine: false,
          pointRadius: 2.5,
          backgroundColor: 'white',
          borderColor: INK,
          borderWidth: 1.2,
          order: -1,
        }
      : {
          pointRadius: 0,
          backgroundColor: colour,
          borderColor: colour,
          borderDash: dash,
          borderWidth: 2,
        }),
  };
}

/** Whole decades, short of the depths to which infection can sink. */
function logRange() {
  const positive = curves
    .filter(({ name }) => !hidden.has(name))
    .flatMap(({ values }) => [...values].filter((value) => value > 0));
  if (positive.length === 0) return {};
  const top = Math.ceil(Math.log10(positive.reduce((a, b) => Math.max(a, b))));
  const bottom = Math.floor(Math.log10(positive.reduce((a, b) => Math.min(a, b))));
  return { min: 10 ** Math.min(Math.max(bottom, top - MOST_DECADES), top - 1), max: 10 ** top };
}

function draw() {
  const isLog = input('curves-log').checked;
  chart.data.datasets = curves.map((curve, index) => datasetOf(curve, index, isLog));
  chart.options = {
    parsing: false,
    interaction: { mode: 'nearest', axis: 'x', intersect: false },
    scales: {
      x: { ...numericScale(timeTitle, false), bounds: 'data' },
      y: { ...numericScale('', isLog), ...(isLog ? logRange() : { suggestedMin: 0 }) },
    },
    plugins: {
      tooltip: {
        callbacks: {
          title: (items) => items.slice(0, 1).map(({ parsed }) => `t = ${format(parsed.x)}`),
          label: ({ dataset, parsed }) => ` ${dataset.label} = ${format(parsed.y)}`,
        },
      },
    },
  };
  chart.update();
}

/** @param {Curve} curve @param {number} index */
function legendEntry({ name, final }, index) {
  const { colour, dash } = curveStyle(index);
  const box = html('input', { type: 'checkbox', name, checked: !hidden.has(name) });
  box.onchange = () => {
    if (!hidden.delete(name)) hidden.add(name);
    draw();
  };
  const sample =
    final === undefined
      ? svg('circle', { cx: 9, cy: 4, r: 3, fill: 'white', stroke: INK })
      : svg('path', {
          d: 'M0 4h18',
          stroke: colour,
          'stroke-width': 3,
          'stroke-dasharray': dash.join(' '),
        });
  return html(
    'label',
    {},
    box,
    svg('svg', { width: 18, height: 8 }, sample),
    name,
    final === undefined ? '' : number(final),
  );
}

function drawWithLegend() {
  part('finals').replaceChildren(html('span', {}, 'At the end'), ...curves.map(legendEntry));
  draw();
}

function filterCurves() {
  const isWanted = (/** @type {Curve} */ { name, final }) =>
    !input('curves-infected').checked || final === undefined || infected.includes(ungrouped(name));
  hidden.clear();
  for (const curve of curves) if (!isWanted(curve)) hidden.add(curve.name);
  drawWithLegend();
}

/** @param {Point} point */
export function showCurves(point) {
  const { observed, timeUnit, states } = point.study;
  return panel.show(async () => {
    curves = [
      ...(await solveCurves(point)),
      ...observed.map((each) => ({ ...each, name: `${each.name} (data)` })),
    ];
    timeTitle = timeUnit ? `time (${timeUnit})` : 'time';
    infected = point.study.infected;
    drawWithLegend();
    return states.length > MOST_CURVES
      ? `these are the first ${MOST_CURVES} of ${states.length} compartments`
      : '';
  });
}

export function showAllCurves() {
  hidden.clear();
  input('curves-infected').checked = false;
}

export const curvesPicture = (/** @type {string} */ title) => pictureOf(chart, title, true);

input('curves-log').onchange = draw;
input('curves-infected').onchange = filterCurves;
