"""Quantile tails free of b: the exponential with rate L is the worst case."""

from sympy import log

from bounds.symbols import L, epsilon, tau
from verify.claim import Claim, Part
from verify.proofs.steps import Classical, Route, Uses
from verify.quantities import QuantileLeft, QuantileRight, WorstAbove, WorstBelow
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Levels
from verify.sharp.sharp_mgf import SLOPE

RIGHT = Part("right", QuantileRight(epsilon), WorstAbove(-log(1 - tau) + L * epsilon))
LEFT = Part("left", QuantileLeft(epsilon), WorstBelow(-log(1 - tau) - L * epsilon))

PROOF = (
    Uses("theorem6", "transform"),
    SLOPE,
    Classical(
        "the mean value inequality",
        "The quantile is R(t) with t = −log(1 − τ). For R(Y_(k)) to be ε from it, "
        "Y_(k) must be Lε from t. Any rank will do.",
    ),
)

CLAIM = Claim(
    "sharp-quantile",
    "Worst-case quantile tails",
    Levels(sizes=(100,)),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1,),
    note="Y_(k) is the order statistic of n standard exponentials. No smoothness is needed, "
    "and the exponential attains it.",
    routes=(Route(RIGHT, "ours", PROOF), Route(LEFT, "ours", PROOF)),
)
