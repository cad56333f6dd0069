"""Proposition 4: an order statistic and the spacing above it are negatively associated."""

from sympy import Lambda, exp, sqrt

from bounds.order.spacings import MAX_N
from bounds.symbols import k, lam, mu
from verify.claim import Claim, Part
from verify.proofs.common import h, s, w
from verify.proofs.steps import Classical, Holds, Route, Uses, at_most
from verify.quantities import Spacing, spread
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks

_second = Lambda(s, exp(-mu * s))

ASSOCIATION = Part(
    "association",
    Spacing(k - 1, -lam, _second),
    Spacing(k - 1, -lam, Lambda(s, 1)) * Spacing(k - 1, 0, _second),
    where=k > 1,
    sweep={mu: (sqrt(k) / spread,)},
)

_PROOF = (
    Uses("theorem6", "exponential"),
    Uses("theorem6", "transform"),
    Classical("the tower property", "Condition on Y_(k), of which the next exponential spacing is independent."),
    Uses("proposition3", "concave"),
    Holds(
        "spacing-shrinks",
        "The slope in y of R(y + z) − R(y) is 1/w − 1/h, for the hazards w above and h below.",
        at_most(1 / w - 1 / h, 0),
        given=(w >= h,),
    ),
    Uses("theorem7", "harris"),
)

CLAIM = Claim(
    "proposition4",
    "Negative association",
    Ranks(sizes=(2, 10, 100), most=MAX_N),
    (ASSOCIATION,),
    assumes=(ASSUMPTION_1,),
    note="The statement and its proof cover all non-increasing f₁ and f₂. The cases use exp(−λx) and exp(−μs).",
    routes=(Route(ASSOCIATION, "printed", _PROOF),),
)
