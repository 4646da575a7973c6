// Lays out a directed graph from left to right, after Sugiyama. Nodes take the even columns, and
// an edge gets a slot in each column that it crosses, so that nothing is drawn over anything else.

/**
 * A node, or a stretch of an edge. It takes room `above` and `below` its line, at `y`.
 * @typedef {Record<'column' | 'width' | 'above' | 'below' | 'x' | 'y', number>} Slot
 * @typedef {{from: Slot, to: Slot, width: number, height: number}} Edge its size is its label's
 * @typedef {{slots: Slot[], label: Slot, isBackward: boolean}} Route from left to right
 */

const ROUNDS = 12;
const GAP = 6;
/** How little an edge that closes a cycle may bend the others. */
const BACKWARD_PULL = 0.01;

/**
 * Sets the columns by the longest path, leaving out the edges that close a cycle.
 * @param {Slot[]} nodes
 * @param {Edge[]} edges
 */
function assignColumns(nodes, edges) {
  const seen = new Set();
  /** @type {Slot[]} */
  const order = [];
  const visit = (/** @type {Slot} */ node) => {
    if (seen.has(node)) return;
    seen.add(node);
    for (const { from, to } of edges) if (from === node) visit(to);
    order.unshift(node);
  };
  nodes.forEach(visit);
  order.forEach((node, position) => {
    const sources = edges.filter(({ from, to }) => to === node && order.indexOf(from) < position);
    node.column = Math.max(0, ...sources.map(({ from }) => from.column + 2));
  });
}

/** @param {Edge} edge @returns {Route} */
function routeOf({ from, to, width, height }) {
  const isBackward = to.column < from.column;
  const [left, right] = isBackward ? [to, from] : [from, to];
  const between = Array.from({ length: right.column - left.column - 1 }, (_, index) => ({
    column: left.column + 1 + index,
    width: 0,
    above: 0,
    below: 0,
    x: 0,
    y: isBackward ? -1 : 0,
  }));
  const label = Object.assign(between[2 * Math.floor(between.length / 4)], {
    width,
    above: height,
  });
  return { slots: [left, ...between, right], label, isBackward };
}

/**
 * Moves each slot as near to its neighbours as the others in its column allow.
 * @param {Slot[]} column
 * @param {Route[]} routes
 * @param {number[]} sides -1 for the neighbours on the left, 1 for those on the right
 */
function settle(column, routes, sides) {
  const wishes = column
    .map((slot) => {
      let [sum, weight] = [slot.y * 1e-6, 1e-6];
      for (const { slots, isBackward } of routes.filter((route) => route.slots.includes(slot))) {
        const pull = isBackward ? BACKWARD_PULL : 1;
        for (const neighbour of sides
          .map((side) => slots[slots.indexOf(slot) + side])
          .filter(Boolean)) {
          [sum, weight] = [sum + pull * neighbour.y, weight + pull];
        }
      }
      return { slot, y: sum / weight, weight };
    })
    .sort((a, b) => a.y - b.y);

  // Slots that would overlap move as one stack. `y` is then its top, less all the room above it.
  /** @type {{slots: Slot[], y: number, weight: number}[]} */
  const stacks = [];
  let room = 0;
  for (const { slot, y, weight } of wishes) {
    slot.y = room + slot.above;
    room = slot.y + slot.below + GAP;
    const stack = { slots: [slot], y: y - slot.y, weight };
    while (stacks.length > 0 && stacks[stacks.length - 1].y > stack.y) {
      const [upper] = stacks.splice(-1);
      stack.y = (stack.y * stack.weight + upper.y * upper.weight) / (stack.weight + upper.weight);
      stack.weight += upper.weight;
      stack.slots.push(...upper.slots);
    }
    stacks.push(stack);
  }
  for (const { slots, y } of stacks) for (const slot of slots) slot.y += y;
}

/**
 * Leaves more room between two columns, the further an edge climbs there.
 * @param {Slot[][]} columns
 * @param {Route[]} routes
 */
function spread(columns, routes) {
  let left = 0;
  columns.forEach((column, index) => {
    const width = Math.max(0, ...column.map((slot) => slot.width));
    for (const slot of column) Object.assign(slot, { x: left + width / 2, width });
    const climbs = routes.flatMap(({ slots }) =>
      slots
        .slice(1)
        .map((slot, before) =>
          slot.column === index + 1 ? Math.abs(slot.y - slots[before].y) : 0,
        ),
    );
    left += width + 6 + Math.min(0.4 * Math.max(0, ...climbs), 50);
  });
}

/**
 * Places the nodes, and gives a route for each edge. No edge may join a node to itself.
 * @param {Slot[]} nodes
 * @param {Edge[]} edges
 */
export function layOut(nodes, edges) {
  assignColumns(nodes, edges);
  const routes = edges.map(routeOf);
  const slots = [...new Set([...nodes, ...routes.flatMap((route) => route.slots)])];
  const count = Math.max(...slots.map(({ column }) => column)) + 1;
  const columns = Array.from({ length: count }, (_, index) =>
    slots.filter(({ column }) => column === index),
  );
  for (let round = 0; round < ROUNDS; round += 1) {
    // Sweeps each way undo crossings; the later rounds straighten.
    const isOrdering = round < ROUNDS / 2;
    const side = round % 2 === 0 ? -1 : 1;
    for (const column of side < 0 ? columns : [...columns].reverse())
      settle(column, routes, isOrdering ? [side] : [-1, 1]);
  }
  spread(columns, routes);
  return routes;
}
