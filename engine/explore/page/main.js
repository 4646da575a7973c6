// Joins the parts of the page round one chosen point of one study.
import { Lane, Refusal, Replaced } from './api.js';
import { curvesPicture, showAllCurves, showCurves } from './curves.js';
import { download, fillList, input, numberIn, part, select, setField } from './dom.js';
import { editedStudy } from './edited.js';
import { editedText, setText, showEditor, showMessages, watchEditor } from './editor.js';
import { showFlows } from './flows.js';
import { mapPicture } from './heatmap.js';
import { liveSource } from './live_source.js';
import { mapLane, MapView } from './map.js';
import { showNumbers } from './numbers.js';
import { entriesOf, untilOf } from './settings.js';
import { buildSliders, showParameters } from './sliders.js';
import { storedSource } from './stored_source.js';
import { openStudy } from './study.js';

const FIRST_EXAMPLE = 'pest-two-efficacy';
const OWN_TOPIC = 'Yours';

/**
 * Each keeps its edits while the page is open.
 * @type {Entry[]}
 */
const entries = [];
/** @type {Entry} */
let entry;
/** @type {Point | undefined} */
let point;
/** @type {MapSource | undefined} */
let stored;
const map = new MapView(pick);

/** @param {Partial<Point>} changes */
function move(changes) {
  if (!point) return;
  point = { ...point, ...changes };
  const shown = Promise.all([showNumbers(point), showCurves(point), showParameters(point)]);
  /** @type {Picked} */
  const chosen = new Map([...point.study.values, ...point.moved]);
  map.follow(chosen.set('scenario', point.scenario ?? ''), shown);
}

/**
 * @param {Picked} picked
 * @param {boolean} isWhole whether all else returns to the study's values
 */
function pick(picked, isWhole = false) {
  if (!point) return;
  const changes = { ...point, moved: new Map(isWhole ? [] : point.moved) };
  if (isWhole) showUntil(Object.assign(changes, { until: undefined }));
  for (const [name, value] of picked) {
    if (typeof value === 'string')
      changes.scenario = name === 'scenario' ? value : changes.scenario;
    else if (point.study.values.has(name)) changes.moved.set(name, value);
  }
  move(changes);
}

/** @param {boolean} keepsView */
function showMap(keepsView) {
  const isStored = stored !== undefined && select('source').value === 'stored';
  const source = isStored ? stored : point && liveSource(mapLane, point.study, () => point);
  select('source').hidden = !stored;
  if (source) map.setSource(source, { isStored, keepsView });
}

/**
 * After an edit, what was set on the page stays unless the edit changed it.
 * @param {Study} study
 * @param {Point} [before]
 * @returns {Point}
 */
function carriedOver(study, before) {
  const isKept = (/** @type {string} */ table, /** @type {string} */ key) =>
    before &&
    entriesOf(study.tables, table).get(key) === entriesOf(before.study.tables, table).get(key);
  return {
    study,
    moved: new Map([...(before?.moved ?? [])].filter(([name]) => isKept('parameters', name))),
    scenario: study.scenarios.find((name) => name === before?.scenario) ?? study.scenarios[0],
    until: isKept('solve', 'until') ? before?.until : undefined,
  };
}

/** @param {Study} study @param {Point} [before] */
function showStudy(study, before) {
  const sweepOf = (/** @type {Study} */ { tables }) =>
    JSON.stringify([...entriesOf(tables, 'sweep')]);
  point = carriedOver(study, before);
  part('title').textContent = study.title || entry.name;
  document.title = `${study.title || entry.name} · episweep`;
  showMessages(study.warnings, 'warning');
  showUntil(point);
  buildSliders(study, (name, value) => pick(new Map([[name, value]])));
  showFlows(study);
  showMap(
    before !== undefined && !map.isStored && !stored && sweepOf(before.study) === sweepOf(study),
  );
  move({});
}

/** @param {Point} at */
function showUntil(at) {
  setField(input('until'), at.until === undefined ? '' : String(at.until));
  input('until').placeholder = untilOf({ ...at, until: undefined }).replaceAll('"', '');
}

/** @param {boolean} isFaulty */
function setFaulty(isFaulty) {
  document.body.classList.toggle('faulty', isFaulty);
  document.body.classList.toggle('empty', isFaulty && !point);
  for (const element of document.querySelectorAll('main, #parameters'))
    element.toggleAttribute('inert', isFaulty);
  if (isFaulty) showEditor(true);
}

/**
 * Shows why `work` was refused, if it was.
 * @param {() => Promise<void>} work
 */
async function reporting(work) {
  try {
    await work();
  } catch (error) {
    if (error instanceof Refusal) showMessages([error.detail], 'error');
    else if (!(error instanceof Replaced)) throw error;
  }
}

/** @param {boolean} isNew whether it is another study, rather than an edit */
function load(isNew) {
  const text = (entry.text = editedText());
  const { result } = entry;
  if (isNew) point = undefined;
  document.body.setAttribute('aria-busy', 'true');
  return reporting(async () => {
    try {
      const study = await openStudy(text);
      stored = result?.text === text ? await storedSource(mapLane, result) : undefined;
      if (text !== editedText()) return;
      select('source').value = 'stored';
      setFaulty(false);
      showStudy(study, point);
    } catch (error) {
      if (error instanceof Refusal) setFaulty(true);
      throw error;
    } finally {
      if (text === editedText()) document.body.setAttribute('aria-busy', 'false');
    }
  });
}

/** @param {Entry} chosen */
function open(chosen) {
  entry = chosen;
  fillList(
    select('studies'),
    entries.map(({ name, topic }, index) => ({ key: String(index), label: name, group: topic })),
    String(entries.indexOf(chosen)),
  );
  part('title').textContent = entry.name;
  setText(entry.text);
  showAllCurves();
  return load(true);
}

/** @param {string} id @param {string} ending @param {() => Promise<Blob> | undefined} make */
function offerDownload(id, ending, make) {
  part(id).onclick = () =>
    reporting(async () => {
      const name = entry.name.replace(/\.[^.]*$/, '') + ending;
      part(id).setAttribute('aria-pressed', 'true');
      const blob = await make()?.finally(() => part(id).removeAttribute('aria-pressed'));
      if (blob) download(blob, name);
    });
}

function connectDownloads() {
  const title = () => part('title').textContent ?? '';
  offerDownload('save-map', '-map.png', () => mapPicture(title()));
  offerDownload('save-curves', '-curves.png', () => curvesPicture(title()));
  offerDownload('save-result', '.h5', () => map.file());
  offerDownload(
    'save-study',
    '.toml',
    async () =>
      new Blob([point?.study.text === editedText() ? await editedStudy(point) : editedText()]),
  );
}

function connectControls() {
  select('studies').onchange = () => open(entries[Number(select('studies').value)]);
  select('source').onchange = () => showMap(false);
  select('scenario').onchange = () => move({ scenario: select('scenario').value });
  part('open').onclick = () => input('file').click();
  input('file').onchange = async () => {
    const file = input('file').files?.[0];
    if (!file) return;
    entries.unshift({ name: file.name, topic: OWN_TOPIC, text: await file.text() });
    input('file').value = '';
    await open(entries[0]);
  };
  input('until').onchange = () => {
    const until = numberIn(input('until'));
    if (input('until').value === '') setField(input('until'), '');
    if (until !== undefined || input('until').value === '') move({ until });
  };
  part('reset').onclick = () => {
    move({ moved: new Map(), until: undefined });
    if (point) showUntil(point);
  };
  watchEditor(() => load(false));
}

async function start() {
  /** @type {Start} */
  const { name, text, isExample, result, examples } = (await new Lane('start').ask('start')).head;
  if (!isExample)
    entries.push({
      name,
      topic: OWN_TOPIC,
      text,
      result: result ? { ...result, text } : undefined,
    });
  entries.push(...examples);
  connectControls();
  connectDownloads();
  const first = entries.find((each) => each.name === (name || FIRST_EXAMPLE)) ?? entries[0];
  await open(first);
}

reporting(start);
