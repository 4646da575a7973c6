// A map that is a slice of a finished result, which may be far larger than memory.
import { Lane } from './api.js';
import { choicesOf, fillList, format, html } from './dom.js';
import { titleOf, transposed } from './live_source.js';

/** @typedef {{first: number, step: number, count: number}} Stretch */

/** A longer axis is thinned to this many values. */
const MOST_VALUES = 1 << 20;
const reading = new Lane('stored');

/** @param {Lane} lane @param {string} name @param {Stretch[]} stretches */
const slice = async (lane, name, stretches) =>
  (await lane.ask('slice', { name, stretches })).values;

/** @param {number} first @param {number} length @param {number} most @returns {Stretch} */
function thinned(first, length, most) {
  const step = Math.ceil(length / most);
  return { first, step, count: Math.ceil(length / step) };
}

/** @param {number[]} values */
function isEven(values) {
  const step = (values[values.length - 1] - values[0]) / (values.length - 1);
  return (
    step > 0 && values.every((value, at) => Math.abs(value - values[0] - at * step) < step / 1000)
  );
}

/** @param {Dataset} dataset @returns {Promise<Axis & {step: number}>} */
async function readAxis({ name, shape, labels, isLogarithmic }) {
  const stretch = thinned(0, shape[0], MOST_VALUES);
  const values = [...(await slice(reading, name, [stretch]))];
  const isRegular = labels.length === 0 && isEven(isLogarithmic ? values.map(Math.log) : values);
  const regular = isLogarithmic ? 'logarithmic' : 'linear';
  return {
    name,
    values,
    labels,
    step: stretch.step,
    kind: isRegular ? regular : 'listed',
    places: isRegular ? values : values.map((_, at) => at),
  };
}

/**
 * The cells in a span, or else the one nearest to it.
 * @param {Axis} axis
 * @param {Span} span
 * @param {number} cells
 */
function cellsWithin({ places }, { from, to }, cells) {
  const countUpTo = (/** @type {number} */ end) => places.filter((place) => place <= end).length;
  const slack = (to - from) * 1e-9;
  const first = Math.min(countUpTo(from - slack), places.length - 1);
  return thinned(first, Math.max(countUpTo(to + slack) - first, 1), cells);
}

/** @param {Axis} axis @param {Stretch} stretch @returns {Axis} */
function partOf(axis, { first, step, count }) {
  const values = Array.from({ length: count }, (_, at) => axis.values[first + at * step]);
  const kind = count > 1 ? axis.kind : 'listed';
  return { ...axis, kind, values, places: kind === 'listed' ? values.map((_, at) => at) : values };
}

/** @param {Axis} axis @param {number} position @param {(position: number) => void} onMove */
function controlOf({ name, labels, values }, position, onMove) {
  const id = `held-${name}`;
  if (labels.length > 0) {
    const list = html('select', { id });
    list.onchange = () => onMove(list.selectedIndex);
    fillList(list, choicesOf(labels), labels[position]);
    return html('label', { className: 'field' }, name, list);
  }
  const shown = html('output', {}, format(values[position]));
  const range = html('input', {
    id,
    type: 'range',
    max: String(values.length - 1),
    value: String(position),
  });
  range.oninput = () => {
    range.ariaValueText = shown.value = format(values[range.valueAsNumber]);
    onMove(range.valueAsNumber);
  };
  return html('label', { className: 'field' }, name, range, shown);
}

/**
 * Undefined if no output has an axis.
 * @param {Lane} lane
 * @param {Description} result
 * @returns {Promise<MapSource | undefined>}
 */
export async function storedSource(lane, { datasets, pointAxes }) {
  const dataset = (/** @type {string} */ name) =>
    /** @type {Dataset} */ (datasets.find((each) => each.name === name));
  const isLong = (/** @type {string} */ name) => dataset(name).shape[0] > 1;
  const outputs = datasets.filter(
    ({ isOutput, name, axes }) => (isOutput || name === 'status') && axes.some(isLong),
  );
  if (outputs.length === 0) return undefined;
  const axes = new Map();
  for (const name of new Set(outputs.flatMap((output) => output.axes)))
    axes.set(name, await readAxis(dataset(name)));
  const axis = (/** @type {string} */ name) =>
    /** @type {Axis & {step: number}} */ (axes.get(name));
  /** @type {Map<string, number>} */
  const held = new Map();
  const heldAt = (/** @type {string} */ name) => held.get(name) ?? 0;

  /** @param {Dataset} output @param {string[]} shown @param {Stretch[]} parts */
  async function read(output, shown, parts) {
    const values = await slice(
      lane,
      output.name,
      output.axes.map((name) => {
        const { first, step, count } = parts[shown.indexOf(name)] ?? {
          first: heldAt(name),
          step: 1,
          count: 1,
        };
        return { first: first * axis(name).step, step: step * axis(name).step, count };
      }),
    );
    const [x, y] = shown.map((name) => output.axes.indexOf(name));
    return x >= 0 && x < y
      ? transposed({ ...output, values }, parts[0].count)
      : { ...output, values };
  }

  return {
    outputs: outputs.map(({ name, longName }) => ({
      key: name,
      label: longName || name,
      group: '',
    })),
    axesOf: (output) =>
      dataset(output)
        .axes.filter(isLong)
        .sort((a, b) => Number(axis(a).labels.length > 0) - Number(axis(b).labels.length > 0)),
    wholeSpan(name) {
      const { places, kind } = axis(name);
      return { from: places[0], to: places[places.length - 1], isLog: kind === 'logarithmic' };
    },
    identity: () => JSON.stringify([...held]),
    async grid(view, cells) {
      const parts = view.axes.map((name, index) =>
        cellsWithin(axis(name), view.spans[index], cells),
      );
      const [x, y] = view.axes.map((name, index) => partOf(axis(name), parts[index]));
      const output = await read(dataset(view.output), view.axes, parts);
      const { values, labels } = await read(dataset('status'), view.axes, parts);
      const cellsPerPoint = output.values.length / values.length;
      const failures = [...new Set(values)]
        .filter((code) => code !== 0)
        .map((code) => ({
          cause: labels[code],
          advice: '',
          count: cellsPerPoint * values.filter((each) => each === code).length,
        }));
      const isThinned = view.axes.some((name, index) => parts[index].step * axis(name).step > 1);
      return { x, y, output, title: titleOf(output), failures, isThinned };
    },
    async complete(cell) {
      /** @type {Picked} */
      const picked = new Map();
      for (const name of pointAxes) {
        const { labels, values } = axis(name);
        picked.set(name, cell.get(name) ?? labels[heldAt(name)] ?? values[heldAt(name)]);
      }
      if (!picked.has('sample')) return picked;
      const draw = {
        first: Number(picked.get('sample')) - axis('sample').values[0],
        step: 1,
        count: 1,
      };
      for (const { name, isOutput, axes: along } of datasets) {
        const isDrawn =
          !isOutput && along.join() === 'sample' && name !== 'sample' && name !== 'status';
        if (isDrawn) picked.set(name, (await slice(reading, name, [draw]))[0]);
      }
      return picked;
    },
    file: async () => new Blob([await new Lane('save').bytes('stored')]),
    controls: (view, onChange) =>
      dataset(view.output)
        .axes.filter((name) => isLong(name) && !view.axes.includes(name))
        .map((name) =>
          controlOf(axis(name), heldAt(name), (position) => {
            held.set(name, position);
            onChange();
          }),
        ),
  };
}
