"""The kinds of figure. Each turns a request into blocks of panels."""

from __future__ import annotations

from collections.abc import Callable

from ..errors import InputError, unknown
from ..field import Field
from .bars import table
from .dynamics import bifurcations, orbit, phase_portrait
from .flows import flow_diagram
from .panels import Block
from .reports import fit, survival, work_precision
from .request import Request
from .shapes import as_curves, as_map, by_shape, numeric_axes

Kind = Callable[[Request], list[Block]]


def automatic(request: Request) -> list[Block]:
    result = request.result
    if request.is_default and result.attributes.get("kind") == "compare":
        return work_precision(request)
    is_open = request.is_default and not result.lines("plot_outputs")
    blocks = fit(request) if is_open and result.group("fit") else []
    shaped = [field for field in request.outputs if field.axes]
    if is_open:
        # An output that is drawn as a contour needs no panel of its own.
        contoured = {contour.field.name for contour in request.contours}
        shaped = [field for field in shaped if field.name not in contoured] or shaped
    blocks += [by_shape(request, field) for field in shaped]
    single = [field for field in request.outputs if not field.axes]
    return blocks + ([table(single)] if single and not (blocks and request.is_default) else [])


def suited(request: Request, suits: Callable[[Field], bool]) -> list[Field]:
    """The outputs asked for; if none were, those that suit the kind."""
    fitting = [field for field in request.outputs if suits(field)] if request.is_default else []
    return fitting or request.outputs


def has_curve(field: Field) -> bool:
    return bool(numeric_axes(field)) and not field.labels


def is_series(field: Field) -> bool:
    return "time" in field.axis_names and "since" not in field.axis_names


def maps(request: Request) -> list[Block]:
    return [as_map(request, field) for field in suited(request, lambda field: len(field.axes) > 1)]


def lines(request: Request) -> list[Block]:
    return [as_curves(request, [field]) for field in suited(request, has_curve)]


def together(request: Request) -> list[Block]:
    suits = is_series if any(map(is_series, request.outputs)) else has_curve
    return [as_curves(request, suited(request, suits))]


def orbits(request: Request) -> list[Block]:
    return [orbit(request, field) for field in suited(request, is_series)]


KINDS: dict[str, Kind] = {
    "auto": automatic,
    "heatmap": maps,
    "lines": lines,
    "together": together,
    "bifurcation": bifurcations,
    "phase": phase_portrait,
    "orbit": orbits,
    "flows": flow_diagram,
    "survival": survival,
    "fit": fit,
}


def blocks_for(request: Request) -> list[Block]:
    if request.kind not in KINDS:
        raise unknown("kind of plot", request.kind, KINDS)
    is_about_outputs = request.kind in ("heatmap", "lines", "together", "orbit")
    blocks = KINDS[request.kind](request) if request.outputs or not is_about_outputs else []
    if not blocks:
        raise InputError("this result has no outputs to draw")
    return blocks
