"""Colours, type and the handling of users' text."""

import textwrap
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from ..field import Array, Axis

# Okabe and Ito's colours, which stay apart under every common kind of colour blindness.
BLUE, ORANGE, GREEN, PINK = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
VERMILION, SKY, YELLOW = "#D55E00", "#56B4E9", "#F0E442"
PALETTE = [BLUE, VERMILION, GREEN, ORANGE, PINK, SKY, "#000000"]
DASHES = ["-", "--", ":", "-."]
INK, FAINT, BLANK = "#222222", "#999999", "#E4E4E4"

STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 10.5,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-4, 6),
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.4,
    "agg.path.chunksize": 10000,
    "text.usetex": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.fonttype": "none",  # text stays editable
    "svg.hashsalt": "episweep",
}


def plain(text: str, width: int = 44) -> str:
    """Users' text, wrapped, and safe from matplotlib's readings of `$` and of a leading `_`."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    lines = textwrap.wrap(printable, width, max_lines=4, placeholder="…")
    escaped = "\n".join(lines).replace("$", r"\$")
    return "\N{ZERO WIDTH SPACE}" + escaped if escaped.startswith("_") else escaped


def nth_style(position: int) -> dict[str, Any]:
    cycle, colour = divmod(position, len(PALETTE))
    return {"color": PALETTE[colour], "linestyle": DASHES[cycle % len(DASHES)]}


def styles_along(axis: Axis) -> list[dict[str, Any]]:
    """A line style for each value: shades in order for many numbers, else distinct colours."""
    if axis.is_labelled or len(axis) <= 4:
        return [nth_style(position) for position in range(len(axis))]
    shades = matplotlib.colormaps["viridis"](np.linspace(0, 0.88, len(axis)))
    return [{"color": tuple(shade), "linestyle": "-"} for shade in shades]


def positions(axis: Axis) -> Array:
    return np.arange(len(axis), dtype=float) if axis.is_labelled else axis.read().astype(float)


def dress(ax: Axes, side: str, axis: Axis) -> None:
    """Gives the side "x" or "y" of a plot the title, scale and ticks of an axis."""
    ax.set(**{f"{side}label": plain(axis.title)})
    if axis.is_labelled:
        labels = [plain(str(label), 20) for label in axis.read()]
        step = 1 + len(labels) // 25
        is_crowded = side == "x" and len(labels) * max(map(len, labels)) > 40
        slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
        getattr(ax, f"set_{side}ticks")(positions(axis)[::step], labels[::step], **slant)
    elif axis.is_log:
        ax.set(**{f"{side}scale": "log"})
        if np.ptp(np.log10([axis.source[axis.picks[end]] for end in (0, -1)])) < 2:
            ruler = getattr(ax, f"{side}axis")  # powers of ten alone would be too few
            ruler.set_major_locator(LogLocator(subs=(1, 2, 5)))
            ruler.set_major_formatter("{x:g}")
            ruler.set_minor_formatter("")
    else:
        ax.locator_params(axis=side, nbins=5)
