// A map that is swept on request, with the other parameters at the chosen point.
import { Lane } from './api.js';
import { entriesOf, ownOutputs, quote, setting, settingsAt, tomlOf } from './settings.js';
import { equilibriaOf, ownAxes, spanOf, totalOf } from './study.js';

const MOST_STATES = 28;
const saving = new Lane('save');

/** @typedef {Choice & {formula?: string}} Mappable the study's own outputs have no formula */

/** @param {Study} study @returns {Mappable[]} */
function outputsOf(study) {
  const own = entriesOf(study.tables, 'outputs');
  /** @param {string} group @param {string} name @param {string} label @param {string} formula */
  const extra = (group, name, label, formula) => {
    let key = name.replace(/[^\p{L}\p{N}]+/gu, '_');
    while (own.has(key) || study.values.has(key)) key += '_';
    return { group, key, label, formula };
  };
  const equilibria = equilibriaOf(study).names;
  return [
    ...study.outputs
      .filter((output) => ownAxes(study, output).length === 0)
      .map(({ name, longName }) => ({ group: 'The study', key: name, label: longName || name })),
    ...[...new Set([...study.infected, ...study.states])]
      .slice(0, MOST_STATES)
      .flatMap((state) =>
        ['peak', 'final'].map((measure) =>
          extra(
            'Curves',
            `${measure} ${state}`,
            `${measure} ${state}`,
            `${measure}(${totalOf(study, state)})`,
          ),
        ),
      ),
    ...(study.infected.length > 0 ? [extra('The model', 'R0', 'R0', 'r0()')] : []),
    ...equilibria.map((name) =>
      extra('The model', `stability ${name}`, `stability of ${name}`, `stability(${quote(name)})`),
    ),
    ...(equilibria.length > 0
      ? [extra('The model', 'reached', 'equilibrium reached', 'reached()')]
      : []),
  ];
}

/** @param {Dataset} output */
export function titleOf({ name, longName, units }) {
  return (longName || name) + (units ? ` (${units})` : '');
}

/**
 * @param {Lane} lane
 * @param {Study} study
 * @param {() => Point | undefined} pointNow
 * @returns {MapSource}
 */
export function liveSource(lane, study, pointNow) {
  const outputs = outputsOf(study);
  const swept = [...entriesOf(study.tables, 'sweep').keys()];
  // Counts and sizes are seldom what a map is about, so rates come before them.
  const others = [...study.values].sort(
    ([, a], [, b]) => Number(a > 0 && Number.isInteger(a)) - Number(b > 0 && Number.isInteger(b)),
  );
  const names = [...new Set([...swept, ...others.map(([name]) => name)])];

  /** @param {View} view @param {number} cells */
  function settingsOf({ output, axes, spans }, cells) {
    const now = pointNow();
    // The controls may still be those of the study before.
    const point = now?.study === study ? now : { study, moved: new Map() };

    const moved = new Map([...point.moved].filter(([name]) => !axes.includes(name)));
    const { label = '', formula } = outputs.find(({ key }) => key === output) ?? {};
    const recorded = formula
      ? new Map([[output, `{value=${quote(formula)}, label=${quote(label)}}`]])
      : ownOutputs(study, [output]);
    const ranges = spans.map(
      ({ from, to, isLog }) =>
        `{from=${tomlOf(from)}, to=${tomlOf(to)}, count=${cells}${isLog ? ', scale="log"' : ''}}`,
    );
    return [
      ...settingsAt({ ...point, moved }, recorded),
      ...(/^(stability|reached)\(/.test(formula ?? '') ? equilibriaOf(study).settings : []),
      ...setting(
        'sweep',
        axes.map((name, index) => [name, ranges[index]]),
      ),
    ];
  }

  return {
    outputs,
    axesOf: () => names,
    wholeSpan(name) {
      const span = spanOf(study, name);
      // A rate or a size of zero is apt to fail, so it is mapped only if the study uses it.
      const avoidsZero = !study.spans.has(name) && span.from === 0 && study.values.get(name) !== 0;
      return avoidsZero ? { ...span, from: span.to / 100 } : span;
    },
    identity: (view) => settingsOf(view, 0).join('\n'),
    async grid(view, cells) {
      const solved = await lane.run(study.text, settingsOf(view, cells));
      const [x, y] = view.axes.map(solved.get).map(
        ({ name, values, isLogarithmic }) =>
          /** @type {Axis} */ ({
            name,
            kind: isLogarithmic ? 'logarithmic' : 'linear',
            places: [...values],
            values,
            labels: [],
          }),
      );
      const output = solved.get(view.output);
      return {
        x,
        y,
        output: y ? transposed(output, cells) : output,
        title: titleOf(output),
        failures: solved.failures,
      };
    },
    complete: async (cell) => cell,
    file: async (view, cells) =>
      new Blob([
        await saving.bytes('save', { text: study.text, settings: settingsOf(view, cells) }),
      ]),
    controls: () => [],
  };
}

/**
 * Makes the first of two axes run fastest.
 * @param {Values} output
 * @param {number} length of the first
 */
export function transposed(output, length) {
  const other = output.values.length / length;
  return {
    ...output,
    values: output.values.map(
      (_, at, values) => values[(at % length) * other + Math.floor(at / length)],
    ),
  };
}
