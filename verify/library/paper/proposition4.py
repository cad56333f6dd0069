"""Proposition 4 of Zhang and Ong (Appendix B): an order statistic and the spacing above it are negatively associated.

X(k) is the k-th largest of n independent draws from one law (a probability distribution). S(k − 1) is the spacing
X(k − 1) − X(k). For k > 1, and any non-increasing functions f₁ and f₂,

    E[f₁(X(k))·f₂(S(k − 1))] ≤ E[f₁(X(k))]·E[f₂(S(k − 1))]

A claim must be one formula, so this one takes f₁(x) = exp(−λx) and f₂(s) = exp(−μs), for λ, μ ≥ 0.
`derivations/general/association.py` proves the general form.

Assumption 1 is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. The
paper grants it throughout, and the proposition is false without it (the remark `proposition4-hypothesis`).

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `Ranks` makes the claim range over every
n and k. `sweep` and `sizes` only choose the values at which it is checked by default, and `spread` is roughly the
standard deviation of X(k). `most` is the largest n at which a check will compute its sides. `paper/__init__.py` has the
rest of the notation.
"""

from sympy import Lambda, exp, sqrt

from bounds.order.spacings import MAX_N
from bounds.symbols import k, lam, mu, s
from verify.claims import ASSUMPTION_1, Claim, Part, Ranks
from verify.claims.quantities import Spacing, spread
from verify.claims.terms import E, S, X

_first, _second = exp(-lam * X(k)), exp(-mu * S(k - 1))

ASSOCIATION = Part(
    "association",
    E(_first * _second),
    # Spacing(j, t, g) is E[exp(t·X(j + 1))·g(S(j))], so with g = 1 this is E(_first).
    Spacing(k - 1, -lam, Lambda(s, 1)) * E(_second),
    where=k > 1,
    sweep={mu: (sqrt(k) / spread,)},
)

CLAIM = Claim(
    "proposition4",
    "Negative association",
    Ranks(sizes=(2, 10, 100), most=MAX_N),
    (ASSOCIATION,),
    assumes=(ASSUMPTION_1,),
    note="The statement and its proof cover all non-increasing f₁ and f₂. The cases use exp(−λx) and exp(−μs).",
)
