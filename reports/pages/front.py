"""The front page: can a reader rely on the paper?"""

import shlex
from collections import Counter

from reports.charts.drawing import figure_of
from reports.charts.series import Series, every_series, is_violated, main_series
from reports.charts.sides import deviation_chart, sides_chart
from reports.components import dependency_graph, statement_table
from reports.output.site import Site
from reports.pages import bandit
from reports.wording.commands import chosen_options
from reports.wording.text import Record, name_of
from reports.wording.verdicts import shown_verdict

_GROUPS = {
    "paper": "The paper's statements",
    "user": "Your claims",
    "repair": "Repaired statements",
    "ours": "Sharper bounds",
    "rival": "Rival bounds",
}


def add_page(site: Site, page: str) -> None:
    claims = site.results["claims"]
    groups = {origin: group for origin in _GROUPS if (group := [c for c in claims if c["origin"] == origin])}
    main, paper = groups.get("paper") or claims, groups.get("paper", [])
    proved = [claim for claim in main if claim["verdict"] == "proved"]
    site.page(
        page,
        "index.html",
        own_data=bandit.first_screen(site),
        paper=paper,
        chosen_options=shlex.join(chosen_options(site.results)),
        main=main,
        by_id={claim["id"]: claim for claim in claims},
        verdicts=Counter(map(shown_verdict, main)),
        standings=Counter(claim.get("standing") for claim in proved),
        mended=[c["id"] for c in proved if c["origin"] == "paper" and statement_table.printed_proof(c) != "sound"],
        groups={_GROUPS[origin]: group for origin, group in groups.items()},
        kinds=Counter(erratum["kind"] for erratum in site.results.get("errata") or () if erratum["kind"] != "remark"),
        lead=_lead(site, main),
        graph=_graph(paper),
        rows={claim["id"]: statement_table.row_of(claim) for claim in claims},
        csv=site.download("verdicts.csv", statement_table.as_csv(claims)),
        latex=site.download("verdicts.tex", statement_table.as_latex(claims)),
    )


def lead_of(claim: Record) -> Series | None:
    """The curve that would stand for the claim here: its counterexample, if it has one."""
    return max(main_series(claim, every_series(claim)), key=is_violated, default=None)


def _lead(site: Site, claims: list[Record]) -> Record | None:
    """Lemma 1's tail, or else a counterexample, or else the first curve."""
    drawn = [claim for claim in claims if claim["lead"]]
    if not drawn:
        return None
    claim = min(drawn, key=lambda c: ((c["id"], c["origin"]) != ("lemma1", "paper"), c["verdict"] != "refuted"))
    series, name = claim["lead"], name_of(claim["id"])
    chart = deviation_chart(series) or sides_chart(series)
    chart.title = f"{name[:30]}: {', '.join(chart.title.splitlines())}"[:80]
    caption = f"{name}'s tail against its bound." if series.part["probability"] else f"The two sides of {name}."
    if (claim["id"], claim["origin"]) == ("lemma1", "paper") and series.part["probability"]:
        caption += " The tail is the probability that the k-th largest of n draws exceeds its mean by that deviation."
    return site.figure("front", figure_of(chart), caption) | {"scale": chart.y.kind}


def _graph(claims: list[Record]) -> Record | None:
    ids = {claim["id"] for claim in claims}
    needs = {c["id"]: [name for name in (c["proof"] or {}).get("depends_on", ()) if name in ids] for c in claims}
    if not any(needs.values()):
        return None
    labels = {name: dependency_graph.label(name_of(name)) for name in ids}
    return dependency_graph.drawing(needs)._asdict() | {
        "box": (dependency_graph.WIDTH, dependency_graph.HEIGHT),
        "labels": labels,
    }
