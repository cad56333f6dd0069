"""What the picker on a claim's page offers: a view of every curve, and the menus that choose one.

The *picker* is a row of menus above a figure. A *part* is one inequality of the claim, a *case* is a part checked at
one point, and a curve (a `Series`) is a part along one parameter, with the cases that lie on it.

A view has the curve's chart, a table of its cases, and the command that plots it. The menus are the part, the
population (`dist`, which is a distribution or a set of arms), and each parameter that is fixed along some curve.
`reports.components.picker` ships them, and the template claim_curves.html places the picker.
"""

from collections.abc import Iterator, Sequence

from reports.charts.pictures import cases_without_a_curve, titled
from reports.charts.series import Series
from reports.charts.sides import axis_label, scatter_chart, sides_chart
from reports.components import case_table
from reports.components.picker import Choice, Table, View
from reports.records import Record
from reports.wording import commands
from reports.wording.counts import ranges_over
from reports.wording.text import greek

_MENUS_OF_EVERY_CLAIM = ("part", "dist")

_USUAL_PARAMETERS = {
    "m": "m, arms to choose",
    "n": "n, sample size",
    "k": "k, rank from the top",
    "tau": "τ, quantile level",
}
"""The labels of the parameters whose menus come before those of any others, in this order."""


def choice_of(series: Series) -> Choice:
    """Return what must be chosen in each menu to show this curve."""
    choice = {"part": series.part["name"], "dist": series.curve["dist"]}
    for name, value in _identifying_params(series).items():
        menu = f"{name}-value" if name in _MENUS_OF_EVERY_CLAIM else name  # a user's parameter may have any name
        choice[menu] = str(value)
    return choice


def menus_of(claim: Record, all_series: Sequence[Series]) -> dict[str, str]:
    """Return each menu's label, by its name in the URL, in the order of the page."""
    in_use = dict.fromkeys(menu for series in all_series for menu in choice_of(series))
    parameters = [menu for menu in in_use if menu not in _MENUS_OF_EVERY_CLAIM]
    usual = {name: label for name, label in _USUAL_PARAMETERS.items() if name in parameters}
    if ranges_over(claim) != "environment":  # then an m is a user's own parameter
        usual.pop("m", None)
    others = {name: greek(name) for name in parameters if name not in usual}
    return {"part": "Part", "dist": ranges_over(claim).capitalize(), **usual, **others}


def views_of(claim: Record, results: Record, all_series: list[Series]) -> Iterator[View]:
    """Yield a view of each curve, and for a part that has none, one view of all its cases as a scatter plot."""
    for part in claim["parts"]:
        for series in all_series:
            if series.part is part:
                yield _view_of_curve(claim, results, series)
        cases = cases_without_a_curve(claim, part, all_series)
        if chart := scatter_chart(cases):
            table = _table(ranges_over(claim), [case["dist"] for case in cases], cases, part)
            command = commands.for_a_figure(claim, results, part, dist=None, params={})
            yield View({"part": part["name"]}, titled(chart, claim, part), table, command=command)


def _identifying_params(series: Series) -> Record:
    """Return the parameters that tell the curve from the others. A rank k that follows from n and tau is not one."""
    params = dict(series.curve["params"])
    is_rank_derived = "tau" in params and "k" not in series.part["parameters"]
    if is_rank_derived:
        params.pop("k", None)
    return params


def _view_of_curve(claim: Record, results: Record, series: Series) -> View:
    curve, part = series.curve, series.part
    xs = [str(case["params"][curve["axis"]]) for case in series.cases]
    return View(
        choice_of(series),
        titled(sides_chart(series), claim, part),
        _table(axis_label(curve["axis"]), xs, series.cases, part),
        command=commands.for_a_figure(claim, results, part, curve["dist"], _identifying_params(series)),
    )


def _table(first_title: str, row_names: Sequence[str], cases: Sequence[Record], part: Record) -> Table:
    """Return the table under a figure. Its first column says which case each row is."""
    columns = case_table.columns(cases, [part])
    # The column "deviation" shows `radius`. If that is just the parameter epsilon, the column adds nothing.
    deviation_repeats_epsilon = all(case.get("radius") == case["params"].get("epsilon") for case in cases)
    if deviation_repeats_epsilon:
        columns = [column for column in columns if column.title != "deviation"]
    rows = [[name, *(column.cells[index].text for column in columns)] for index, name in enumerate(row_names)]
    return Table([first_title, *(column.title for column in columns)], rows)
