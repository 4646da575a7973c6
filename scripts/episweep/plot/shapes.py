"""Chooses how to draw an output from the axes it has."""

from __future__ import annotations

from ..errors import InputError
from ..field import Axis, Field
from .bars import bars, histogram, sobol_indices, table
from .curves import curves
from .maps import heatmap, label_map
from .panels import Block
from .request import Request

MOST_CURVES = 12


def numeric_axes(field: Field) -> list[Axis]:
    """Those that can run along a side: time first, then long ones in the order of the file."""
    axes = [axis for axis in field.axes if not axis.is_labelled and axis.name != "sample"]
    return sorted(axes, key=lambda axis: (axis.name != "time", axis.name != "since",
                                          -min(len(axis), MOST_CURVES + 1)))


def labelled_axes(field: Field) -> list[Axis]:
    return [axis for axis in field.axes if axis.is_labelled]


def hue_axis(field: Field, taken: Axis | None) -> Axis | None:
    """The axis to tell apart by colour, if any is short enough."""
    short = [axis for axis in labelled_axes(field) + numeric_axes(field)
             if len(axis) <= MOST_CURVES and (taken is None or axis.name != taken.name)]
    return short[0] if short else None


def as_map(request: Request, field: Field) -> Block:
    axes = (numeric_axes(field) + labelled_axes(field))[:2]
    if "sample" in field.axis_names:
        raise InputError(f"a map of `{field.name}` needs one draw: choose it with --at sample=N")
    if len(axes) == 2 and axes[0].name != "time" and not axes[1].is_labelled:
        axes.sort(key=field.axes.index)
    if field.labels and axes:
        return label_map(request, field, axes)
    if len(axes) < 2:
        raise InputError(f"a heatmap needs two axes, and `{field.name}` has {len(axes)}")
    return heatmap(request, field, *axes)


def as_curves(request: Request, fields: list[Field]) -> Block:
    widest = max(fields, key=lambda field: len(field.axes))
    if not numeric_axes(widest):
        raise InputError(f"`{widest.name}` has no axis of numbers to draw a curve along")
    x = numeric_axes(widest)[0]
    hue = hue_axis(widest, x)
    if len(fields) > 1 and hue is not None and len(hue) > 2:
        hue = None  # several outputs in several scenarios are clearer side by side
    return curves(request, fields, x, hue)


def suits_a_map(field: Field) -> bool:
    numeric = numeric_axes(field)
    if len(numeric) < 2:
        return False
    if numeric[0].name == "time":
        return numeric[1].name == "since" or len(numeric[1]) > MOST_CURVES
    return len(numeric[1]) > 4 or len(numeric[0]) <= MOST_CURVES


def by_shape(request: Request, field: Field) -> Block:
    numeric, labelled = numeric_axes(field), labelled_axes(field)
    if not field.axes:
        return table([field])
    if "sample" in field.axis_names:
        if f"{field.name}_first_order" in request.result.fields and "time" not in field.axis_names:
            return sobol_indices(request, field)
        if numeric and not field.labels:
            return as_curves(request, [field])
        return histogram(request, field, hue_axis(field, None))
    if field.labels or suits_a_map(field):
        return as_map(request, field)
    if numeric and (len(numeric[0]) > 3 or not labelled):
        return as_curves(request, [field])
    return bars(request, field, labelled[0], hue_axis(field, labelled[0]))
