"""Which of a claim's charts to show, where there is room for only a few."""

from collections.abc import Iterator
from typing import NamedTuple

from reports.charts.chart import Chart
from reports.charts.series import Series, is_violated
from reports.charts.sides import excess_chart, scatter_chart, sides_chart
from reports.wording.text import Record, name_of

_LONGEST_NAME = 100


class Picture(NamedTuple):
    chart: Chart
    caption: str
    shows_violation: bool


def heading(claim: Record, part: Record) -> str:
    """The first line of a chart's title. A claim that its author did not name goes by its statement."""
    is_unnamed = claim["id"] == "claim" and part.get("text")
    name = "".join(filter(str.isprintable, part["text"] if is_unnamed else name_of(claim["id"])))
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME - 1] + "…"
    return f"{name}, part “{part['name']}”" if len(claim["parts"]) > 1 else name


def titled(chart: Chart, claim: Record, part: Record) -> Chart:
    chart.title = f"{heading(claim, part)}\n{chart.title}"
    return chart


def cases_without_a_curve(claim: Record, part: Record, every: list[Series]) -> list[Record]:
    """The part's cases, if it has no curve: it has no parameter to move."""
    if any(series.part is part for series in every):
        return []
    return [case for case in claim["cases"] if case["part"] == part["name"]]


def pictures(claim: Record, chosen: list[Series]) -> Iterator[Picture]:
    """The chosen curves, with a closer look at each violation, and a scatter plot for each part that has none."""
    for part in claim["parts"]:
        for series in (series for series in chosen if series.part is part):
            fails = is_violated(series)
            yield Picture(titled(sides_chart(series), claim, part), "The two sides", fails)
            if fails and (excess := excess_chart(series)):
                yield Picture(titled(excess, claim, part), "One side against the other", fails)
        cases = cases_without_a_curve(claim, part, chosen)
        if chart := scatter_chart(cases):
            fails = any(case["outcome"] == "violated" for case in cases)
            yield Picture(titled(chart, claim, part), "Each case's two sides", fails)
