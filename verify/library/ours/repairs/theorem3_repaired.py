"""Our repair of the left-tail half of the paper's Theorem 3, which is false (the erratum `theorem3-left`).

X(k) is the k-th largest of n independent draws from one law (a probability distribution). Let M be the least of k − 1
draws. For k > 1 and λ ≥ 0,

    log E[exp(λ·(E[X(k)] − X(k)))] ≤ (λ²(n − k + 1)/2)·E[M²]

The left side is `LogMgfLeft(lam)`, and E[M²] is `SquaredMinimum(k - 1)`. The paper has the spacing X(k − 1) − X(k) in
the place of M. Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the
infimum L > 0. Under it, that spacing is stochastically at most M wherever X(k) falls. The proof is in
`derivations/theorem3_repaired.py`, and in prose in docs/sharp-bounds.md.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `sizes` only chooses the values at which it is checked by default. `paper/__init__.py` has the rest of the
notation.
"""

from bounds.symbols import k, lam, n
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import LogMgfLeft, SquaredMinimum

LEFT = Part("left", LogMgfLeft(lam), lam**2 * (n - k + 1) / 2 * SquaredMinimum(k - 1), where=k > 1)

CLAIM = Claim(
    "theorem3-repaired",
    "Exponential Efron-Stein on the left, repaired",
    Ranks(sizes=(2, 10, 100)),
    (LEFT,),
    assumes=(ASSUMPTION_1,),
)
