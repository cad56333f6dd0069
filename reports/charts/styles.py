"""How each kind of layer looks, for Matplotlib and for Plotly. They differ in line and marker as well as in colour."""

from dataclasses import dataclass

from reports.charts import theme
from reports.wording.text import Record

_BLUE, _ORANGE, _GREEN, _PURPLE, _GREY = theme.COLOURS[:5]
_BLACK, _RED = "#222222", "#b3201a"
SHADE_OPACITY = 0.13


@dataclass(frozen=True)
class Line:
    """`dash` is solid, dash, dot or dashdot. Sizes here are in points."""

    colour: str
    dash: str
    width: float


@dataclass(frozen=True)
class Mark:
    """`symbol` is one of `_SYMBOLS`, by Plotly's name."""

    colour: str
    symbol: str
    size: float


@dataclass(frozen=True)
class Shade:
    colour: str


STYLES: dict[str, Line | Mark | Shade] = {
    "bound": Line(_ORANGE, "dash", 1.8),
    "rival": Line(_ORANGE, "dot", 1.2),
    "exact": Line(_BLUE, "solid", 1.8),
    "ours": Line(_PURPLE, "dashdot", 1.6),
    "floor": Line(_GREY, "dot", 1.4),
    "guide": Line("#8c8c8c", "solid", 0.8),
    "case": Mark(_BLACK, "square", 3.2),
    "numeric": Mark(_BLACK, "cross-thin", 4.5),
    "violated": Mark(_RED, "x", 8),
    "zero": Mark(_BLUE, "triangle-down", 6),
    "infinite": Mark(_BLUE, "triangle-up", 6),
    "simulated": Mark(_GREEN, "circle-open", 6.5),
    "rare": Mark(_GREEN, "diamond-open", 5.5),
    "vacuous": Shade("#808080"),
    "false": Shade(_RED),
}

_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_SYMBOLS = {
    "square": ("s", "■"),
    "cross-thin": ("+", "+"),
    "x": ("X", "✖"),
    "triangle-down": ("v", "▼"),
    "triangle-up": ("^", "▲"),
    "circle-open": ("o", "○"),
    "diamond-open": ("D", "◇"),
}
"""Matplotlib's marker, and the character that stands for it in a key."""


def for_matplotlib(style: Line | Mark) -> Record:
    """Arguments of `Axes.plot`."""
    if isinstance(style, Line):
        return {"color": style.colour, "linestyle": _DASHES[style.dash], "linewidth": style.width}
    marker, _ = _SYMBOLS[style.symbol]
    fill = "none" if style.symbol.endswith("-open") else "full"
    return {"color": style.colour, "linestyle": "", "marker": marker, "markersize": style.size, "fillstyle": fill}


def for_script(name: str) -> Record:
    """What picker.js needs to draw a layer, and its entry in the key."""
    match style := STYLES[name]:
        case Line():
            return {"kind": "line", **vars(style)}
        case Mark():
            _, character = _SYMBOLS[style.symbol]
            return {"kind": "mark", **vars(style), "character": character}
        case Shade():
            return {"kind": "shade", **vars(style), "opacity": SHADE_OPACITY}
