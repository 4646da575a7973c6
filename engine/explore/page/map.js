// The map: what it shows, and keeping that up to date.
import { Lane, Refusal, Replaced } from './api.js';
import { choicesOf, fillList, format, input, numberIn, part, select, setField } from './dom.js';
import { drawGrid } from './heatmap.js';
import { Panel, pause } from './panel.js';
import { axesOf, Pointer } from './pointer.js';
import { fractionOf, valueAt, within, zoomed } from './spans.js';

const COARSE_CELLS = 32;
/** If the coarse map takes longer, one of middling size follows it. */
const SLOW_MS = 60;
const SIDES = ['x', 'y'];

export const mapLane = new Lane('map');

/** @param {Grid} grid */
function failureNote({ failures, output }) {
  const total = output.values.length;
  return failures
    .map(({ cause, advice, count }) => `${count} of ${total} cells failed (${cause}). ${advice}`)
    .join(' ');
}

/**
 * Where a value lies among an axis's cells; NaN if beyond them.
 * @param {Axis} axis
 * @param {number | string | undefined} value
 */
function cellOf({ kind, values, labels, places }, value) {
  const last = places.length - 1;
  const cell =
    kind === 'listed'
      ? Array.from(values, (each) => labels[each] ?? each).findIndex((each) => each === value)
      : last *
        fractionOf(
          { from: places[0], to: places[last], isLog: kind === 'logarithmic' },
          Number(value),
        );
  return cell >= -0.5 && cell <= last + 0.5 ? cell : NaN;
}

export class MapView {
  /** @param {(picked: Picked, isWhole: boolean) => void} onPick */
  constructor(onPick) {
    this.onPick = onPick;
    this.panel = new Panel('map');
    this.pointer = new Pointer(this);
    /** @type {MapSource | undefined} */
    this.source = undefined;
    /** @type {View} */
    this.view = { output: '', axes: [], spans: [] };
    /** @type {Picked} */
    this.chosen = new Map();
    this.isStored = false;
    this.wantsLine = false;
    this.identity = '';
    select('output').onchange = () => this.choose(this.view.axes);
    select('cells').onchange = () => this.refresh();
    part('zoom-in').onclick = () => this.zoomBy(0.5, this.pointer.chosen?.map(Math.round));
    part('zoom-out').onclick = () => this.zoomBy(2);
    part('zoom-reset').onclick = () => this.zoomBy(Infinity);
    SIDES.forEach((side, index) => {
      select(side).onchange = () => this.chooseAxis(index, select(side).value);
      for (const field of ['from', 'to', 'log'])
        input(`${side}-${field}`).onchange = () => this.readSpan(index);
    });
  }

  /** @param {MapSource} source @param {{isStored: boolean, keepsView: boolean}} options */
  setSource(source, { isStored, keepsView }) {
    Object.assign(this, { source, isStored });
    if (!keepsView) {
      this.view = { output: '', axes: [], spans: [] };
      this.wantsLine = false;
    }
    fillList(select('output'), source.outputs, this.view.output);
    this.choose(this.view.axes);
  }

  /**
   * Takes the wanted axes as far as the output has them.
   * @param {string[]} wanted
   */
  choose(wanted) {
    const { source, view } = this;
    if (!source) return;
    const output = select('output').value;
    const names = source.axesOf(output);
    const axes = [...new Set([...wanted, ...names])]
      .filter((name) => names.includes(name))
      .slice(0, this.wantsLine ? 1 : 2);
    this.view = {
      output,
      axes,
      spans: axes.map((name) => view.spans[view.axes.indexOf(name)] ?? source.wholeSpan(name)),
    };
    fillList(select('x'), choicesOf(names), axes[0]);
    fillList(
      select('y'),
      [...choicesOf(names), { key: '', label: '(the output)', group: '' }],
      axes[1] ?? '',
    );
    part('held').replaceChildren(...source.controls(this.view, () => this.refresh()));
    this.setSpans(this.view.spans);
  }

  /**
   * Choosing the other side's axis swaps the two.
   * @param {number} index
   * @param {string} name
   */
  chooseAxis(index, name) {
    const axes = SIDES.map((_, side) => this.view.axes[side] ?? '');
    if (axes[1 - index] === name) axes[1 - index] = axes[index];
    axes[index] = name;
    this.wantsLine = axes[1] === '';
    this.choose(axes);
  }

  /** @param {Span[]} spans */
  setSpans(spans) {
    this.view = { ...this.view, spans };
    SIDES.forEach((side, index) => {
      const span = spans[index];
      const [from, to, log] = ['from', 'to', 'log'].map((field) => input(`${side}-${field}`));
      setField(from, span ? format(span.from, 12) : '');
      setField(to, span ? format(span.to, 12) : '');
      log.checked = span?.isLog;
      from.disabled = to.disabled = !span;
      log.disabled = !span || this.isStored;
    });
    this.refresh();
  }

  /** @param {number} index */
  readSpan(index) {
    const [low, high, log] = ['from', 'to', 'log'].map((field) =>
      input(`${SIDES[index]}-${field}`),
    );
    const isLog = log.checked;
    if (isLog && !this.view.spans[index].isLog && Number(low.value) <= 0)
      low.value = format(Number(high.value) / 1000);
    const from = numberIn(low, (value) => !isLog || value > 0);
    const to = numberIn(high, (value) => from === undefined || value > from);
    if (from === undefined || to === undefined) return;
    this.setSpans(this.view.spans.map((span, at) => (at === index ? { from, to, isLog } : span)));
  }

  /** @param {number[]} from @param {number[]} to fractions of the plotting area */
  zoomTo(from, to) {
    const { grid } = this.pointer;
    if (!grid) return;
    this.setSpans(
      this.view.spans.map((span, index) => {
        const cells = axesOf(grid)[index].places.length;
        const [start, end] = [from[index], to[index]].map((at) =>
          Math.min(Math.max((at * cells - 0.5) / (cells - 1), 0), 1),
        );
        return start < end ? within(span, start, end) : span;
      }),
    );
  }

  /** @param {number} factor Infinity for the whole span @param {number[]} [cell] to zoom about */
  zoomBy(factor, cell) {
    const {
      source,
      view,
      pointer: { grid },
    } = this;
    if (!source) return;
    this.setSpans(
      view.spans.map((span, index) => {
        const whole = source.wholeSpan(view.axes[index]);
        if (
          factor === Infinity ||
          (this.isStored && factor > 1 && span.from <= whole.from && span.to >= whole.to)
        )
          return whole;
        const cells = grid ? axesOf(grid)[index]?.places.length : 0;
        return zoomed(
          span,
          valueAt(span, cell && cells > 1 ? cell[index] / (cells - 1) : 0.5),
          factor,
          whole,
        );
      }),
    );
  }

  /** @param {number[]} cell */
  async pick(cell) {
    const {
      source,
      pointer: { grid },
    } = this;
    if (!source || !grid) return;
    /** @type {Picked} */
    const place = new Map(
      axesOf(grid).map(({ name, values, labels }, index) => [
        name,
        labels[values[cell[index]]] ?? values[cell[index]],
      ]),
    );
    this.chosen = new Map([...this.chosen, ...place]);
    try {
      this.onPick(await source.complete(place), this.isStored);
    } catch (error) {
      if (error instanceof Refusal) this.panel.note(error.message);
      else if (!(error instanceof Replaced)) throw error;
    }
  }

  mark() {
    const { grid } = this.pointer;
    const cell = grid && axesOf(grid).map((axis) => cellOf(axis, this.chosen.get(axis.name)));
    this.pointer.chosen = cell?.some(Number.isNaN) ? undefined : cell;
    this.pointer.draw();
  }

  /**
   * Marks the chosen point, and sweeps again if the map depends on what moved.
   * @param {Picked} chosen
   * @param {Promise<unknown>} first goes before the map
   */
  follow(chosen, first) {
    this.chosen = new Map([...this.chosen, ...chosen]);
    this.mark();
    if (this.source?.identity(this.view) !== this.identity) this.refresh(first);
  }

  /** @param {Promise<unknown>} [first] */
  refresh(first) {
    const { source, view, panel } = this;
    if (!source) return;
    this.identity = source.identity(view);
    if (panel.element.classList.contains('refining')) mapLane.cancel();
    panel.element.classList.remove('refining');
    panel.show(async () => {
      const turn = panel.turn;
      /** @param {number} cells */
      const draw = async (cells) => {
        if (panel.turn !== turn && cells > COARSE_CELLS) throw new Replaced();
        const grid = await source.grid(view, cells);
        this.pointer.grid = grid;
        drawGrid(grid);
        this.mark();
        part('map-size').textContent =
          axesOf(grid)
            .map(({ places }) => places.length)
            .join(' × ') + (grid.isThinned ? ', thinned: zoom in for all' : '');
        panel.element.classList.remove('refused');
        panel.element.classList.toggle('refining', panel.turn === turn && cells < this.cells());
        return grid;
      };
      if (view.axes.length === 0)
        throw new Refusal({ text: 'this study has no parameter to vary' });
      await Promise.race([first, pause(2 * SLOW_MS)]);
      if (!this.isStored && view.axes.length > 1) {
        const started = performance.now();
        await draw(COARSE_CELLS);
        if (performance.now() - started > SLOW_MS && this.cells() > 3 * COARSE_CELLS)
          await draw(3 * COARSE_CELLS);
      }
      return failureNote(await draw(this.cells()));
    });
  }

  cells() {
    return Number(select('cells').value);
  }

  file() {
    return this.source?.file(this.view, this.cells());
  }
}
