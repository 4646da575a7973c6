"""What to draw: the caller's options over the study's [plot] table, checked against the result."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..errors import InputError, unknown
from ..field import Field
from ..result import Result


@dataclass(frozen=True)
class Options:
    outputs: Sequence[str] = ()
    kind: str | None = None
    at: Mapping[str, str | float] = field(default_factory=dict)
    contours: Sequence[str] = ()
    log: Sequence[str] = ()


@dataclass(frozen=True)
class Contour:
    field: Field
    level: float  # for an output of labels, a code
    text: str


@dataclass(frozen=True)
class Request:
    result: Result  # with the held axes removed
    kind: str
    outputs: list[Field]
    is_default: bool  # the caller named no outputs, so some may be left out
    contours: list[Contour]
    log: set[str]
    held: list[str]  # captions of the axes that the caller held


def parse_assignment(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise InputError(f"expected NAME=VALUE, such as beta=0.5, not `{text}`")
    return name, value


def parse_contour(result: Result, text: str) -> Contour:
    name, value = parse_assignment(text)
    output = result[name]
    if output.labels:
        if value not in output.labels:
            raise unknown("label", value, output.labels)
        return Contour(output, output.labels.index(value), f"{name} = {value}")
    try:
        level = float(value)
    except ValueError:
        level = math.nan
    if not math.isfinite(level):
        raise InputError(f"a contour needs a number, as in `{name} = 1`, not `{value}`")
    return Contour(output, level, f"{name} = {value}")


def held_indices(result: Result, options: Options) -> dict[str, int]:
    # `--set` may have removed an axis that the study's [plot] holds.
    hints = map(parse_assignment, result.lines("plot_at"))
    hinted: dict[str, str | float] = {name: value for name, value in hints if name in result.axes}
    for name in options.at:
        if name not in result.axes:
            raise unknown("axis", name, [name for name in result.axes if "/" not in name])
    return {name: result.axes[name].find(value) for name, value in {**hinted, **options.at}.items()}


def make_request(result: Result, options: Options) -> Request:
    held = held_indices(result, options)
    single = {name: 0 for name, axis in result.axes.items()
              if len(axis) == 1 and "/" not in name and name not in ("parameter", "solver")}
    result = result.at({**single, **held})

    hinted_outputs = result.lines("plot_outputs")
    # The study's kind was chosen for the study's outputs.
    keeps_kind = set(options.outputs) <= set(hinted_outputs)
    hinted_kind = result.lines("plot_kind") if keeps_kind else []
    names = list(options.outputs) or hinted_outputs
    return Request(
        result=result,
        kind=options.kind or (hinted_kind[0] if hinted_kind else "auto"),
        outputs=[result[name] for name in names] or result.outputs,
        is_default=not options.outputs,
        contours=[parse_contour(result, text)
                  for text in options.contours or result.lines("plot_contour")],
        log={result[name].name for name in options.log or result.lines("plot_log")},
        held=[result.axes[name].caption(index) for name, index in held.items()])
