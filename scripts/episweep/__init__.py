"""Runs, reads and plots episweep's sweeps of epidemic models."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from . import plot
from .engine import run
from .errors import EpisweepError, EpisweepWarning, InputError, RunError

if TYPE_CHECKING:
    import xarray

__all__ = ["EpisweepError", "EpisweepWarning", "InputError", "RunError", "open", "plot", "run"]


def open(path: str | os.PathLike[str]) -> xarray.Dataset:
    """A result, read as it is used. Labels and `status` are text; `fit/beta` is `fit.beta`."""
    from .dataset import open_dataset  # `episweep plot` must work without xarray
    return open_dataset(path)
