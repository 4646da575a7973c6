"""Lines along an axis, with bands where they sum up a sample."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError
from ..field import Axis, Field, Selection, thinning
from .marks import mark_contours, mark_failures, read_sorted
from .panels import Block, multiples
from .request import Request
from .style import DASHES, FAINT, dress, nth_style, plain, positions, styles_along

MOST_POINTS = 50_000
MOST_BAND_POINTS = 1000
MOST_BAND_VALUES = 10_000_000
BANDS = {"central 90 %": (5, 95, 0.15), "central 50 %": (25, 75, 0.3)}


def draw_line(ax: Axes, field: Field, x: Axis, style: dict[str, Any]) -> None:
    (place,), values = read_sorted(field, [x], MOST_POINTS)
    ax.plot(place, values, marker="o" if len(x) <= 16 else None, markersize=3, **style)


def draw_bands(ax: Axes, field: Field, x: Axis, style: dict[str, Any]) -> None:
    field = field.at(thinning([x], MOST_BAND_POINTS))
    x, sample = field.axis(x.name), field.axis("sample")
    # The first draws, since every k-th point of a Sobol sequence covers only part of the space.
    values = field.at({"sample": sample.picks[:MOST_BAND_VALUES // len(x)]}).read("sample", x.name)
    order = np.argsort(positions(x))
    place, values = positions(x)[order], values[:, order]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # no draw has a value there
        for low, high, opacity in BANDS.values():
            ax.fill_between(place, *np.nanpercentile(values, [low, high], axis=0),
                            color=style["color"], alpha=opacity, linewidth=0)
        ax.plot(place, np.nanmedian(values, axis=0), **style)


def styled(fields: list[Field], hue: Axis | None) -> Iterator[tuple[Field, dict[str, Any]]]:
    """Each curve with its style. Where both outputs and `hue` vary, dashes tell `hue` apart."""
    for number, field in enumerate(fields):
        name = [field.title] if len(fields) > 1 else []
        if hue is None or hue.name not in field.axis_names:
            yield field, {**nth_style(number), "label": plain("".join(name), 28)}
            continue
        for place, (index, style) in enumerate(zip(hue.picks, styles_along(hue))):
            if name:
                style = {**nth_style(number), "linestyle": DASHES[place % len(DASHES)]}
            label = plain(", ".join([*name, hue.caption(index)]), 28)
            yield field.at({hue.name: index}), {**style, "label": label}


def shared_title(fields: list[Field]) -> str:
    if len(fields) == 1:
        return fields[0].title
    units = {str(field.attributes.get("units", "")) for field in fields}
    return units.pop() if len(units) == 1 else ""


def curves(request: Request, fields: list[Field], x: Axis, hue: Axis | None) -> Block:
    widest = max(fields, key=lambda field: len(field.axes))
    for field in fields:
        if field.labels or x.name not in field.axis_names:
            raise InputError(f"`{field.name}` is not a number along `{x.name}`, so has no curve")
        if not set(field.axis_names) <= set(widest.axis_names):
            raise InputError(f"`{field.name}` and `{widest.name}` have different axes")
    sample = widest.axis("sample") if "sample" in widest.axis_names else None

    def draw(where: Selection, ax: Axes) -> None:
        dress(ax, "x", x)
        for curve, style in styled([field.at(where) for field in fields], hue):
            if "sample" in curve.axis_names:
                draw_bands(ax, curve, x, {**style, "label": style["label"] or "median"})
            else:
                draw_line(ax, curve, x, style)
        shade = nth_style(0)["color"] if hue is None and len(fields) == 1 else FAINT
        for name, (_, _, opacity) in reversed(BANDS.items()) if sample is not None else ():
            ax.fill([], [], color=shade, alpha=opacity + 0.05, linewidth=0, label=name)
        if any(field.name in request.log for field in fields):
            ax.set_yscale("log", nonpositive="mask")
        ax.set_ylabel(plain(shared_title(fields)))
        span = positions(widest.at(thinning([x], MOST_POINTS)).axis(x.name))
        if len(x) > 16 and span.min() < span.max():
            ax.set_xlim(span.min(), span.max())
        mark_contours(ax, request, where, [x])
        mark_failures(ax, request, where, x, None)

    return Block(widest.name, multiples(widest, [x, hue, sample], draw))
