"""A result as named fields, from its file or from an xarray.Dataset."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Union

import h5py
import numpy as np

from .errors import InputError, unknown
from .field import Axis, Field, Selection

if TYPE_CHECKING:
    import xarray

Source = Union[str, "os.PathLike[str]", "xarray.Dataset"]
FORMAT = 1
BOOKKEEPING = {"CLASS", "NAME", "DIMENSION_LIST", "DIMENSION_LABELS", "REFERENCE_LIST"}


@dataclass(frozen=True)
class Result:
    """Axes and fields go by their paths in the file, such as `fit/time`."""

    axes: Mapping[str, Axis]
    fields: Mapping[str, Field]
    attributes: Mapping[str, Any]

    def __getitem__(self, name: str) -> Field:
        if name not in self.fields:
            raise unknown("output", name, [field.name for field in self.outputs])
        return self.fields[name]

    @property
    def outputs(self) -> list[Field]:
        """The fields of [outputs], as against sampled parameters, indices and estimates."""
        in_root = [f for f in self.fields.values() if "/" not in f.name and f.name != "status"]
        return [field for field in in_root if field.attributes.get("role") == "output"] or in_root

    def lines(self, attribute: str) -> list[str]:
        return [line for line in str(self.attributes.get(attribute, "")).split("\n") if line]

    def group(self, name: str) -> list[Field]:
        return [field for path, field in self.fields.items() if path.startswith(name + "/")]

    def at(self, selection: Selection) -> Result:
        return replace(self, fields={name: f.at(selection) for name, f in self.fields.items()})


@contextmanager
def reading(source: Source) -> Iterator[Result]:
    if isinstance(source, (str, os.PathLike)):
        with open_file(source) as file:
            yield from_file(file)
    elif hasattr(source, "data_vars"):
        yield from_dataset(source)
    else:
        raise InputError(f"expected a result's path or Dataset, not a {type(source).__name__}")


def open_file(path: str | os.PathLike[str]) -> h5py.File:
    name = os.fspath(path)
    try:
        with open(name, "rb") as plain:
            is_hdf5 = plain.read(4) == b"\x89HDF"
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    foreign = InputError(f"{name} is not an episweep result. `episweep run STUDY` writes one")
    if not is_hdf5:
        raise foreign
    try:
        # Results are never changed in place, and locks fail on NFS and Lustre.
        file = h5py.File(name, "r", locking=False)
    except OSError:
        try:
            file = h5py.File(name, "r")  # a process must open a file the same way each time
        except OSError:
            raise damaged(name) from None
    try:
        attributes = attributes_of(file)
    except (OSError, RuntimeError, KeyError):
        raise damaged(name) from None
    if (version := attributes.get("episweep_format")) is None:
        raise foreign
    if "shard" in attributes:
        raise InputError(f"{name} is only shard {attributes['shard']} of a sweep. Join the parts "
                         "with `episweep merge` first")
    if version != FORMAT:
        raise InputError(f"{name} has result format {version}, and this package reads format "
                         f"{FORMAT}. Use the episweep that wrote it")
    return file


def damaged(name: str) -> InputError:
    return InputError(f"{name} is cut short or damaged. Copy it again, or run its study again")


def attributes_of(item: Any) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, h5py.Empty):
            return ""
        if isinstance(value, (np.ndarray, np.generic)) and value.size == 1:
            value = value.item()
        return value.decode(errors="replace") if isinstance(value, bytes) else value

    names = [name for name in item.attrs if name not in BOOKKEEPING and not name.startswith("_")]
    return {name: plain(item.attrs[name]) for name in names}


class Text:
    """A dataset of strings that reads as str rather than bytes."""

    dtype = np.dtype(object)

    def __init__(self, dataset: h5py.Dataset) -> None:
        self.strings = dataset.asstr(errors="replace")

    def __getitem__(self, index: Any) -> Any:
        return self.strings[index]


def datasets_in(group: h5py.Group) -> Iterator[h5py.Dataset]:
    for item in group.values():
        yield from datasets_in(item) if isinstance(item, h5py.Group) else [item]


def from_file(file: h5py.File) -> Result:
    axes, fields = {}, {}
    try:
        datasets = {dataset.name[1:]: dataset for dataset in datasets_in(file)}
        scales = {path for path, dataset in datasets.items() if h5py.h5ds.is_scale(dataset.id)}
        for path, dataset in datasets.items():
            if path in scales:
                source = Text(dataset) if dataset.dtype.kind in "OS" else dataset
                axes[path] = Axis(path, source, attributes_of(dataset), range(len(dataset)))
        for path, dataset in datasets.items():
            if path not in scales:
                own = tuple(axes[dimension[0].name[1:]] for dimension in dataset.dims)
                fields[path] = Field(path, dataset, attributes_of(dataset), own)
    except (OSError, RuntimeError, LookupError, AttributeError):
        raise damaged(file.filename) from None
    return Result(axes, fields, attributes_of(file))


def dataset_name(path: str) -> str:
    """A Dataset has no groups, and could not be saved with a slash in a name."""
    return path.replace("/", ".", 1)


def from_dataset(dataset: xarray.Dataset) -> Result:
    def path_of(name: object) -> str:
        return str(name).replace(".", "/", 1)

    axes = {name: Axis(path_of(name), dataset[name].values, dataset[name].attrs, range(size))
            for name, size in dataset.sizes.items()}
    fields = [Field(path_of(name), array.variable, array.attrs, tuple(axes[d] for d in array.dims))
              for name, array in dataset.data_vars.items()]
    return Result({axis.name: axis for axis in axes.values()},
                  {field.name: field for field in fields}, dataset.attrs)
