"""Heatmaps, and maps of labels."""

from __future__ import annotations

import matplotlib
import numpy as np
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.ticker import LogLocator, MaxNLocator

from ..field import Array, Axis, Field, Selection
from .marks import mark_contours, mark_failures, read_sorted
from .panels import Block, facets, multiples
from .request import Request
from .style import (BLANK, BLUE, FAINT, GREEN, INK, ORANGE, PINK, SKY, VERMILION, YELLOW, dress,
                    plain)

MOST_CELLS = 1200  # along a side: more than a printed panel has dots
MOST_DECADES = 12  # on a log scale, below which a trough would take all the colours
LABEL_COLOURS = {"stable": BLUE, "unstable": ORANGE, "marginal": PINK, "absent": BLANK,
                 "none": BLANK, "failed": "white"}
OTHER_COLOURS = [SKY, ORANGE, GREEN, BLUE, PINK, YELLOW, VERMILION, FAINT, INK]


def edges(centres: Array, is_log: bool) -> Array:
    if is_log:
        return np.asarray(np.exp(edges(np.log(centres), False)))
    if len(centres) == 1:
        return np.asarray(centres + [-0.5, 0.5])
    middles = (centres[:-1] + centres[1:]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def paint(ax: Axes, axes: list[Axis], places: list[Array], values: Array,
          scale: ScalarMappable) -> None:
    """Fills the cells of a map, or of a strip if there is one axis."""
    for side, axis, place in zip("xy", axes, places):
        dress(ax, side, axis)
        if len(place) <= 6 and not (axis.is_labelled or axis.is_log):
            getattr(ax, f"set_{side}ticks")(place, [f"{value:.3g}" for value in place])
    bounds = [edges(place, axis.is_log) for place, axis in zip(places, axes)]
    if len(axes) == 1:
        bounds.append(np.array([0, 1]))
        ax.set(yticks=[], box_aspect=0.2)
    ax.pcolormesh(*bounds, np.atleast_2d(values.T), norm=scale.norm, cmap=scale.cmap,
                  rasterized=True)
    ax.set(xlim=bounds[0][[0, -1]], ylim=bounds[1][[0, -1]], facecolor=BLANK)
    ax.spines[:].set_visible(True)


def colour_scale(values: Array, is_log: bool) -> ScalarMappable:
    """Sequential; or centred on zero, where both signs have a real share of the map."""
    known = values[np.isfinite(values)]
    if is_log and (known > 0).any():
        high = known.max()
        low = max(known[known > 0].min(), high / 10.0**MOST_DECADES)
        return ScalarMappable(colors.LogNorm(low, high if high > low else 10 * low), "viridis")
    low, high = (known.min(), known.max()) if known.size else (0, 1)
    if min(-low, high) > 0.02 * (high - low):
        return ScalarMappable(colors.Normalize(-max(-low, high), max(-low, high)), "RdBu_r")
    if high - low <= 1e-12 * abs(high):  # rounding noise is no pattern
        low, high = low - (0.1 * abs(low) or 1), high + (0.1 * abs(high) or 1)
    return ScalarMappable(colors.Normalize(low, high), "viridis")


def is_ragged(shades: Array) -> Array:
    """The cells near a cliff or speckle, where contours would pile up. Shades run from 0 to 1."""
    crowded = np.zeros(shades.shape, bool)
    crowded[1:-1, :] |= np.abs(np.diff(shades, 2, axis=0)) > 0.12
    crowded[:, 1:-1] |= np.abs(np.diff(shades, 2, axis=1)) > 0.12
    for side, size in enumerate(shades.shape):  # too steep for a label between two contours
        crowded |= np.abs(np.gradient(shades, axis=side)) * size > 9
    near = np.lib.stride_tricks.sliding_window_view(np.pad(crowded, 1), (3, 3))
    return np.asarray(near.any(axis=(2, 3)))


def draw_levels(ax: Axes, places: list[Array], values: Array, scale: ScalarMappable) -> None:
    """Labelled contours, but not of counts, nor where the map is too coarse or ragged for them."""
    known = values[np.isfinite(values)]
    if min(values.shape) < 8 or np.array_equal(known, known.round()):
        return
    is_log = isinstance(scale.norm, colors.LogNorm)
    locator = LogLocator(numticks=7) if is_log else MaxNLocator(8, steps=[1, 2, 5, 10])
    shades = scale.norm(values).filled(np.nan)
    values = np.where(is_ragged(shades), np.nan, values)
    # A level that a plateau lies on would trace the solver's noise.
    levels = [level for level in locator.tick_values(scale.norm.vmin, scale.norm.vmax)
              if (values < level).any() and (values > level).any()
              and 0.01 < scale.norm(level) < 0.99
              and np.mean(np.abs(shades - scale.norm(level)) < 1e-3) < 0.1]
    if not levels:
        return
    brightness = scale.to_rgba(np.array(levels))[:, :3] @ [0.30, 0.59, 0.11]
    lines = ax.contour(*places, values.T, levels, linewidths=0.6,
                       colors=[INK if light > 0.5 else "white" for light in brightness],
                       linestyles="solid")
    ax.clabel(lines, fmt=lambda level: f"{level:g}".replace("-", "\N{MINUS SIGN}"), fontsize=7)


def heatmap(request: Request, field: Field, x: Axis, y: Axis) -> Block:
    shown = [read_sorted(field.at(where), [x, y], MOST_CELLS)[1]
             for _, where in facets(field, [x, y])]
    scale = colour_scale(np.array(shown), field.name in request.log)

    def draw(where: Selection, ax: Axes) -> None:
        places, values = read_sorted(field.at(where), [x, y], MOST_CELLS)
        paint(ax, [x, y], places, values.clip(scale.norm.vmin, scale.norm.vmax), scale)
        if not (x.is_labelled or y.is_labelled or "time" in (x.name, y.name)):
            draw_levels(ax, places, values, scale)
        mark_contours(ax, request, where, [x, y])
        if np.isnan(values).any():
            ax.fill([], [], facecolor=BLANK, edgecolor=FAINT, linewidth=0.5, label="no value")
        mark_failures(ax, request, where, x, y)

    return Block(field.name, multiples(field, [x, y], draw), scale, field.title, is_map=True)


def label_map(request: Request, field: Field, axes: list[Axis]) -> Block:
    others = [label for label in field.labels if label not in LABEL_COLOURS]
    spare = OTHER_COLOURS if len(others) <= len(OTHER_COLOURS) else \
        list(matplotlib.colormaps["viridis"](np.linspace(0, 1, len(others))))
    palette = [{**LABEL_COLOURS, **dict(zip(others, spare))}[label] for label in field.labels]
    scale = ScalarMappable(colors.Normalize(-0.5, len(palette) - 0.5),
                           colors.ListedColormap(palette))

    def draw(where: Selection, ax: Axes) -> None:
        places, codes = read_sorted(field.at(where), axes, MOST_CELLS)
        paint(ax, axes, places, codes, scale)
        for code in np.unique(codes).astype(int):
            if field.labels[code] != "failed":
                ax.fill([], [], facecolor=palette[code], edgecolor=FAINT, linewidth=0.5,
                        label=plain(field.labels[code], 20))
        mark_contours(ax, request, where, axes)
        mark_failures(ax, request, where, axes[0], axes[1] if len(axes) == 2 else None)

    return Block(field.name, multiples(field, axes, draw), colour_title=field.title, is_map=True)
