"""What a claim's page shows beyond its result: curves, best constants, and what its derivations cite."""

from functools import cache

from simulations.storage import proof_cache
from verify.checking.curves.tracing import curves_of
from verify.checking.request import Request
from verify.claims import Claim
from verify.results.claims import ClaimResult
from verify.results.proofs import Proof
from verify.results.record import Json


def for_its_page(claim: Claim, result: ClaimResult, constants: list[Json], request: Request) -> Json:
    """The keys that a report adds to the claim's record."""
    cited = {"cited": _cited(claim, result.proof)} if result.proof and result.proof.derivations else {}
    return {"curves": curves_of(claim, result.cases, request), "constants": constants, **cited}


def _cited(claim: Claim, proof: Proof) -> Json:
    """Every rule beneath the derivations, and each lemma that one of their own lines uses."""
    rule_names = {name for derivation in proof.derivations for name in derivation.rules}
    lines = (line for derivation in proof.derivations for line in derivation.lines)
    lemma_names = list(dict.fromkeys(line.by for line in lines if line.kind == "lemma"))
    built_in_id = None if claim.origin == "user" else claim.id
    return proof_cache.cached(
        ("cited", built_in_id, rule_names, lemma_names), lambda: _stated(built_in_id, rule_names, lemma_names)
    )


def _stated(built_in_id: str | None, rule_names: set[str], lemma_names: list[str]) -> Json:
    """The statements of these rules and lemmas, and the definitions that a built-in claim's derivations use."""
    from verify.api.steps import accepted
    from verify.library.derivations import derivations_of
    from verify.proofs.printing import LEGEND
    from verify.proofs.records import definitions

    rules, lemmas = _library()
    return {
        "legend": LEGEND,
        "definitions": definitions(accepted(derivations_of(built_in_id).values())) if built_in_id else {},
        "rules": [rule for rule in rules if rule["name"] in rule_names],
        "lemmas": [{"name": name, "latex": _statement(name)} for name in lemma_names if name in lemmas],
    }


@cache
def _library() -> tuple[list[Json], Json]:
    """The kernel is slow to load, and most users' claims never need it."""
    from verify.library.derivations import every_lemma
    from verify.proofs.records import stated_rules

    rules = [{key: rule[key] for key in ("name", "latex", "source")} for rule in stated_rules()]
    return rules, {lemma.name: lemma for lemma in every_lemma()}


@cache
def _statement(name: str) -> str:
    from verify.proofs.printing import latex

    return latex(_library()[1][name].statement)
