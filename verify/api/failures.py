"""The messages of the `AssertionError`s that `assert_holds` and `verify.testing.assert_case` raise.

A *case* is one inequality of a claim, called a *part*, at one point: a law (or a set of arms, or a finite probability
space) and a value of each parameter. A case, or a result with many cases, goes in. Text comes out: a headline, labelled
lines with the inequality, the point and both sides, and a way to see the failure again. The cases are already decided,
and nothing is computed here.
"""

from collections.abc import Mapping

from reports.wording.counts import outcomes
from reports.wording.sides import comparison, disagreement, side_text
from reports.wording.verdicts import EVIDENCE, MEANINGS
from verify.api.statements import statement_of
from verify.checking.points import own_parameters
from verify.claims import Bandits, Claim, FiniteSpaces, Setting
from verify.library import is_built_in
from verify.results.cases import Case
from verify.results.claims import ClaimResult

_POPULATION_NOUNS: dict[type[Setting], str] = {Bandits: "environment", FiniteSpaces: "finite space"}
"""What a case's `dist` is called in the settings where it is not a distribution."""


def message_for_case(claim: Claim, case: Case) -> str | None:
    """Return why the case fails a test, or None if it does not. A case that decides nothing is not a failure."""
    if case.disagrees:
        return _disagreement_message(claim, case)
    if case.shows_violation:
        return _violation_message(claim, case)
    return None


def message_for_result(claim: Claim, result: ClaimResult) -> str | None:
    """Return the message for the most serious failure among the cases, or None if no case fails.

    A fault in this toolkit comes first, then the worst violation, and then a failure at a point that is not known to
    meet `where`, the condition under which the claim is made.
    """
    fault = next((case for case in result.cases if case.disagrees), None)
    possible_violation = next((case for case in result.cases if case.shows_violation), None)
    case = fault or result.worst_violation or possible_violation
    return message_for_case(claim, case) if case else None


def message_for_too_little_evidence(result: ClaimResult) -> str:
    """Return the message for a result in which no case fails, but too few hold for a pass."""
    lines = {"meaning": MEANINGS[result.verdict], "cases": outcomes(result.counts)}
    reasons = [case.reason for case in result.cases if case.reason]
    if reasons:
        lines["reason"] = reasons[0]
    return _laid_out(f"{result.id} is {result.verdict}, which is not a pass", lines)


def _violation_message(claim: Claim, case: Case) -> str:
    """Return the message for a case that breaks the claim, or would if it were known to lie inside `where`."""
    part = next(part for part in statement_of(claim).parts if part.name == case.part)
    lines = {"claim": part.text or part.latex, **_lines_about_the_point(claim, case)}
    if case.outcome == "violated":
        record = case.to_json()
        headline = f"{_name_of_part(claim, case)} fails: {comparison(record, part.relation or '<=')}"
        lines["left side"] = side_text(record, "value")
        lines["right side"] = side_text(record, "bound")
        lines["evidence"] = f"{case.evidence} ({EVIDENCE[case.evidence]})"
    else:
        headline = f"{_name_of_part(claim, case)} may fail"
    if case.reason:
        lines["note"] = case.reason
    if part.erratum and is_built_in(claim):
        lines["erratum"] = f"python -m verify errata {part.erratum}"
    return f"{_laid_out(headline, lines)}\nreplay: {_replay(claim, case)}"


def _disagreement_message(claim: Claim, case: Case) -> str:
    """Return the message for a case in which a simulation contradicts a computed side."""
    lines = _lines_about_the_point(claim, case)
    if case.simulated and not case.simulated.agrees:
        lines["left side"] = disagreement(case.to_json(), "value", case.simulated)
    if case.simulated_bound and not case.simulated_bound.agrees:
        lines["right side"] = disagreement(case.to_json(), "bound", case.simulated_bound)
    headline = f"a fault in this toolkit, not in {_name_of_part(claim, case)}: simulation contradicts a computed value"
    return _laid_out(headline, lines)


def _laid_out(headline: str, lines: Mapping[str, str]) -> str:
    """Put each labelled line under the headline, with the texts aligned.

    >>> print(_laid_out("It fails", {"at": "n = 2", "left side": "1.25"}))
    It fails
      at:        n = 2
      left side: 1.25
    """
    width = max(len(label) for label in lines) + len(":")
    aligned = [f"  {label + ':':<{width}} {text}" for label, text in lines.items()]
    return "\n".join([headline, *aligned])


def _name_of_part(claim: Claim, case: Case) -> str:
    """Return the claim's id, with the name of the case's part if the claim has several."""
    return f"{claim.id} (part {case.part})" if len(claim.parts) > 1 else claim.id


def _lines_about_the_point(claim: Claim, case: Case) -> dict[str, str]:
    """Return labelled lines for the case's law, arms or space, and for its parameters."""
    noun = _POPULATION_NOUNS.get(type(claim.setting), "distribution")
    lines = {noun: case.dist}
    if case.params:
        lines["at"] = ", ".join(f"{name} = {value}" for name, value in case.params.items())
    return lines


def _replay(claim: Claim, case: Case) -> str:
    """Return a shell command that checks the case again, or a Python call if no command can name the claim and its law.

    An edited copy of a built-in claim keeps the original's command, which would check the wrong statement.
    """
    command_names_this_claim = claim.origin == "user" or is_built_in(claim)
    if case.replay and command_names_this_claim:
        return case.replay
    arguments = ", ".join(f"{name}={value!r}" for name, value in _arguments_of_check(claim, case).items())
    return f"verify.check(claim, {arguments})"


def _arguments_of_check(claim: Claim, case: Case) -> dict[str, object]:
    """Return the keyword arguments with which `verify.check` gives this one case."""
    part = next(part for part in claim.parts if part.name == case.part)
    arguments: dict[str, object] = {"part": part.name}
    if isinstance(claim.setting, Bandits):
        arguments["arms"] = case.dist.split()
    elif isinstance(claim.setting, FiniteSpaces):
        arguments["space"] = int(case.dist.removeprefix("space "))
    else:
        arguments["dist"] = case.dist

    # A built-in parameter has its own keyword: those of `shape`, such as n and k, and the part's, such as gamma. A
    # parameter that the claim itself declares goes in `free`.
    declared = own_parameters(part)
    built_in = {*claim.setting.shape, *(symbol.name for symbol in part.ranges)} - declared
    for name, value in case.params.items():
        if name in built_in:
            arguments["lam" if name == "lambda" else name] = value
    free = {name: value for name, value in case.params.items() if name in declared}
    if free:
        arguments["free"] = free
    return arguments
