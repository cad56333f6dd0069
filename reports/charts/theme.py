"""What all Matplotlib figures share: their settings, colours and margins, and how they are saved.

Figures are sized to be read on a phone, and series differ in line and marker as well as in colour. Margins are fixed,
which spares Matplotlib from measuring every label. A saved figure has no date and no random id, so that the same
results give the same bytes with the same Matplotlib. Lengths are in inches unless they are said not to be.
"""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from matplotlib.transforms import ScaledTranslation, Transform

BLUE = "#0072b2"
ORANGE = "#d55e00"
GREEN = "#009e73"
PURPLE = "#7b3294"
GREY = "#444444"
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, GREY, "#b8860b", "#56b4e9", "#cc79a7", "#8c510a", "#999999")
MARKERS = "os^Dv<>PX*"
LINES = ("-", "--", "-.", ":")

WIDTH = 4.0
"""On a phone 390 px wide, a figure of this width shows its 9 pt text at just over `LEAST_TEXT`."""

LEAST_TEXT = 11
"""Pixels. A page lets a figure scroll sooner than show any of its text smaller."""

PIXELS_PER_INCH = 96
_POINTS_PER_INCH = 72

X_LABEL_DROP = 0.28
"""How far the label of a horizontal axis stands below it."""

_Y_LABEL_INSET = 0.17
_RIGHT_MARGIN = 0.15
_BOTTOM_MARGIN = 0.5
_LEGEND_ROW_HEIGHT = 0.19
_LEGEND_PADDING = 0.1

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
    "axes.titley": 1.0,  # a fixed place, which needs no measuring
    "svg.fonttype": "none",  # text stays text, and is not drawn as outlines
    "svg.hashsalt": "quantile-verify",  # ids are the same in every run
}
"""The settings that differ from Matplotlib's defaults."""

_NO_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None, "Type": None, "Format": None},
    "pdf": {"CreationDate": None},
}

# Patterns in the SVG that Matplotlib writes. It escapes < and > in text, so these match nothing that a reader sees.
_TAG_OR_SPACE_BETWEEN_TAGS = re.compile(rb"(?<=>)\s+(?=<)|<[^>]*>")
_UNUSED_ATTRIBUTE = re.compile(rb'(?<=<g) id="[\w.]+_\d+"| transform="rotate\(-0 [^"]*"')
_THIRD_DECIMAL_OR_NEWLINE_IN_PATH = re.compile(rb"(?<=\.\d\d)\d+|\n(?=[LMCz\"])")
_FONT_SIZE = re.compile(rb'<t[^>]* style="[^">]*?font(?:-size)?:[^;">]*?([\d.]+)px')


class Look(NamedTuple):
    """How one of several series is drawn. The fields are named as the arguments of `Axes.plot` are."""

    color: str
    marker: str
    linestyle: str


@contextmanager
def style() -> Iterator[None]:
    """Apply the report's settings in place of the user's own. Figures must be drawn and saved inside this."""
    with mpl.rc_context({**mpl.rcParamsDefault, **_STYLE, "backend": "svg"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the tables beside a figure hold every name in full
        yield


def shifted(axes: Axes, right: float = 0, up: float = 0) -> Transform:
    """Return the transform of the axes' own coordinates, which run from 0 to 1, moved `right` and `up`."""
    return axes.transAxes + ScaledTranslation(right, up, axes.figure.dpi_scale_trans)


def canvas(
    width: float = WIDTH, height: float = 3.2, left: float = 0.75, below: float = _BOTTOM_MARGIN, above: float = 0.45
) -> tuple[Figure, Axes]:
    """Return a figure with one panel, which has the margins `left`, `below` and `above`."""
    figure = Figure(figsize=(width, height))
    figure.subplots_adjust(
        left=left / width, right=1 - _RIGHT_MARGIN / width, bottom=below / height, top=1 - above / height
    )
    axes = figure.subplots()
    axes.xaxis.set_label_coords(0.5, 0, shifted(axes, up=-X_LABEL_DROP))
    axes.yaxis.set_label_coords(0, 0.5, shifted(axes, right=_Y_LABEL_INSET - left))
    return figure, axes


def canvas_with_legend(entries: int, columns: int = 2, height: float = 2.9, above: float = 0.3) -> tuple[Figure, Axes]:
    """Return a `canvas` of this height, with more room below it for a legend with this many `entries`."""
    room = _LEGEND_PADDING + _LEGEND_ROW_HEIGHT * math.ceil(entries / columns)
    return canvas(height=height + room, below=_BOTTOM_MARGIN + room, above=above)


def add_legend(figure: Figure, columns: int = 2) -> None:
    """Add the legend to a `canvas_with_legend`. It stands below the axes, where it hides nothing."""
    figure.legend(loc="lower center", ncols=columns, borderaxespad=0.1, columnspacing=0.9, handletextpad=0.4)


def look(index: int) -> Look:
    """Return the colour, the marker and the line of the series with this index."""
    return Look(COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)], LINES[index % len(LINES)])


def plain_log_ticks(axis: Axis, multiples: tuple[int, ...]) -> None:
    """Label a logarithmic axis in plain text, at these multiples of each power of ten."""

    def label(value: float, _position: int) -> str:
        return f"{value:g}" if value < 1e5 else f"{value:.0e}".replace("+0", "")

    axis.set_major_locator(LogLocator(subs=multiples))
    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_locator(NullLocator())


def saved(figure: Figure) -> dict[str, bytes]:
    """Return the figure as files, under the keys `svg` and `pdf`."""
    files = {}
    for suffix, metadata in _NO_METADATA.items():
        buffer = io.BytesIO()
        figure.savefig(buffer, format=suffix, metadata=metadata)
        files[suffix] = buffer.getvalue()
    files["svg"] = _TAG_OR_SPACE_BETWEEN_TAGS.sub(_minified, files["svg"])
    return files


def least_scale(svg: bytes) -> float:
    """Return the scale to which a saved figure can be shrunk before its smallest text is under `LEAST_TEXT`.

    >>> least_scale(b'<text style="font-size: 16.5px">')
    0.5
    """
    # The unit of Matplotlib's SVG is the point, although a size in it is written as px.
    sizes_in_points = [float(size) for size in _FONT_SIZE.findall(svg)]
    smallest = min(sizes_in_points, default=_STYLE["font.size"])
    return LEAST_TEXT / (smallest * PIXELS_PER_INCH / _POINTS_PER_INCH)


def _minified(match: re.Match[bytes]) -> bytes:
    """Drop the space between two tags, or drop from a tag the ids that nothing uses and the digits that nobody sees."""
    tag = _UNUSED_ATTRIBUTE.sub(b"", match[0].strip())
    return _THIRD_DECIMAL_OR_NEWLINE_IN_PATH.sub(b"", tag)
