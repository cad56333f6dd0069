"""Proposition 4: an order statistic and the spacing above it are negatively associated.

The right side is E[exp(-λ·X(k))]·E[exp(-μ·S(k - 1))], with its first factor written as a `Spacing`. `paper/__init__.py`
has the notation, and says how to read a `Part`.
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
