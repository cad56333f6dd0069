"""A chart as plain data. `drawing` gives it to Matplotlib, and `reports.components.picker` to the browser."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reports.charts.scales import Scale

Row = Sequence[float | None]
"""x and y, and for an experiment the two ends of its interval. An end that is None lies off the chart."""


class Layer(NamedTuple):
    """`style` is one of `styles.STYLES`. The rows of a shade are pairs of opposite corners.

    `label` names the layer in the legend, and `meaning` explains it to a newcomer, in a sentence or two.
    """

    style: str
    label: str
    rows: Sequence[Row]
    meaning: str = ""


class Span(NamedTuple):
    """A level arrow from one x to another, with words at its left."""

    start: float
    end: float
    y: float
    words: str


@dataclass
class Chart:
    """The title may have several lines. Layers are drawn in order, so the last is on top."""

    title: str
    x: Scale
    y: Scale
    x_label: str
    y_label: str
    layers: list[Layer] = field(default_factory=list)
    span: Span | None = None

    @property
    def full_y_label(self) -> str:
        """It warns of a stretched axis, as a downloaded figure has no other words beside it."""
        return f"{self.y_label} (stretched axis)" if self.y.kind == "stretched" else self.y_label

    def add(self, style: str, label: str, rows: Iterable[Row], meaning: str = "") -> None:
        """Only the part that has a height is drawn."""
        if kept := [row for row in rows if row[0] is not None and row[1] is not None]:
            self.layers.append(Layer(style, label, kept, meaning))

    def closed(self, layer: Layer) -> list[list[float]]:
        """Its rows, with the edge of the chart in place of a missing end."""
        edges = (self.x.low, self.y.low, self.y.low, self.y.high)
        return [[edge if v is None else v for v, edge in zip(row, edges, strict=False)] for row in layer.rows]

    def placed(self, layer: Layer) -> list[list[int]]:
        """Its rows, in thousandths of the width and the height."""
        across, upward = self.x.thousandths, self.y.thousandths
        return [[across(x), *map(upward, heights)] for x, *heights in self.closed(layer)]
