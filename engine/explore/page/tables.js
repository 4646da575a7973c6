// R0, the equilibria and the study's own outputs: what to ask for, and how to show it.
import { Refusal } from './api.js';
import { labelColour } from './colours.js';
import { elementNames } from './curves.js';
import { html, number, part } from './dom.js';
import { ownOutputs, probeKey, probes, quote } from './settings.js';
import { equilibriaOf, ownAxes, totalOf } from './study.js';

const MOST_SHARES = 12;
const MOST_COLUMNS = 8;
const MOST_ELEMENTS = 24;

/** @param {string} heading @param {(Node | string)[]} cells */
function row(heading, ...cells) {
  return html(
    'tr',
    {},
    html('th', { scope: 'row' }, heading),
    ...cells.map((cell) => html('td', {}, cell)),
  );
}

/** @param {Values} output */
function cellOf({ values, labels }, element = 0, digits = 5) {
  if (labels.length === 0) return number(values[element], digits);
  const verdict = html('span', { className: 'verdict' }, labels[values[element]]);
  verdict.style.setProperty('--colour', labelColour(labels[values[element]], values[element]));
  return verdict;
}

/** @param {Study} study @returns {Question} */
export function reproduction({ infected }) {
  if (infected.length === 0) throw new Refusal({ text: 'needs the list `infected` in [model]' });
  const causes = infected.length > 1 && infected.length <= MOST_SHARES ? infected : [];
  const outputs = probes(['r0()', ...causes.map((name) => `r0(${name})`)], 'share');
  const show = (/** @type {Solved} */ solved) => {
    const [total, ...shares] = Array.from(outputs.keys(), (key) => solved.get(key).values[0]);
    part('r0').replaceChildren(number(total));
    part('shares').replaceChildren(
      ...shares.map((share, index) => {
        const bar = html('div', { className: 'share' });
        bar.style.width = `${(100 * share) / total || 0}%`;
        const isNothing = Math.abs(share) < Number.EPSILON * total;
        return row(`from ${causes[index]}`, bar, number(isNothing ? 0 : share));
      }),
    );
  };
  return { outputs, settings: [], show };
}

/** @param {Study} study @returns {Question} */
export function equilibria(study) {
  const { names, settings } = equilibriaOf(study);
  if (names.length === 0) throw new Refusal({ text: 'needs the list `infected` in [model]' });
  const states = study.states.slice(0, MOST_COLUMNS);
  const formulas = names
    .map(quote)
    .map((name) => [
      `stability(${name})`,
      ...states.map((state) => `equilibrium(${totalOf(study, state)}, ${name})`),
      `eigenvalue(${name})`,
    ]);
  const headings = ['', '', ...states, 'eigenvalue'];
  const show = (/** @type {Solved} */ solved) => {
    const cellsOf = (/** @type {number} */ line) =>
      formulas[line].map((_, column, { length }) =>
        cellOf(solved.get(probeKey(line * length + column)), 0, 4),
      );
    part('equilibrium-values').replaceChildren(
      html('thead', {}, html('tr', {}, ...headings.map((text) => html('th', {}, text)))),
      html('tbody', {}, ...names.map((name, line) => row(name, ...cellsOf(line)))),
    );
  };
  return { outputs: probes(formulas.flat()), settings, show };
}

/** @param {Study} study @returns {Question} */
export function studyOutputs(study) {
  const keys = study.outputs
    .filter((output) => !ownAxes(study, output).includes('time'))
    .map(({ name }) => name);
  if (keys.length === 0) throw new Refusal({ text: 'the study records only series' });
  const show = (/** @type {Solved} */ solved) => {
    const rows = keys.map(solved.get).flatMap((output) => {
      const groupings = output.axes.slice(solved.pointAxes.length);
      const units = output.units && ` (${output.units})`;
      return elementNames(solved, output.longName || output.name, groupings)
        .slice(0, MOST_ELEMENTS)
        .map((name, element) => row(name + units, cellOf(output, element)));
    });
    part('output-values').replaceChildren(...rows);
  };
  return { outputs: ownOutputs(study, keys), settings: [], show };
}
