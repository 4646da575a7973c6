// Hovering, picking and zooming on the map, by mouse or by keyboard.
import { format, part } from './dom.js';
import { cellText, chart, layoutWatchers } from './heatmap.js';

/** @typedef {number[]} Place fractions of the plotting area, across and up */

const SHORTEST_DRAG = 6;
const ARROWS = new Map([
  ['ArrowLeft', [-1, 0]],
  ['ArrowRight', [1, 0]],
  ['ArrowDown', [0, -1]],
  ['ArrowUp', [0, 1]],
]);
const ZOOMS = new Map([
  ['+', 0.5],
  ['=', 0.5],
  ['-', 2],
  ['0', Infinity],
]);

const clamp = (/** @type {number} */ fraction) => Math.min(Math.max(fraction, 0), 1);
export const axesOf = (/** @type {Grid} */ { x, y }) => (y ? [x, y] : [x]);

/** @param {PointerEvent} event @returns {Place} */
function placeOf({ offsetX, offsetY }) {
  const { left, bottom, width, height } = chart.chartArea;
  return [(offsetX - left) / width, (bottom - offsetY) / height];
}

/**
 * Shows an element at a place, or hides it.
 * @param {string} id
 * @param {Place | undefined} place
 */
function put(id, place) {
  const { left, bottom, width, height } = chart.chartArea;
  const element = part(id);
  element.hidden = !place;
  if (place)
    Object.assign(element.style, {
      left: `${left + place[0] * width}px`,
      top: `${bottom - place[1] * height}px`,
    });
  return element;
}

export class Pointer {
  /**
   * @param {{pick(cell: number[]): void, zoomTo(from: Place, to: Place): void,
   *          zoomBy(factor: number, cell?: number[]): void}} actions
   */
  constructor(actions) {
    this.actions = actions;
    /** @type {Grid | undefined} */
    this.grid = undefined;
    /** @type {Place | undefined} */
    this.cursor = undefined;
    /** @type {Place | undefined} */
    this.anchor = undefined;
    /** @type {number[] | undefined} the cell of the chosen point, which may lie between cells */
    this.chosen = undefined;
    const { canvas } = chart;
    canvas.onpointerdown = (event) => this.press(event);
    canvas.onpointermove = (event) => this.moveTo(placeOf(event));
    canvas.onpointerup = (event) => this.release(placeOf(event));
    canvas.onpointerleave = canvas.onpointercancel = canvas.onblur = () => this.leave();
    canvas.onkeydown = (event) => this.type(event);
    layoutWatchers.add(() => this.draw());
  }

  /** @param {Grid} grid @param {Place} place */
  cellAt(grid, place) {
    return axesOf(grid).map(({ places }, axis) =>
      Math.min(Math.floor(clamp(place[axis]) * places.length), places.length - 1),
    );
  }

  /** @param {Grid} grid @param {number[]} cell @returns {Place} */
  centreOf(grid, cell) {
    const [x, y] = axesOf(grid).map(({ places }, axis) => (cell[axis] + 0.5) / places.length);
    const onLine = () => chart.scales.y.getPixelForValue(grid.output.values[Math.round(cell[0])]);
    return [x, y ?? (clamp((chart.chartArea.bottom - onLine()) / chart.chartArea.height) || 0)];
  }

  /** @param {Place} place */
  moveTo(place) {
    this.cursor =
      this.anchor || place.every((each) => each === clamp(each)) ? place.map(clamp) : undefined;
    this.draw();
  }

  leave() {
    this.anchor = this.cursor = undefined;
    this.draw();
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (event.button !== 0) return;
    this.moveTo(placeOf(event));
    this.anchor = this.cursor;
    chart.canvas.setPointerCapture(event.pointerId);
  }

  /** @param {Place} place */
  release(place) {
    const { grid, anchor } = this;
    this.anchor = undefined;
    this.moveTo(place);
    if (!grid || !anchor) return;
    const end = place.map(clamp);
    const sizes = [chart.chartArea.width, chart.chartArea.height];
    const lengths = axesOf(grid).map((_, axis) => Math.abs(end[axis] - anchor[axis]) * sizes[axis]);
    if (lengths.every((length) => length < SHORTEST_DRAG)) {
      this.actions.pick(this.cellAt(grid, anchor));
    } else if (lengths.every((length) => length >= SHORTEST_DRAG)) {
      this.actions.zoomTo(
        end.map((at, axis) => Math.min(at, anchor[axis])),
        end.map((at, axis) => Math.max(at, anchor[axis])),
      );
    }
  }

  /** @param {KeyboardEvent} event */
  type(event) {
    const { grid } = this;
    if (!grid || event.ctrlKey || event.metaKey || event.altKey) return;
    const cell = this.cellAt(
      grid,
      this.cursor ?? (this.chosen ? this.centreOf(grid, this.chosen) : [0.5, 0.5]),
    );
    const [arrow, factor] = [ARROWS.get(event.key), ZOOMS.get(event.key)];
    if (arrow) {
      const next = cell.map((at, axis) => at + arrow[axis] * (event.shiftKey ? 10 : 1));
      this.moveTo(this.centreOf(grid, next).map(clamp));
    } else if (factor) {
      this.actions.zoomBy(factor, cell);
      this.leave();
    } else if (event.key === 'Enter' || event.key === ' ') {
      this.actions.pick(cell);
    } else if (event.key === 'Escape') {
      this.leave();
    } else {
      return;
    }
    event.preventDefault();
  }

  /** @param {Grid} grid @param {number[]} cell */
  drawReadout(grid, cell) {
    const centre = this.centreOf(grid, cell);
    const { values, labels } = grid.output;
    const value = values[cell[0] + (cell[1] ?? 0) * grid.x.places.length];
    const readout = put('readout', centre);
    readout.textContent = [
      `${grid.title} = ${labels[value] ?? (Number.isNaN(value) ? 'no value' : format(value, 6))}`,
      ...axesOf(grid).map((axis, index) => `${axis.name} = ${cellText(axis, cell[index])}`),
    ].join('\n');
    readout.style.translate = [centre[0] > 0.5, centre[1] < 0.5]
      .map((flips) => (flips ? 'calc(-100% - 12px)' : '12px'))
      .join(' ');
    put('cursor', centre);
  }

  /** @param {Place} anchor @param {Place} cursor @param {boolean} isLine */
  drawSelection(anchor, cursor, isLine) {
    const { width, height } = chart.chartArea;
    const { style } = put('selection', [
      Math.min(anchor[0], cursor[0]),
      isLine ? 1 : Math.max(anchor[1], cursor[1]),
    ]);
    style.width = `${Math.abs(anchor[0] - cursor[0]) * width}px`;
    style.height = `${(isLine ? 1 : Math.abs(anchor[1] - cursor[1])) * height}px`;
  }

  draw() {
    const { grid, cursor, anchor, chosen } = this;
    for (const id of ['marker', 'cursor', 'readout', 'selection']) part(id).hidden = true;
    if (!grid) return;
    if (chosen) put('marker', this.centreOf(grid, chosen));
    if (cursor) this.drawReadout(grid, this.cellAt(grid, cursor));
    if (cursor && anchor) this.drawSelection(anchor, cursor, !grid.y);
  }
}
