"""Sets blocks of panels out on a figure, with their legends and colour bars."""

from __future__ import annotations

import math
import warnings
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from ..errors import EpisweepWarning, InputError
from ..result import Result, Source, reading
from .kinds import blocks_for
from .panels import MOST_MULTIPLES, Block
from .request import Options, Request, make_request
from .style import plain

Cell = tuple[int, int]  # row and column


def plan(result: Result, options: Options) -> tuple[Request, list[Block]]:
    request = make_request(result, options)
    try:
        return request, blocks_for(request)
    except InputError:
        if options.kind is not None or not options.at:
            raise
        # Holding an axis can leave too few for the kind that the study asks for.
        request = make_request(result, replace(options, kind="auto"))
        return request, blocks_for(request)


def draw_page(figure: Figure, source: Source, options: Options, title: str | None) -> None:
    with reading(source) as result:
        request, blocks = plan(result, options)
        blocks = those_that_fit(blocks)
        cells = arrange(blocks)
        rows, columns = (1 + max(cell[side] for own in cells for cell in own) for side in (0, 1))
        width, height = page_size(blocks, rows, columns)
        title = str(result.attributes.get("title", "")) if title is None else title
        heading = [plain(line, int(11.5 * width))
                   for line in (title, ", ".join(request.held)) if line]
        figure.set_size_inches(width, height + 0.25 * len(heading))
        figure.set_layout_engine("constrained", h_pad=0.07, w_pad=0.07)
        if heading:
            figure.suptitle("\n".join(heading))
        grid = figure.add_gridspec(rows, columns)
        for block, own in zip(blocks, cells):
            draw_block(block, [figure.add_subplot(grid[cell]) for cell in own], own)


def those_that_fit(blocks: list[Block]) -> list[Block]:
    kept, count = [], 0
    for block in blocks:
        count += len(block.panels)
        if count <= MOST_MULTIPLES:
            kept.append(block)
    if left_out := [block.name for block in blocks[len(kept):]]:
        warnings.warn(f"no room for {', '.join(left_out)}: name them to draw them", EpisweepWarning)
    return kept


def arrange(blocks: list[Block]) -> list[list[Cell]]:
    """Single panels fill rows; a block of several has rows of its own."""
    largest = max(len(block.panels) for block in blocks)
    count = largest if largest > 1 else len(blocks)
    columns = 2 if count == 4 else min(count, 3) if count <= 9 else 4
    cells, used = [], 0
    for block in blocks:
        if len(block.panels) > 1:
            used = columns * math.ceil(used / columns)
        cells.append([divmod(used + place, columns) for place in range(len(block.panels))])
        used += len(block.panels)
        if len(block.panels) > 1:
            used = columns * math.ceil(used / columns)
    return cells


def page_size(blocks: list[Block], rows: int, columns: int) -> tuple[float, float]:
    if rows * columns == 1:
        return blocks[0].size or (5.2, 3.9 if blocks[0].is_map else 3.4)
    if any(len(block.panels) > 1 for block in blocks):
        return 1.3 + 2.7 * columns, 0.4 + 2.4 * rows
    return (4.2 if any(block.is_map for block in blocks) else 3.7) * columns, 3.0 * rows


def draw_block(block: Block, axes: list[Axes], cells: list[Cell]) -> None:
    for panel, ax in zip(block.panels, axes):
        with np.errstate(invalid="ignore"):  # outputs may be infinite
            panel.draw(ax)
        if panel.caption:
            ax.set_title(plain(panel.caption, 36))
    if len(axes) > 1:
        share_scales(axes, cells)
    if block.colours is not None:
        draw_colour_bar(block.colours, block.colour_title, axes, 1 + cells[-1][0] - cells[0][0])
    first_row = [ax for ax, cell in zip(axes, cells) if cell[0] == cells[0][0]]
    draw_legend(block, axes, first_row[-1])


def draw_colour_bar(colours: ScalarMappable, title: str, axes: list[Axes], rows: int) -> None:
    place = {"cax": axes[0].inset_axes([1.035, 0, 0.045, 1])} if len(axes) == 1 else \
        {"ax": axes, "pad": 0.015, "aspect": 12 + 10 * rows}
    axes[0].figure.colorbar(colours, label=plain(title), **place)


def share_scales(axes: list[Axes], cells: list[Cell]) -> None:
    for side in "xy":
        limits = [getattr(ax, f"get_{side}lim")() for ax in axes]
        ends = sorted([min(map(min, limits)), max(map(max, limits))],
                      reverse=bool(limits[0][0] > limits[0][1]))
        for ax in axes:
            ax.set(**{f"{side}lim": ends})
    has_one_title = len({ax.get_xlabel() for ax in axes}) == 1
    for ax, (row, column) in zip(axes, cells):
        if column > 0:
            ax.set_ylabel("")
            ax.tick_params(which="both", labelleft=False)
        if (row + 1, column) in cells and has_one_title:
            ax.set_xlabel("")


def draw_legend(block: Block, axes: list[Axes], host: Axes) -> None:
    entries = {label: handle for ax in axes
               for handle, label in zip(*ax.get_legend_handles_labels())}
    if not entries:
        return
    above = {"loc": "lower right", "bbox_to_anchor": (1, 1.1 if host.get_title() else 1),
             "borderaxespad": 0, "ncols": 3 if max(map(len, entries)) < 12 else 2}
    beside = {"loc": "upper left", "bbox_to_anchor": (1.03, 1), "borderaxespad": 0,
              "title": plain(block.colour_title, 18), "title_fontsize": 8.5, "alignment": "left"}
    if block.colours is not None:  # the colour bar has taken the side
        place = above
    elif block.is_map or len(entries) > 6 or len(axes) > 1:
        place = beside
    else:  # matplotlib finds room among lines and bars, but not among bands
        place = above if host.collections and host.patches else {"loc": "best"}
    host.legend(list(entries.values()), list(entries), **place)
