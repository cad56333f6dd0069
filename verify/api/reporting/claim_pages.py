"""Gather what a claim's page in a report shows beyond its `ClaimResult`.

A claim is one or more inequalities, its *cases* are the points at which they were checked, and a *derivation* is our
proof of one, line by line. The page adds curves through the cases, the best values of the claim's constants, and the
statements that its derivations cite: the *rules*, which are textbook theorems that the proof kernel (the checker of
derivations) trusts, and the *lemmas*, which are derived. A result names those but does not state them. No verdict
depends on anything here.

The kernel and the lemmas are slow to load. So they are imported only for a claim that has a derivation, and only if the
proof cache lacks what its page cites.
"""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from simulations.storage import proof_cache
from verify.checking.curves.tracing import curves_of
from verify.checking.request import Request
from verify.claims import Claim
from verify.results.claims import ClaimResult
from verify.results.proofs import Proof
from verify.results.record import Json

if TYPE_CHECKING:
    from verify.proofs.tactics.lemmas import Lemma


def extra_keys_for_page(claim: Claim, result: ClaimResult, constants: Sequence[Json], request: Request) -> Json:
    """Return the keys that a report adds to the claim's record: `curves`, `constants`, and perhaps `cited`."""
    citations = {}
    if result.proof and result.proof.derivations:
        citations["cited"] = _cited_statements(claim, result.proof)
    return {"curves": curves_of(claim, result.cases, request), "constants": constants, **citations}


def _cited_statements(claim: Claim, proof: Proof) -> Json:
    """State every rule beneath the proof's derivations at any depth, and each lemma that their own lines use."""
    rule_names = {name for derivation in proof.derivations for name in derivation.rules}
    lines = [line for derivation in proof.derivations for line in derivation.lines]
    lemma_names = list(dict.fromkeys(line.by for line in lines if line.kind == "lemma"))
    built_in_id = None if claim.origin == "user" else claim.id
    return proof_cache.cached(
        ("cited", built_in_id, rule_names, lemma_names), lambda: _stated(built_in_id, rule_names, lemma_names)
    )


def _stated(built_in_id: str | None, rule_names: set[str], lemma_names: list[str]) -> Json:
    """Look up these rules and lemmas. For a built-in claim, also define the names that its derivations use."""
    from verify.api.steps import accepted_by_kernel
    from verify.library.derivations import derivations_of
    from verify.proofs.printing import LEGEND
    from verify.proofs.records import definitions

    rules = _every_rule()
    lemmas = _lemmas_by_name()
    return {
        "legend": LEGEND,
        "definitions": definitions(accepted_by_kernel(derivations_of(built_in_id).values())) if built_in_id else {},
        "rules": [rule for rule in rules if rule["name"] in rule_names],
        "lemmas": [{"name": name, "latex": _lemma_in_latex(name)} for name in lemma_names if name in lemmas],
    }


@cache
def _every_rule() -> list[dict[str, str]]:
    from verify.proofs.records import stated_rules

    return [{"name": rule.name, "latex": rule.latex, "source": rule.source} for rule in stated_rules()]


@cache
def _lemmas_by_name() -> dict[str, "Lemma"]:
    from verify.library.derivations import every_lemma

    return {lemma.name: lemma for lemma in every_lemma()}


@cache
def _lemma_in_latex(name: str) -> str:
    from verify.proofs.printing import latex

    return latex(_lemmas_by_name()[name].statement)
