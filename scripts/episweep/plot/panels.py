"""Panels, and the small multiples that show the axes a single panel has no room for."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from ..errors import InputError
from ..field import Axis, Field, Selection

MOST_MULTIPLES = 24
MOST_ALONG_NUMBERS = 9


@dataclass(frozen=True)
class Panel:
    caption: str
    draw: Callable[[Axes], None]


@dataclass(frozen=True)
class Block:
    """Panels that share their scales, legend and colour bar."""

    name: str
    panels: list[Panel]
    colours: ScalarMappable | None = None
    colour_title: str = ""
    is_map: bool = False  # the panels are full, so the legend must stand outside them
    size: tuple[float, float] | None = None  # in inches, if the usual size will not do


def facets(field: Field, shown: Sequence[Axis | None]) -> list[tuple[str, Selection]]:
    """A caption and a selection for each panel that the axes other than `shown` call for."""
    names = [axis.name for axis in shown if axis is not None]
    rest = [axis for axis in field.axes if axis.name not in names]
    along_labels = math.prod(len(axis) for axis in rest if axis.is_labelled)
    numeric_count = sum(not axis.is_labelled for axis in rest)
    most = MOST_ALONG_NUMBERS if len(rest) == 1 else 4 if numeric_count == 1 else 3

    def spread(axis: Axis) -> list[int]:
        count = len(axis) if axis.is_labelled else min(len(axis), most)
        return [axis.picks[round(place)] for place in np.linspace(0, len(axis) - 1, count)]

    if along_labels > MOST_MULTIPLES or math.prod(len(spread(a)) for a in rest) > MOST_MULTIPLES:
        raise InputError(f"`{field.name}` has too many axes for one figure. Hold one with --at: "
                         + ", ".join(axis.name for axis in rest))
    return [(", ".join(axis.caption(index) for axis, index in zip(rest, indices)),
             {axis.name: index for axis, index in zip(rest, indices)})
            for indices in itertools.product(*map(spread, rest))]


def multiples(field: Field, shown: Sequence[Axis | None],
              draw: Callable[[Selection, Axes], None]) -> list[Panel]:
    return [Panel(caption, partial(draw, where)) for caption, where in facets(field, shown)]
