"""An erratum, and the computations that can stand as its witness or as the check of its repair."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any

from reports.typesetting.plain_text import plain_prose
from simulations.storage import proof_cache
from verify.library import get_claim
from verify.library.audit import proof_status_of
from verify.library.errata.sides import Formula, one_case
from verify.proofs.audit.decide import Decision, decide, was_cut_short
from verify.proofs.audit.steps import Holds
from verify.results.proofs import CheckedFormula

FALSE, PROOF, SLIP, OVERSTATED = "false statement", "faulty proof", "slip of the pen", "overstatement"
REMARK = "remark"
"""A note of ours on something that the paper has right. It is not an erratum, and is never counted as one."""


@dataclass(frozen=True)
class Evidence:
    """Whether a computation came out as the erratum says, on what footing, and its figures."""

    confirmed: bool
    evidence: str
    detail: str
    replay: str | None = None


Check = Callable[[], Evidence]


@dataclass(frozen=True)
class Erratum:
    """`printed` restates the paper. `claims` are the statements in which, or in whose proof, it occurs.

    `where` is its short name and `place` its full one. `summary` says in one line what it is about. `printed`,
    `problem`, `effect` and `repair` may hold LaTeX between dollar signs.
    `as_printed` must fail at its witness, and `as_repaired` must hold. For a remark, `as_printed` is what a reader
    might wrongly infer. `witness` and `repaired` are whatever else is computed for each.
    """

    id: str
    kind: str
    where: str
    claims: tuple[str, ...]
    _: KW_ONLY
    place: str
    tex_line: int
    summary: str
    printed: str
    as_printed: Formula
    problem: str
    witness: Check | None = None
    effect: str
    repair: str
    as_repaired: Formula | None = None
    repaired: Check | None = None


def _decision(step: Holds) -> Decision:
    fields = proof_cache.cached(
        ("step", step), lambda: asdict(decide(step)), is_final=lambda _: not was_cut_short(step)
    )
    return Decision(**fields)


def _named(step: Holds) -> str:
    return f"step {step.name} ({step.text.removesuffix('.')})"


def refuted(step: Holds) -> Check:
    """The step fails, at a point."""

    def check() -> Evidence:
        decision = _decision(step)
        point = ", ".join(f"{name} = {value}" for name, value in (decision.witness or {}).items()) or "every point"
        return Evidence(decision.status == "refuted", "certified", f"{_named(step)} is {decision.status} at {point}")

    return check


def established(step: Holds) -> Check:
    """The step holds for all values."""

    def check() -> Evidence:
        decision = _decision(step)
        return Evidence(
            decision.status == "established", "symbolic", f"{_named(step)} is {decision.status} ({decision.by})"
        )

    return check


def proved(name: str) -> Check:
    """The kernel derives every part of the claim."""

    def check() -> Evidence:
        standing = proof_status_of(get_claim(name))
        return Evidence(
            standing == "derived",
            "derived by the kernel",
            f"{name} is derived" if standing == "derived" else f"{name} is not derived ({standing})",
            f"python -m verify steps {name}",
        )

    return check


def outcome(expected: str, name: str, **options: Any) -> Check:
    """One case of a claim has this outcome, certified."""

    def check() -> Evidence:
        case = one_case(name, **options)
        point = ", ".join(f"{key} = {value}" for key, value in case.params.items())
        figures = case.reason or f"left side {'at most ' * case.value_is_ceiling}{case.value}, bound {case.bound}"
        detail = f"{name}, {case.dist}, {point}: {case.outcome} ({figures})"
        evidence = "exact" if case.outcome == "inapplicable" and case.evidence == "none" else case.evidence
        return Evidence(case.outcome == expected and evidence != "numeric", evidence, detail, case.replay)

    return check


def every(*checks: Check) -> Check:
    """All of the checks."""
    return lambda: together([check() for check in checks])


def together(found: Sequence[Evidence]) -> Evidence:
    """All of the findings as one. None at all confirm nothing."""
    evidence = " and ".join(dict.fromkeys(kind for item in found for kind in item.evidence.split(" and ")))
    replay = next((item.replay for item in found if item.replay), None)
    confirmed = bool(found) and all(item.confirmed for item in found)
    return Evidence(confirmed, evidence, "; ".join(item.detail for item in found), replay)


def of_sides(formula: CheckedFormula, should_hold: bool) -> Evidence:
    """Whether the formula came out as it should at its witness, on evidence that is not merely numeric."""
    detail = f"at {plain_prose(formula.at)}, the left side is {formula.left.text} and the right is {formula.right.text}"
    confirmed = formula.holds is should_hold and formula.evidence not in ("numeric", "none")
    return Evidence(confirmed, formula.evidence, detail, formula.replay)
