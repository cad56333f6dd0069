"""All that is known about the proofs of a claim, as one `Proof` record.

A claim is a statement, and each of its inequalities is a *part*. The kernel is the proof checker, and a *derivation* is
a proof written for it. The record joins two checks:

- The proof status comes from the kernel (`proof_status.py`). From the weakest, it is `none`, `argued`, `cited` or
  `derived`, and a claim has that of its weakest part. The records call it `standing`. It alone can make a claim
  `proved`.
- The audit of the paper's printed proof (`verify.proofs.audit`) says which of the printed steps hold. A *route* is
  the list of steps for one part. A step that cites another statement relies on that statement's proof status.

Both are slow, so the results go through the proof cache.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from simulations.storage import proof_cache
from verify.claims import Claim, Part
from verify.library import claim_ids, get_claim, is_built_in
from verify.library.stored_proofs import proof_from
from verify.proofs.audit.auditor import Auditor
from verify.proofs.audit.steps import Uses
from verify.results.proofs import PROOF_STATUSES, STATUSES_THAT_PROVE, CheckedRoute, CheckedStep, Derivation, Proof


def _is_proved(appeal: Uses) -> bool:
    """Whether the part that a printed step appeals to is derived or cited, whatever its own printed proof is like."""
    claim = get_claim(appeal.claim)
    part = next(part for part in claim.parts if part.name == appeal.part)
    return _derivation(claim, part).standing in STATUSES_THAT_PROVE


_AUDITOR = Auditor(claim_ids(), get_claim, _is_proved)
tally = _AUDITOR.tally  # counts the printed steps beneath some claims
is_final = _AUDITOR.is_final  # whether no printed step beneath a claim ran out of time


def audit(claim: Claim) -> Proof | None:
    """Return what is known of the claim's proofs, or None if it has neither a derivation nor any printed steps.

    This uses only the derivations that the library records, and for a user's claim with no printed steps it does not
    look for one. `automatic_proofs` searches for a new one.
    """
    if is_built_in(claim):
        return _audit_of_built_in(claim.id, proof_cache.folder())
    if not claim.routes and claim.origin == "user":
        return None
    return _cached("audit", claim, _audit_of_other_claim)


def proof_status_of(claim: Claim) -> str:
    """Return the proof status of the claim's weakest part, without auditing its printed proof."""
    return proof_cache.cached(
        ("standing", replace(claim, routes=(), constant=None)),
        lambda: _weakest_status(_derivation(claim, part) for part in claim.parts),
    )


def proof_record(claim: Claim, derivations: list[Derivation]) -> Proof:
    """Audit the claim's printed proof, and return that in one record with what the kernel made of each part."""
    printed = _AUDITOR.audit(claim)
    proof_status = _weakest_status(derivations)
    outlines = [_outline(derivation) for derivation in derivations if derivation.standing == "derived"]
    used_by_derivations = {step.uses for route in outlines for step in route.steps if step.uses} - {claim.id}
    if proof_status in STATUSES_THAT_PROVE:
        status = "sound"
    elif printed.as_printed is None or printed.as_printed == "sound":
        status = "incomplete"  # printed steps alone never make a proof
    else:
        status = printed.as_printed
    return Proof(
        status=status,
        as_printed=printed.as_printed,
        depends_on=printed.depends_on if printed.as_printed else sorted(used_by_derivations),
        routes=[*printed.routes, *outlines],
        standing=proof_status,
        derivations=derivations,
    )


def _cached(kind: str, claim: Claim, work_out: Callable[[Claim], Proof | None]) -> Proof | None:
    """Return `work_out(claim)` through the proof cache, which does not keep it if a printed step ran out of time."""
    return proof_cache.cached(
        (kind, replace(claim, constant=None)),
        lambda: work_out(claim),
        restore=proof_from,
        is_final=lambda proof: is_final(claim),
    )


@cache
def _audit_of_built_in(claim_id: str, cache_folder: Path | None) -> Proof | None:
    """Return the record for a built-in claim, and keep it in memory.

    The folder is an argument so that what was read from one cache is not given for another, or for none.
    """
    return _cached("audit beside the paper", get_claim(claim_id), _audit_compared_with_the_paper)


def _audit_compared_with_the_paper(claim: Claim) -> Proof:
    from verify.library.proof_status import compared_with_the_paper

    return proof_record(claim, [compared_with_the_paper(claim, _derivation(claim, part)) for part in claim.parts])


def _audit_of_other_claim(claim: Claim) -> Proof | None:
    proof = proof_record(claim, [_derivation(claim, part) for part in claim.parts])
    return proof if proof.routes or proof.standing != "none" else None


def _derivation(claim: Claim, part: Part) -> Derivation:
    from verify.library.proof_status import derivation_of  # the kernel is slow to load, and most users' claims skip it

    return derivation_of(claim, part)


def _weakest_status(derivations: Iterable[Derivation]) -> str:
    return min((derivation.standing for derivation in derivations), key=PROOF_STATUSES.index, default="none")


def _outline(derivation: Derivation) -> CheckedRoute:
    """Return a derivation in the form of a printed proof: the parts of claims that it rests on, and its conclusion."""
    steps = []
    for lemma_name in derivation.lemmas:
        claim_id, _, _ = lemma_name.partition(" (")  # the lemma for a part is named "claim (part)"
        if claim_id in claim_ids():
            steps.append(CheckedStep(name=lemma_name, uses=claim_id, status="sound"))
    text = f"{len(derivation.lines)} lines, from {len(derivation.lemmas)} lemmas and {len(derivation.rules)} rules."
    # The very last line may only show that the terms are defined.
    stating_the_goal = [line for line in derivation.lines if line.formula == derivation.shows]
    conclusion = (stating_the_goal or derivation.lines)[-1]
    steps.append(
        CheckedStep(
            name="derivation", status="established", text=text, latex=conclusion.latex, given="", by="the kernel"
        )
    )
    return CheckedRoute(part=derivation.name, kind="ours", status="sound", with_repairs="sound", steps=steps)
