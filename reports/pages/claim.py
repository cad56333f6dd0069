"""The page of one claim."""

from collections import Counter
from collections.abc import Iterable

from reports.charts.drawing import figure_of
from reports.charts.pictures import pictures
from reports.charts.series import Series, every_series, main_series, series_through, urgency
from reports.components import case_table
from reports.components.notation import symbols_of
from reports.components.picker import add_picker, link_to
from reports.output import exports
from reports.output.site import Site
from reports.pages.claim_looseness import heat_table
from reports.pages.claim_views import choice_of, menus_of, views_of
from reports.wording import commands
from reports.wording.looseness import factor, spreads
from reports.wording.text import UNSETTLED, Record, evidence, is_worst_violation_known, telling_case

_ROWS_SHOWN = 150


def add_page(site: Site, claim: Record) -> None:
    name = site.links[claim["id"]].removesuffix(".html")
    every = every_series(claim)
    main = main_series(claim, every)
    telling = telling_case(claim)
    cases = _most_telling(claim["cases"], telling)
    failures, plots = _figures(site, name, claim, main)

    def link(case: Record | None) -> str | None:
        series = series_through(case, every)
        return link_to(choice_of(series)) if series else None

    site.page(
        site.links[claim["id"]],
        "claim.html",
        claim=claim,
        symbols=symbols_of(claim),
        part_verdicts=_part_verdicts(claim),
        errata=[erratum for erratum in site.results.get("errata") or () if claim["id"] in erratum["claims"]],
        cited_but_false=_cited_but_false(claim, site.results.get("errata") or ()),
        has_complements=any("complement_bound" in case.get("details", ()) for case in claim["cases"]),
        evidence=Counter(case["evidence"] for case in claim["cases"] if case["outcome"] not in UNSETTLED),
        simulated=sum("simulated" in case for case in claim["cases"]),
        lower_estimates=sum(case.get("b_is_lower_estimate", False) for case in claim["cases"]),
        chosen_options=commands.chosen_options(site.results),
        telling=telling,
        is_worst_known=is_worst_violation_known(claim),
        telling_link=link(telling),
        telling_ratio=_ratio(telling, claim),
        spreads={
            unit: spread | {"link": link(_at_best(claim, unit, spread))} for unit, spread in spreads(claim).items()
        },
        failures=failures,
        plots=plots,
        picker=_picker(site, name, claim, every, _first(main, telling)),
        curves=Counter(series.part["name"] for series in every),
        heat=[heat for part in claim["parts"] if (heat := heat_table(claim["cases"], part))],
        cases=cases,
        case_links=list(map(link, cases)),
        columns=case_table.columns(cases, claim["parts"]),
        csv=site.large_download(f"claim-{name}.csv", _csv(claim["cases"])),
        command=commands.for_the_claim(claim, site.results),
    )


def _part_verdicts(claim: Record) -> dict[str, str]:
    """Of a refuted claim with several parts: which are refuted, and which are proved all the same."""
    if claim["verdict"] != "refuted" or len(claim["parts"]) == 1 or claim["forced"]:
        return {}
    violations = [case for case in claim["cases"] if case["outcome"] == "violated"]
    derivations = (claim["proof"] or {}).get("derivations", ())
    derived = {derivation["name"] for derivation in derivations if derivation["standing"] == "derived"}
    proved = derived - {case["part"] for case in violations}
    refuted = {case["part"] for case in violations if case["evidence"] in ("certified", "symbolic")}
    return dict.fromkeys(proved, "proved") | dict.fromkeys(refuted, "refuted")


def _cited_but_false(claim: Record, errata: Iterable[Record]) -> dict[str, str]:
    """Of a derived claim: the false statements that its printed proof uses, each with the id of its erratum.

    The kernel lets a derivation use only what is itself derived, so the claim's own does not rest on a false part.
    """
    if claim["verdict"] != "proved" or claim.get("standing") != "derived":
        return {}
    used_in_print = claim["proof"].get("depends_on", ())
    false = (erratum for erratum in errata if erratum["kind"] == "false statement")
    return {name: erratum["id"] for erratum in false for name in erratum["claims"] if name in used_in_print}


def _most_telling(cases: list[Record], telling: Record | None) -> list[Record]:
    """The case that the page names comes first."""
    return sorted(cases, key=lambda case: (case != telling, urgency(case)))[:_ROWS_SHOWN]


def _ratio(case: Record | None, claim: Record) -> str | None:
    if case is None:
        return None
    cell = case_table.ratio_of(case, claim["parts"])
    return None if cell.key is None else cell.text


def _at_best(claim: Record, unit: str, spread: Record) -> Record | None:
    """A case that has the least looseness in this unit."""
    holding = (case for case in claim["cases"] if case["outcome"] == "holds" and case["part"] in spread["parts"])
    return next((case for case in holding if factor(case, unit) == spread["least"]), None)


def _first(main: list[Series], telling: Record | None) -> Series | None:
    """The curve that the page opens on: a counterexample, or else a typical one."""
    if telling and telling["outcome"] == "violated":
        return series_through(telling, main)
    return next(iter(main), None)


def _picker(site: Site, name: str, claim: Record, every: list[Series], first: Series | None) -> Record | None:
    views = views_of(claim, site.results, every)
    return add_picker(site, name, menus_of(claim, every), views, choice_of(first) if first else {})


def _figures(site: Site, name: str, claim: Record, main: list[Series]) -> tuple[list[Record], list[Record]]:
    """Those of counterexamples, and those that stand in for the picker where scripts do not run."""
    failures: list[Record] = []
    others: list[Record] = []
    for number, picture in enumerate(pictures(claim, main), start=1):
        caption = f"{picture.caption}: {', '.join(picture.chart.title.splitlines())}."
        figure = site.figure(f"claim-{name}-{number}", figure_of(picture.chart), caption)
        if picture.shows_violation:
            failures.append(figure)
        else:
            others.append(figure)
    return failures, others


def _csv(cases: list[Record]) -> bytes:
    names = list(dict.fromkeys(name for case in cases for name in case["params"]))
    own = (
        "value",
        "value_is_ceiling",
        "bound",
        "looseness",
        "outcome",
        "evidence",
        "reason",
        "replay",
        "b_is_lower_estimate",
    )
    simulated = ("method", "trials", "hits", "estimate", "low", "high")
    factors = ("radius", "radius_factor", "sample_factor", "sample_factor_is_capped")
    ends = ("value_low", "value_high", "bound_low", "bound_high")
    estimated = ("value_is_estimate", "bound_is_estimate")
    rows = (
        [
            case["part"],
            case["dist"],
            *map(case["params"].get, names),
            *map((case | {"evidence": evidence(case)}).get, own),
            *map(case.get("simulated", {}).get, simulated),
            *map(case.get, factors),
            *case.get("value_interval", (None, None)),
            *case.get("bound_interval", (None, None)),
            *map(case.get, estimated),
        ]
        for case in cases
    )
    return exports.to_csv(["part", "dist", *names, *own, *simulated, *factors, *ends, *estimated], rows)
