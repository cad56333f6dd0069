"""The page that sets the paper's tail bound for a quantile beside its rivals, and says which is best where.

The paper is Zhang and Ong's, and its bound is Theorem 2. A bound's *radius* is the distance from the true quantile that
it says the empirical quantile exceeds with probability at most delta. The exact radius is the least for which that is
true, so the best bound is the one with the least radius.

This module fills rivals.html from the section `comparisons` of the results. Each *comparison* is for one `dist`, `n`,
`tau` and `delta`, and names the `best` bound for each tail. It has one of its `rows` for each bound, always in the same
order, with the exact radius first. A row has the bound's radius for the `right` and the `left` tail, and each of them
over the exact one, as `right_over_exact` and `left_over_exact`. A radius is None where the bound gives none.
"""

from itertools import groupby

from matplotlib.figure import Figure

from reports.charts import theme
from reports.output.site import SavedFigure, Site
from reports.records import Record

_SETTING_KEYS = ("dist", "n", "tau", "delta")
_RADIUS_KEYS = ("bound", "right", "left", "right_over_exact", "left_over_exact")
_WINNER_COLUMNS = (
    ("law", "distribution"),
    ("n", "draws n"),
    ("τ", "level τ"),
    ("best on the right", "best bound, right tail"),
    ("× exact", "its right radius / exact"),
    ("best on the left", "best bound, left tail"),
    ("× exact", "its left radius / exact"),
    ("the paper's right, × exact", "the paper's right radius / exact"),
)
"""Each column's name in the CSV, and its label on the page."""

_PAPERS_BOUND = "theorem2"


def add_page(site: Site, page: str) -> None:
    comparisons = sorted(site.results["comparisons"], key=lambda comparison: (_plot_of(comparison), comparison["n"]))
    plots = [_add_figure(site, index, list(group)) for index, (_, group) in enumerate(groupby(comparisons, _plot_of))]
    header, labels = zip(*_WINNER_COLUMNS, strict=True)
    radius_rows = [_radius_row(comparison, row) for comparison in comparisons for row in comparison["rows"]]
    site.page(
        page,
        "rivals.html",
        first=comparisons[0],
        plots=plots,
        winners=site.table("comparisons-winners", header, map(_winner_row, comparisons), labels),
        csv=site.table("comparisons", (*_SETTING_KEYS, *_RADIUS_KEYS), radius_rows).csv,
    )


def _plot_of(comparison: Record) -> tuple[str, float]:
    """Comparisons that differ only in n share a plot."""
    return comparison["dist"], comparison["tau"]


def _radius_row(comparison: Record, row: Record) -> list[object]:
    return [comparison[key] for key in _SETTING_KEYS] + [row[key] for key in _RADIUS_KEYS]


def _winner_row(comparison: Record) -> list[object]:
    """Return a comparison's cells under `_WINNER_COLUMNS`."""
    papers_row = next(row for row in comparison["rows"] if row["claim"] == _PAPERS_BOUND)
    return [
        comparison["dist"],
        comparison["n"],
        comparison["tau"],
        *_winner(comparison, "right"),
        *_winner(comparison, "left"),
        papers_row["right_over_exact"],
    ]


def _winner(comparison: Record, tail: str) -> tuple[str, float | None]:
    """Return the name of the best bound on a tail, and its radius over the exact one. There may be no such bound."""
    name = comparison["best"][tail]
    ratios = (row[f"{tail}_over_exact"] for row in comparison["rows"] if row["bound"] == name)
    return name or "none", next(ratios, None)


def _add_figure(site: Site, index: int, comparisons: list[Record]) -> SavedFigure:
    dist, tau = _plot_of(comparisons[0])
    caption = f"The right tail, for {dist} at τ\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{tau}."
    return site.figure(f"comparisons-{index}", _draw(comparisons, title=f"{dist}, τ = {tau}"), caption)


def _draw(comparisons: list[Record], title: str) -> Figure:
    """Draw each bound's right radius over the exact one, against n. A bound that holds for all n at once is starred."""
    _exact, *bounds = comparisons[0]["rows"]
    figure, axes = theme.canvas_with_legend(len(bounds), height=3.2)
    for index, bound in enumerate(bounds):  # its row is 1 + index, after the exact one
        sizes = []
        ratios = []
        for comparison in comparisons:
            if ratio := comparison["rows"][1 + index]["right_over_exact"]:
                sizes.append(comparison["n"])
                ratios.append(ratio)
        if ratios:
            label = f"{bound['bound']} *" if bound["time_uniform"] else bound["bound"]
            axes.loglog(sizes, ratios, label=label, linewidth=1.2, **theme.look(index)._asdict())
    axes.set(title=title, xlabel="number of draws n", ylabel="radius / exact radius")
    theme.plain_log_ticks(axes.xaxis, (1,))
    theme.plain_log_ticks(axes.yaxis, (1, 2, 5))
    theme.add_legend(figure)
    return figure
