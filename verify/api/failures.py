"""What a failed assertion says: the inequality, the point, both sides, and how to see the failure again."""

from collections.abc import Mapping

from reports.wording.counts import outcomes
from reports.wording.sides import comparison, disagreement, side_text
from reports.wording.verdicts import EVIDENCE, MEANINGS
from verify.api.statements import describe
from verify.checking.points import own_parameters
from verify.claims import Bandits, Claim, FiniteSpaces
from verify.library import is_built_in
from verify.results.cases import Case
from verify.results.claims import ClaimResult


def of_case(claim: Claim, case: Case) -> str | None:
    """Why the case fails a test, if it does. One that decides nothing is no failure."""
    if case.disagrees:
        return _disagreement(claim, case)
    return _violation(claim, case) if case.shows_violation else None


def of_result(claim: Claim, result: ClaimResult) -> str | None:
    """A fault in the toolkit comes first, then the worst violation, and then one that may lie outside `where`."""
    fault = next((case for case in result.cases if case.disagrees), None)
    possible = next((case for case in result.cases if case.shows_violation), None)
    case = fault or result.worst_violation or possible
    return of_case(claim, case) if case else None


def not_a_pass(result: ClaimResult) -> str:
    """For a result in which nothing fails, and too little holds."""
    lines = {"meaning": MEANINGS[result.verdict], "cases": outcomes(result.counts)}
    if reasons := [case.reason for case in result.cases if case.reason]:
        lines["reason"] = reasons[0]
    return _message(f"{result.id} is {result.verdict}, which is not a pass", lines)


def _violation(claim: Claim, case: Case) -> str:
    """For a case that breaks the claim, or that would if it were known to lie inside `where`."""
    part = next(part for part in describe(claim).parts if part.name == case.part)
    lines = {"claim": part.text or part.latex, **_place(claim, case)}
    record = case.to_json()
    if case.outcome == "violated":
        headline = f"{_name(claim, case)} fails: {comparison(record, part.relation or '<=')}"
        lines["left side"], lines["right side"] = side_text(record, "value"), side_text(record, "bound")
        lines["evidence"] = f"{case.evidence} ({EVIDENCE[case.evidence]})"
    else:
        headline = f"{_name(claim, case)} may fail"
    if case.reason:
        lines["note"] = case.reason
    if part.erratum and is_built_in(claim):
        lines["erratum"] = f"python -m verify errata {part.erratum}"
    return f"{_message(headline, lines)}\nreplay: {_replay(claim, case)}"


def _disagreement(claim: Claim, case: Case) -> str:
    """For a case in which two of the toolkit's own routes to a value differ."""
    lines = _place(claim, case)
    if case.simulated and not case.simulated.agrees:
        lines["left side"] = disagreement(case.to_json(), "value", case.simulated)
    if case.simulated_bound and not case.simulated_bound.agrees:
        lines["right side"] = disagreement(case.to_json(), "bound", case.simulated_bound)
    headline = f"a fault in this toolkit, not in {_name(claim, case)}: simulation contradicts a computed value"
    return _message(headline, lines)


def _message(headline: str, lines: Mapping[str, str]) -> str:
    width = max(map(len, lines)) + len(":")
    return "\n".join([headline, *(f"  {label + ':':<{width}} {text}" for label, text in lines.items())])


def _name(claim: Claim, case: Case) -> str:
    return f"{claim.id} (part {case.part})" if len(claim.parts) > 1 else claim.id


def _place(claim: Claim, case: Case) -> dict[str, str]:
    nouns: dict[type, str] = {Bandits: "environment", FiniteSpaces: "finite space"}
    lines = {nouns.get(type(claim.setting), "distribution"): case.dist}
    if case.params:
        lines["at"] = ", ".join(f"{name} = {value}" for name, value in case.params.items())
    return lines


def _replay(claim: Claim, case: Case) -> str:
    """A command, if one names this claim and this distribution. An edited copy of a built-in claim has none."""
    if case.replay and (claim.origin == "user" or is_built_in(claim)):
        return case.replay
    arguments = ", ".join(f"{name}={value!r}" for name, value in _arguments(claim, case).items())
    return f"verify.check(claim, {arguments})"


def _arguments(claim: Claim, case: Case) -> dict[str, object]:
    """Those of `verify.check` that give this one case."""
    part = next(part for part in claim.parts if part.name == case.part)
    arguments: dict[str, object] = {"part": part.name}
    if isinstance(claim.setting, Bandits):
        arguments["arms"] = case.dist.split()
    elif isinstance(claim.setting, FiniteSpaces):
        arguments["space"] = int(case.dist.removeprefix("space "))
    else:
        arguments["dist"] = case.dist
    own = own_parameters(part)
    standard = {*claim.setting.shape, *(symbol.name for symbol in part.ranges)} - own
    for name, value in case.params.items():
        if name in standard:
            arguments["lam" if name == "lambda" else name] = value
    if free := {name: value for name, value in case.params.items() if name in own}:
        arguments["free"] = free
    return arguments
