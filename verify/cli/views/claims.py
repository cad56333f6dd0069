"""Claim results in the terminal: the statement, then the verdict and what it rests on, then the cases."""

from reports.wording.counts import outcomes, place_of
from reports.wording.looseness import UNITS, in_brief, spreads
from reports.wording.sides import disagreement
from reports.wording.verdicts import MEANINGS, shown_verdict
from verify.cli.views.cases import FEW, possible_counterexample, show_cases, show_worst_violation
from verify.cli.views.statements import show_list, show_statement
from verify.cli.views.terminal import say, say_labelled, table
from verify.cli.views.verdicts import PRINTED_PROOFS, show_time_limits, show_verdict
from verify.results.record import Json

__all__ = ["show_claims", "show_list", "warn_of_disagreements"]

_STANDINGS = {
    "derived": "every part is derived by machine from textbook rules",
    "cited": "it is itself one of those rules",
    "argued": "one link of its derivation is missing",
    "none": "a part has no derivation",
}


def show_claims(body: Json) -> None:
    claims = body["claims"]
    if len(claims) == 1:
        _show_one(claims[0], explained=[])
    elif any(claim["origin"] == "user" or claim["search"] for claim in claims):
        _show_each(claims)
    else:
        _show_overview(claims)


def warn_of_disagreements(body: Json) -> None:
    """Say loudly, on standard error, where simulation contradicts a computed value."""
    for claim in body["claims"]:
        wrong = [
            (case, side, key)
            for case in claim["cases"]
            for side, key in (("value", "simulated"), ("bound", "simulated_bound"))
            if not case.get(key, {}).get("agrees", True)
        ]
        if wrong:
            say(
                f"TOOLKIT FAILURE in {claim['id']}: do not trust this run, and please report it.",
                "bold red",
                error=True,
            )
        for case, side, key in wrong[:FEW]:
            say(f"{place_of(case)}: {disagreement(case, side, case[key])}", first="  ", rest="    ", error=True)


def _show_one(claim: Json, explained: list[Json]) -> None:
    show_statement(claim, explained)
    say()
    show_verdict(claim)
    show_cases(claim)


def _show_each(claims: list[Json]) -> None:
    """The claims of a file in full, and then their verdicts together."""
    explained: list[Json] = []
    for claim in claims:
        _show_one(claim, explained)
        notation = claim.get("notation", [])
        redefined = {entry["name"] for entry in notation}
        explained = [entry for entry in explained if entry["name"] not in redefined] + notation
        say()
        say("─" * 80, "dim")
        say()
    table(("claim", "verdict"), [(claim["id"], shown_verdict(claim)) for claim in claims], prose="claim")


def _show_overview(claims: list[Json]) -> None:
    """Built-in claims, each of which has a command that shows it in full."""
    printed = [(claim["proof"] or {}).get("as_printed") for claim in claims]
    verdicts, standings = [shown_verdict(claim) for claim in claims], [claim["standing"] for claim in claims]
    ids = [claim["id"] for claim in claims]
    table(("claim", "verdict", "our proof", "the paper's proof"), zip(ids, verdicts, standings, printed, strict=True))
    say()
    for verdict in dict.fromkeys(verdicts):
        say(f"{verdict}: {MEANINGS[verdict]}", rest="  ")
    for title, words, meanings in (
        ("Our proof", standings, _STANDINGS),
        ("The paper's proof", printed, PRINTED_PROOFS),
    ):
        if used := [word for word in meanings if word in words]:
            say(title, "bold")
            for word in used:
                say(f"{word}: {meanings[word]}", first="  ", rest="    ")
    say()
    _show_counts(claims)
    for claim in claims:
        show_time_limits(claim, f"{claim['id']}: ")
    for claim in claims:
        if claim["counts"]["violated"] or possible_counterexample(claim):
            say()
            say(f"{claim['id']}: {claim['title']}", "bold")
            show_worst_violation(claim)
            for remark in possible_counterexample(claim):
                say(remark)
    say()
    say("For a claim's statement, hypotheses and tightest cases: python -m verify CLAIM")


def _show_counts(claims: list[Json]) -> None:
    rows = [(claim["id"], outcomes(claim["counts"]), in_brief(spreads(claim))) for claim in claims]
    table(("claim", "cases", "median looseness"), rows, prose="cases")
    say()
    used = {word for *_, looseness in rows for word in looseness.split()}
    say_labelled(((f"{unit}:", meaning) for unit, meaning in UNITS.items() if unit in used), indent="")
