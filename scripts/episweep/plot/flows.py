"""The flow diagram of a model."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from ..errors import InputError
from ..field import Array
from . import placement
from .panels import Block, Panel
from .request import Request
from .style import INK, plain

Flows = dict[tuple[str, str], list[str]]  # by source and target; "" is the outside
MOST_COMPARTMENTS = 40
ARC_POINTS = 41
# Lengths are in inches.
COLUMN, ROW, BOX_HEIGHT, STUB = 2.1, 1.45, 0.42, 0.62
INFECTED, UNINFECTED = "#F9D9BF", "#D5E9F7"


def flow_diagram(request: Request) -> list[Block]:
    flows: Flows = defaultdict(list)
    for line in request.result.lines("flows"):
        source, target, text = (line.split("\t", 2) + ["", ""])[:3]
        flows[source, target].append(text)
    if not flows:
        raise InputError("this result's model has no flows (`A -> B`) to draw")
    names = [name for name in dict.fromkeys(name for pair in flows for name in pair) if name]
    if len(names) > MOST_COMPARTMENTS:
        raise InputError(f"a flow diagram holds up to {MOST_COMPARTMENTS} compartments, and this "
                         f"model has {len(names)}. Draw it with fewer groups")
    cells = placement.place(len(names), [(names.index(a), names.index(b))
                                         for a, b in flows if a and b])
    places = dict(zip(names, cells * [COLUMN, ROW]))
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


def route(source: str, target: str, places: dict[str, Array],
          flows: Flows) -> tuple[Array, Array, float]:
    """An arrow's ends, and its bend: how far its control point lies to the right, by length."""
    if not source:
        return places[target] + [-STUB, STUB], places[target], 0
    if not target:
        below = places[source] - [0, ROW]
        is_in_the_way = any(np.allclose(place, below) for name, place in places.items()
                            if (source, name) in flows or (name, source) in flows)
        return places[source], places[source] + [STUB * is_in_the_way, -STUB], 0
    start, end = places[source], places[target]
    if source == target:
        return start + [0.2, BOX_HEIGHT / 2], end + [-0.2, BOX_HEIGHT / 2], 1.6
    others = [place for name, place in places.items() if name not in (source, target)]
    others += [places[name] + [0, -STUB] for name in places
               if (name, "") in flows and name not in (source, target)]
    is_backward = tuple(end) < tuple(start)
    depths = [0.5 if (target, source) in flows else 0.0]  # a pair bows apart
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
    place, side, align = arc(start, end, bend)[ARC_POINTS // 2], "center", "center"
    if start[0] != end[0] and start[1] != end[1]:
        place = arc(start, end, bend)[ARC_POINTS * 3 // 8]  # slanting arrows cross at their middles
    if not source:
        place, side = start, "bottom"
    elif not target:
        place, side = end, "top"
    elif start[1] == end[1]:
        side = "bottom" if place[1] >= start[1] - 0.01 else "top"
    elif start[0] == end[0] and bend:
        align = "left" if place[0] > start[0] else "right"
    lift = {"bottom": 3, "center": 0, "top": -1}[side]
    shift = {"left": 2, "center": 0, "right": -2}[align]
    width = 40 if abs(end[0] - start[0]) > 1.5 * COLUMN else 26
    ax.annotate(re.sub(r" ?(?<!\*)\*(?!\*) ?", "·", plain(text, width)), place, (shift, lift),
                textcoords="offset points", ha=align, va=side, fontsize=7.5,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.8, "alpha": 0.9})
