"""Our extension of the paper's Corollary 1 to every ε > 0, which the printed proofs of Lemmas 3 and 4 need.

The paper states the corollary only for large enough ε, and then uses it for all (the erratum `corollary1-range`). The
sides here are those of `paper/corollary1.py`, with no condition on ε:

    P(Q_hat − Q ≥ ε) ≤ exp(−ε² / (2(v_r + (c_r + w_n)·ε)))
    P(Q − Q_hat ≥ ε) ≤ exp(−ε² / (2(v_l + w_n·ε))),   for k > 1

Q is the τ-quantile of a law (a probability distribution). Its estimate Q_hat is the k-th largest of n independent
draws, with k = ⌊n(1 − τ)⌋ ≥ 1. The constants are v_r = 2/(kL²), c_r = 2/(kL), v_l = 2(n − k + 1)/((k − 1)²L²), and the
bound w_n on the bias of Q_hat. Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls
and has the infimum L > 0. Assumption 2 is that its density is continuously differentiable. The proof is in
`derivations/corollary1_every_epsilon.py`, and in prose in docs/sharp-bounds.md.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Levels` makes the claim range over every
n and τ. `paper/__init__.py` has the rest of the notation.
"""

from bounds.symbols import k
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Claim, Levels, Part
from verify.library.paper import corollary1

RIGHT = Part("right", corollary1.RIGHT.left, corollary1.RIGHT.right)
LEFT = Part("left", corollary1.LEFT.left, corollary1.LEFT.right, where=k > 1)

CLAIM = Claim(
    "corollary1-every-epsilon", "Corollary 1 for every ε", Levels(), (RIGHT, LEFT), assumes=(ASSUMPTION_1, ASSUMPTION_2)
)
