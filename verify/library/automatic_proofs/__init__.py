"""Trying to derive a user's claim automatically, from the lemmas in `verify.library.derivations`.

`attempt_proof` takes a claim and returns a derivation (a machine-checked proof) of each part (one inequality), or says
why there is none. It has two stages. First `proof_search` tries a finite list of tactics, with the lemmas assumed. Then
the kernel (the proof checker) checks what was found, lemmas and all, and the formula that it accepts is compared with
the claim. So the search is not trusted: a bug in it can only lose a proof. The lemmas are about laws that meet the
paper's Assumption 1: a hazard rate that never falls and starts above 0.

The solver Z3 gets a fixed count of its own steps for each question, so the machine's speed does not change its answers.
That count leaves out the size of Z3's numbers, so there is also a limit of processor time. A slower machine can reach
that limit and end `out of time`, which is why that ending is never cached. The work is done in a second process that
can be stopped. Only that process imports the kernel and the lemmas, which are slow to load.
"""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from bounds.formulas.symbolic.time_limits import OutOfTime, Unfinished, preload_in_helper, within
from simulations.storage import proof_cache
from verify.claims import ASSUMPTION_1, Claim
from verify.library.stored_proofs import derivation_from
from verify.results.proofs import Derivation

DEFAULT_SECONDS = 20
"""The processor time that the search gets by default. No limit here bears on the truth of a proof that is found."""

MAX_SECONDS = 600
"""The most time for the search that a user may ask for."""

_SECONDS_TO_CHECK = 120
"""The processor time for loading the lemmas, and again for the kernel's check. Neither counts against the search."""

Ending = Literal["derived", "not found", "not expressible", "out of time", "failed"]


class Attempt(NamedTuple):
    """How an attempt at a proof ended, with a derivation of each part if it is `derived`, or else perhaps a reason.

    Only `not found` means that every tactic ran and none worked. A claim is `not expressible` if the kernel has no
    formula for it, as for a class of laws that is wider than Assumption 1.
    """

    ending: Ending
    derivations: list[Derivation] | None = None
    reason: str | None = None


def preload_lemmas(claim: Claim) -> None:
    """Have the helper process start to load the lemmas, if `attempt_proof` will need them. This does not wait."""
    if ASSUMPTION_1 in claim.assumes and not proof_cache.has(_cache_inputs(claim, DEFAULT_SECONDS)):
        preload_in_helper(f"{__name__}.proof_search")


def attempt_proof(claim: Claim, seconds: float = DEFAULT_SECONDS) -> Attempt:
    """Try to derive every part of a claim, or read the outcome of an earlier try from the proof cache.

    `seconds` limits the search for the derivations. The kernel's check of them has a limit of its own.
    """
    if ASSUMPTION_1 not in claim.assumes:
        return Attempt("not expressible", reason="the kernel knows only laws that meet Assumption 1")
    # A stored proof is not checked again. It is found only under the same inputs, source code and version of Z3, so it
    # is what the kernel would accept now.
    return proof_cache.cached(
        _cache_inputs(claim, seconds),
        lambda: _attempt(replace(claim, routes=(), constant=None), seconds),
        restore=_attempt_from,
        is_final=lambda outcome: outcome.ending not in ("out of time", "failed"),
    )


def _cache_inputs(claim: Claim, seconds: float) -> tuple[str, Claim, float]:
    """Return all that the outcome depends on.

    That leaves out the claim's printed proofs (`routes`), the symbol that `tighten` varies (`constant`), and the
    command line that names the claim or its file.
    """
    return "attempt", replace(claim, routes=(), constant=None, command=None), seconds


def _attempt_from(stored: list[Any]) -> Attempt:
    """Rebuild an `Attempt` from the JSON list that the proof cache holds."""
    ending, derivations, reason = stored
    if derivations is not None:
        derivations = list(map(derivation_from, derivations))
    return Attempt(ending, derivations, reason)


def _attempt(claim: Claim, seconds: float) -> Attempt:
    """Load, search and check in the helper process, each under its own limit of time."""
    try:
        within(_SECONDS_TO_CHECK, _load, task="loading the library of proofs")
        failure = within(seconds, _search, claim, task="the attempt at a proof")
        if failure:
            return failure
        derivations = within(_SECONDS_TO_CHECK, _check, claim, task="checking a proof")
    except Unfinished as error:
        return Attempt("out of time" if isinstance(error, OutOfTime) else "failed", reason=str(error))
    if derivations is None:
        return Attempt("failed", reason="the kernel did not accept what a tactic offered")
    return Attempt("derived", derivations)


# These three run in the helper process, where `find_derivation` remembers what it found from one to the next.


def _load() -> None:
    import verify.library.automatic_proofs.proof_search  # noqa: F401


def _search(claim: Claim) -> Attempt | None:
    """Return why the attempt fails, or None if a tactic offers a derivation of each part."""
    from verify.library.automatic_proofs.proof_search import find_derivation
    from verify.proofs.formulas import Refused
    from verify.proofs.statements import statement

    for part in claim.parts:
        try:
            statement(claim, part)
        except Refused as refusal:
            return Attempt("not expressible", reason=str(refusal))
        if find_derivation(claim, part) is None:
            return Attempt("not found")
    return None


def _check(claim: Claim) -> list[Derivation] | None:
    """Return the checked derivation of each part, or None if the kernel does not accept one of them.

    Tactics are not trusted, so the kernel's fact is compared with a fresh reading of the claim.
    """
    from verify.library.automatic_proofs.proof_search import find_derivation
    from verify.proofs.records import derivation_record
    from verify.proofs.statements import statement
    from verify.proofs.tactics.lemmas import derives_exactly

    derivations = []
    for part in claim.parts:
        lemma = find_derivation(claim, part)
        if lemma is None or not derives_exactly(lemma, statement(claim, part)):
            return None
        derivations.append(derivation_record(lemma))
    return derivations
