"""Claims' results as one Matplotlib figure, for `--plot` and `ClaimResult.plot`.

A *curve* (in the code, a `Series`) is both sides of one *part* (inequality) of a claim, along one parameter. `pictures`
makes a `Chart` of each curve, a second chart of a violated one, and a scatter plot for a part with no curve. Each chart
is drawn as one *panel* of the figure.

Of a claim with many curves, only the *main* ones are drawn: for each part a typical curve, and the one that is nearest
to failing, or fails worst. The figure may be passed on without the result, so a footnote says what it leaves out.
"""

import io
from collections.abc import Callable, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from reports.charts import theme
from reports.charts.drawing import panels
from reports.charts.pictures import pictures
from reports.charts.series import every_series, main_series
from reports.records import Record
from reports.wording.counts import outcomes
from reports.wording.text import name_of
from reports.wording.verdicts import known_to_be_false

MOST_CURVES = 12
"""The claims of a figure share this equally. A claim with no more curves than its share has all of them drawn.

It does not limit the number of panels, since any other claim still has its main curves drawn.
"""

_PNG_DPI = 200
_NO_DATE: dict[str, Record] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
"""For each format, the metadata that keeps Matplotlib from writing the current date."""


class Plotted(NamedTuple):
    """A claim to plot."""

    claim: Record
    trace: Callable[[int], Sequence[Record]]
    """A function that computes smooth curves: for each part the main ones, and up to this many others."""


class NotebookFigure(Figure):
    """A figure that a notebook shows, although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        return as_file(self, "png")


def figure_of_claims(claims: Sequence[Plotted]) -> Figure:
    """Draw each claim's curves: all of them if they fit its share of `MOST_CURVES`, and else the main ones."""
    charts = []
    notes = []
    for claim, trace in claims:
        shows_every_curve = len(every_series(claim)) * len(claims) <= MOST_CURVES
        traced = claim | {"curves": trace(MOST_CURVES if shows_every_curve else 0)}
        all_series = every_series(traced)
        shown = all_series if shows_every_curve else main_series(traced, all_series)
        charts_of_claim = [picture.chart for picture in pictures(traced, shown)]
        charts += charts_of_claim
        notes += _notes(claim, has_charts=bool(charts_of_claim), shown=len(shown), curves=len(all_series))
    with theme.style():
        return panels(charts, NotebookFigure(), " ".join(notes))


def _notes(claim: Record, has_charts: bool, shown: int, curves: int) -> list[str]:
    """Return sentences on what a reader of the figure alone could get wrong. It has `shown` of the claim's `curves`."""
    name = name_of(claim["id"])
    notes = []
    if not has_charts:
        notes.append(f"{name} has no case with two sides to draw. Its cases: {outcomes(claim['counts'])}.")
        notes += [f"In the first, {case['reason']}." for case in claim["cases"][:1] if case.get("reason")]
    if shown < curves:
        notes.append(f"{name}: {shown} of {curves:,} curves are shown, a typical one and the tightest of each part.")
    if claim["forced"]:
        notes.append(f"The assumptions of {name} were waived.")
    if not claim["counts"]["violated"]:
        checked = {case["part"] for case in claim["cases"]}
        false_parts = (part["name"] for part in known_to_be_false(claim["parts"], claim["proof"]))
        notes += [f"Part “{part}” of {name} is false in other cases." for part in false_parts if part in checked]
    return notes


def as_file(figure: Figure, kind: str) -> bytes:
    """Return the figure as a file of the kind `svg`, `pdf` or `png`, with no date or random id in it."""
    buffer = io.BytesIO()
    with theme.style():
        figure.savefig(buffer, format=kind, dpi=_PNG_DPI, metadata=_NO_DATE[kind])
    return buffer.getvalue()
