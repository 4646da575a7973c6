"""Bifurcation diagrams, phase portraits and orbit diagrams."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError
from ..field import Array, Axis, Field, Selection, thinning
from ..result import Result
from .curves import MOST_POINTS
from .marks import mark_contours, mark_failures, read_sorted
from .panels import Block, Panel, multiples
from .request import Request
from .shapes import numeric_axes
from .style import BLUE, FAINT, GREEN, INK, VERMILION, dress, nth_style, plain

EQUILIBRIUM = re.compile(r"(.*\bequilibrium\(.+),(\w+)(\).*)")
STABILITY_DASHES = {"stable": "-", "unstable": "--", "marginal": ":"}
MOST_TRAJECTORIES = 24
MOST_ORBIT_STEPS = 500


def with_formula(result: Result, formula: str) -> Field | None:
    return next((field for field in result.outputs if field.formula == formula), None)


def required(result: Result, formula: str, purpose: str) -> Field:
    if (field := with_formula(result, formula)) is None:
        raise InputError(f'{purpose} needs an output "{formula}". Add one and run the study again')
    return field


def swept_axis(field: Field, purpose: str) -> Axis:
    axes = [axis for axis in numeric_axes(field) if axis.name != "time"]
    if not axes:
        raise InputError(f"{purpose} needs a swept parameter, and `{field.name}` has none")
    return axes[0]


def bifurcations(request: Request) -> list[Block]:
    """A block for each quantity, with a branch for each equilibrium at which it was recorded."""
    quantities: dict[str, dict[str, Field]] = defaultdict(dict)
    for field in request.outputs:
        if match := EQUILIBRIUM.fullmatch(field.formula):
            quantities[match[1] + match[3]][match[2]] = field
    if not quantities:
        raise InputError('a bifurcation diagram needs outputs such as "equilibrium(I, endemic)"')
    return [bifurcation(request, quantity, branches) for quantity, branches in quantities.items()]


def bifurcation(request: Request, quantity: str, branches: dict[str, Field]) -> Block:
    purpose = "a bifurcation diagram"
    first = next(iter(branches.values()))
    x = swept_axis(first, purpose)
    stabilities = {name: required(request.result, f"stability({name})", purpose)
                   for name in branches}
    is_named = all(field.title == first.title for field in branches.values())
    title = first.title if is_named else quantity.replace("equilibrium(", "", 1).replace(")", "", 1)

    def draw(where: Selection, ax: Axes) -> None:
        dress(ax, "x", x)
        seen = set()
        for number, (name, field) in enumerate(branches.items()):
            (place,), values = read_sorted(field.at(where), [x], MOST_POINTS)
            codes = read_sorted(stabilities[name].at(where), [x], MOST_POINTS)[1]
            states = np.array(stabilities[name].labels)[codes.astype(int)]
            colour = nth_style(number)["color"]
            for state in set(states) & set(STABILITY_DASHES):
                holds = states == state
                seen |= {state} if holds.sum() > 1 else set()
                holds[1:] |= holds[:-1].copy()  # up to the next point, so that pieces join
                ax.plot(place, np.where(holds, values, np.nan), STABILITY_DASHES[state],
                        color=colour)
            ax.plot([], [], color=colour, label=plain(name))
        for state, dash in STABILITY_DASHES.items():
            if state in seen:
                ax.plot([], [], dash, color=FAINT, label=state)
        if any(field.name in request.log for field in branches.values()):
            ax.set_yscale("log", nonpositive="mask")
        ax.set_ylabel(plain(title))
        ax.margins(x=0)
        mark_contours(ax, request, where, [x])
        mark_failures(ax, request, where, x, None)

    return Block(first.name, multiples(first, [x], draw))


def orbit(request: Request, field: Field) -> Block:
    if "time" not in field.axis_names:
        raise InputError(f"an orbit diagram needs a series, and `{field.name}` is not one")
    x, time = swept_axis(field, "an orbit diagram"), field.axis("time")
    # Consecutive steps: every other one would show half of a two-cycle.
    late = field.at({"time": time.picks[-min(max(len(time) // 2, 1), MOST_ORBIT_STEPS):],
                     **thinning([x], 2000)})

    def draw(where: Selection, ax: Axes) -> None:
        dress(ax, "x", x)
        values = late.at(where).read(x.name, "time")
        ax.plot(np.repeat(late.axis(x.name).read(), values.shape[1]), values.ravel(), ".",
                color=INK, markersize=1.1 if len(x) > 100 else 2, markeredgewidth=0, alpha=0.5,
                rasterized=True)
        if field.name in request.log:
            ax.set_yscale("log", nonpositive="mask")
        ax.set_ylabel(plain(field.title))
        ax.margins(x=0)
        mark_contours(ax, request, where, [x])
        mark_failures(ax, request, where, x, None)

    return Block(field.name, multiples(field, [x, time], draw))


def phase_portrait(request: Request) -> list[Block]:
    result = request.result
    names = result.lines("plot_phase")
    if len(names) != 2 or "phase/dx" not in result.fields:
        raise InputError('a phase portrait needs `phase = ["S", "I"]`, or another pair, in the '
                         "study's [plot] table. Add it and run the study again")

    def draw(ax: Axes) -> None:
        x, y = (result.axes[f"phase/{side}"].read() for side in "xy")
        dx, dy = (result[f"phase/d{side}"].read().T for side in "xy")
        draw_directions(ax, x, y, dx, dy)
        for name, rate, colour in zip(names, (dx, dy), (VERMILION, GREEN)):
            if (rate > 0).any() and (rate < 0).any():
                # The rate is often exactly zero along an axis, which would bend the curve.
                is_bare = (x == 0) & (rate == 0).all(0) | ((y == 0) & (rate == 0).all(1))[:, None]
                ax.contour(x, y, np.where(is_bare, np.nan, rate), [0], colors=colour,
                           linewidths=1.1, linestyles="--")
                ax.plot([], [], "--", color=colour, linewidth=1.1, label=plain(f"{name} nullcline"))
        draw_trajectories(ax, result, names)
        draw_equilibria(ax, result, names)
        ax.set(xlabel=plain(names[0]), ylabel=plain(names[1]), xlim=x[[0, -1]], ylim=y[[0, -1]])

    return [Block("phase", [Panel("", draw)], is_map=True)]


def draw_directions(ax: Axes, x: Array, y: Array, dx: Array, dy: Array) -> None:
    """Arrows of one length, since speeds differ by orders of magnitude across the plane."""
    columns, rows = (slice(step // 2, None, step) for step in (1 + len(x) // 20, 1 + len(y) // 20))
    dx, dy = dx[rows, columns], dy[rows, columns]
    speed = np.hypot(dx / np.ptp(x), dy / np.ptp(y))
    speed[speed == 0] = np.nan
    ax.quiver(x[columns], y[rows], dx / speed, dy / speed, angles="xy", scale_units="xy", scale=30,
              pivot="middle", color="#B4B4B4", width=0.003, headwidth=4.5)


def draw_trajectories(ax: Axes, result: Result, names: list[str]) -> None:
    across, up = (with_formula(result, f"series({name})") for name in names)
    if across is None or up is None or "time" not in across.axis_names:
        return
    axes = [axis for axis in across.axes if axis.name != "time"]
    picks = thinning(axes, max(1, int(MOST_TRAJECTORIES ** (1 / max(len(axes), 1)))))
    for indices in itertools.product(*picks.values()):
        where: Selection = {**dict(zip(picks, indices)),
                            **thinning([across.axis("time")], MOST_POINTS)}
        ax.plot(across.at(where).read(), up.at(where).read(), color=BLUE, linewidth=1.1,
                marker="o", markevery=[0], markersize=3, label="trajectory")


def draw_equilibria(ax: Axes, result: Result, names: list[str]) -> None:
    """Those of the first point, where the vector field was worked out."""
    result = result.at(dict.fromkeys(result.axes, 0))
    for field in result.outputs:
        if match := re.fullmatch(r"stability\((\w+)\)", field.formula):
            across, up = (with_formula(result, f"equilibrium({name},{match[1]})") for name in names)
            state = field.labels[field.read().item()]
            if across is not None and up is not None and state in STABILITY_DASHES:
                ax.plot(across.read(), up.read(), "o", color=INK, markersize=6, clip_on=False,
                        markerfacecolor=INK if state == "stable" else "white", zorder=5,
                        label=f"{state} equilibrium")
