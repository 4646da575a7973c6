// The flow diagram.
import { html, part, svg } from './dom.js';
import { layOut } from './layers.js';

/** @typedef {import('./layers.js').Slot} Slot */
/** @typedef {import('./layers.js').Route} Route */

const HALF_HEIGHT = 13;
const STUB = 16;
const LETTER_WIDTH = 6.2;
const LINE_HEIGHT = 12;
const LINE_LETTERS = 16;
const MOST_LINES = 3;
const MOST_FLOWS = 150;

const halfWidthOf = (/** @type {string} */ name) => Math.max(18, 9 + 4.5 * name.length);

/**
 * A flow's amount, broken after its operators into a few short lines.
 * @param {Flow | undefined} flow
 */
function labelOf(flow) {
  const tight = (flow?.text ?? '').replace(/\s*([-+*/])\s*/g, '$1').replaceAll('*', '·');
  /** @type {string[]} */
  const lines = [];
  for (const word of tight.match(/[^-+·/ ]+[-+·/ ]*|./g) ?? []) {
    if (lines.length > 0 && (lines[lines.length - 1] + word).length <= LINE_LETTERS)
      lines[lines.length - 1] += word;
    else lines.push(word);
  }
  if (lines.splice(MOST_LINES).length > 0) lines[MOST_LINES - 1] += '…';
  return {
    lines,
    width: LETTER_WIDTH * Math.max(0, ...lines.map((line) => line.length)),
    height: LINE_HEIGHT * lines.length + 2,
  };
}

/** @param {Flow} flow @param {string} path @param {number} x @param {number} bottom of the label */
function arrow(flow, path, x, bottom) {
  const { lines } = labelOf(flow);
  return svg(
    'g',
    { class: 'flow' },
    svg('title', {}, `${flow.from} → ${flow.to} : ${flow.text}`),
    svg('path', { d: path }),
    ...lines.map((line, index) =>
      svg('text', { x, y: bottom - 2 - (lines.length - index - 0.5) * LINE_HEIGHT }, line),
    ),
  );
}

/** A compartment, with the flows that join it to no other. */
class Box {
  /** @param {string} name @param {Flow[]} flows */
  constructor(name, flows) {
    const between = (/** @type {string} */ a, /** @type {string} */ b) =>
      flows.find(({ from, to }) => from === a && to === b);
    this.name = name;
    this.halfWidth = halfWidthOf(name);
    this.births = between('', name);
    this.deaths = between(name, '');
    this.loop = between(name, name);
    const [births, deaths, loop] = [this.births, this.deaths, this.loop].map(labelOf);
    /** @type {Slot} */
    this.slot = {
      column: 0,
      x: 0,
      y: 0,
      width: Math.max(2 * this.halfWidth + 12, births.width, deaths.width, loop.width),
      above: HALF_HEIGHT + (this.births || this.loop ? STUB + births.height + loop.height : 0),
      below: HALF_HEIGHT + (this.deaths ? STUB + deaths.height : 0),
    };
  }

  /** @param {boolean} isInfected */
  draw(isInfected) {
    const {
      name,
      halfWidth,
      births,
      deaths,
      loop,
      slot: { x, y, below },
    } = this;
    const top = y - HALF_HEIGHT;
    return [
      births ? arrow(births, `M${x} ${top - STUB}V${top}`, x, top - STUB) : '',
      deaths ? arrow(deaths, `M${x} ${y + HALF_HEIGHT}v${STUB}`, x, y + below) : '',
      loop
        ? arrow(
            loop,
            `M${x + 11} ${top}v-4a11 11 0 0 0 -22 0v4`,
            x,
            top - STUB - labelOf(births).height,
          )
        : '',
      svg(
        'g',
        { class: isInfected ? 'compartment infected' : 'compartment' },
        svg('rect', {
          x: x - halfWidth,
          y: top,
          width: 2 * halfWidth,
          height: 2 * HALF_HEIGHT,
          rx: 6,
        }),
        svg('text', { x, y }, name),
      ),
    ];
  }
}

/**
 * Where a route meets a box. Those on one side are spread out, in the order in which they leave.
 * @param {Box} box
 * @param {Route} route
 * @param {Route[]} routes
 */
function portOf({ slot, halfWidth }, route, routes) {
  const side = route.slots[0] === slot ? 1 : -1;
  const outward = (/** @type {Route} */ { slots }) => (side > 0 ? slots : [...slots].reverse());
  const rivals = routes
    .filter((each) => outward(each)[0] === slot)
    .sort((a, b) => outward(a)[1].y - outward(b)[1].y);
  const step = Math.min(9, (2 * HALF_HEIGHT - 4) / rivals.length);
  return {
    x: slot.x + side * halfWidth,
    y: slot.y + step * (rivals.indexOf(route) - (rivals.length - 1) / 2),
  };
}

/**
 * Level through each column, and curved between them.
 * @param {Route} route
 * @param {{x: number, y: number}[]} ports at the start and the end of the flow
 */
function pathOf({ slots, isBackward }, [start, end]) {
  const ahead = isBackward ? -1 : 1;
  const stops = (isBackward ? [...slots].reverse() : slots).map((slot) => ({ ...slot }));
  stops[0].y = start.y;
  stops[stops.length - 1].y = end.y;
  const bends = stops.slice(1).map((next, index) => {
    const last = stops[index];
    const [leaves, enters] = [last.x + (ahead * last.width) / 2, next.x - (ahead * next.width) / 2];
    const middle = (leaves + enters) / 2;
    return `H${leaves}C${middle} ${last.y} ${middle} ${next.y} ${enters} ${next.y}`;
  });
  return `M${start.x} ${start.y}${bends.join('')}H${end.x}`;
}

/** @param {Study} study */
function drawing({ states, infected, flows }) {
  const boxes = states
    .filter((name) => flows.some(({ from, to }) => from === name || to === name))
    .map((name) => new Box(name, flows));
  const box = (/** @type {string} */ name) =>
    /** @type {Box} */ (boxes.find((each) => each.name === name));
  const moves = flows.filter(({ from, to }) => from && to && from !== to);
  const routes = layOut(
    boxes.map(({ slot }) => slot),
    moves.map((flow) => ({ from: box(flow.from).slot, to: box(flow.to).slot, ...labelOf(flow) })),
  );
  const arrows = moves.map((flow, index) => {
    const route = routes[index];
    const ports = [flow.from, flow.to].map((name) => portOf(box(name), route, routes));
    return arrow(flow, pathOf(route, ports), route.label.x, route.label.y);
  });
  const description = flows
    .map(({ from, to, text }) => `${from || 'births'} to ${to || 'deaths'}: ${text}`)
    .join('; ');
  return /** @type {SVGSVGElement} */ (
    svg(
      'svg',
      { class: 'diagram', role: 'img', 'aria-label': description },
      ...arrows,
      ...boxes.flatMap((each) => each.draw(infected.includes(each.name))),
    )
  );
}

/** @param {Study} study */
export function showFlows(study) {
  const { length } = study.flows;
  part('enlarge').hidden = length === 0 || length > MOST_FLOWS;
  if (part('enlarge').hidden) {
    const reason =
      length === 0 ? 'This model has equations, not flows.' : 'There are too many flows to draw.';
    part('diagram').replaceChildren(html('p', { className: 'note' }, reason));
    return;
  }
  const picture = drawing(study);
  part('diagram').replaceChildren(picture);
  const { x, y, width, height } = picture.getBBox();
  picture.setAttribute('viewBox', `${x - 3} ${y - 3} ${width + 6} ${height + 6}`);
  picture.style.setProperty('--width', `${width}px`);
  part('large-diagram').replaceChildren(picture.cloneNode(true));
}

part('enlarge').onclick = () => /** @type {HTMLDialogElement} */ (part('enlarged')).showModal();
