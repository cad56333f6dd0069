"""The page of the distributions on which the paper's bounds are checked: their constants, and plots of their shapes.

The paper is Zhang and Ong's. Its Assumption 1 is that the support is [0, ∞), and that the hazard rate never falls and
has an infimum L > 0. Its Assumption 2 is that the density is continuously differentiable.

This module fills distributions.html from the section `distributions` of the results, which has two lists:

- `laws`, the distributions, grouped by family. Each has its `name`, `median`, `L` (None unless Assumption 1 holds), and
  `b` (the supremum over n of n·|bias| of the empirical median). `first` and `second` are sentences that say whether it
  meets Assumptions 1 and 2. It also has the points to plot: `density` and `hazard` at each `x`, and `bias` at each `n`.
  That `bias` is already multiplied by n.
- `constants`, with a record for each row of the table of the paper's three arms.

Every plot is scaled by the median, so that laws which differ only in scale share a curve.
"""

from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reports.charts import theme
from reports.output.exports import latex_table
from reports.output.site import SavedFigure, Site
from reports.records import Record, StoredNumber
from reports.wording.text import short, slug

_LAW_COLUMNS = {
    "law": "distribution",
    "L": "least hazard rate L",
    "median": "median",
    "b at the median": "b, for the median",
    "Assumption 1": "Assumption 1",
    "Assumption 2": "Assumption 2",
}
"""Each column's name in the CSV, and its label on the page."""

_CONSTANT_COLUMNS = {
    "dist": "distribution",
    "n": "n",
    "tau": "τ",
    "k": "k",
    "L": "L",
    "quantile": "τ-quantile",
    "mean": "mean of X(k)",
    "v_r": "vʳ",
    "v_l": "vˡ",
    "c_r": "cʳ",
    "b": "b",
    "b_upper": "upper bound on b",
}
"""Each column's name in the record and the CSV, and its label on the page."""

# Where the plots are cut off, in units of the median, so that one steep or long curve does not flatten the others.
_LARGEST_X = 5
_LARGEST_HAZARD = 8


def add_page(site: Site, page: str) -> None:
    section = site.results["distributions"]
    families = {family: _add_figures(site, family, list(laws)) for family, laws in groupby(section["laws"], _family_of)}
    law_rows = [
        (law["name"], law["L"], law["median"], _b_cell(law), law["first"], law["second"]) for law in section["laws"]
    ]
    constant_rows = [
        [_b_cell(record) if key == "b" else record[key] for key in _CONSTANT_COLUMNS] for record in section["constants"]
    ]
    rounded_rows = [[cell if isinstance(cell, str) else short(cell) for cell in row] for row in constant_rows]
    constant_labels = list(_CONSTANT_COLUMNS.values())
    site.page(
        page,
        "distributions.html",
        families=families,
        laws=site.table("distributions", list(_LAW_COLUMNS), law_rows, list(_LAW_COLUMNS.values())),
        constants=site.table("distributions-constants", list(_CONSTANT_COLUMNS), constant_rows, constant_labels),
        latex=site.download("constants.tex", latex_table(constant_labels, rounded_rows)),
    )


def _family_of(law: Record) -> str:
    family, _, _parameters = law["name"].partition("(")
    return str(family)


def _b_cell(record: Record) -> StoredNumber | None:
    """Return b, marked if it is only a lower estimate. An old record, which lacks the flag, is marked too."""
    b = record["b"]
    if b is not None and record.get("b_is_lower_estimate", True):
        return f"{short(b, 6)} (lower estimate)"
    return b


def _add_figures(site: Site, family: str, laws: list[Record]) -> list[SavedFigure]:
    name = f"distributions-{slug(family)}"
    return [
        site.figure(f"{name}-density", _draw_densities(laws), "The density."),
        site.figure(f"{name}-hazard", _draw_hazards(laws), "The hazard rate. A dot marks L."),
        site.figure(f"{name}-bias", _draw_biases(laws), "n times the bias of the empirical median."),
    ]


def _draw_densities(laws: list[Record]) -> Figure:
    figure, axes = _canvas(laws)
    for index, law in enumerate(laws):
        _plot_against_x(axes, law, law["density"], theme.look(index))
    axes.set(xlabel="x / median", ylabel="density × median")
    _cut_off_x(axes)
    theme.add_legend(figure)
    return figure


def _draw_hazards(laws: list[Record]) -> Figure:
    figure, axes = _canvas(laws)
    for index, law in enumerate(laws):
        look = theme.look(index)
        _plot_against_x(axes, law, law["hazard"], look)
        if law["L"]:  # then Assumption 1 holds, so the infimum is at x = 0
            axes.plot([0], [law["L"] * law["median"]], "o", color=look.color, clip_on=False)
    axes.set(xlabel="x / median", ylabel="hazard rate × median")
    _, top = axes.get_ylim()
    axes.set_ylim(0, min(top, _LARGEST_HAZARD))
    _cut_off_x(axes)
    theme.add_legend(figure)
    return figure


def _draw_biases(laws: list[Record]) -> Figure:
    figure, axes = _canvas(laws)
    for index, law in enumerate(laws):
        look = theme.look(index)
        scaled = [bias / law["median"] for bias in law["bias"]]
        axes.plot(law["n"], scaled, linewidth=1, color=look.color, linestyle=look.linestyle, label=law["name"])
    axes.set(xlabel="number of draws n", ylabel="n × bias / median")
    theme.add_legend(figure)
    return figure


def _canvas(laws: list[Record]) -> tuple[Figure, Axes]:
    return theme.canvas_with_legend(len(laws), height=2.4, above=0.15)


def _plot_against_x(axes: Axes, law: Record, rates: list[float], look: theme.Look) -> None:
    """Plot a density or a hazard rate as that of X / median. Both are per unit of x, so the median multiplies them."""
    median = law["median"]
    xs = [x / median for x in law["x"]]
    ys = [rate * median for rate in rates]
    axes.plot(xs, ys, color=look.color, linestyle=look.linestyle, label=law["name"])


def _cut_off_x(axes: Axes) -> None:
    _, right = axes.get_xlim()
    axes.set_xlim(0, min(right, _LARGEST_X))
