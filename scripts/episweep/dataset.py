"""Results as xarray Datasets, through xarray's interface for lazily read files."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
import xarray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from .field import Array, Field
from .result import dataset_name, from_file, open_file


class Decoded(BackendArray):  # type: ignore[misc]
    """A field's values, with codes turned into their labels."""

    def __init__(self, field: Field) -> None:
        self.source = field.source
        self.labels = np.array(field.labels) if field.labels else None
        self.shape = field.source.shape
        self.dtype = field.source.dtype if self.labels is None else self.labels.dtype

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.BASIC, self.read)

    def read(self, index: tuple[Any, ...]) -> Array:
        values = self.source[index]
        return np.asarray(values if self.labels is None else self.labels[values], self.dtype)


def as_variable(field: Field) -> xarray.Variable:
    attributes = {key: value for key, value in field.attributes.items() if key != "flag_values"}
    return xarray.Variable([dataset_name(name) for name in field.axis_names],
                           indexing.LazilyIndexedArray(Decoded(field)), attributes)


class Backend(BackendEntrypoint):  # type: ignore[misc]
    def open_dataset(self, filename_or_obj: str, *, drop_variables: None = None) -> xarray.Dataset:
        file = open_file(filename_or_obj)
        result = from_file(file)
        dataset = xarray.Dataset(
            {dataset_name(path): as_variable(field) for path, field in result.fields.items()},
            {dataset_name(path): (dataset_name(path), axis.read(), axis.attributes)
             for path, axis in result.axes.items()},
            result.attributes)
        dataset.set_close(file.close)
        return dataset


def open_dataset(path: str | os.PathLike[str]) -> xarray.Dataset:
    return xarray.open_dataset(os.fspath(path), engine=Backend)
