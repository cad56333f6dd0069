"""A chart as plain data. `drawing` gives it to Matplotlib, and `reports.components.picker` to the browser.

Every x and y here is a coordinate on the chart's own `Scale`, and so is log10 of the value on a logarithmic axis. A
y coordinate is also called a *height*.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reports.charts.scales import Scale
from reports.charts.styles import StyleName

Row = Sequence[float | None]
"""A point as (x, y), or with an interval as (x, y, low, high). An end that is None lies off the chart.

It is a plain sequence, because that is the form that records store, and that NumPy and the browser take.
"""


class Layer(NamedTuple):
    """One line, one set of marks, or one set of shaded rectangles."""

    style: StyleName
    label: str
    """Its name in the legend."""
    rows: Sequence[Row]
    """Its points. Those of a shade come in pairs, which are opposite corners of a rectangle."""
    meaning: str = ""
    """A sentence or two that explain it to a newcomer."""


class Arrow(NamedTuple):
    """A level arrow with two heads, from one x to another, with words at its left."""

    start: float
    end: float
    y: float
    words: str


@dataclass
class Chart:
    """Two axes and what is drawn on them. The title may have several lines, and the last layer is on top."""

    title: str
    x: Scale
    y: Scale
    x_label: str
    y_label: str
    layers: list[Layer] = field(default_factory=list)
    arrow: Arrow | None = None

    @property
    def full_y_label(self) -> str:
        """The vertical label, with a warning if the axis is `scales.stretched`, as a download has no caption."""
        return f"{self.y_label} (stretched axis)" if self.y.kind == "stretched" else self.y_label

    def add(self, style: StyleName, label: str, rows: Iterable[Row], meaning: str = "") -> None:
        """Add a layer of those rows that have both an x and a y. If none has, nothing is added, even to the legend."""
        drawable = [row for row in rows if None not in row[:2]]
        if drawable:
            self.layers.append(Layer(style, label, drawable, meaning))

    def completed_rows(self, layer: Layer) -> list[list[float]]:
        """Return a layer's rows, with the edge of the chart in place of each missing end of an interval."""
        edges = (self.x.low, self.y.low, self.y.low, self.y.high)  # for x, y, low and high
        return [
            [edge if coordinate is None else coordinate for coordinate, edge in zip(row, edges, strict=False)]
            for row in layer.rows
        ]

    def placed(self, layer: Layer) -> list[list[int]]:
        """Return a layer's rows in thousandths of the chart's width and height, as the browser takes them."""
        return [[self.x.thousandths(x), *map(self.y.thousandths, ys)] for x, *ys in self.completed_rows(layer)]


def heights_of(rows: Iterable[Row]) -> list[float]:
    """Return the y of each row that has one."""
    return [y for _, y, *_ in rows if y is not None]
