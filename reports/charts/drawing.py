"""Charts as Matplotlib figures.

Axes are in the units of their labels, so a user can add to a figure. Only an axis that reaches past what a double
holds, 1e-300 or 1e300, is in log10 of them.
"""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from matplotlib.transforms import ScaledTranslation

from reports.charts.chart import Chart, Layer
from reports.charts.scales import Scale
from reports.charts.styles import SHADE_OPACITY, STYLES, Shade, for_matplotlib
from reports.charts.theme import WIDTH

# Lengths are in inches.
_PLOT_HEIGHT = 2.5
_LINE_OF_TEXT, _CHARACTER = 0.185, 0.073
_UNDER_THE_PLOT = 0.52
_HANDLE = 0.42
"""The room that an entry of the legend takes besides its label."""

_LARGEST_LOG = 300


def figure_of(chart: Chart) -> Figure:
    """Call it inside `plots.style()`."""
    return panels([chart], Figure())


def panels(charts: Sequence[Chart], figure: Figure, footnote: str = "") -> Figure:
    """Draw the charts on an empty figure, two to a row, and set its size. Each legend is below, and hides nothing."""
    columns = 2 if len(charts) > 1 else 1
    rows = [charts[start : start + columns] for start in range(0, len(charts), columns)]
    note_lines = textwrap.wrap(footnote, int(columns * WIDTH / _CHARACTER))
    above = [0.15 + _LINE_OF_TEXT * max(len(_title_lines(chart)) for chart in row) for row in rows]
    below = [_UNDER_THE_PLOT + 0.08 + _LINE_OF_TEXT * max(map(_legend_rows, row)) for row in rows]
    width = columns * WIDTH
    for_the_note = _LINE_OF_TEXT * (len(note_lines) + 0.5) if note_lines else 0
    height = sum(above) + sum(below) + len(rows) * _PLOT_HEIGHT + for_the_note
    figure.set_size_inches(width, height)
    top = height
    for row, room_above, room_below in zip(rows, above, below, strict=True):
        bottom = top - room_above - _PLOT_HEIGHT
        for column, chart in enumerate(row):
            margin = 0.38 + _CHARACTER * max([3, *(len(label) for _, label in chart.y.ticks)])
            left, across = column * WIDTH + margin, WIDTH - margin - 0.2
            axes = figure.add_axes((left / width, bottom / height, across / width, _PLOT_HEIGHT / height))
            _draw(axes, chart, margin)
        top = bottom - room_below
    if note_lines:
        figure.text(0.1 / width, 0.04 / height, "\n".join(note_lines), va="bottom")
    return figure


def _title_lines(chart: Chart) -> list[str]:
    return [part for line in chart.title.splitlines() for part in textwrap.wrap(line, int(WIDTH / _CHARACTER) - 4)]


def _labels(chart: Chart) -> list[str]:
    return [layer.label for layer in chart.layers if layer.label]


def _legend_columns(chart: Chart) -> int:
    """Two, if the longest labels of both fit side by side. Matplotlib fills the first column first."""
    lengths = list(map(len, _labels(chart)))
    half = -(-len(lengths) // 2)
    characters = max(lengths[:half], default=0) + max(lengths[half:], default=0)
    return 2 if characters * _CHARACTER + 2 * _HANDLE <= WIDTH else 1


def _legend_rows(chart: Chart) -> int:
    return -(-len(_labels(chart)) // _legend_columns(chart))


def _draw(axes: Axes, chart: Chart, margin: float) -> None:
    """`margin` is the room to the left of the axes. Fixed places spare Matplotlib from measuring every label."""

    def shifted(right: float, up: float) -> Any:
        return axes.transAxes + ScaledTranslation(right, up, axes.figure.dpi_scale_trans)

    axes.set_autoscale_on(False)
    axes.set_xscale(**_scale_of(chart.x))
    axes.set_yscale(**_scale_of(chart.y))
    for axis, scale in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        axis.set_ticks(_data(scale, [at for at, _ in scale.ticks]), [label for _, label in scale.ticks])
        axis.set_minor_locator(NullLocator())
    axes.set(xlim=_data(chart.x, [chart.x.low, chart.x.high]), ylim=_data(chart.y, [chart.y.low, chart.y.high]))
    for layer in chart.layers:
        _draw_layer(axes, chart, layer)
    if span := chart.span:
        start, end = _data(chart.x, [span.start, span.end])
        (y,) = _data(chart.y, [span.y])
        axes.annotate("", (start, y), (end, y), arrowprops={"arrowstyle": "<->", "linewidth": 0.9})
        axes.annotate(span.words, (start, y), (-5, 0), textcoords="offset points", ha="right", va="center")
    to_the_middle = (0.2 - margin) / 2
    axes.set_title("\n".join(_title_lines(chart)), x=0.5 + to_the_middle / (WIDTH - margin - 0.2))
    axes.set(xlabel=chart.x_label, ylabel=chart.full_y_label)
    axes.xaxis.set_label_coords(0.5, 0, shifted(0, -0.28))
    axes.yaxis.set_label_coords(0, 0.5, shifted(0.19 - margin, 0))
    if _labels(chart):
        spacing = {"borderaxespad": 0, "borderpad": 0, "columnspacing": 0.9, "handletextpad": 0.4, "labelspacing": 0.4}
        legend = axes.legend(loc="upper center", ncols=_legend_columns(chart), **spacing)
        legend.set_bbox_to_anchor((0.5, 0), shifted(to_the_middle, -_UNDER_THE_PLOT))


def _draw_layer(axes: Axes, chart: Chart, layer: Layer) -> None:
    style, rows = STYLES[layer.style], np.array(chart.closed(layer))
    xs, ys = _data(chart.x, rows[:, 0]), _data(chart.y, rows[:, 1])
    if isinstance(style, Shade):
        look: dict[str, Any] = {"color": style.colour, "alpha": SHADE_OPACITY, "linewidth": 0}
        for corner in range(0, len(rows), 2):
            (x0, x1), (y0, y1) = xs[corner : corner + 2], ys[corner : corner + 2]
            axes.fill([x0, x1, x1, x0], [y0, y0, y1, y1], label="" if corner else layer.label, **look)
        return
    if rows.shape[1] > 2:  # all the intervals are one line, with a gap after each
        bars = np.column_stack([_data(chart.y, rows[:, 2:]), np.full(len(rows), np.nan)]).ravel()
        axes.plot(np.repeat(xs, 3), bars, color=style.colour, linewidth=1.2)
    axes.plot(xs, ys, label=layer.label, **for_matplotlib(style))


def _fits_doubles(scale: Scale) -> bool:
    return scale.low > -_LARGEST_LOG and scale.high < _LARGEST_LOG


def _data(scale: Scale, figures: Any) -> np.ndarray:
    """A chart's figures in the units of its Matplotlib axis."""
    values = np.asarray(figures, dtype=float)
    if scale.takes_logs and _fits_doubles(scale):
        return 10 ** values.clip(-_LARGEST_LOG - 5, _LARGEST_LOG + 5)
    return values


def _scale_of(scale: Scale) -> dict[str, Any]:
    """Arguments of `set_xscale` that space an axis as `Scale.place` does."""
    if scale.kind != "stretched":
        return {"value": "log" if scale.kind == "log" and _fits_doubles(scale) else "linear"}
    if _fits_doubles(scale):
        return {"value": "function", "functions": (_stretched, _unstretched)}
    return {"value": "asinh", "linear_width": 2}


def _stretched(values: np.ndarray) -> np.ndarray:
    return np.arcsinh(np.log10(np.maximum(values, 1e-307)) / 2)


def _unstretched(places: np.ndarray) -> np.ndarray:
    return 10 ** np.clip(2 * np.sinh(places), -307, 307)
