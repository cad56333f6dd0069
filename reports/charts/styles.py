"""How each kind of layer looks, for Matplotlib and for Plotly.

A layer is one line, one set of marks or one shaded region of a chart, which most often shows the two sides of a claimed
inequality. A *case* is a point at which that was checked, and Q-SAR is the bandit algorithm whose error the paper
bounds.

Layers differ in line and marker as well as in colour, so that a chart can be read without colour. Sizes are in points.
Dashes and symbols go by Plotly's names, and the fields of a style are sent as they are to static/picker-figure.js.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from reports.charts.theme import BLUE, GREEN, GREY, ORANGE, PURPLE
from reports.records import Record

_BLACK = "#222222"
_RED = "#b3201a"
SHADE_OPACITY = 0.13


@dataclass(frozen=True)
class Line:
    colour: str
    dash: Literal["solid", "dash", "dot", "dashdot"]
    width: float


@dataclass(frozen=True)
class Mark:
    colour: str
    symbol: str
    """One of `_SYMBOLS`."""
    size: float


@dataclass(frozen=True)
class Shade:
    colour: str


StyleName = Literal[
    "bound",  # the right side of a claim
    "rival",  # a second bound, beside the first
    "exact",  # the left side
    "ours",  # our own bound on Q-SAR's error, from the command `plan`
    "floor",  # a lower bound on Q-SAR's error
    "guide",  # a level to compare with
    "case",  # a case decided by interval arithmetic or exact algebra
    "numeric",  # a case decided in floating point
    "violated",
    "below axis",  # a side that is 0 on a logarithmic axis, or −∞
    "above axis",  # a side that is +∞, or too large
    "simulated",
    "rare",  # an estimate by importance sampling
    "vacuous",  # where a bound on a probability is above 1
    "failing",  # where the lines are in the wrong order
]

STYLES: dict[StyleName, Line | Mark | Shade] = {
    "bound": Line(ORANGE, "dash", 1.8),
    "rival": Line(ORANGE, "dot", 1.2),
    "exact": Line(BLUE, "solid", 1.8),
    "ours": Line(PURPLE, "dashdot", 1.6),
    "floor": Line(GREY, "dot", 1.4),
    "guide": Line("#8c8c8c", "solid", 0.8),
    "case": Mark(_BLACK, "square", 3.2),
    "numeric": Mark(_BLACK, "cross-thin", 4.5),
    "violated": Mark(_RED, "x", 8),
    "below axis": Mark(BLUE, "triangle-down", 6),
    "above axis": Mark(BLUE, "triangle-up", 6),
    "simulated": Mark(GREEN, "circle-open", 6.5),
    "rare": Mark(GREEN, "diamond-open", 5.5),
    "vacuous": Shade("#808080"),
    "failing": Shade(_RED),
}


class _Symbol(NamedTuple):
    marker: str
    """Matplotlib's code for it."""
    character: str
    """The character that stands for it in the key beside a chart."""


_LINESTYLES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_SYMBOLS = {
    "square": _Symbol("s", "■"),
    "cross-thin": _Symbol("+", "+"),
    "x": _Symbol("X", "✖"),
    "triangle-down": _Symbol("v", "▼"),
    "triangle-up": _Symbol("^", "▲"),
    "circle-open": _Symbol("o", "○"),
    "diamond-open": _Symbol("D", "◇"),
}


def for_matplotlib(style: Line | Mark) -> Record:
    """Return the keyword arguments with which `Axes.plot` draws in this style."""
    if isinstance(style, Line):
        return {"color": style.colour, "linestyle": _LINESTYLES[style.dash], "linewidth": style.width}
    marker = _SYMBOLS[style.symbol].marker
    fill = "none" if style.symbol.endswith("-open") else "full"
    return {"color": style.colour, "linestyle": "", "marker": marker, "markersize": style.size, "fillstyle": fill}


def for_script(name: StyleName) -> Record:
    """Return the JSON from which the picker's scripts draw a layer in this style, and its entry in the key."""
    match style := STYLES[name]:
        case Line():
            return {"kind": "line", **vars(style)}
        case Mark():
            character = _SYMBOLS[style.symbol].character
            return {"kind": "mark", **vars(style), "character": character}
        case Shade():
            return {"kind": "shade", **vars(style), "opacity": SHADE_OPACITY}
