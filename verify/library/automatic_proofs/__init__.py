"""Deriving a user's claim from the library. The work is done in the helper process.

The tactics are a finite list, and Z3 gets a fixed count of work for each question, so the outcome does not depend on
the machine. That count leaves out the size of Z3's numbers, so there is a limit of processor time behind it.
"""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from bounds.formulas.symbolic.time_limits import OutOfTime, Unfinished, prepare, within
from simulations.storage import proof_cache
from verify.claims import ASSUMPTION_1, Claim
from verify.library.stored import derivation_from
from verify.results.proofs import Derivation

DEFAULT_SECONDS = 20
MAX_SECONDS = 600
_SECONDS_TO_CHECK = 120

Ending = Literal["derived", "not found", "not expressible", "out of time", "failed"]


class Attempt(NamedTuple):
    """How an attempt at a proof ended. Only `not found` means that every tactic ran and none worked.

    A claim is `not expressible` if the kernel has no formula for it, as for a class wider than Assumption 1.
    """

    ending: Ending
    derivations: list[Derivation] | None = None
    reason: str | None = None


def get_ready(claim: Claim) -> None:
    """Load the library beside the search, so that the attempt need not wait for it."""
    if ASSUMPTION_1 in claim.assumes and not proof_cache.has(_cache_inputs(claim, DEFAULT_SECONDS)):
        prepare(f"{__name__}.plans")


def attempt(claim: Claim, seconds: float = DEFAULT_SECONDS) -> Attempt:
    """The limit is on finding a derivation of each part. The kernel's check then takes what it needs."""
    if ASSUMPTION_1 not in claim.assumes:
        return Attempt("not expressible", reason="the kernel knows only laws that meet Assumption 1")
    return proof_cache.cached(
        _cache_inputs(claim, seconds),
        lambda: _attempt(replace(claim, routes=(), constant=None), seconds),
        restore=_attempt_from,
        is_final=lambda outcome: outcome.ending not in ("out of time", "failed"),
    )


def _cache_inputs(claim: Claim, seconds: float) -> object:
    """What the outcome depends on. The file that the claim was read from is no part of that."""
    return "attempt", replace(claim, routes=(), constant=None, command=None), seconds


def _attempt_from(stored: list[Any]) -> Attempt:
    ending, derivations, reason = stored
    return Attempt(ending, None if derivations is None else [derivation_from(one) for one in derivations], reason)


def _attempt(plain: Claim, seconds: float) -> Attempt:
    try:
        within(_SECONDS_TO_CHECK, _load, task="loading the library of proofs")
        failure = within(seconds, _find, plain, task="the attempt at a proof")
        if failure:
            return failure
        derivations = within(_SECONDS_TO_CHECK, _check, plain, task="checking a proof")
    except Unfinished as error:
        return Attempt("out of time" if isinstance(error, OutOfTime) else "failed", reason=str(error))
    if derivations is None:
        return Attempt("failed", reason="the kernel did not accept what a tactic offered")
    return Attempt("derived", derivations)


def _load() -> None:
    import verify.library.automatic_proofs.plans  # noqa: F401


def _find(claim: Claim) -> Attempt | None:
    """None if a tactic offers a derivation of each part."""
    from verify.library.automatic_proofs.plans import plan
    from verify.proofs.formulas import Refused
    from verify.proofs.statements import statement

    for part in claim.parts:
        try:
            statement(claim, part)
        except Refused as refusal:
            return Attempt("not expressible", reason=str(refusal))
        if plan(claim, part) is None:
            return Attempt("not found")
    return None


def _check(claim: Claim) -> list[Derivation] | None:
    """Tactics are not trusted, so the kernel's fact is compared with a fresh reading of the claim."""
    from verify.library.automatic_proofs.plans import plan
    from verify.proofs.records import derivation
    from verify.proofs.statements import statement
    from verify.proofs.tactics.lemmas import derives_exactly

    derivations = []
    for part in claim.parts:
        lemma = plan(claim, part)
        if lemma is None or not derives_exactly(lemma, statement(claim, part)):
            return None
        derivations.append(derivation(lemma))
    return derivations
