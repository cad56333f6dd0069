"""Claims' results as one Matplotlib figure, for `--plot` and `ClaimResult.plot`."""

import io
from collections.abc import Callable, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from reports.charts import theme
from reports.charts.drawing import panels
from reports.charts.pictures import pictures
from reports.charts.series import every_series, main_series
from reports.wording.counts import outcomes
from reports.wording.text import Record, name_of
from reports.wording.verdicts import known_to_be_false

MOST_CURVES = 12
"""A result that has no more curves than this gets a panel for each."""

_PNG_DPI = 200
_NO_DATE: dict[str, Record] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


class Plotted(NamedTuple):
    """A claim's record, and a function that traces its curves: of each part the main ones, and so many others."""

    claim: Record
    trace: Callable[[int], Sequence[Record]]


class NotebookFigure(Figure):
    """A figure that a notebook shows, although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        return as_file(self, "png")


def figure_of_claims(claims: Sequence[Plotted]) -> Figure:
    """A panel for each curve. A claim with many has, of each part, a typical curve and the tightest."""
    charts, notes = [], []
    for claim, trace in claims:
        are_few = len(every_series(claim)) * len(claims) <= MOST_CURVES
        traced = claim | {"curves": trace(MOST_CURVES if are_few else 0)}
        every = every_series(traced)
        chosen = every if are_few else main_series(traced, every)
        own = [picture.chart for picture in pictures(traced, chosen)]
        charts += own
        notes += _notes(claim, len(own), len(chosen), len(every))
    with theme.style():
        return panels(charts, NotebookFigure(), " ".join(notes))


def _notes(claim: Record, charts: int, chosen: int, curves: int) -> list[str]:
    """What a reader of the figure alone could otherwise get wrong."""
    name, notes = name_of(claim["id"]), []
    if not charts:
        notes.append(f"{name} has no case with two sides to draw. Its cases: {outcomes(claim['counts'])}.")
        notes += [f"In the first, {case['reason']}." for case in claim["cases"][:1] if case.get("reason")]
    if chosen < curves:
        notes.append(f"{name}: {chosen} of {curves:,} curves are shown, a typical one and the tightest of each part.")
    if claim["forced"]:
        notes.append(f"The assumptions of {name} were waived.")
    if not claim["counts"]["violated"]:
        checked = {case["part"] for case in claim["cases"]}
        false_parts = (part["name"] for part in known_to_be_false(claim["parts"], claim["proof"]))
        notes += [f"Part “{part}” of {name} is false in other cases." for part in false_parts if part in checked]
    return notes


def as_file(figure: Figure, kind: str) -> bytes:
    """The figure as `svg`, `pdf` or `png`, the same bytes every time."""
    buffer = io.BytesIO()
    with theme.style():
        figure.savefig(buffer, format=kind, dpi=_PNG_DPI, metadata=_NO_DATE[kind])
    return buffer.getvalue()
