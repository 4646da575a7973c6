// The study as a file: the user's text, with the values that were set on the page.
import { Lane, Refusal } from './api.js';
import { entriesOf, quote, setting, tablesOf, tomlOf } from './settings.js';

const lane = new Lane('edited');

/**
 * Changes one value and keeps all comments, in the usual layout of a study.
 * @param {string} text
 * @param {string} table
 * @param {string} key
 * @param {number} value
 */
function withValue(text, table, key, value) {
  const lines = text.split('\n');
  const entry = `${/^\w+$/.test(key) ? key : quote(key)} = ${tomlOf(value)}`;
  const header = lines.findIndex((line) => line.trim().startsWith(`[${table}]`));
  if (header < 0) return `${text.trimEnd()}\n\n[${table}]\n${entry}\n`;
  for (let at = header + 1; at < lines.length && !lines[at].startsWith('['); at += 1) {
    const [, start, name, rest] =
      lines[at].match(/^(\s*"?([^\s"=]+)"?\s*=\s*)(?:"[^"]*"|[^\s#]+)(.*)$/) ?? [];
    if (name !== key) continue;
    lines[at] = start + tomlOf(value) + rest;
    return lines.join('\n');
  }
  lines.splice(header + 1, 0, entry);
  return lines.join('\n');
}

/** @param {string} text @param {string[]} settings @returns {Promise<string>} */
async function resolved(text, settings) {
  return (await lane.ask('read', { text, settings })).head.text;
}

/** @param {Point} point */
export async function editedStudy({ study, moved, until }) {
  /** @type {[string, string, number][]} */
  const changes = Array.from(moved, ([name, value]) => ['parameters', name, value]);
  if (until !== undefined) changes.push(['solve', 'until', until]);
  const text = changes.reduce((sofar, change) => withValue(sofar, ...change), study.text);
  try {
    const tables = tablesOf(await resolved(text, []));
    if (changes.every(([table, key, value]) => entriesOf(tables, table).get(key) === tomlOf(value)))
      return text;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  // In an unusual layout the engine writes the values in, and the comments go. Setting a swept
  // parameter removes its axis, so the sweep is given again.
  const sweep = setting('sweep', entriesOf(study.tables, 'sweep'));
  return resolved(study.text, [
    ...changes.flatMap(([table, key, value]) => setting(table, [[key, value]])),
    ...(sweep.length > 0 ? ['sweep=false', ...sweep] : []),
  ]);
}
