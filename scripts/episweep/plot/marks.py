"""What is drawn over maps and curves alike: failed points, and where an output takes a value."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes

from ..field import BLOCK, Array, Axis, Field, Selection, thinning
from .request import Request
from .style import DASHES, INK, VERMILION, plain, positions

CROSS = {"marker": "X", "markersize": 5.5, "markerfacecolor": VERMILION, "linestyle": "none",
         "markeredgecolor": "white", "markeredgewidth": 0.5, "label": "failed", "clip_on": False}
CROSSES_ALONG_A_SIDE = 32
MOST_CONTOUR_CELLS = 600


def read_sorted(field: Field, axes: list[Axis], most: int) -> tuple[list[Array], Array]:
    """The axes' positions in rising order and the values there, thinned to `most` a side."""
    field = field.at(thinning(axes, most))
    values = field.read(*(axis.name for axis in axes)).astype(float)
    places = []
    for dimension, axis in enumerate(axes):
        place, order = np.unique(positions(field.axis(axis.name)), return_index=True)
        places.append(place)
        values = values.take(order, dimension)
    return places, values


def failures(status: Field, shown: list[Axis]) -> list[list[float]]:
    """The place of one failed point in each patch of the plot that has any.

    Every status is read, a block at a time, so that thinning a large result hides no failure.
    """
    first, *others = status.axes
    rows = max(1, BLOCK // math.prod(map(len, others)))
    columns = [status.axis_names.index(axis.name) for axis in shown]
    sizes = np.array([[len(axis)] for axis in shown])
    found: dict[int, Array] = {}
    for start in range(0, len(first), rows):
        codes = status.at({first.name: first.picks[start:start + rows]}).read()
        indices = np.array(codes.nonzero())
        indices[0] += start
        indices = indices[columns]
        patches = np.ravel_multi_index(tuple(indices * CROSSES_ALONG_A_SIDE // sizes),
                                       [CROSSES_ALONG_A_SIDE] * len(shown))
        for patch, example in zip(*np.unique(patches, return_index=True)):
            found.setdefault(patch, indices[:, example])
    return [[float(index if axis.is_labelled else axis.source[axis.picks[index]])
             for axis, index in zip(shown, point)] for point in found.values()]


def mark_failures(ax: Axes, request: Request, where: Selection, x: Axis | None,
                  y: Axis | None) -> None:
    """Crosses on a map of two swept axes; else along the edge of the one that is swept."""
    if "status" not in request.result.fields:
        return
    status = request.result["status"].at(where)
    shown = [axis for axis in (x, y) if axis is not None and axis.name in status.axis_names]
    if not shown:
        if (codes := status.at(thinning(status.axes, BLOCK)).read()).any():
            count = f"{np.count_nonzero(codes)} of {codes.size} points failed"
            ax.plot([], [], **{**CROSS, "label": count, "clip_on": True})
    elif points := failures(status, shown):
        along = np.transpose(points)
        if len(shown) == 2:
            ax.plot(*along, **CROSS)
        elif shown[0] is x:
            ax.plot(along[0], 0 * along[0], transform=ax.get_xaxis_transform(), **CROSS)
        else:
            ax.plot(0 * along[0], along[0], transform=ax.get_yaxis_transform(), **CROSS)


def mark_contours(ax: Axes, request: Request, where: Selection, axes: list[Axis]) -> None:
    """Curves on a map, or upright lines on a plot along one axis."""
    for number, contour in enumerate(request.contours):
        field = contour.field.at(where)
        if set(field.axis_names) != {a.name for a in axes} or any(a.is_labelled for a in axes):
            continue
        places, values = read_sorted(field, axes, MOST_CONTOUR_CELLS)
        excess = (values == contour.level) - 0.5 if field.labels else values - contour.level
        if not ((excess > 0).any() and (excess <= 0).any()) or min(excess.shape) < 2:
            continue
        # Along one axis, solid and dashed lines are taken by the curves.
        dash = DASHES[(number + 2 * len(axes)) % len(DASHES)]
        if len(axes) == 2:
            for colour, width, style in ("white", 3, "-"), (INK, 1.4, dash):
                ax.contour(*places, excess.T, [0], colors=colour, linewidths=width,
                           linestyles=[style])
        else:
            for crossing in crossings(places[0], excess):
                ax.axvline(crossing, color=INK, linewidth=0.8, linestyle=dash)
        ax.plot([], [], color=INK, linestyle=dash, label=plain(contour.text),
                linewidth=1.4 if len(axes) == 2 else 0.8)


def crossings(x: Array, y: Array) -> Array:
    is_finite = np.isfinite(y[:-1]) & np.isfinite(y[1:])
    (i,) = np.nonzero(is_finite & ((y[:-1] > 0) != (y[1:] > 0)))
    return np.asarray(x[i] + (x[i + 1] - x[i]) * y[i] / (y[i] - y[i + 1]))
