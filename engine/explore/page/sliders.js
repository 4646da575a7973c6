// A slider and a field for each parameter.
import { Lane } from './api.js';
import { choicesOf, fillList, format, html, numberIn, part, select, setField } from './dom.js';
import { Panel } from './panel.js';
import { fractionOf, tidy, valueAt } from './spans.js';
import { evaluate, spanOf } from './study.js';

const STEPS = 200;
const lane = new Lane('parameters');
const panel = new Panel('parameters');

class Slider {
  /** @param {Study} study @param {Parameter} parameter @param {(value: number) => void} onMove */
  constructor(study, parameter, onMove) {
    const { name, text } = parameter;
    this.parameter = parameter;
    this.span = spanOf(study, name);
    this.field = html('input', { id: `value-${name}`, autocomplete: 'off' });
    this.range = html('input', {
      id: `slider-${name}`,
      type: 'range',
      max: String(STEPS),
      ariaLabel: `${name} slider`,
    });
    this.remark = html('small', { title: text });
    this.row = html(
      'div',
      { className: 'slider' },
      html('label', { htmlFor: this.field.id, title: name }, name),
      this.field,
      this.range,
      this.remark,
    );
    this.range.oninput = () =>
      onMove(tidy(this.span, valueAt(this.span, this.range.valueAsNumber / STEPS)));
    this.field.oninput = () => {
      const value = numberIn(this.field);
      if (value !== undefined) onMove(value);
    };
    // Only once the typing is over, since the first digits of a number may be far from it.
    this.field.onchange = () => this.place(numberIn(this.field) ?? NaN);
  }

  /**
   * Moves the slider, and widens it to reach.
   * @param {number} value
   */
  place(value) {
    if (Number.isNaN(value)) return;
    const { from, to, isLog } = this.span;
    this.span = { from: Math.min(from, value), to: Math.max(to, value), isLog: isLog && value > 0 };
    this.range.valueAsNumber = STEPS * fractionOf(this.span, value);
    this.range.ariaValueText = format(value);
  }

  /** @param {Point} point @param {number} [inUse] after derived values and the scenario */
  show({ study, moved, scenario }, inUse) {
    const { name, text, value: given, isFitted } = this.parameter;
    const isDerived = given === null && !isFitted && !moved.has(name);
    if (inUse === undefined && isDerived && this.field.value) return;
    const value =
      moved.get(name) ?? (isDerived ? inUse : undefined) ?? study.values.get(name) ?? NaN;
    if (document.activeElement !== this.field) {
      setField(this.field, format(value, 6));
      this.place(value);
    }
    this.row.classList.toggle('moved', moved.has(name));
    if (isDerived) this.remark.textContent = `= ${text}`;
    else if (scenario !== undefined && inUse === undefined) return;
    else if (inUse !== undefined && inUse !== value)
      this.remark.textContent = `${format(inUse)} in this scenario`;
    else this.remark.textContent = isFitted && !moved.has(name) ? 'fitted' : '';
  }
}

/** @type {Slider[]} */
let sliders = [];

/** @param {Study} study @param {(name: string, value: number) => void} onMove */
export function buildSliders(study, onMove) {
  sliders = study.parameters
    .filter(({ text }) => text)
    .map((parameter) => new Slider(study, parameter, (value) => onMove(parameter.name, value)));
  const grouped = study.parameters.filter(({ text }) => !text).map(({ name }) => name);
  part('sliders').replaceChildren(
    ...sliders.map(({ row }) => row),
    grouped.length > 0
      ? html('p', { className: 'note' }, `By group, so set in the text: ${grouped.join(', ')}`)
      : '',
  );
  fillList(select('scenario'), choicesOf(study.scenarios));
  part('scenario-row').hidden = study.scenarios.length === 0;
}

/** @param {Point} point */
export async function showParameters(point) {
  select('scenario').value = point.scenario ?? '';
  for (const slider of sliders) slider.show(point);
  if (point.scenario === undefined && sliders.every(({ parameter }) => parameter.value !== null)) {
    lane.cancel();
    return;
  }
  await panel.show(async () => {
    const { values } = await evaluate(lane, point);
    if (panel.isOutdated()) return;
    for (const slider of sliders) slider.show(point, values.get(slider.parameter.name));
  });
}
