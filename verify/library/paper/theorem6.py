"""Theorem 6 of Zhang and Ong (Appendix B): Rényi's representation of order statistics.

X(k) and Y(k) are the k-th largest of n independent draws, from a law and from the standard exponential. R is the
inverse of the law's cumulative hazard −log(1 − F). For independent standard exponentials E_i, and jointly over all k,

    Y(k) has the law of E_k/k + … + E_n/n,   and   X(k) has the law of R(Y(k))

The claim checks two consequences, each with its left side computed directly and its right side from that sum. The part
`exponential` compares the joint Laplace transform E[exp(−λ·Y(k + 1) − μ·Y(k))] of two neighbours, and the part
`transform` compares P(X(k) > x).

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. The
paper grants it throughout, and does not repeat it in this statement. The theorem has no erratum. The proof checker
takes it as a textbook rule, so its proof status is `cited`.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. With `equality`, it is an equation.
`Ranks` makes the claim range over every n and k. `sweep` and `sizes` only choose the values at which it is checked by
default, and `spread` is roughly the standard deviation of X(k). `most` is the largest n at which a check will compute
its sides. `paper/__init__.py` has the rest of the notation.
"""

from sympy import Rational

from bounds.symbols import k, lam, mu, n, x
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import Above, JointLaplace, RenyiAbove, RenyiLaplace, spread

EXPONENTIAL = Part(
    "exponential",
    JointLaplace(lam, mu),
    RenyiLaplace(lam, mu),
    where=k < n,
    sweep={lam: (Rational(1, 2),), mu: (3,)},
    equality=True,
)
TRANSFORM = Part("transform", Above(x), RenyiAbove(x), sweep={x: (spread, 4 * spread)}, equality=True)

CLAIM = Claim(
    "theorem6",
    "Rényi's representation",
    Ranks(sizes=(2, 5, 20), most=100),
    (TRANSFORM, EXPONENTIAL),
    assumes=(ASSUMPTION_1,),
    note="The cases compare the joint Laplace transform of two neighbours, and the law of each rank. "
    "The paper cites Boucheron and Thomas for this.",
)
