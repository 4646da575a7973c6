"""Plots of what a result holds beside its outputs: a fit, survival curves, solvers compared."""

from __future__ import annotations

import itertools
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError
from ..field import Field
from .curves import curves
from .panels import Block, Panel
from .request import Request
from .shapes import hue_axis
from .style import BLUE, FAINT, INK, dress, nth_style, plain

OBSERVED = "fit/observed_"


def fit(request: Request) -> list[Block]:
    """For each observed column, the data with the fitted curve, and then the residuals."""
    result = request.result
    columns = [name.removeprefix(OBSERVED) for name in result.fields if name.startswith(OBSERVED)]
    if not columns:
        raise InputError("this result holds no fit: its study has no [fit] table")
    return [Block(column, [Panel("", partial(draw, column, result[OBSERVED + column],
                                             result[f"fit/fitted_{column}"]))])
            for column in columns for draw in (draw_fit, draw_residuals)]


def draw_fit(column: str, observed: Field, fitted: Field, ax: Axes) -> None:
    time = observed.axes[0].read()
    order = np.argsort(time)
    dress(ax, "x", observed.axes[0])
    ax.plot(time, observed.read(), "o", color=INK, markerfacecolor="white", markersize=3.5,
            markeredgewidth=0.8, label="data")
    known = order[np.isfinite(fitted.read()[order])]
    ax.plot(time[known], fitted.read()[known], color=BLUE, label="fit")
    ax.set_ylabel(plain(column))


def draw_residuals(column: str, observed: Field, fitted: Field, ax: Axes) -> None:
    time, residuals = observed.axes[0].read(), observed.read() - fitted.read()
    dress(ax, "x", observed.axes[0])
    ax.axhline(0, color=INK, linewidth=0.7)
    ax.vlines(time, 0, residuals, color=FAINT, linewidth=0.8)
    ax.plot(time, residuals, "o", color=BLUE, markersize=3)
    ax.set_ylabel(plain(f"{column}: data \N{MINUS SIGN} fit"))


def survival(request: Request) -> list[Block]:
    fields = request.result.group("survival")
    if not fields:
        raise InputError("this result holds no survival curves: its model has no `after` flow")
    by_values: dict[bytes, list[Field]] = defaultdict(list)  # equal curves would hide one another
    for field in fields:
        by_values[field.read().tobytes()].append(field)
    distinct = []
    for alike in by_values.values():
        names = " or ".join(field.name.removeprefix("survival/") for field in alike)
        distinct.append(replace(alike[0], attributes={"long_name": names}))
    since = fields[0].axis("survival/since")
    block = curves(request, distinct, since, hue_axis(fields[0], since))
    place = distinct[0].title if len(distinct) == 1 else "the compartment"

    def draw(panel: Panel, ax: Axes) -> None:
        panel.draw(ax)
        ax.set(ylabel=plain(f"share still in {place}"), ylim=(0, 1.03))

    return [Block("survival", [Panel(p.caption, partial(draw, p)) for p in block.panels])]


def work_precision(request: Request) -> list[Block]:
    result = request.result
    if result.attributes.get("kind") != "compare":
        raise InputError("a work-precision diagram needs a file written by `episweep compare`")
    errors, seconds = result["error"], result["seconds_per_point"]
    if "solver" not in errors.axis_names:
        raise InputError("a work-precision diagram shows every solver: leave out --at")
    solver = errors.axis("solver")

    def draw(ax: Axes) -> None:
        for index, marker in zip(solver.picks, itertools.cycle("os^Dv<>")):
            error, time = (np.atleast_1d(field.at({"solver": index}).read())
                           for field in (errors, seconds))
            used = np.isfinite(error) & (error > 0) & (time > 0)
            if used.any():
                ax.plot(error[used], time[used], marker=marker, markersize=4,
                        label=plain(solver.caption(index), 28), **nth_style(index))
        ax.set(xscale="log", yscale="log", xlabel="error", ylabel="seconds per point")
        ax.grid(color="#E8E8E8", linewidth=0.6)

    return [Block("solvers", [Panel("", draw)], is_map=True)]
