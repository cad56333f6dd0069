"""The front page, which says whether a reader can rely on the paper: the findings, one figure, and every verdict.

The paper is Zhang and Ong's. A *claim* is a statement that was checked, and its *printed proof* is the paper's own. A
*series* is a curve of a claim's two sides along one parameter.

This module fills index.html, which includes the templates index_*.html. It reads the results' `claims` as
`reports.render.without_cases` leaves them, and the sections `errata` and `bandit`. The templates also quote the
sections `qsar` and `reproduction`. The findings are about the *main claims*: the paper's if the report has any, and
else all.
"""

import shlex
from collections import Counter
from typing import NamedTuple

from reports.charts.drawing import figure_of
from reports.charts.series import Series, every_series, main_series
from reports.charts.sides import deviation_chart, sides_chart
from reports.components import dependency_graph, statement_table
from reports.output.site import SavedFigure, Site
from reports.pages import bandit
from reports.records import Record, proof_status
from reports.wording.commands import chosen_options
from reports.wording.errata import REMARK
from reports.wording.text import name_of
from reports.wording.verdicts import shown_verdict

_HEADINGS = {
    "paper": "The paper's statements",
    "user": "Your claims",
    "repair": "Repaired statements",
    "ours": "Sharper bounds",
    "rival": "Rival bounds",
}
"""The heading of each table of statements, by the `origin` of its claims, in the order of the page."""

# The most characters in the figure's title, and in the claim's name within that title.
_LONGEST_TITLE = 80
_LONGEST_NAME = 30


class _FeaturedFigure(NamedTuple):
    figure: SavedFigure
    has_stretched_axis: bool


class _Graph(NamedTuple):
    """What index_graph.html draws."""

    drawing: dependency_graph.Drawing
    labels: dict[str, str]
    """The text in each statement's box, by its id."""
    box_width: int = dependency_graph.BOX_WIDTH
    box_height: int = dependency_graph.BOX_HEIGHT


def add_page(site: Site, page: str) -> None:
    claims = site.results["claims"]
    by_origin = {origin: [claim for claim in claims if claim["origin"] == origin] for origin in _HEADINGS}
    paper = by_origin["paper"]
    main_claims = paper or claims
    proved = [claim for claim in main_claims if claim["verdict"] == "proved"]
    errata = site.results.get("errata") or ()
    site.page(
        page,
        "index.html",
        own_data=bandit.first_screen(site),
        chosen_options=shlex.join(chosen_options(site.results)),
        paper=paper,
        main_claims=main_claims,
        by_id={claim["id"]: claim for claim in claims},
        # The findings
        verdict_counts=Counter(map(shown_verdict, main_claims)),
        proof_status_counts=Counter(map(proof_status, proved)),
        proved_despite_gap=[claim for claim in proved if _has_gap_in_print(claim)],
        erratum_counts=Counter(erratum["kind"] for erratum in errata if erratum["kind"] != REMARK),
        featured_figure=_add_featured_figure(site, main_claims),
        # The statements
        groups={_HEADINGS[origin]: group for origin, group in by_origin.items() if group},
        rows={claim["id"]: statement_table.row_of(claim) for claim in claims},
        graph=_graph(paper),
        csv=site.download("verdicts.csv", statement_table.as_csv(claims)),
        latex=site.download("verdicts.tex", statement_table.as_latex(claims)),
    )


def featured_series(claim: Record) -> Series | None:
    """Return the curve that would stand for a claim here: a violated one, or else its first. None if it has none."""
    return max(main_series(claim, every_series(claim)), key=Series.is_violated, default=None)


def _has_gap_in_print(claim: Record) -> bool:
    """Whether this is a claim of the paper whose printed proof is absent, or was not found to be sound."""
    return claim["origin"] == "paper" and statement_table.printed_proof(claim) != "sound"


def _is_lemma1(claim: Record) -> bool:
    """Whether this is the paper's Lemma 1, and not a user's claim with its id."""
    return bool(claim["id"] == "lemma1" and claim["origin"] == "paper")


def _add_featured_figure(site: Site, claims: list[Record]) -> _FeaturedFigure | None:
    """Draw Lemma 1's tail, or else a counterexample, or else the first curve. None means that no claim has a curve."""
    with_curves = [claim for claim in claims if claim["featured_series"]]
    if not with_curves:
        return None
    claim = max(with_curves, key=lambda claim: (_is_lemma1(claim), claim["verdict"] == "refuted"))
    series = claim["featured_series"]
    name = name_of(claim["id"])
    chart = deviation_chart(series) or sides_chart(series)
    chart.title = f"{name[:_LONGEST_NAME]}: {', '.join(chart.title.splitlines())}"[:_LONGEST_TITLE]
    caption = f"{name}'s tail against its bound." if series.part["probability"] else f"The two sides of {name}."
    if _is_lemma1(claim) and series.part["probability"]:
        caption += " The tail is the probability that the k-th largest of n draws exceeds its mean by that deviation."
    return _FeaturedFigure(site.figure("front", figure_of(chart), caption), chart.y.kind == "stretched")


def _graph(claims: list[Record]) -> _Graph | None:
    """Lay out which of these claims' printed proofs use which. None means that none uses another."""
    ids = {claim["id"] for claim in claims}
    needs = {}
    for claim in claims:
        used = (claim["proof"] or {}).get("depends_on", ())
        needs[claim["id"]] = [claim_id for claim_id in used if claim_id in ids]
    if not any(needs.values()):
        return None
    labels = {claim_id: dependency_graph.label(name_of(claim_id)) for claim_id in ids}
    return _Graph(dependency_graph.drawing(needs), labels)
