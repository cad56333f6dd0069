"""Charts as Matplotlib figures.

Axes are in the units of their labels, so a user can add to a figure. The exception is a logarithmic axis that reaches
past 1e-300 or 1e300, near the limits of a double: it is in log10 of those units. A *stretched* axis, for a vast range,
is evenly spaced in asinh(log10(value)/2).

The layout is worked out here from counts of lines and characters, because Matplotlib's own layout engines measure every
label, which is slow. Each chart gets a panel of `theme.WIDTH`: from the top, its title, its plot, the labels of its
horizontal axis, and its legend. All lengths are in inches.
"""

import math
import textwrap
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from reports.charts.chart import Arrow, Chart, Layer
from reports.charts.scales import LARGEST_LOG, Scale
from reports.charts.styles import SHADE_OPACITY, STYLES, Shade, for_matplotlib
from reports.charts.theme import WIDTH, X_LABEL_DROP, shifted

_PLOT_HEIGHT = 2.5
_LINE_HEIGHT = 0.185
_CHARACTER_WIDTH = 0.073
_TITLE_PADDING = 0.15
_LEGEND_PADDING = 0.08
_RIGHT_MARGIN = 0.2

_X_AXIS_HEIGHT = 0.52
"""The room under a plot for its tick labels and the label of its axis."""

_Y_LABEL_WIDTH = 0.38
"""The room to the left of a plot, besides that for its tick labels."""

_Y_LABEL_INSET = 0.19
"""The distance from the left edge of a panel to the foot of the vertical label's letters."""

_LEGEND_HANDLE_WIDTH = 0.42
"""The room that an entry of the legend takes besides its label."""


def figure_of(chart: Chart) -> Figure:
    """Draw one chart on a new figure. Call it inside `theme.style()`."""
    return panels([chart], Figure())


def panels(charts: Sequence[Chart], figure: Figure, footnote: str = "") -> Figure:
    """Draw the charts on an empty figure, two to a row, and set its size. Each legend is below, and hides nothing."""
    columns = 2 if len(charts) > 1 else 1
    rows = [charts[start : start + columns] for start in range(0, len(charts), columns)]
    rooms_above = [max(map(_room_above, row)) for row in rows]
    rooms_below = [max(map(_room_below, row)) for row in rows]
    width = columns * WIDTH
    footnote_lines = textwrap.wrap(footnote, int(width / _CHARACTER_WIDTH))
    footnote_height = _LINE_HEIGHT * (len(footnote_lines) + 0.5) if footnote_lines else 0
    height = sum(rooms_above) + sum(rooms_below) + len(rows) * _PLOT_HEIGHT + footnote_height
    figure.set_size_inches(width, height)

    top = height
    for row, room_above, room_below in zip(rows, rooms_above, rooms_below, strict=True):
        bottom = top - room_above - _PLOT_HEIGHT
        for column, chart in enumerate(row):
            left = column * WIDTH + _left_margin(chart)
            axes = figure.add_axes((left / width, bottom / height, _plot_width(chart) / width, _PLOT_HEIGHT / height))
            _draw(axes, chart)
        top = bottom - room_below
    if footnote_lines:
        figure.text(0.1 / width, 0.04 / height, "\n".join(footnote_lines), va="bottom")
    return figure


def _room_above(chart: Chart) -> float:
    return _TITLE_PADDING + _LINE_HEIGHT * len(_title_lines(chart))


def _room_below(chart: Chart) -> float:
    legend_rows = math.ceil(len(_legend_labels(chart)) / _legend_columns(chart))
    return _X_AXIS_HEIGHT + _LEGEND_PADDING + _LINE_HEIGHT * legend_rows


def _left_margin(chart: Chart) -> float:
    longest_tick_label = max([3, *(len(tick.label) for tick in chart.y.ticks)])
    return _Y_LABEL_WIDTH + _CHARACTER_WIDTH * longest_tick_label


def _plot_width(chart: Chart) -> float:
    return WIDTH - _left_margin(chart) - _RIGHT_MARGIN


def _title_lines(chart: Chart) -> list[str]:
    characters = int(WIDTH / _CHARACTER_WIDTH) - 4
    return [wrapped for line in chart.title.splitlines() for wrapped in textwrap.wrap(line, characters)]


def _legend_labels(chart: Chart) -> list[str]:
    return [layer.label for layer in chart.layers if layer.label]


def _legend_columns(chart: Chart) -> int:
    """Return 2 if the longest labels of two columns fit side by side, else 1. Matplotlib fills the left one first."""
    lengths = list(map(len, _legend_labels(chart)))
    half = math.ceil(len(lengths) / 2)
    characters = max(lengths[:half], default=0) + max(lengths[half:], default=0)
    return 2 if characters * _CHARACTER_WIDTH + 2 * _LEGEND_HANDLE_WIDTH <= WIDTH else 1


def _draw(axes: Axes, chart: Chart) -> None:
    _set_scales(axes, chart)
    for layer in chart.layers:
        _draw_layer(axes, chart, layer)
    if chart.arrow:
        _draw_arrow(axes, chart, chart.arrow)
    _draw_labels(axes, chart)


def _set_scales(axes: Axes, chart: Chart) -> None:
    """Give both axes the chart's spacing, ticks and ends."""
    axes.set_autoscale_on(False)
    _set_spacing(axes.set_xscale, chart.x)
    _set_spacing(axes.set_yscale, chart.y)
    for axis, scale in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        positions = _in_axis_units(scale, [tick.coordinate for tick in scale.ticks])
        axis.set_ticks(positions, [tick.label for tick in scale.ticks])
        axis.set_minor_locator(NullLocator())
    axes.set(
        xlim=_in_axis_units(chart.x, [chart.x.low, chart.x.high]),
        ylim=_in_axis_units(chart.y, [chart.y.low, chart.y.high]),
    )


def _draw_layer(axes: Axes, chart: Chart, layer: Layer) -> None:
    style = STYLES[layer.style]
    rows = np.array(chart.completed_rows(layer))
    xs = _in_axis_units(chart.x, rows[:, 0])
    ys = _in_axis_units(chart.y, rows[:, 1])
    if isinstance(style, Shade):
        for corner in range(0, len(rows), 2):
            x0, x1 = xs[corner : corner + 2]
            y0, y1 = ys[corner : corner + 2]
            label = layer.label if corner == 0 else ""  # one entry in the legend for all the rectangles
            axes.fill([x0, x1, x1, x0], [y0, y0, y1, y1], label=label, color=style.colour, alpha=SHADE_OPACITY, lw=0)
        return
    interval_ends = rows[:, 2:]
    if interval_ends.size:
        # All the intervals are one line, which runs from low to high, and has a NaN as a gap before the next.
        gaps = np.full(len(rows), np.nan)
        bars = np.column_stack([_in_axis_units(chart.y, interval_ends), gaps]).ravel()
        axes.plot(np.repeat(xs, 3), bars, color=style.colour, linewidth=1.2)
    axes.plot(xs, ys, label=layer.label, **for_matplotlib(style))


def _draw_arrow(axes: Axes, chart: Chart, arrow: Arrow) -> None:
    start, end = _in_axis_units(chart.x, [arrow.start, arrow.end])
    (y,) = _in_axis_units(chart.y, [arrow.y])
    axes.annotate("", (start, y), (end, y), arrowprops={"arrowstyle": "<->", "linewidth": 0.9})
    axes.annotate(arrow.words, (start, y), (-5, 0), textcoords="offset points", ha="right", va="center")


def _draw_labels(axes: Axes, chart: Chart) -> None:
    """Add the labels of the axes, and the title and the legend, which are centred on the panel and not on the plot."""
    margin = _left_margin(chart)
    to_panel_centre = (_RIGHT_MARGIN - margin) / 2
    axes.set_title("\n".join(_title_lines(chart)), x=0.5 + to_panel_centre / _plot_width(chart))
    axes.set(xlabel=chart.x_label, ylabel=chart.full_y_label)
    axes.xaxis.set_label_coords(0.5, 0, shifted(axes, up=-X_LABEL_DROP))
    axes.yaxis.set_label_coords(0, 0.5, shifted(axes, right=_Y_LABEL_INSET - margin))
    if _legend_labels(chart):
        spacing = {"borderaxespad": 0, "borderpad": 0, "columnspacing": 0.9, "handletextpad": 0.4, "labelspacing": 0.4}
        legend = axes.legend(loc="upper center", ncols=_legend_columns(chart), **spacing)
        legend.set_bbox_to_anchor((0.5, 0), shifted(axes, right=to_panel_centre, up=-_X_AXIS_HEIGHT))


def _fits_doubles(scale: Scale) -> bool:
    """Whether every value on an axis whose coordinates are log10s is a double."""
    return scale.low > -LARGEST_LOG and scale.high < LARGEST_LOG


def _in_axis_units(scale: Scale, coordinates: ArrayLike) -> np.ndarray:
    """Convert a chart's coordinates to the units of its Matplotlib axis."""
    array = np.asarray(coordinates, dtype=float)
    if scale.takes_logs and _fits_doubles(scale):
        return 10 ** array.clip(-LARGEST_LOG - 5, LARGEST_LOG + 5)  # what is clipped stays off the axis
    return array


def _set_spacing(set_scale: Callable[..., None], scale: Scale) -> None:
    """Call `Axes.set_xscale` or `set_yscale`, so that Matplotlib spaces the axis as `Scale.place` does."""
    if scale.kind == "stretched" and _fits_doubles(scale):
        set_scale("function", functions=(_stretch_values, _unstretch_values))
    elif scale.kind == "stretched":
        set_scale("asinh", linear_width=2)  # the axis holds log10s, and asinh(log/2) is evenly spaced
    elif scale.kind == "log" and _fits_doubles(scale):
        set_scale("log")
    else:
        set_scale("linear")


def _stretch_values(values: np.ndarray) -> np.ndarray:
    """Apply the spacing of `scales.stretched` to values. Matplotlib may pass any number, so they are kept positive."""
    return np.arcsinh(np.log10(np.maximum(values, 1e-307)) / 2)


def _unstretch_values(positions: np.ndarray) -> np.ndarray:
    return 10 ** np.clip(2 * np.sinh(positions), -307, 307)
