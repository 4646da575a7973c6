"""Views of a result's arrays. Nothing is read until asked for, so a result may exceed memory."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, unknown

Array = NDArray[Any]
# By axis name: one index, which removes the axis, or a range of them, which keeps it.
Selection = Mapping[str, int | range]
BLOCK = 1 << 22  # values read at a time, where all must be seen


def fetch(source: Any, picks: Sequence[int | range]) -> Array:
    """Part of an HDF5 dataset or an xarray variable."""
    index = tuple(slice(p.start, p.stop, p.step) if isinstance(p, range) else p for p in picks)
    try:
        return np.asarray(source[index])
    except OSError as error:
        raise InputError(f"the result is damaged ({error}). Copy or run it again") from None


def describe(name: str, attributes: Mapping[str, Any]) -> str:
    title, units = attributes.get("long_name") or name, attributes.get("units")
    return f"{title} ({units})" if units else str(title)


@dataclass(frozen=True, eq=False)
class Axis:
    name: str
    source: Any
    attributes: Mapping[str, Any]
    picks: range

    def __len__(self) -> int:
        return len(self.picks)

    @property
    def is_labelled(self) -> bool:
        return self.source.dtype.kind in "OUS"

    @property
    def is_log(self) -> bool:
        return self.attributes.get("scale") == "log"

    @property
    def title(self) -> str:
        name = self.name.rpartition("/")[2]
        return describe("time since entry" if name == "since" else name, self.attributes)

    def read(self) -> Array:
        return fetch(self.source, (self.picks,))

    def caption(self, index: int) -> str:
        value = fetch(self.source, (index,)).item()
        return str(value) if self.is_labelled else f"{self.name} = {value:.4g}"

    def find(self, wanted: str | float) -> int:
        """The index of a label, or of the value nearest to a number within the axis's span."""
        if self.is_labelled:
            labels = [str(label) for label in self.read()]
            if str(wanted) not in labels:
                raise unknown(self.name, str(wanted), labels)
            return labels.index(str(wanted))
        try:
            number = float(wanted)
        except ValueError:
            raise InputError(f"the axis `{self.name}` holds numbers, not `{wanted}`") from None
        low, high, nearest = math.inf, -math.inf, (math.inf, 0)
        for start in range(0, len(self), BLOCK):
            values = fetch(self.source, (self.picks[start:start + BLOCK],))
            low, high = min(low, values.min()), max(high, values.max())
            distance = np.abs(values - number)
            nearest = min(nearest, (distance.min(), start + int(distance.argmin())))
        # Captions round to four digits, and what they print should be accepted.
        if not low - 1e-3 * abs(low) <= number <= high + 1e-3 * abs(high):
            raise InputError(f"`{self.name}` runs from {low:g} to {high:g}, so {wanted} is outside")
        return self.picks[nearest[1]]


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    source: Any
    attributes: Mapping[str, Any]
    dimensions: tuple[Axis | int, ...]  # an index, where the axis has been fixed

    @property
    def axes(self) -> list[Axis]:
        return [axis for axis in self.dimensions if isinstance(axis, Axis)]

    @property
    def axis_names(self) -> list[str]:
        return [axis.name for axis in self.axes]

    @property
    def labels(self) -> list[str]:
        """What the codes mean, if the values are codes."""
        return str(self.attributes.get("flag_meanings", "")).split()

    @property
    def formula(self) -> str:
        return "".join(str(self.attributes.get("formula", "")).split())

    @property
    def title(self) -> str:
        return describe(self.name, self.attributes)

    def axis(self, name: str) -> Axis:
        return self.axes[self.axis_names.index(name)]

    def at(self, selection: Selection) -> Field:
        """A narrower view. Axes that the field lacks are passed over."""
        def narrow(axis: Axis | int) -> Axis | int:
            if isinstance(axis, int) or axis.name not in selection:
                return axis
            pick = selection[axis.name]
            return replace(axis, picks=pick) if isinstance(pick, range) else int(pick)
        return replace(self, dimensions=tuple(map(narrow, self.dimensions)))

    def read(self, *order: str) -> Array:
        """The values, labels as codes, with the axes in `order` if one is given."""
        picks: list[int | range] = [
            axis if isinstance(axis, int) else axis.picks for axis in self.dimensions]
        values = fetch(self.source, picks)
        if values.dtype.kind in "OU":
            values = np.select([values == label for label in self.labels], range(len(self.labels)))
        return values.transpose([self.axis_names.index(name) for name in order or self.axis_names])


def thinning(axes: list[Axis], most: int) -> dict[str, range]:
    """Every k-th value of each axis, with k just large enough to leave at most `most`."""
    return {axis.name: axis.picks[::max(1, math.ceil(len(axis) / most))] for axis in axes}
