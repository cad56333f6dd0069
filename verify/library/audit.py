"""The standing of a claim, from the kernel, beside the audit of its printed proof."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from simulations.storage import proof_cache
from verify.claims import Claim, Part
from verify.library import claim_ids, get_claim, is_built_in
from verify.library.stored import proof_from
from verify.proofs.audit.auditor import Auditor
from verify.proofs.audit.steps import Uses
from verify.results.proofs import PROVING, STANDINGS, CheckedRoute, CheckedStep, Derivation, Proof


def _is_proved(step: Uses) -> bool:
    claim = get_claim(step.claim)
    return _derivation(claim, next(part for part in claim.parts if part.name == step.part)).standing in PROVING


_AUDITOR = Auditor(claim_ids(), get_claim, _is_proved)
tally = _AUDITOR.tally
is_final = _AUDITOR.is_final


def audit(claim: Claim) -> Proof | None:
    """What is known of the claim's proofs, if it has any."""
    if is_built_in(claim):
        return _of_shipped(claim.id, proof_cache.folder())
    if not claim.routes and claim.origin == "user":
        return None
    return _cached("audit", claim, _audit)


def standing_of(claim: Claim) -> str:
    """That of its weakest part."""
    return proof_cache.cached(
        ("standing", replace(claim, routes=(), constant=None)),
        lambda: _weakest(_derivation(claim, part) for part in claim.parts),
    )


def with_derivations(claim: Claim, derivations: list[Derivation]) -> Proof:
    """The record of a claim's proofs, given what the kernel made of each part."""
    printed, standing = _AUDITOR.audit(claim), _weakest(derivations)
    ours = [_as_route(one) for one in derivations if one.standing == "derived"]
    used = {step.uses for route in ours for step in route.steps if step.uses} - {claim.id}
    faulty = printed.as_printed if printed.as_printed not in (None, "sound") else None
    return Proof(
        status="sound" if standing in PROVING else faulty or "incomplete",
        as_printed=printed.as_printed,
        depends_on=printed.depends_on if printed.as_printed else sorted(used),
        routes=[*printed.routes, *ours],
        standing=standing,
        derivations=derivations,
    )


def _cached(kind: str, claim: Claim, derive: Callable[[Claim], Proof | None]) -> Proof | None:
    return proof_cache.cached(
        (kind, replace(claim, constant=None)),
        lambda: derive(claim),
        restore=proof_from,
        is_final=lambda proof: is_final(claim),
    )


@cache
def _of_shipped(name: str, cache_folder: Path | None) -> Proof | None:
    """The folder is an argument so that what was read from one cache is not given for another, or for none."""
    return _cached("audit beside the paper", get_claim(name), _audit_beside_the_paper)


def _audit_beside_the_paper(claim: Claim) -> Proof:
    from verify.library.standing import beside_the_paper

    return with_derivations(claim, [beside_the_paper(claim, _derivation(claim, part)) for part in claim.parts])


def _audit(claim: Claim) -> Proof | None:
    proof = with_derivations(claim, [_derivation(claim, part) for part in claim.parts])
    return proof if proof.routes or proof.standing != "none" else None


def _derivation(claim: Claim, part: Part) -> Derivation:
    from verify.library.standing import derivation_of  # the kernel is slow to load, and most users' claims skip it

    return derivation_of(claim, part)


def _weakest(derivations: Iterable[Derivation]) -> str:
    return min((one.standing for one in derivations), key=STANDINGS.index, default="none")


def _as_route(derived: Derivation) -> CheckedRoute:
    """A derivation in outline: the parts of claims that it rests on, and its last line."""
    uses = [(name, name.partition(" (")[0]) for name in derived.lemmas]
    steps = [CheckedStep(name=name, uses=claim, status="sound") for name, claim in uses if claim in claim_ids()]
    text = f"{len(derived.lines)} lines, from {len(derived.lemmas)} lemmas and {len(derived.rules)} rules."
    last = next((line for line in reversed(derived.lines) if line.formula == derived.shows), derived.lines[-1])
    steps.append(
        CheckedStep(name="derivation", status="established", text=text, latex=last.latex, given="", by="the kernel")
    )
    return CheckedRoute(part=derived.name, kind="ours", status="sound", with_repairs="sound", steps=steps)
