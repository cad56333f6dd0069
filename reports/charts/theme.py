"""What all figures share. Series differ in line and marker as well as in colour."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#7b3294",
    "#444444",
    "#b8860b",
    "#56b4e9",
    "#cc79a7",
    "#8c510a",
    "#999999",
)
MARKERS = "os^Dv<>PX*"
LINES = ("-", "--", "-.", ":")
WIDTH = 4.0
"""Inches. On a phone 390 px wide, a figure of this width shows its 9 pt text at just over `LEAST_TEXT`."""

LEAST_TEXT = 11
"""Pixels. A page lets a figure scroll sooner than show any of its text smaller."""

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.alpha": 0.25,
    "axes.titlesize": 9,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 4,
    "text.parse_math": False,  # names from users' files stay text
    "axes.titley": 1.0,  # fixed places spare Matplotlib from measuring every label
    "svg.fonttype": "none",
    "svg.hashsalt": "quantile-verify",
}


@contextmanager
def style() -> Iterator[None]:
    """Draw inside this, whatever the user's own Matplotlib settings are."""
    with mpl.rc_context({**mpl.rcParamsDefault, **_STYLE, "backend": "svg"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the tables beside a figure hold every name in full
        yield


def canvas(
    width: float = WIDTH, height: float = 3.2, left: float = 0.75, below: float = 0.5, above: float = 0.45
) -> tuple[Figure, Any]:
    """One panel, small enough to read at the width of a phone. Sizes and margins are in inches."""
    figure = Figure(figsize=(width, height))
    figure.subplots_adjust(left=left / width, right=1 - 0.15 / width, bottom=below / height, top=1 - above / height)
    axes = figure.subplots()
    axes.xaxis.set_label_coords(0.5, 0, axes.transAxes + ScaledTranslation(0, -0.28, figure.dpi_scale_trans))
    axes.yaxis.set_label_coords(0, 0.5, axes.transAxes + ScaledTranslation(0.17 - left, 0, figure.dpi_scale_trans))
    return figure, axes


def canvas_with_key(entries: int, columns: int = 2, height: float = 2.9, above: float = 0.3) -> tuple[Figure, Any]:
    """A `canvas` of this height, with more room below it for `add_key`."""
    room = 0.1 + 0.19 * math.ceil(entries / columns)
    return canvas(height=height + room, below=0.5 + room, above=above)


def add_key(figure: Figure, columns: int = 2) -> None:
    """The legend stands below the axes, where it hides nothing."""
    figure.legend(loc="lower center", ncols=columns, borderaxespad=0.1, columnspacing=0.9, handletextpad=0.4)


def look(index: int) -> dict[str, str]:
    """Colour, marker and line of the index-th series."""
    return {"color": COLOURS[index % 10], "marker": MARKERS[index % 10], "linestyle": LINES[index % 4]}


def plain_log_ticks(axis: Any, leads: tuple[int, ...]) -> None:
    """Label a logarithmic axis in plain text, at these multiples of each power of ten."""
    axis.set_major_locator(LogLocator(subs=leads))
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value:g}" if value < 1e5 else f"{value:.0e}".replace("+0", ""))
    )
    axis.set_minor_locator(NullLocator())


def saved(figure: Figure) -> dict[str, bytes]:
    """The figure as SVG and PDF, the same bytes every time."""
    files = {}
    for kind, metadata in (
        ("svg", {"Date": None, "Creator": None, "Type": None, "Format": None}),
        ("pdf", {"CreationDate": None}),
    ):
        buffer = io.BytesIO()
        figure.savefig(buffer, format=kind, metadata=metadata)
        files[kind] = buffer.getvalue()
    return files | {"svg": re.sub(rb"(?<=>)\s+(?=<)|<[^>]*>", _slimmed, files["svg"])}


def least_scale(svg: bytes) -> float:
    """How far a saved figure can be shrunk before its smallest text is under `LEAST_TEXT`.

    >>> least_scale(b'<text style="font-size: 16.5px">')
    0.5
    """
    points = [float(size) for size in re.findall(rb'<t[^>]* style="[^">]*?font(?:-size)?:[^;">]*?([\d.]+)px', svg)]
    return LEAST_TEXT / (min(points, default=_STYLE["font.size"]) * 96 / 72)


def _slimmed(found: re.Match[bytes]) -> bytes:
    """A tag with no name that nothing uses, and no digit that nothing could see. Text lies outside tags."""
    tag = re.sub(rb'(?<=<g) id="[\w.]+_\d+"| transform="rotate\(-0 [^"]*"', b"", found[0].strip())
    return re.sub(rb"(?<=\.\d\d)\d+|\n(?=[LMCz\"])", b"", tag)
