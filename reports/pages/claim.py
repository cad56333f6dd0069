"""The page of one claim: its statement, its curves, what was checked, its proof, and its cases.

A claim has one or more inequalities, its *parts*. A *case* is a part checked at one point, and a *series* is a curve of
a part along one parameter. The *picker* is a row of menus that chooses a curve to show. A claim is *derived* if the
proof kernel accepted our formal proof of it, which may differ from the paper's *printed* proof.

This module fills claim.html, which includes the templates claim_*.html and proof.html. It reads the claim's whole
record, which `reports.records` outlines: chiefly `parts`, `cases`, `curves`, `verdict` and `proof`. From the rest of
the results it reads `errata`, and the `inputs` and `seed` that its commands repeat.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from reports.charts.drawing import figure_of
from reports.charts.pictures import pictures
from reports.charts.series import Series, every_series, main_series, series_through
from reports.components import case_table
from reports.components.notation import symbols_of
from reports.components.picker import Choice, add_picker, link_to
from reports.output.site import SavedFigure, Site
from reports.pages.claim_csv import cases_as_csv
from reports.pages.claim_looseness import heat_table
from reports.pages.claim_views import choice_of, menus_of, views_of
from reports.records import (
    RIGOROUS,
    UNSETTLED,
    Record,
    featured_case,
    importance,
    is_judged_by_complements,
    proof_status,
)
from reports.wording import commands
from reports.wording.looseness import LoosenessSummary, factor_of, summaries_by_unit
from reports.wording.text import is_worst_violation_known

_MOST_CASES_SHOWN = 150
"""The page's table has at most this many cases. Its download has all of them."""


class _Figures(NamedTuple):
    """The figures that are saved as files."""

    of_counterexamples: list[SavedFigure]
    others: list[SavedFigure]
    """These stand in for the picker where scripts do not run."""


def add_page(site: Site, claim: Record) -> None:
    page = site.links[claim["id"]]
    stem = page.removesuffix(".html")
    cases = claim["cases"]
    errata = site.results.get("errata") or ()
    featured = featured_case(claim)
    shown_cases = _cases_to_show(cases, featured)
    looseness = summaries_by_unit(claim)

    all_series = every_series(claim)
    main = main_series(claim, all_series)
    figures = _add_figures(site, stem, claim, main)
    views = views_of(claim, site.results, all_series)
    picker = add_picker(site, stem, menus_of(claim, all_series), views, _opening_choice(main, featured))

    def link_to_curve(case: Record | None) -> str | None:
        series = series_through(case, all_series)
        return link_to(choice_of(series)) if series else None

    site.page(
        page,
        "claim.html",
        claim=claim,
        # The head of the page, and the statement
        chosen_options=commands.chosen_options(site.results),
        errata=[erratum for erratum in errata if claim["id"] in erratum["claims"]],
        cited_but_false=_cited_but_false(claim, errata),
        symbols=symbols_of(claim),
        part_verdicts=_part_verdicts(claim),
        # The worst violation, or else the tightest case
        featured=featured,
        featured_link=link_to_curve(featured),
        featured_ratio=_ratio_text(featured, claim),
        is_worst_known=is_worst_violation_known(claim),
        # Figures
        counterexample_figures=figures.of_counterexamples,
        other_figures=figures.others,
        picker=picker,
        curve_counts=Counter(series.part["name"] for series in all_series),
        # What was checked
        evidence_counts=Counter(case["evidence"] for case in cases if case["outcome"] not in UNSETTLED),
        simulated_count=sum(1 for case in cases if "simulated" in case),
        lower_estimate_count=sum(1 for case in cases if case.get("b_is_lower_estimate")),
        has_complements=any(map(is_judged_by_complements, cases)),
        # Looseness
        looseness_by_unit=looseness,
        least_loose_links={
            unit: link_to_curve(_least_loose_case(cases, unit, summary)) for unit, summary in looseness.items()
        },
        heat_tables=[table for part in claim["parts"] if (table := heat_table(cases, part))],
        # The table of cases
        cases=shown_cases,
        case_links=list(map(link_to_curve, shown_cases)),
        columns=case_table.columns(shown_cases, claim["parts"]),
        csv=site.large_download(f"claim-{stem}.csv", cases_as_csv(cases)),
        command=commands.for_the_claim(claim, site.results),
    )


def _part_verdicts(claim: Record) -> dict[str, str]:
    """Say which parts of a refuted claim are `refuted`, and which are `proved` all the same, by their names.

    It is empty for any other claim, for one with a single part, and if the assumptions were waived (`forced`).
    """
    if claim["verdict"] != "refuted" or len(claim["parts"]) == 1 or claim["forced"]:
        return {}
    violations = [case for case in claim["cases"] if case["outcome"] == "violated"]
    derivations = (claim["proof"] or {}).get("derivations", ())
    derived = {derivation["name"] for derivation in derivations if derivation["standing"] == "derived"}
    proved = derived - {case["part"] for case in violations}
    refuted = {case["part"] for case in violations if case["evidence"] in RIGOROUS}
    return dict.fromkeys(proved, "proved") | dict.fromkeys(refuted, "refuted")


def _cited_but_false(claim: Record, errata: Iterable[Record]) -> dict[str, str]:
    """Return the false statements that a derived claim's printed proof uses, each with the id of its erratum.

    The kernel lets a derivation use only what is itself derived, so the claim's derivation does not rest on a false
    part, and the page says so. There is no such assurance for a claim that is not derived, so the result is then empty.
    """
    if claim["verdict"] != "proved" or proof_status(claim) != "derived":
        return {}
    used_in_print = claim["proof"].get("depends_on", ())
    false_statements = (erratum for erratum in errata if erratum["kind"] == "false statement")
    return {name: erratum["id"] for erratum in false_statements for name in erratum["claims"] if name in used_in_print}


def _cases_to_show(cases: list[Record], featured: Record | None) -> list[Record]:
    """Return the cases that matter most, beginning with the one that the page names."""
    return sorted(cases, key=lambda case: (case != featured, importance(case)))[:_MOST_CASES_SHOWN]


def _ratio_text(case: Record | None, claim: Record) -> str | None:
    """Write the ratio of a case's sides as the table does. None means that it has none, or that there is no case."""
    if case is None:
        return None
    cell = case_table.ratio_of(case, claim["parts"])
    return None if cell.key is None else cell.text


def _least_loose_case(cases: list[Record], unit: str, summary: LoosenessSummary) -> Record | None:
    """Return a case that has the summary's least factor in this unit, or None if none has."""
    holding = (case for case in cases if case["outcome"] == "holds" and case["part"] in summary["parts"])
    return next((case for case in holding if factor_of(case, unit) == summary["least"]), None)


def _opening_choice(main: list[Series], featured: Record | None) -> Choice:
    """Choose the curve that the picker opens on: a counterexample, or else a typical one, if there is any."""
    if featured and featured["outcome"] == "violated":
        series = series_through(featured, main)
    else:
        series = next(iter(main), None)
    return choice_of(series) if series else {}


def _add_figures(site: Site, stem: str, claim: Record, main: list[Series]) -> _Figures:
    figures = _Figures([], [])
    for number, picture in enumerate(pictures(claim, main), start=1):
        caption = f"{picture.caption}: {', '.join(picture.chart.title.splitlines())}."
        figure = site.figure(f"claim-{stem}-{number}", figure_of(picture.chart), caption)
        if picture.shows_violation:
            figures.of_counterexamples.append(figure)
        else:
            figures.others.append(figure)
    return figures
