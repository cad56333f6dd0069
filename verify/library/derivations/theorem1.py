"""Theorem 1. b is the least bound on n times the bias, so what must be shown is that there is a bound."""

from bounds.symbols import b, k, n, tau
from verify.library.derivations.general.bias import b_is_finite
from verify.library.derivations.general.sample import order_mean
from verify.library.paper.theorem1 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof, definition, definition_body
from verify.proofs.theory.terms import Bounds, law


@derives(CLAIM, "bias")
def bias(p: Proof) -> None:
    bounds = p.have(definition_body(Bounds(law, tau, b)), b_is_finite, p.given[5], definition(Bounds(law, tau, b)))
    p.qed(order_mean, bounds.at(n, k))
