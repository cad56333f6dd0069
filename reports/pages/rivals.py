"""The paper's radius beside its rivals: who wins where."""

from itertools import groupby

from matplotlib.figure import Figure

from reports import plots
from reports.site import Site
from reports.text import Record

_SETTING = ("dist", "n", "tau", "delta")


def add_page(site: Site, page: str) -> None:
    tables = sorted(site.results["comparisons"], key=lambda table: (table["dist"], table["tau"], table["n"]))
    groups = [list(group) for _, group in groupby(tables, lambda table: (table["dist"], table["tau"]))]
    figures = [
        site.figure(
            f"comparisons-{index}",
            _draw(group),
            f"Right radius over the exact one: {group[0]['dist']}, τ = {group[0]['tau']}.",
        )
        for index, group in enumerate(groups)
    ]
    winners = [(*(t[key] for key in _SETTING[:3]), *_best(t, "right"), *_best(t, "left"), _paper(t)) for t in tables]
    header = (
        "law",
        "n",
        "τ",
        "best on the right",
        "× exact",
        "best on the left",
        "× exact",
        "the paper's right, × exact",
    )
    everything = [
        [*(t[key] for key in _SETTING), row["bound"], row["right"], row["left"]] for t in tables for row in t["rows"]
    ]
    site.page(
        page,
        "rivals.html",
        first=tables[0],
        plots=figures,
        winners=site.table("comparisons-winners", header, winners),
        csv=site.table("comparisons", (*_SETTING, "bound", "right", "left"), everything)["csv"],
    )


def _best(table: Record, side: str) -> tuple[str, float | None]:
    name = table["best"][side]
    return name or "none", next((row[f"{side}_over_exact"] for row in table["rows"] if row["bound"] == name), None)


def _paper(table: Record) -> float | None:
    return next(row["right_over_exact"] for row in table["rows"] if row["claim"] == "theorem2")


def _draw(tables: list[Record]) -> Figure:
    figure, axes = plots.canvas(4.4, 4.2)
    figure.subplots_adjust(bottom=0.34, top=0.93)
    for index, row in enumerate(tables[0]["rows"][1:]):
        if points := [(t["n"], ratio) for t in tables if (ratio := t["rows"][index + 1]["right_over_exact"])]:
            axes.loglog(
                *zip(*points, strict=True),
                label=row["bound"] + " *" * row["time_uniform"],
                linewidth=1.2,
                **plots.look(index),
            )
    axes.set(title=f"{tables[0]['dist']}, τ = {tables[0]['tau']}", xlabel="n", ylabel="radius / exact radius")
    plots.plain_log_ticks(axes.xaxis, (1,))
    plots.plain_log_ticks(axes.yaxis, (1, 2, 5))
    figure.legend(loc="lower center", ncols=2)
    return figure
