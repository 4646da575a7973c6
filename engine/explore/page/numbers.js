// Keeps the tables up to date. Those that were quick last time share one request; one that is slow,
// or that the model refuses, gets its own and so does not hold up the others.
import { Lane, Refusal } from './api.js';
import { Panel } from './panel.js';
import { solve } from './settings.js';
import { equilibria, reproduction, studyOutputs } from './tables.js';

/** @typedef {{panel: Panel, lane: Lane, ask(study: Study): Question}} Table */

const QUICK_MS = 150;

const sharedLane = new Lane('tables');
/** @type {Table[]} */
const tables = Object.entries({ reproduction, equilibria, outputs: studyOutputs }).map(
  ([id, ask]) => ({ panel: new Panel(id), lane: new Lane(id), ask }),
);
/**
 * The study for which each table was quick.
 * @type {Map<Table, Study>}
 */
const wasQuick = new Map();

/** @param {Lane} lane @param {Point} point @param {Question[]} questions */
function answer(lane, point, questions) {
  const outputs = new Map(questions.flatMap((question) => [...question.outputs]));
  return solve(
    lane,
    point,
    outputs,
    questions.flatMap(({ settings }) => settings),
  );
}

/** @param {Point} point */
export function showNumbers(point) {
  const { study } = point;
  const quick = tables.filter((table) => wasQuick.get(table) === study);
  /** @type {Promise<Solved | undefined> | undefined} */
  let shared;
  const answerShared = () =>
    answer(
      sharedLane,
      point,
      quick.map(({ ask }) => ask(study)),
    ).catch((error) => {
      if (error instanceof Refusal) return undefined;
      throw error;
    });

  /** @param {Table} table */
  async function update(table) {
    const started = performance.now();
    const question = table.ask(study);
    const isShared = quick.includes(table);
    table.lane.cancel();
    if (isShared) shared = shared ?? answerShared();
    else if (quick.length === 0) sharedLane.cancel();
    let solved = isShared ? await shared : undefined;
    wasQuick.delete(table);
    solved = solved ?? (await answer(table.lane, point, [question]));
    question.show(solved);
    if (performance.now() - started < QUICK_MS) wasQuick.set(table, study);
  }
  return Promise.all(tables.map((table) => table.panel.show(() => update(table))));
}
