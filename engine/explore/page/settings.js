// Turns what the page shows into settings, as for `episweep run --set`.
import { Refusal } from './api.js';

/** JSON's strings are also TOML's. */
export const quote = (/** @type {string} */ text) => JSON.stringify(text);

/**
 * Takes apart a resolved study, which has a header for each table and a line for each key.
 * @param {string} resolved
 */
export function tablesOf(resolved) {
  /** @type {Tables} */
  const tables = new Map();
  let table = new Map();
  const text = resolved.split(/^\[files\]$/m)[0].replace(/"""[^]*?[^\\]"""/g, '""');
  for (const line of text.split('\n')) {
    const entry = line.match(/^("(?:[^"\\]|\\.)*"|\S+) = (.*)$/);
    if (entry) table.set(entry[1].startsWith('"') ? JSON.parse(entry[1]) : entry[1], entry[2]);
    else if (line.startsWith('[')) tables.set(line.slice(1, -1), (table = new Map()));
  }
  return tables;
}

/** @param {Tables} tables @param {string} name @returns {Map<string, string>} */
export const entriesOf = (tables, name) => tables.get(name) ?? new Map();

/** @param {Tables} tables @param {string[]} names */
export function without(tables, ...names) {
  return names.filter((name) => tables.has(name)).map((name) => `${name}=false`);
}

/** @param {string} table @param {Iterable<[string, string | number]>} entries */
export function setting(table, entries) {
  return Array.from(entries, ([key, value]) => `${table}.${quote(key)}=${tomlOf(value)}`);
}

/**
 * TOML's whole numbers end near 9e18, and JavaScript's only at 1e21.
 * @param {string | number} value
 */
export function tomlOf(value) {
  return typeof value === 'number' && Math.abs(value) > 1e15
    ? value.toExponential()
    : String(value);
}

/**
 * Outputs of the page's own, under keys that start as `probeKey` gives them.
 * @param {string[]} formulas
 * @returns {Outputs}
 */
export function probes(formulas, kind = '') {
  return new Map(formulas.map((formula, index) => [probeKey(index) + kind, quote(formula)]));
}

export const probeKey = (/** @type {number} */ index) => `explorer_${index}`;

/**
 * Some of the study's outputs, and the others that they use.
 * @param {Study} study
 * @param {string[]} keys
 * @returns {Outputs}
 */
export function ownOutputs(study, keys) {
  const all = entriesOf(study.tables, 'outputs');
  const needed = new Set(keys);
  for (const key of needed) {
    const formula = (all.get(key) ?? '').replace(
      /\b(label|units) = "(?:[^"\\]|\\.)*"|\bvalue = /g,
      '',
    );
    for (const [name] of formula.matchAll(/[\p{L}\p{N}_]+(?![\p{L}\p{N}_(])/gu)) {
      if (all.has(name) && !study.states.includes(name)) needed.add(name);
    }
  }
  return new Map([...all].filter(([key]) => needed.has(key)));
}

/**
 * Where the study gives no end, the curves still need one.
 * @param {Point} point
 */
export function untilOf({ study, until }) {
  const given = entriesOf(study.tables, 'solve');
  return tomlOf(until ?? given.get('until') ?? (Number(given.get('start')) || 0) + 100);
}

/**
 * Narrows a study to one point and these outputs. A fit is not repeated: its estimates are set.
 * @param {Point} point
 * @param {Outputs} outputs
 */
export function settingsAt(point, outputs) {
  const { study, moved, scenario, until } = point;
  const fitted = study.parameters.filter((each) => each.isFitted).map((each) => each.name);
  const values = new Map([
    ...[...study.values].filter(([name]) => fitted.includes(name)),
    ...moved,
  ]);
  const given = entriesOf(study.tables, 'solve');
  return [
    ...without(study.tables, 'sweep', 'sample', 'fit', 'plot', 'outputs'),
    ...(scenario === undefined
      ? without(study.tables, 'scenarios')
      : setting(
          'scenarios',
          study.scenarios.filter((name) => name !== scenario).map((name) => [name, 'false']),
        )),
    ...setting('parameters', values),
    `solve.until=${untilOf(point)}`,
    ...(until !== undefined && given.has('times') ? ['solve.times=false'] : []),
    ...setting('outputs', outputs),
  ];
}

/**
 * Solves one point. If that fails, the engine's advice is the refusal.
 * @param {import('./api.js').Lane} lane
 * @param {Point} point
 * @param {Outputs} outputs
 * @param {string[]} more
 */
export async function solve(lane, point, outputs, more = []) {
  const solved = await lane.run(point.study.text, [...settingsAt(point, outputs), ...more]);
  const [failure] = solved.failures;
  if (failure)
    throw new Refusal({ text: `No answer at these values (${failure.cause}). ${failure.advice}` });
  return solved;
}
