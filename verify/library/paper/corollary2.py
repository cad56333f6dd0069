"""Corollary 2 of Zhang and Ong (Appendix B): the tails of Lemmas 1 and 2, in terms of a deviation ε.

X(k) is the k-th largest of n independent draws from one law (a probability distribution). With v_r = 2/(kL²),
c_r = 2/(kL) and v_l = 2(n − k + 1)/((k − 1)²L²), for ε > 0,

    P(X(k) − E[X(k)] ≥ ε) ≤ exp(−ε² / (2(v_r + c_r·ε))),   for k < n
    P(E[X(k)] − X(k) ≥ ε) ≤ exp(−ε² / (2·v_l)),            for k > 1

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. It
and the conditions on k are carried over from the two lemmas.

The corollary is true (`derivations/corollary2.py`). In print its left tail rests, through Lemma 2, on the false half of
Theorem 3 (the erratum `theorem3-left`).

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `paper/__init__.py` has the rest of the notation.
"""

from sympy import exp

from bounds.symbols import c_r, epsilon, k, n, v_l, v_r
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.terms import E, P, X

RIGHT = Part("right", P(X(k) - E(X(k)) >= epsilon), exp(-(epsilon**2) / (2 * (v_r + c_r * epsilon))), where=k < n)
LEFT = Part("left", P(E(X(k)) - X(k) >= epsilon), exp(-(epsilon**2) / (2 * v_l)), where=k > 1)

CLAIM = Claim("corollary2", "Order-statistic tails in terms of ε", Ranks(), (RIGHT, LEFT), assumes=(ASSUMPTION_1,))
