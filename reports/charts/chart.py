"""A chart, and its two drawings. Layers differ in line and marker as well as in colour."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from reports import plots
from reports.charts.scales import Scale
from reports.text import Record

_BLUE, _ORANGE, _GREEN, _PURPLE, _GREY = plots.COLOURS[:5]
_MARK: Record = {"linestyle": "", "markersize": 4.5}
_STYLES: dict[str, Record] = {
    "bound": {"color": _ORANGE, "linestyle": "--", "linewidth": 1.8, "zorder": 2.5},
    "rival": {"color": _ORANGE, "linestyle": ":", "linewidth": 1.2},
    "exact": {"color": _BLUE, "linewidth": 1.8},
    "ours": {"color": _PURPLE, "linestyle": "-.", "linewidth": 1.6},
    "floor": {"color": _GREY, "linestyle": ":", "linewidth": 1.4},
    "guide": {"color": "0.55", "linewidth": 0.8},
    "case": {**_MARK, "color": "#222222", "marker": "s", "markersize": 3.2, "zorder": 4},
    "numeric": {**_MARK, "color": "#222222", "marker": "+", "zorder": 4},
    "violated": {**_MARK, "color": "#b3201a", "marker": "X", "markersize": 8, "zorder": 5},
    "simulated": {**_MARK, "color": _GREEN, "marker": "o", "markersize": 6.5, "fillstyle": "none", "zorder": 3},
    "rare": {**_MARK, "color": _GREEN, "marker": "D", "markersize": 5.5, "fillstyle": "none", "zorder": 3},
}
_SHADES = {"vacuous": {"color": "0.5", "alpha": 0.13}, "false": {"color": "#b3201a", "alpha": 0.13}}
_FAR = 3.0

Row = Sequence[float | None]
"""x and y, and for an experiment the two ends of its interval. None is off the bottom."""


class Layer(NamedTuple):
    style: str
    label: str
    rows: Sequence[Row]


@dataclass
class Chart:
    """A layer whose style is one of `_SHADES` has pairs of opposite corners.

    A `span` is an arrow: two x, a y, and words.
    """

    title: str
    x: Scale
    y: Scale
    x_label: str
    y_label: str
    layers: list[Layer] = field(default_factory=list)
    span: tuple[float, float, float, str] | None = None

    def add(self, style: str, label: str, rows: Iterable[Row]) -> None:
        """Only the part that has a height is drawn."""
        if kept := [row for row in rows if row[0] is not None and row[1] is not None]:
            self.layers.append(Layer(style, label, kept))

    def placed(self, layer: Layer) -> np.ndarray:
        """Its rows, as shares of the width and the height."""
        scales = (self.x, self.y, self.y, self.y)
        rows = [[-_FAR if v is None else s.place(v) for s, v in zip(scales, row, strict=False)] for row in layer.rows]
        return np.clip(rows, -_FAR, _FAR)

    def for_script(self) -> Record:
        """In thousandths."""
        ticks = [[[round(1000 * s.place(at)), label] for at, label in s.ticks] for s in (self.x, self.y)]
        layers = [[*layer[:2], np.rint(1000 * self.placed(layer)).astype(int).tolist()] for layer in self.layers]
        return {"labels": [self.x_label, self.y_label], "ticks": ticks, "layers": layers}

    def figure(self, width: float = 4.4, height: float = 3.7) -> Figure:
        """The key stands below, where it hides nothing."""
        labelled = len({layer.label for layer in self.layers} - {""})
        top, key = 0.12 + 0.17 * len(self.title.splitlines()), 0.06 + 0.17 * -(-labelled // 2)
        left = 0.36 + 0.062 * max((len(label) for _, label in self.y.ticks), default=3)
        figure, axes = plots.canvas(width, height, left=max(left, 0.62), below=0.5 + key, above=top)
        for layer in self.layers:
            _draw(axes, layer, self.placed(layer))
        axes.set(title=self.title, xlabel=self.x_label, ylabel=self.y_label, xlim=(0, 1), ylim=(0, 1))
        for axis, scale in ((axes.xaxis, self.x), (axes.yaxis, self.y)):
            axis.set_ticks([scale.place(at) for at, _ in scale.ticks], [label for _, label in scale.ticks])
        if self.span:
            start, end, height = self.x.place(self.span[0]), self.x.place(self.span[1]), self.y.place(self.span[2])
            axes.annotate("", (start, height), (end, height), arrowprops={"arrowstyle": "<->", "linewidth": 0.9})
            axes.text(start - 0.025, height, self.span[3], ha="right", va="center")
        if labelled:
            figure.legend(loc="lower center", ncols=2, borderaxespad=0.1, columnspacing=1.2)
        return figure


def _draw(axes: Any, layer: Layer, rows: np.ndarray) -> None:
    if layer.style in _SHADES:
        for index, ((x0, y0), (x1, y1)) in enumerate(zip(rows[::2], rows[1::2], strict=True)):
            label = "" if index else layer.label
            axes.fill([x0, x1, x1, x0], [y0, y0, y1, y1], linewidth=0, label=label, **_SHADES[layer.style])
        return
    style = _STYLES[layer.style]
    if rows.shape[1] > 2:
        bars = np.column_stack([rows[:, 2:], np.full(len(rows), np.nan)]).ravel()
        axes.plot(np.repeat(rows[:, 0], 3), bars, color=style["color"], linewidth=1.2)
    axes.plot(rows[:, 0], rows[:, 1], label=layer.label, **style)
