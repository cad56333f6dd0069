"""What a failed assertion says: the inequality, the point, both sides, and how to see it again."""

from collections.abc import Mapping

from reports.sides import comparison, disagreement, side_text
from verify.api.statements import describe
from verify.claims import Bandits, Claim, FiniteSpaces
from verify.results.cases import Case
from verify.results.claims import ClaimResult

_EVIDENCE = {
    "certified": "certified, in ball arithmetic",
    "symbolic": "symbolic, from exact values",
    "numeric": "numeric: floating point shows it, and it is not certified",
    "simulated": "simulated: the whole confidence interval breaks the claim",
}


def violation(claim: Claim, case: Case) -> str:
    """For a case that breaks the claim, or that would if it lay inside `where`."""
    part = next(part for part in describe(claim).parts if part.name == case.part)
    record = case.to_json()
    lines = {"claim": part.get("text") or part.latex, **_place(claim, case)}
    if case.outcome == "violated":
        lines |= {
            "left side": side_text(record, "value"),
            "right side": side_text(record, "bound"),
            "so": comparison(record, part.relation or "<="),
            "evidence": _EVIDENCE.get(case.evidence, case.evidence),
        }
    if case.reason:
        lines["note"] = case.reason
    if part.erratum:
        lines["erratum"] = f"python -m verify errata {part.erratum}"
    verb = "fails" if case.outcome == "violated" else "may fail"
    return _message(f"{_name(claim, case)} {verb}", lines) + f"\nreplay: {_replay(claim, case)}"


def simulation_disagrees(claim: Claim, case: Case) -> str:
    """For a case in which two of the toolkit's own routes to a value differ."""
    sides = (("left side", "value", case.simulated), ("right side", "bound", case.simulated_bound))
    lines = {
        label: disagreement(case.to_json(), side, simulated)
        for label, side, simulated in sides
        if simulated and not simulated["agrees"]
    }
    headline = f"simulation contradicts a computed value of {_name(claim, case)}, which is a fault in this toolkit"
    return _message(headline, _place(claim, case) | lines)


def why_not_a_pass(claim: Claim, result: ClaimResult) -> str:
    """For a result that has no violation."""
    for case in result.cases:
        if case.shows_violation:
            return violation(claim, case)
        if case.disagrees:
            return simulation_disagrees(claim, case)
    counts = ", ".join(f"{count:,} {outcome}" for outcome, count in result.counts.items() if count)
    lines = {"cases": counts or "none"}
    if result.counts["vacuous"]:
        lines["vacuous"] = "the bound says nothing there, as when it puts a probability below 2"
    if reason := next((case.reason for case in result.cases if case.reason), None):
        lines["reason"] = reason
    return _message(f"{result.id} is {result.verdict}, which is not a pass", lines)


def _message(headline: str, lines: Mapping[str, str]) -> str:
    width = max(map(len, lines)) + 1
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
    return case.replay or "-"
