"""Theorem 6: Rényi's representation. Both parts are equalities, so each case is settled exactly."""

from sympy import Rational, symbols

from bounds.symbols import k, lam, mu, n, x
from verify.claim import Claim, Part
from verify.proofs.steps import Classical, Holds, Route, Uses, same
from verify.quantities import Above, JointLaplace, RenyiAbove, RenyiLaplace, spread
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks

EXPONENTIAL = Part(
    "exponential",
    JointLaplace(lam, mu),
    RenyiLaplace(lam, mu),
    where=k < n,
    sweep={lam: (Rational(1, 2),), mu: (3,)},
    equality=True,
)
TRANSFORM = Part("transform", Above(x), RenyiAbove(x), sweep={x: (spread, 4 * spread)}, equality=True)

total, y, below = symbols("T y_k y_next", real=True)
_EXPONENTIAL_PROOF = (
    Classical("the joint density of order statistics", "It is n!·exp(−Σ Y_(i)) on the ordered cone."),
    Holds(
        "summation-by-parts",
        "With E_i = i(Y_(i) − Y_(i+1)), induction on k gives Σ Y_(i) = Σ E_i. T is the sum of the first k values.",
        same((total - k * y) + k * (y - below), (total + below) - (k + 1) * below),
    ),
    Classical(
        "change of variables", "The map is triangular with determinant n!, which leaves the density exp(−Σ E_i)."
    ),
)
_TRANSFORM_PROOF = (
    Uses("theorem6", "exponential"),
    Classical("the quantile transform", "R of a standard exponential has the law F, and R keeps order."),
)

CLAIM = Claim(
    "theorem6",
    "Rényi's representation",
    Ranks(sizes=(2, 5, 20), most=100),
    (TRANSFORM, EXPONENTIAL),
    assumes=(ASSUMPTION_1,),
    note="The cases compare the joint Laplace transform of two neighbours, and the law of each rank. "
    "The paper cites Boucheron and Thomas for this.",
    routes=(Route(EXPONENTIAL, "printed", _EXPONENTIAL_PROOF), Route(TRANSFORM, "printed", _TRANSFORM_PROOF)),
)
