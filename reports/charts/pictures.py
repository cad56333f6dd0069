"""The fixed figures of a claim: which charts are drawn for its chosen curves, and under what titles.

A curve (a `Series`) is both sides of one *part* (inequality) of the claim along one parameter, with its *cases*: the
points on it that were checked. The figures are *fixed* in that no menu changes them. A claim's page shows them for a
counterexample and where scripts do not run, and `--plot` shows them as panels.
"""

from collections.abc import Iterator
from typing import NamedTuple

from reports.charts.chart import Chart
from reports.charts.series import Series
from reports.charts.sides import excess_chart, scatter_chart, sides_chart
from reports.records import Record
from reports.wording.text import name_of, printable

_LONGEST_NAME = 100
"""The name of a claim is cut to this many characters in a title."""

_DEFAULT_ID = "claim"
"""The id of a user's claim that its author did not name."""


class Picture(NamedTuple):
    """A chart with its title, and the words that begin its caption."""

    chart: Chart
    caption: str
    shows_violation: bool


def pictures(claim: Record, chosen: list[Series]) -> Iterator[Picture]:
    """Yield a chart of each chosen curve, a second if it is violated, and a scatter plot for a part with no curve."""
    for part in claim["parts"]:
        of_part = [series for series in chosen if series.part is part]
        for series in of_part:
            is_violated = series.is_violated()
            yield Picture(titled(sides_chart(series), claim, part), "The two sides", is_violated)
            if is_violated and (excess := excess_chart(series)):
                yield Picture(titled(excess, claim, part), "One side against the other", shows_violation=True)
        cases = cases_without_a_curve(claim, part, chosen)
        if scatter := scatter_chart(cases):
            is_violated = any(case["outcome"] == "violated" for case in cases)
            yield Picture(titled(scatter, claim, part), "Each case's two sides", is_violated)


def cases_without_a_curve(claim: Record, part: Record, all_series: list[Series]) -> list[Record]:
    """Return the part's cases if it has no curve, as when it has no parameter to move, and otherwise none."""
    if any(series.part is part for series in all_series):
        return []
    return [case for case in claim["cases"] if case["part"] == part["name"]]


def titled(chart: Chart, claim: Record, part: Record) -> Chart:
    """Put a line that names the claim and the part above the chart's title, and return the same chart."""
    chart.title = f"{_heading(claim, part)}\n{chart.title}"
    return chart


def _heading(claim: Record, part: Record) -> str:
    """Name the claim, by its statement if it has no name, and the part if there are several."""
    goes_by_statement = claim["id"] == _DEFAULT_ID and part.get("text")
    name = printable(part["text"] if goes_by_statement else name_of(claim["id"]), _LONGEST_NAME)
    return f"{name}, part “{part['name']}”" if len(claim["parts"]) > 1 else name
