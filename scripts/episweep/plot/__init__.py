"""Plots of a result, given as a path or as the Dataset from `episweep.run` or `episweep.open`.

`figure` draws a whole page, as `episweep plot` does. The other functions draw one panel, on `ax`
or on a new figure, and return its axes. `at` holds axes: `at={"beta": 50, "scenario": "drugs"}`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError, unknown
from ..result import Source, reading
from .page import draw_block, draw_page, page_size, plan
from .panels import Block
from .request import Options
from .style import STYLE

__all__ = ["bifurcation", "draw", "figure", "fit", "flows", "heatmap", "lines", "orbit", "phase",
           "residuals", "survival"]

Held = Mapping[str, str | float] | None


def figure(result: Source, *outputs: str, kind: str | None = None, at: Held = None,
           contour: str | Sequence[str] = (), log: str | Sequence[str] = (),
           title: str | None = None) -> Figure:
    """The outputs named, or all of them, with small multiples where a panel is not enough."""
    with matplotlib.rc_context(STYLE):
        page = _new_figure()
        draw_page(page, result, Options(outputs, kind, at or {}, _listed(contour), _listed(log)),
                  title)
    return page


def draw(result: Source, *outputs: str, ax: Axes | None = None, at: Held = None,
         log: bool = False) -> Axes:
    """An output as its axes suggest: bars, a histogram or Sobol indices, among others."""
    return _panel(result, Options(outputs, "auto", at or {}, (), outputs if log else ()), ax)


def heatmap(result: Source, output: str, *, ax: Axes | None = None, at: Held = None,
            contour: str | Sequence[str] = (), log: bool = False) -> Axes:
    """A map of numbers or labels over two axes, under any contour such as "R0 = 1"."""
    return _panel(result, Options([output], "heatmap", at or {}, _listed(contour),
                                  [output] if log else ()), ax)


def lines(result: Source, *outputs: str, ax: Axes | None = None, at: Held = None,
          log: bool = False) -> Axes:
    """Outputs against time or a swept parameter; for a sample, the median with bands."""
    return _panel(result, Options(outputs, "together", at or {}, (), outputs if log else ()), ax)


def bifurcation(result: Source, *outputs: str, ax: Axes | None = None, at: Held = None) -> Axes:
    """Equilibria along a parameter: solid where stable, dashed where not."""
    return _panel(result, Options(outputs, "bifurcation", at or {}), ax)


def orbit(result: Source, output: str, *, ax: Axes | None = None, at: Held = None) -> Axes:
    """The late values of a series against a parameter."""
    return _panel(result, Options([output], "orbit", at or {}), ax)


def phase(result: Source, *, ax: Axes | None = None, at: Held = None) -> Axes:
    """Trajectories over the vector field and nullclines."""
    return _panel(result, Options(kind="phase", at=at or {}), ax)


def flows(result: Source, *, ax: Axes | None = None) -> Axes:
    """The model's compartments and flows."""
    return _panel(result, Options(kind="flows"), ax)


def survival(result: Source, *, ax: Axes | None = None) -> Axes:
    """The survival curve of each waning compartment."""
    return _panel(result, Options(kind="survival"), ax)


def fit(result: Source, column: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The data and the fitted curve. `column` chooses among several observed series."""
    return _fit_panel(result, column, 0, ax)


def residuals(result: Source, column: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The data less the fit."""
    return _fit_panel(result, column, 1, ax)


def _listed(words: str | Sequence[str]) -> Sequence[str]:
    return [words] if isinstance(words, str) else words


def _new_figure() -> Figure:
    from matplotlib import pyplot  # slow to load, and `episweep plot` does without it
    return pyplot.figure(layout="constrained")


def _panel(source: Source, options: Options, ax: Axes | None) -> Axes:
    with reading(source) as result:
        return _draw_alone(plan(result, options)[1], ax)


def _fit_panel(source: Source, column: str | None, part: int, ax: Axes | None) -> Axes:
    with reading(source) as result:
        blocks = {block.name: block for block in plan(result, Options(kind="fit"))[1][part::2]}
        if column is not None and column not in blocks:
            raise unknown("observed column", column, blocks)
        return _draw_alone([blocks[column]] if column else list(blocks.values()), ax)


def _draw_alone(blocks: list[Block], ax: Axes | None) -> Axes:
    if len(blocks) > 1:
        raise InputError(f"name one of {', '.join(block.name for block in blocks)}, "
                         "or draw them all with `figure`")
    (block,) = blocks
    if len(block.panels) > 1:
        raise InputError(f"`{block.name}` needs several panels, from {block.panels[0].caption} to "
                         f"{block.panels[-1].caption}. Choose one with `at`, or use `figure`")
    # Axes of the caller's own keep the caller's style.
    with matplotlib.rc_context(STYLE if ax is None else {}):
        if ax is None:
            ax = _new_figure().add_subplot()
            ax.figure.set_size_inches(page_size(blocks, 1, 1))
        draw_block(block, [ax], [(0, 0)])
    return ax
