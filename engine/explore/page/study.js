// Learns from the engine what a study's text holds.
import { Lane, Refusal } from './api.js';
import {
  entriesOf,
  probeKey,
  probes,
  quote,
  setting,
  settingsAt,
  tablesOf,
  without,
} from './settings.js';

const lane = new Lane('study');

const linesOf = (/** @type {string | undefined} */ text) => (text ? text.split('\n') : []);
export const ungrouped = (/** @type {string} */ name) => name.replace(/\[.*/, '');
const familiesOf = (/** @type {string[]} */ names) => [...new Set(names.map(ungrouped))];

/**
 * One flow for each pair of compartments, whatever their groups.
 * @param {string[]} lines
 */
function flowsOf(lines) {
  /** @type {Map<string, Set<string>>} */
  const texts = new Map();
  for (const [from, to, text] of lines.map((line) => line.split('\t'))) {
    const pair = `${ungrouped(from)}\t${ungrouped(to)}`;
    texts.set(pair, (texts.get(pair) ?? new Set()).add(text));
  }
  return Array.from(texts, ([pair, amounts]) => {
    const [from, to] = pair.split('\t');
    return { from, to, text: [...amounts].join(' + ') };
  });
}

/** @param {Study} study */
async function fit(study) {
  const solved = await lane.run(
    study.text,
    without(study.tables, 'sweep', 'sample', 'scenarios', 'plot'),
  );
  for (const { name, isFitted } of study.parameters) {
    if (isFitted) study.values.set(name, solved.get(`fit/${name}`).values[0]);
  }
  study.observed = solved.datasets
    .filter(({ name }) => name.startsWith('fit/observed_'))
    .map(({ name, longName }) => ({
      name: longName,
      times: solved.get('fit/time').values,
      values: solved.get(name).values,
    }));
  study.warnings = solved.warnings;
}

/**
 * The value of each parameter that is one number.
 * @param {Lane} through
 * @param {Point} point
 */
export async function evaluate(through, point) {
  const names = point.study.parameters.filter(({ text }) => text).map(({ name }) => name);
  const solved = await through.run(point.study.text, settingsAt(point, probes([...names, '0'])));
  return {
    attributes: solved.attributes,
    values: new Map(names.map((name, index) => [name, solved.get(probeKey(index)).values[0]])),
  };
}

/** @param {Study} study */
async function describeModel(study) {
  const { attributes, values } = await evaluate(lane, { study, moved: new Map() });
  for (const { name, value, isFitted } of study.parameters.filter(({ text }) => text)) {
    if (!isFitted) study.values.set(name, value ?? values.get(name) ?? NaN);
  }
  study.infected = familiesOf(linesOf(attributes.infected));
  study.flows = flowsOf(linesOf(attributes.flows));
  study.timeUnit = attributes.time_unit ?? '';
}

/**
 * The ends of an axis may be expressions, so the engine lays it out.
 * @param {Study} study
 */
async function measureSpans(study) {
  for (const [name, given] of entriesOf(study.tables, 'sweep')) {
    const ends = given.includes('count = ') ? [`sweep.${quote(name)}.count=2`] : [];
    const settings = settingsAt({ study, moved: new Map() }, probes(['0']));
    try {
      const solved = await lane.run(study.text, [
        ...settings,
        ...setting('sweep', [[name, given]]),
        ...ends,
      ]);
      const { values, isLogarithmic } = solved.get(name);
      const sorted = values.slice().sort();
      const [from, to] = [sorted[0], sorted[sorted.length - 1]];
      if (from < to) study.spans.set(name, { from, to, isLog: isLogarithmic });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error; // an axis too long to fetch gets the usual span
    }
  }
}

/**
 * Throws a Refusal that points at any fault.
 * @param {string} text
 * @returns {Promise<Study>}
 */
export async function openStudy(text) {
  const read = (await lane.ask('read', { text, settings: [] })).head;
  const tables = tablesOf(read.text);
  const checked = (await lane.ask('check', { text, settings: without(tables, 'fit') })).head;
  /** @type {Study} */
  const study = {
    text,
    tables,
    title: read.title,
    parameters: read.parameters,
    scenarios: [...entriesOf(tables, 'scenarios').keys()],
    outputs: checked.datasets.filter((/** @type {Dataset} */ each) =>
      entriesOf(tables, 'outputs').has(each.name),
    ),
    warnings: checked.warnings,
    values: new Map(),
    spans: new Map(),
    observed: [],
    states: familiesOf(checked.states),
    grouped: familiesOf(checked.states.filter((/** @type {string} */ name) => name.includes('['))),
    stateCount: checked.states.length,
    infected: [],
    flows: [],
    timeUnit: '',
  };
  if (tables.has('fit')) await fit(study);
  await describeModel(study);
  await measureSpans(study);
  return study;
}

/**
 * The axes that an output has at one point.
 * @param {Study} study
 * @param {Dataset} output
 */
export function ownAxes(study, output) {
  const pointAxes =
    entriesOf(study.tables, 'sweep').size +
    Number(study.scenarios.length > 0) +
    Number(study.tables.has('sample'));
  return output.axes.slice(pointAxes);
}

/**
 * What the sliders and the map span unless told otherwise.
 * @param {Study} study
 * @param {string} name
 * @returns {Span}
 */
export function spanOf(study, name) {
  const value = study.values.get(name) || 0.5;
  const step = 10 ** Math.floor(Math.log10(Math.abs(2 * value)));
  const twice = Number((Math.ceil(Math.abs(2 * value) / step - 1e-9) * step).toPrecision(3)) || 1;
  const end = Math.abs(value) < 1 ? Math.min(twice, 1) : twice; // it may well be a share

  return study.spans.get(name) ?? { from: value < 0 ? -end : 0, to: end, isLog: false };
}

/**
 * The study's equilibria; or if it names none, one for each likely set of infections.
 * @param {Study} study
 */
export function equilibriaOf(study) {
  const named = [...entriesOf(study.tables, 'equilibria').keys()];
  if (named.length > 0 || study.infected.length === 0) return { names: named, settings: [] };
  // Compartments that flow into each other are stages of one infection.
  let strains = study.infected.map((name) => [name]);
  for (const { from, to } of study.flows) {
    const [first, second] = [from, to].map((name) =>
      strains.find((strain) => strain.includes(name)),
    );
    if (!first || !second || first === second) continue;
    first.push(...second);
    strains = strains.filter((strain) => strain !== second);
  }
  /** @type {Map<string, string[]>} */
  const sets = new Map([['free', []]]);
  if (strains.length > 1 && strains.length <= 4) {
    for (const strain of strains) sets.set(`only_${strain[0]}`, strain);
  }
  sets.set(strains.length === 1 ? 'endemic' : 'together', study.infected);
  return {
    names: [...sets.keys()],
    settings: setting(
      'equilibria',
      Array.from(sets, ([name, set]) => [name, JSON.stringify(set)]),
    ),
  };
}

/**
 * A compartment, added up over its groups.
 * @param {Study} study
 * @param {string} state
 */
export function totalOf(study, state) {
  return study.grouped.includes(state) ? `sum(${state})` : state;
}
