"""Show the results of checking some claims.

A *claim* is one or more inequalities, and a *case* is one of them at one law and one value of each parameter. A case's
*looseness* is the factor by which the bound exceeds the truth, in one of the `UNITS`.

One claim is shown in three sections: its statement, its verdict with what that rests on, and its cases. Several claims
are each shown in that way if any is a user's or was searched. Otherwise they are built in, and get tables instead,
since each has a command of its own.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

from reports.wording.counts import outcomes, place_of
from reports.wording.looseness import UNITS, medians_in_brief, summaries_by_unit
from reports.wording.sides import disagreement
from reports.wording.verdicts import MEANINGS
from reports.wording.wrapping import WIDTH
from verify.cli.views.cases import MAX_CASES_SHOWN, possible_counterexample, show_cases, show_worst_violation
from verify.cli.views.statements import show_statement
from verify.cli.views.terminal import print_table, say, say_item, say_labelled
from verify.cli.views.verdicts import PRINTED_PROOF_MEANINGS, show_time_limits, show_verdict, verdict_in_words
from verify.results.claims import ClaimResult, StatedName
from verify.results.record import Json

_PROOF_STATUS_MEANINGS = {
    "derived": "every part is derived by machine from textbook rules",
    "cited": "it is itself one of those rules",
    "argued": "one link of its derivation is missing",
    "none": "a part has no derivation",
}
"""What each status of our own proof means. A *part* is one inequality, and a *derivation* is its checked proof."""

_SIMULATION_OF_SIDE = {"value": "simulated", "bound": "simulated_bound"}
"""The keys of a case's left and right side, each with the key of its simulation."""


def show_results(results: Sequence[ClaimResult]) -> None:
    """Print the results of one command."""
    if len(results) == 1:
        _show_in_full(results[0], explained=[])
    elif any(result.statement.origin == "user" or result.search for result in results):
        _show_each_in_full(results)
    else:
        _show_overview(results)


def warn_of_disagreements(claims: Iterable[Json]) -> None:
    """Say loudly, on standard error, where a simulation contradicts a computed value.

    This takes the JSON of each `ClaimResult`, because that is all that a stored report has.
    """
    for claim in claims:
        contradicted = [
            (case, side, case[key])
            for case in claim["cases"]
            for side, key in _SIMULATION_OF_SIDE.items()
            if key in case and not case[key].get("agrees", True)
        ]
        if contradicted:
            warning = f"TOOLKIT FAILURE in {claim['id']}: do not trust this run, and please report it."
            say(warning, "bold red", error=True)
        for case, side, simulated in contradicted[:MAX_CASES_SHOWN]:
            say(f"{place_of(case)}: {disagreement(case, side, simulated)}", first="  ", rest="    ", error=True)


def _show_in_full(result: ClaimResult, explained: Collection[StatedName]) -> None:
    show_statement(result, explained)
    say()
    show_verdict(result)
    show_cases(result)


def _show_each_in_full(results: Sequence[ClaimResult]) -> None:
    """Show each claim, and then a table of the verdicts. A name is explained again only if its meaning changes."""
    latest_meanings: dict[str, StatedName] = {}
    for result in results:
        _show_in_full(result, latest_meanings.values())
        latest_meanings |= {entry.name: entry for entry in result.statement.notation or ()}
        say()
        say("─" * WIDTH, "dim")
        say()
    print_table(("claim", "verdict"), [(result.id, verdict_in_words(result)) for result in results], prose="claim")


def _show_overview(results: Sequence[ClaimResult]) -> None:
    """Show a table of verdicts and one of cases, and then each claim that has a violation or may have one."""
    _show_table_of_verdicts(results)
    say()
    _show_table_of_cases(results)
    for result in results:
        show_time_limits(result.time_limits, prefix=f"{result.id}: ")
    for result in results:
        doubt = possible_counterexample(result)
        if result.violations or doubt:
            say()
            say(f"{result.id}: {result.statement.title}", "bold")
            show_worst_violation(result)
            if doubt:
                say(doubt)
    say()
    say("For a claim's statement, hypotheses and tightest cases: python -m verify CLAIM")


def _show_table_of_verdicts(results: Sequence[ClaimResult]) -> None:
    """Show each claim's verdict and the status of its proofs, and then what the words in the table mean."""
    ids = [result.id for result in results]
    verdicts = [verdict_in_words(result) for result in results]
    our_proofs = [result.standing for result in results]
    papers_proofs = [result.proof.as_printed if result.proof else None for result in results]
    rows = zip(ids, verdicts, our_proofs, papers_proofs, strict=True)
    print_table(("claim", "verdict", "our proof", "the paper's proof"), rows)
    say()
    for verdict in dict.fromkeys(verdicts):
        say(f"{verdict}: {MEANINGS[verdict]}", rest="  ")
    _explain_column("Our proof", our_proofs, _PROOF_STATUS_MEANINGS)
    _explain_column("The paper's proof", papers_proofs, PRINTED_PROOF_MEANINGS)


def _explain_column(title: str, cells: Collection[str | None], meanings: Mapping[str, str]) -> None:
    words_used = [word for word in meanings if word in cells]
    if words_used:
        say(title, "bold")
        for word in words_used:
            say_item(f"{word}: {meanings[word]}")


def _show_table_of_cases(results: Sequence[ClaimResult]) -> None:
    """Show each claim's counts of outcomes and its median looseness, and then what the units of looseness mean."""
    medians = [medians_in_brief(summaries_by_unit(result.to_json())) for result in results]
    rows = [(result.id, outcomes(result.counts), median) for result, median in zip(results, medians, strict=True)]
    print_table(("claim", "cases", "median looseness"), rows, prose="cases")
    say()
    words_used = " ".join(medians).split()
    say_labelled([(f"{unit}:", meaning) for unit, meaning in UNITS.items() if unit in words_used], indent="")
