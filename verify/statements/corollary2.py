"""Corollary 2: Lemmas 1 and 2 in terms of the deviation epsilon."""

from sympy import exp

from bounds.symbols import c_r, epsilon, k, n, v_l, v_r
from verify.claim import Claim, Part
from verify.proofs.common import (
    LEGENDRE,
    MARKOV,
    h_1,
    u,
)
from verify.proofs.steps import Holds, Route, Uses, at_most, same
from verify.quantities import OrderLeft, OrderRight
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks
from verify.statements import lemma2

RIGHT = Part("right", OrderRight(epsilon), exp(-(epsilon**2) / (2 * (v_r + c_r * epsilon))), where=k < n)
LEFT = Part("left", OrderLeft(epsilon), exp(-(epsilon**2) / (2 * v_l)), where=k > 1)

_RIGHT_PROOF = (
    Uses("lemma1", "mgf"),
    MARKOV,
    *LEGENDRE,
    Holds("h1-lower", "An elementary bound on h₁.", at_most(u**2 / (2 * (1 + u)), h_1(u))),
    Holds(
        "exponent",
        "Undo the scaling.",
        same(v_r / c_r**2 * (u**2 / (2 * (1 + u))).subs(u, c_r * epsilon / v_r), -RIGHT.right.args[0]),
    ),
)
_LEFT_PROOF = (
    Uses("lemma2", "tail"),
    Holds(
        "radius",
        "Set ε to Lemma 2's radius.",
        same(LEFT.right.subs(epsilon, lemma2.TAIL.left.args[0]), lemma2.TAIL.right),
    ),
)

CLAIM = Claim(
    "corollary2",
    "Order-statistic tails in terms of ε",
    Ranks(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    routes=(Route(RIGHT, "printed", _RIGHT_PROOF), Route(LEFT, "printed", _LEFT_PROOF)),
)
