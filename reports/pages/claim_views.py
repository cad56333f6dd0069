"""What the picker on a claim's page offers: a view of every curve."""

from collections.abc import Iterator, Sequence

from reports.charts.pictures import cases_without_a_curve, titled
from reports.charts.series import Series
from reports.charts.sides import axis_label, scatter_chart, sides_chart
from reports.components import case_table
from reports.components.picker import Choice, Table, View
from reports.wording import commands
from reports.wording.counts import ranges_over
from reports.wording.text import Record, greek

_FIRST_MENUS = {
    "m": "m, arms to choose",
    "n": "n, sample size",
    "k": "k, rank from the top",
    "tau": "τ, quantile level",
}
_TAKEN = ("part", "dist")


def choice_of(series: Series) -> Choice:
    """A user's parameter that has the name of another menu gets a longer one."""
    params = {f"{name}-value" if name in _TAKEN else name: str(value) for name, value in _chosen(series).items()}
    return {"part": series.part["name"], "dist": series.curve["dist"], **params}


def menus_of(claim: Record, every: Sequence[Series]) -> dict[str, str]:
    """Each menu's label, by its name in the URL."""
    names = dict.fromkeys(name for series in every for name in choice_of(series) if name not in _TAKEN)
    usual = {name: label for name, label in _FIRST_MENUS.items() if name in names}
    if ranges_over(claim) != "environment":  # then an m is a user's own parameter
        usual.pop("m", None)
    others = {name: greek(name) for name in names if name not in usual}
    return {"part": "Part", "dist": ranges_over(claim).capitalize(), **usual, **others}


def views_of(claim: Record, results: Record, every: list[Series]) -> Iterator[View]:
    for part in claim["parts"]:
        for series in every:
            if series.part is part:
                yield _of_curve(claim, results, series)
        cases = cases_without_a_curve(claim, part, every)
        if chart := scatter_chart(cases):
            table = _table(ranges_over(claim), [case["dist"] for case in cases], cases, part)
            command = commands.for_a_figure(claim, results, part, None, {})
            yield View({"part": part["name"]}, titled(chart, claim, part), table, command=command)


def _chosen(series: Series) -> Record:
    """The parameters that tell the curve from the others. A rank that follows from n and the level is not one."""
    params = series.curve["params"]
    is_rank_derived = "tau" in params and "k" not in series.part["parameters"]
    return {name: value for name, value in params.items() if not (name == "k" and is_rank_derived)}


def _of_curve(claim: Record, results: Record, series: Series) -> View:
    curve, part = series.curve, series.part
    xs = [str(case["params"][curve["axis"]]) for case in series.cases]
    return View(
        choice_of(series),
        titled(sides_chart(series), claim, part),
        _table(axis_label(curve["axis"]), xs, series.cases, part),
        command=commands.for_a_figure(claim, results, part, curve["dist"], _chosen(series)),
    )


def _table(heading: str, names: Sequence[str], cases: Sequence[Record], part: Record) -> Table:
    columns = case_table.columns(cases, [part])
    if all(case.get("radius") == case["params"].get("epsilon") for case in cases):  # it would only repeat ε
        columns = [column for column in columns if column.title != "deviation"]
    rows = [[name, *(column.cells[row].text for column in columns)] for row, name in enumerate(names)]
    return Table([heading, *(column.title for column in columns)], rows)
