"""The general kinds of check that can confirm an erratum or its repair.

A `Check` is a computation that has not been run yet, so that listing the errata costs nothing. The functions here make
one from a step of a printed proof, from a claim's derivation (its proof, which the kernel checks), or from one case of
a claim (one of its inequalities, for one law and one value of each parameter). `witnesses.py` has the checks that serve
only one erratum.

A check is confirmed only by the very result that it expects. One that is undecided, or that rests only on
floating-point (`numeric`) evidence, confirms nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from reports.typesetting.plain_text import plain_prose
from simulations.storage import proof_cache
from verify.library import get_claim
from verify.library.audit import proof_status_of
from verify.library.errata.sides import one_case
from verify.proofs.audit.decide import Decision, decide, was_cut_short
from verify.proofs.audit.steps import Holds
from verify.results.proofs import CheckedFormula


@dataclass(frozen=True)
class Evidence:
    """The result of a check."""

    confirmed: bool
    """Whether the computation came out as the erratum says."""
    evidence: str
    """What that rests on, such as `certified` or `symbolic`. Several kinds are joined by "and"."""
    detail: str
    """What was found, in words and figures."""
    replay: str | None = None
    """A shell command that repeats the computation, if there is one."""


Check = Callable[[], Evidence]


def refuted(step: Holds) -> Check:
    """Return the check that a step of a printed proof is false at some point."""

    def check() -> Evidence:
        decision = _decision(step)
        if decision.witness:
            point = ", ".join(f"{name} = {value}" for name, value in decision.witness.items())
        else:
            point = "every point"
        return Evidence(decision.status == "refuted", "certified", f"{_named(step)} is {decision.status} at {point}")

    return check


def established(step: Holds) -> Check:
    """Return the check that a step holds for all values of its symbols."""

    def check() -> Evidence:
        decision = _decision(step)
        detail = f"{_named(step)} is {decision.status} ({decision.by})"
        return Evidence(decision.status == "established", "symbolic", detail)

    return check


def _decision(step: Holds) -> Decision:
    """Decide a step through the proof cache, which does not keep a decision that a time limit cut short."""
    fields = proof_cache.cached(
        ("step", step), lambda: asdict(decide(step)), is_final=lambda _: not was_cut_short(step)
    )
    return Decision(**fields)


def _named(step: Holds) -> str:
    """Return how a step is referred to in a sentence: its name, and then its text in brackets."""
    return f"step {step.name} ({step.text.removesuffix('.')})"


def proved(claim_id: str) -> Check:
    """Return the check that the kernel derives every part of a claim."""

    def check() -> Evidence:
        status = proof_status_of(get_claim(claim_id))
        is_derived = status == "derived"
        detail = f"{claim_id} is derived" if is_derived else f"{claim_id} is not derived ({status})"
        return Evidence(is_derived, "derived by the kernel", detail, f"python -m verify steps {claim_id}")

    return check


def outcome(expected: str, claim_id: str, **options: Any) -> Check:
    """Return the check that one case of a claim has this outcome, on more than numeric evidence.

    `options` are those of `Request.read`, and must pick out a single case.
    """

    def check() -> Evidence:
        case = one_case(claim_id, **options)
        point = ", ".join(f"{name} = {value}" for name, value in case.params.items())
        qualifier = "at most " if case.value_is_ceiling else ""
        figures = case.reason or f"left side {qualifier}{case.value}, bound {case.bound}"
        detail = f"{claim_id}, {case.dist}, {point}: {case.outcome} ({figures})"
        was_ruled_out_without_computing = case.outcome == "inapplicable" and case.evidence == "none"
        evidence = "exact" if was_ruled_out_without_computing else case.evidence
        return Evidence(case.outcome == expected and evidence != "numeric", evidence, detail, case.replay)

    return check


def every(*checks: Check) -> Check:
    """Return the check that all of these come out as they should."""
    return lambda: combined([check() for check in checks])


def combined(findings: Sequence[Evidence]) -> Evidence:
    """Return several findings as one, which is confirmed if there is at least one and all of them are."""
    kinds = [kind for finding in findings for kind in finding.evidence.split(" and ")]
    replays = [finding.replay for finding in findings if finding.replay]
    return Evidence(
        confirmed=bool(findings) and all(finding.confirmed for finding in findings),
        evidence=" and ".join(dict.fromkeys(kinds)),
        detail="; ".join(finding.detail for finding in findings),
        replay=replays[0] if replays else None,
    )


def evidence_of_sides(formula: CheckedFormula, should_hold: bool) -> Evidence:
    """Return whether a formula came out as it should at its witness, on more than numeric evidence."""
    detail = f"at {plain_prose(formula.at)}, the left side is {formula.left.text} and the right is {formula.right.text}"
    is_as_expected = formula.holds is should_hold  # an undecided formula confirms nothing
    is_rigorous = formula.evidence not in ("numeric", "none")
    return Evidence(is_as_expected and is_rigorous, formula.evidence, detail, formula.replay)
