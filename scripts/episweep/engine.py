"""Drives the `episweep` program."""

from __future__ import annotations

import json
import numbers
import os
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import EpisweepWarning, InputError, RunError

if TYPE_CHECKING:
    import xarray

BAD_INPUT = 2
SOME_POINTS_FAILED = 3


def run(study: str | os.PathLike[str], settings: Mapping[str, Any] | None = None, /, *,
        output: str | os.PathLike[str] | None = None, force: bool = False,
        threads: int | None = None, **parameters: Any) -> xarray.Dataset:
    """Runs a study file, a built-in study or the study inside a result.

    A keyword sets that parameter to a number or an expression, or sweeps it over a sequence.
    `settings` takes any key that `--set` does, such as `{"solve.until": 100}`.
    The result is held in memory, unless `output` names a file to keep it in.
    """
    from .dataset import open_dataset  # `episweep plot` must work without xarray

    options = ["--quiet"]
    options += ["--force"] if force else []
    options += [] if threads is None else [f"--threads={threads}"]
    for key, value in {**(settings or {}), **parameters}.items():
        options += ["--set", assignment(key, value)]

    if output is not None:
        call(["run", *options, "-o", os.path.abspath(output), "--", os.fspath(study)])
        return open_dataset(output)
    with tempfile.TemporaryDirectory(prefix="episweep-") as folder:
        result = os.path.join(folder, "result.h5")
        call(["run", *options, "-o", result, "--", os.fspath(study)])
        with open_dataset(result) as dataset:
            return dataset.load()


def assignment(key: str, value: Any) -> str:
    if hasattr(value, "__array__"):  # NumPy, pandas and xarray values, single ones too
        value = value.__array__().tolist()
    is_sweep = "." not in key and isinstance(value, Iterable) and not isinstance(value, str)
    return f"{'sweep.' if is_sweep else ''}{key}={as_toml(value)}"


def as_toml(value: Any) -> str:
    if isinstance(value, (str, bool)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, os.PathLike):
        return as_toml(os.path.abspath(value))
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_toml(k)} = {as_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    raise InputError(f"a study cannot hold {value!r}: give a number, text, sequence or mapping")


def find_program() -> str:
    if chosen := os.environ.get("EPISWEEP"):
        return chosen
    in_checkout = Path(__file__).resolve().parents[2] / "build/episweep"
    if found := shutil.which("episweep") or shutil.which(str(in_checkout)):
        return found
    raise RunError("the episweep program is not on the PATH. Add its folder, or set the "
                   "environment variable EPISWEEP to the program itself")


def call(arguments: list[str]) -> None:
    program = find_program()
    try:
        done = subprocess.run([program, *arguments], stdin=subprocess.DEVNULL,
                              capture_output=True, encoding="utf-8", errors="replace")
    except OSError as error:
        raise RunError(f"cannot start {program}: {error.strerror}") from None
    message = done.stderr.strip()
    if done.returncode == BAD_INPUT:
        raise InputError(message)
    if done.returncode not in (0, SOME_POINTS_FAILED):
        raise RunError(message or f"{program} stopped with status {done.returncode}")
    if message or done.returncode == SOME_POINTS_FAILED:
        warnings.warn(message or "some points failed: see `status`", EpisweepWarning, stacklevel=3)
