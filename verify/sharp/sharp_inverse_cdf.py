"""Lemma 3 for the `inverse-cdf` estimator, whose rank is floor(n(1 - tau)) + 1: alpha = 1 and beta = L/2."""

from sympy import exp, log

from bounds.symbols import L, epsilon, n, tau
from verify.claim import Claim, Part
from verify.proofs.common import PHI_ABOVE_RATIO, both_sides, implies, phi, u
from verify.proofs.steps import Holds, Route, Uses, at_most, rate, same
from verify.quantities import QuantileBoth, QuantileRight
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Levels
from verify.sharp.sharp_closed_form import CHERNOFF, LEFT, LEFT_TAIL, q
from verify.sharp.sharp_quantile import PROOF as WORST_CASE

_bound = exp(-n * q * L**2 * epsilon**2 / (2 * (1 + L * epsilon / 2)))

RIGHT = Part("right", QuantileRight(epsilon), _bound)
BOTH = Part("two-sided", QuantileBoth(epsilon), 2 * _bound)

_RIGHT_PROOF = (
    *WORST_CASE,
    CHERNOFF,
    Holds(
        "divergence-right",
        "Y_(k) ≥ t + u puts more than n(1 − τ) draws above, each there with chance (1 − τ)·exp(−u).",
        at_most(q * phi(-u), q * u + tau * (log(tau) - log(1 - q * exp(-u)))),
        (tau < 1,),
        from_zero=(u, 1),
    ),
    PHI_ABOVE_RATIO,
    Holds(
        "alpha-beta",
        "That is the exponent, with u = Lε.",
        same(rate(RIGHT).subs(epsilon, u / L), n * q * u**2 / (2 + u)),
    ),
)
_BOTH_PROOF = (
    Uses("sharp-inverse-cdf", "right"),
    Uses("sharp-inverse-cdf", "left"),
    implies("left-is-smaller", "The left tail is the lighter.", LEFT, BOTH, tau < 1),
    *both_sides(BOTH),
)

CLAIM = Claim(
    "sharp-inverse-cdf",
    "Tails of the inverse-cdf estimator",
    Levels("inverse-cdf", sizes=(100,)),
    (RIGHT, LEFT, BOTH),
    assumes=(ASSUMPTION_1,),
    note="Here k = ⌊n(1 − τ)⌋ + 1. The bounds hold for every n ≥ 1, with no b and no smoothness.",
    routes=(
        Route(RIGHT, "ours", _RIGHT_PROOF),
        Route(LEFT, "ours", (*WORST_CASE, *LEFT_TAIL)),
        Route(BOTH, "ours", _BOTH_PROOF),
    ),
)
