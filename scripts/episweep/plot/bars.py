"""Bars, histograms, and a table for outputs that are single numbers."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..field import Array, Axis, Field, Selection
from .marks import mark_failures
from .panels import Block, Panel, multiples
from .request import Request
from .style import BLUE, INK, ORANGE, PALETTE, dress, nth_style, plain, styles_along

MOST_DRAWS = 1_000_000


def draw_bars(ax: Axes, axis: Axis, series: list[tuple[str, Array, Any]]) -> list[Array]:
    """Rows of (label, lengths, colour), in the order of `axis` from the top. Gives their places."""
    height = (0.6 if len(series) == 1 else 0.75) / len(series)
    offsets = (np.arange(len(series)) - (len(series) - 1) / 2) * height
    places = [np.arange(len(axis)) + offset for offset in offsets]
    for place, (label, lengths, colour) in zip(places, series):
        ax.barh(place, np.where(np.isfinite(lengths), lengths, np.nan), height, color=colour,
                label=plain(label, 28))
    dress(ax, "y", axis)
    ax.set(ylabel="", ylim=(len(axis) - 0.4, -0.6))
    ax.tick_params(axis="y", length=0)
    ax.locator_params(axis="x", nbins=5)
    return places


def number_text(value: float) -> str:
    if np.isnan(value):
        return "no value"
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:.4g}"


def bars(request: Request, field: Field, axis: Axis, hue: Axis | None) -> Block:
    def draw(where: Selection, ax: Axes) -> None:
        view = field.at(where)
        # Bars alone take the colours that the same labels have as curves.
        colours = PALETTE[:len(axis)] if len(axis) < len(PALETTE) else BLUE
        series = [("", view.read(), colours)] if hue is None else [
            (hue.caption(index), view.at({hue.name: index}).read(), style["color"])
            for index, style in zip(hue.picks, styles_along(hue))]
        places = draw_bars(ax, axis, series)
        if field.name in request.log:
            ax.set_xscale("log")
        if len(axis) * len(series) <= 20:
            for place, (_, lengths, _) in zip(places, series):
                write_lengths(ax, place, lengths)
        ax.set_xlabel(plain(field.title))
        ax.margins(x=0.18)
        mark_failures(ax, request, where, None, axis)

    return Block(field.name, multiples(field, [axis, hue], draw))


def write_lengths(ax: Axes, places: Array, lengths: Array) -> None:
    for place, length in zip(places, lengths):
        end = max(length, 0) if np.isfinite(length) else 0
        ax.annotate(number_text(length), (end, place), (4, 0), textcoords="offset points",
                    va="center", fontsize=7.5)


def sobol_indices(request: Request, field: Field) -> Block:
    """First-order and total indices with their intervals."""
    result = request.result
    orders = {"alone (first order)": ("first_order", BLUE),
              "with interactions (total)": ("total_order", ORANGE)}
    first = result[f"{field.name}_first_order"]
    parameter = first.axis("parameter")

    def draw(where: Selection, ax: Axes) -> None:
        def read(suffix: str) -> Array:
            return result[f"{field.name}_{suffix}"].at(where).read()

        places = draw_bars(ax, parameter, [(label, read(order), colour)
                                           for label, (order, colour) in orders.items()])
        for place, (order, _) in zip(places, orders.values()):
            ax.hlines(place, read(f"{order}_low"), read(f"{order}_high"), color=INK, linewidth=1)
        title = f"share of the variance of {field.attributes.get('long_name') or field.name}"
        if undefined := read("undefined").max():
            title += f" ({undefined:.0f} runs had no value)"
        ax.set_xlabel(plain(title))

    return Block(field.name, multiples(first, [parameter], draw))


def histogram(request: Request, field: Field, hue: Axis | None) -> Block:
    sample = field.axis("sample")

    def draw(where: Selection, ax: Axes) -> None:
        view = field.at({**where, "sample": sample.picks[:MOST_DRAWS]})
        groups = [("", view.read())] if hue is None else [
            (hue.caption(index), view.at({hue.name: index}).read()) for index in hue.picks]
        values = np.concatenate([draws for _, draws in groups]).astype(float)
        is_log = field.name in request.log
        known = values[np.isfinite(values) & ((values > 0) | (not is_log))]
        if field.labels:
            bins = np.arange(len(field.labels) + 1) - 0.5
            ax.set_xticks(bins[1:] - 0.5, [plain(label, 12) for label in field.labels])
        else:
            count = int(np.clip(np.sqrt(len(groups[0][1])), 5, 50))
            bins = np.histogram_bin_edges(np.log(known) if is_log else known, count)
            bins = np.exp(bins) if is_log else bins
        for number, (label, draws) in enumerate(groups):
            style = nth_style(number)
            shares = np.histogram(draws[np.isfinite(draws)], bins)[0] / len(draws)
            ax.stairs(shares, bins, fill=True, color=style["color"], alpha=0.2)
            ax.stairs(shares, bins, label=plain(label, 28), linewidth=1.2, **style)
        missing = 1 - len(known) / len(values)
        note = f" (no value in {100 * missing:.2g} % of draws)" if missing else ""
        ax.set(xlabel=plain(field.title + note), ylabel="share of draws")
        if is_log:
            ax.set_xscale("log")

    return Block(field.name, multiples(field, [sample, hue], draw))


def table(fields: list[Field]) -> Block:
    def draw(ax: Axes) -> None:
        for row, field in enumerate(fields):
            value = field.read().item()
            text = field.labels[value] if field.labels else number_text(value)
            ax.text(0.62, row, plain(field.title), ha="right", va="center")
            ax.text(0.66, row, plain(text), va="center", weight="bold")
        ax.set_ylim(len(fields) - 0.5, -0.5)
        ax.set_axis_off()

    return Block("table", [Panel("", draw)], size=(4.8, 0.3 + 0.3 * len(fields)))
