"""The paper's radius beside its rivals: who wins where."""

from itertools import groupby

from matplotlib.figure import Figure

from reports.charts import theme
from reports.output.site import Site
from reports.wording.text import Record

_SETTING = ("dist", "n", "tau", "delta")
_RADII = ("bound", "right", "left", "right_over_exact", "left_over_exact")
_WINNERS = (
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


def add_page(site: Site, page: str) -> None:
    tables = sorted(site.results["comparisons"], key=lambda table: (table["dist"], table["tau"], table["n"]))
    groups = [list(group) for _, group in groupby(tables, lambda table: (table["dist"], table["tau"]))]
    figures = [
        site.figure(
            f"comparisons-{index}",
            _draw(group),
            f"The right tail, for {group[0]['dist']} at τ\u00a0=\u00a0{group[0]['tau']}.",
        )
        for index, group in enumerate(groups)
    ]
    winners = [(*(t[key] for key in _SETTING[:3]), *_best(t, "right"), *_best(t, "left"), _paper(t)) for t in tables]
    everything = [[*(t[key] for key in _SETTING), *(row[key] for key in _RADII)] for t in tables for row in t["rows"]]
    header, labels = zip(*_WINNERS, strict=True)
    site.page(
        page,
        "rivals.html",
        first=tables[0],
        plots=figures,
        winners=site.table("comparisons-winners", header, winners, labels),
        csv=site.table("comparisons", (*_SETTING, *_RADII), everything)["csv"],
    )


def _best(table: Record, side: str) -> tuple[str, float | None]:
    name = table["best"][side]
    return name or "none", next((row[f"{side}_over_exact"] for row in table["rows"] if row["bound"] == name), None)


def _paper(table: Record) -> float | None:
    return next(row["right_over_exact"] for row in table["rows"] if row["claim"] == "theorem2")


def _draw(tables: list[Record]) -> Figure:
    figure, axes = theme.canvas_with_key(len(tables[0]["rows"]) - 1, height=3.2)
    for index, row in enumerate(tables[0]["rows"][1:]):
        if points := [(t["n"], ratio) for t in tables if (ratio := t["rows"][index + 1]["right_over_exact"])]:
            axes.loglog(
                *zip(*points, strict=True),
                label=row["bound"] + " *" * row["time_uniform"],
                linewidth=1.2,
                **theme.look(index),
            )
    axes.set(
        title=f"{tables[0]['dist']}, τ = {tables[0]['tau']}", xlabel="number of draws n", ylabel="radius / exact radius"
    )
    theme.plain_log_ticks(axes.xaxis, (1,))
    theme.plain_log_ticks(axes.yaxis, (1, 2, 5))
    theme.add_key(figure)
    return figure
