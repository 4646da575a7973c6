"""The flow diagram of a model."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from ..errors import InputError
from ..field import Array
from .panels import Block, Panel
from .request import Request
from .style import INK, plain

Flows = dict[tuple[str, str], list[str]]  # by source and target; "" is the outside
MOST_COMPARTMENTS = 40
ARC_POINTS = 41
# Lengths are in inches.
COLUMN, ROW, BOX_HEIGHT, STUB = 2.1, 1.6, 0.42, 0.62
INFECTED, UNINFECTED = "#F9D9BF", "#D5E9F7"


def flow_diagram(request: Request) -> list[Block]:
    flows: Flows = defaultdict(list)
    for line in request.result.lines("flows"):
        source, target, text = (line.split("\t", 2) + ["", ""])[:3]
        flows[source, target].append(text)
    if not flows:
        raise InputError("this result's model has no flows (`A -> B`) to draw")
    places = arrange(flows)
    if len(places) > MOST_COMPARTMENTS:
        raise InputError(f"a flow diagram holds up to {MOST_COMPARTMENTS} compartments, and this "
                         f"model has {len(places)}. Draw it with fewer groups")
    routes = {pair: route(*pair, places, flows) for pair in flows}
    outline = np.concatenate([arc(*way) for way in routes.values()])
    low, high = outline.min(0) - [0.7, 0.45], outline.max(0) + [0.7, 0.5]
    infected = request.result.lines("infected")

    def draw(ax: Axes) -> None:
        boxes = {name: draw_box(ax, name, place, name in infected or name.split("[")[0] in infected)
                 for name, place in places.items()}
        for (source, target), texts in flows.items():
            start, end, bend = routes[source, target]
            ax.add_patch(FancyArrowPatch(
                start, end, patchA=boxes.get(source), patchB=boxes.get(target), arrowstyle="-|>",
                connectionstyle=f"arc3,rad={bend}", mutation_scale=11, color=INK, linewidth=0.9))
            write_rate(ax, " + ".join(texts), start, end, bend, source, target)
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        ax.set_axis_off()

    return [Block("flows", [Panel("", draw)], size=(high[0] - low[0], high[1] - low[1]))]


def arrange(flows: Flows) -> dict[str, Array]:
    """Columns by the longest way from a start, with the flows that close a cycle left out."""
    names = [name for name in dict.fromkeys(name for pair in flows for name in pair) if name]
    targets = {name: [b for a, b in flows if a == name and b] for name in names}
    finished: list[str] = []
    visited: set[str] = set()

    def visit(name: str) -> None:
        if name not in visited and len(visited) <= MOST_COMPARTMENTS:
            visited.add(name)
            for target in targets[name]:
                visit(target)
            finished.append(name)

    for name in names:
        visit(name)
    column = dict.fromkeys(names, 0)
    for rank in reversed(range(len(finished))):
        for target in set(targets[finished[rank]]) & set(finished[:rank]):
            column[target] = max(column[target], column[finished[rank]] + 1)

    places: dict[str, Array] = {}
    for number in sorted(set(column.values())):
        def height_of_sources(name: str) -> float:
            heights = [places[a][1] for a, b in flows if b == name and a in places]
            return -float(np.mean(heights)) if heights else 0
        members = sorted((name for name in names if column[name] == number), key=height_of_sources)
        for row, name in enumerate(members):
            places[name] = np.array([number * COLUMN, ((len(members) - 1) / 2 - row) * ROW])
    return places


def route(source: str, target: str, places: dict[str, Array],
          flows: Flows) -> tuple[Array, Array, float]:
    """An arrow's ends, and its bend: how far its control point lies to the right, by length."""
    if not source:
        return places[target] + [-STUB, STUB], places[target], 0
    if not target:
        return places[source], places[source] + [0, -STUB], 0
    start, end = places[source], places[target]
    if source == target:
        return start + [0.2, BOX_HEIGHT / 2], end + [-0.2, BOX_HEIGHT / 2], 1.6
    others = [place for name, place in places.items() if name not in (source, target)]
    others += [places[name] + [0, -STUB] for name in places
               if (name, "") in flows and name not in (source, target)]
    is_backward = tuple(end) < tuple(start)
    depths = [] if is_backward and (target, source) in flows else [0.0]
    # The shallowest arc that is clear of the rest; above if it can, as deaths hang below.
    depths += [side * depth for depth in np.arange(1.3, 8, 0.3)
               for side in ((1, -1) if is_backward else (-1, 1))]
    bends = [depth / float(np.hypot(*(end - start))) for depth in depths]
    clear = (bend for bend in bends if all(
        np.abs(arc(start, end, bend) - place).max(1).min() > 0.45 for place in others))
    return start, end, next(clear, bends[0])


def arc(start: Array, end: Array, bend: float) -> Array:
    """Points along the curve that matplotlib draws for this bend; the middle one is its apex."""
    step, share = end - start, np.linspace(0, 1, ARC_POINTS)[:, None]
    return np.asarray(start + share * step + 2 * share * (1 - share) * bend * step[::-1] * [1, -1])


def draw_box(ax: Axes, name: str, place: Array, is_infected: bool) -> FancyBboxPatch:
    size = np.array([min(max(0.55, 0.2 + 0.085 * len(name)), 1.2), BOX_HEIGHT])
    box = FancyBboxPatch(place - size / 2, *size, boxstyle="round,pad=0,rounding_size=0.07",
                         facecolor=INFECTED if is_infected else UNINFECTED, edgecolor=INK,
                         linewidth=0.9)
    ax.add_patch(box)
    ax.text(*place, plain(name, 14), ha="center", va="center", fontsize=11 if len(name) < 5 else 8)
    return box


def write_rate(ax: Axes, text: str, start: Array, end: Array, bend: float, source: str,
               target: str) -> None:
    place, side = arc(start, end, bend)[ARC_POINTS // 2], "center"
    if not source:
        place, side = start, "bottom"
    elif not target:
        place, side = end, "top"
    elif start[1] == end[1]:
        side = "bottom" if place[1] >= start[1] else "top"
    lift = {"bottom": 3, "center": 0, "top": -1}[side]
    ax.annotate(plain(text.replace(" * ", "·"), 20 if bend == 0 else 36), place, (0, lift),
                textcoords="offset points", ha="center", va=side, fontsize=7.5,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.8, "alpha": 0.9})
