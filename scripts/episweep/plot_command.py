"""`episweep plot`."""

import argparse
import io
import os
import sys
import warnings
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from .errors import EpisweepError, InputError, RunError
from .plot.kinds import KINDS
from .plot.page import draw_page
from .plot.request import Options, parse_assignment
from .plot.style import STYLE

SIGNATURE = "episweep plot"
# Dates are left out, so that one result always gives the same file.
METADATA: dict[str, dict[str, str | None]] = {
    "png": {"Software": SIGNATURE},
    "pdf": {"Creator": SIGNATURE, "CreationDate": None},
    "svg": {"Creator": SIGNATURE, "Date": None},
}


def parse_arguments(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="episweep plot", allow_abbrev=False,
        description="Draws a result. Options override the study's [plot] table.",
        epilog="Example: episweep plot pest.h5 efficacy --contour R0=1 -o efficacy.pdf")
    add = parser.add_argument
    add("result", metavar="RESULT", type=Path, help="a file written by `episweep run`")
    add("outputs", metavar="OUTPUT", nargs="*", default=[], help="what to draw (default: all)")
    add("-o", "--output", metavar="FILE", type=Path,
        help="a .png, .pdf or .svg (default: the result's name, .png)")
    add("--at", metavar="AXIS=VALUE", action="append", default=[],
        help="hold an axis at a label, or at the value nearest this one")
    add("--kind", metavar="KIND", help="one of " + ", ".join(KINDS))
    add("--contour", metavar="OUTPUT=VALUE", action="append", default=[],
        help="mark where an output takes a value")
    add("--log", metavar="OUTPUT", action="append", default=[], help="use a log scale for this")
    add("--title", metavar="TEXT", help="replace the study's title; '' leaves it out")
    add("--dpi", metavar="N", type=int, default=200, help="dots per inch (default: 200)")
    add("--force", action="store_true", help="replace FILE even if episweep did not draw it")
    return parser.parse_intermixed_args(words)


def format_of(picture: Path) -> str:
    suffix = picture.suffix[1:].lower()
    if suffix not in METADATA:
        raise InputError(f"cannot tell how to write {picture}: end it in .png, .pdf or .svg")
    return suffix


def check_destination(picture: Path, force: bool) -> None:
    format_of(picture)
    if not picture.parent.is_dir():
        raise InputError(f"cannot write {picture}: there is no folder {picture.parent}")
    if picture.exists() and not picture.is_file():
        raise InputError(f"cannot write {picture}: it is not an ordinary file")
    present = picture.read_bytes() if picture.exists() and not force else b""
    if present and SIGNATURE.encode() not in present:
        raise InputError(f"{picture} exists, and episweep did not draw it. Choose another name "
                         "with `episweep plot -o`, or replace it with `episweep plot --force`")


def save(figure: Figure, picture: Path, dpi: int) -> None:
    """Renames the finished picture into place, so that a failure leaves an older one whole."""
    content = io.BytesIO()
    figure.savefig(content, format=format_of(picture), dpi=dpi,
                   metadata=METADATA[format_of(picture)])
    target = picture.resolve()
    unfinished = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        unfinished.write_bytes(content.getvalue())
        unfinished.replace(target)
    except OSError as error:
        raise RunError(f"cannot write {picture}: {error.strerror}") from None
    finally:
        unfinished.unlink(missing_ok=True)


def plot(arguments: argparse.Namespace) -> Path:
    if not arguments.result.name:
        raise InputError("name the result to draw")
    picture: Path = arguments.output or arguments.result.with_suffix(".png")
    check_destination(picture, arguments.force)
    if not 20 <= arguments.dpi <= 1200:
        raise InputError(f"--dpi must be from 20 to 1200, not {arguments.dpi}")
    options = Options(arguments.outputs, arguments.kind, dict(map(parse_assignment, arguments.at)),
                      arguments.contour, arguments.log)
    figure = Figure()
    with matplotlib.rc_context(STYLE):
        draw_page(figure, arguments.result, options, arguments.title)
        save(figure, picture, arguments.dpi)
    return picture


def main(words: list[str]) -> int:
    arguments = parse_arguments(words)
    try:
        with warnings.catch_warnings(record=True) as caught:
            print(plot(arguments))
    except (EpisweepError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 1
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"warning: {message}", file=sys.stderr)
    return 0
