"""A built-in quantity and the term that defines it are interchangeable."""

from dataclasses import replace

import pytest
import sympy as sp

import verify
from bounds.symbols import epsilon, k, lam, s
from verify.claims import quantities
from verify.claims.definitions import folded, unfolded


def test_a_built_in_statement_is_what_a_user_would_write():
    tail, mgf = verify.get_claim("lemma1").parts
    typed = verify.claim_from("P(X(k) - E(X(k)) >= sqrt(2*v_r*gamma) + c_r*gamma) <= exp(-gamma)")
    short = verify.tail_claim("order-right", "sqrt(2*v_r*gamma) + c_r*gamma", "exp(-gamma)")
    assert typed.parts[0].sides == short.parts[0].sides == tail.sides and isinstance(tail.left, quantities.OrderRight)
    assert verify.claim_from("log(E(exp(lam*(X(k) - E(X(k)))))) <= 1").parts[0].left == mgf.left


@pytest.mark.parametrize(
    "quantity",
    [
        quantities.OrderRight(epsilon),
        quantities.OrderLeft(epsilon),
        quantities.QuantileRight(epsilon),
        quantities.QuantileLeft(epsilon),
        quantities.QuantileBoth(epsilon),
        quantities.LogMgfRight(lam),
        quantities.LogMgfLeft(lam),
        quantities.Variance(),
        quantities.Bias(),
        quantities.Spacing(k, 0, sp.Lambda(s, s**2)),
    ],
    ids=str,
)
def test_a_quantity_and_its_definition_are_one_term(quantity):
    assert unfolded(quantity) != quantity and folded(unfolded(quantity)) == quantity


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["lemma1", "lemma2", "lemma3", "theorem3", "proposition1", "proposition2", "proposition4"]
)
def test_the_fast_method_of_a_quantity_agrees_with_its_definition(name, monkeypatch):
    """With nothing folded back, the definitions take the general route, and are simulated as a user's terms are."""
    claim = verify.get_claim(name)
    point = {"dist": "gompertz(1,1)", "n": 12} | ({"tau": 0.5} if name == "lemma3" else {"k": 4})
    fast = verify.check(claim, **point).cases
    monkeypatch.setattr("verify.claims.claim.folded", lambda side: side)
    parts = tuple(replace(part, left=unfolded(part.left), right=unfolded(part.right)) for part in claim.parts)
    assert all(part.sides != printed.sides for part, printed in zip(parts, claim.parts, strict=True))
    general = verify.check(replace(claim, parts=parts, origin="user", routes=()), **point).cases
    for by_quantity, by_definition in zip(fast, general, strict=True):
        assert float(by_definition.value) == pytest.approx(float(by_quantity.value), rel=1e-8, abs=0)
        assert not by_definition.disagrees
        assert float(by_definition.bound) == pytest.approx(float(by_quantity.bound), rel=1e-8, abs=0)
    assert any(case.simulated for case in general)
