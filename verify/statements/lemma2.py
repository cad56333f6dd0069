"""Lemma 2: an order statistic is sub-Gaussian on the left."""

from sympy import Integral, S, exp, oo, sqrt

from bounds.symbols import L, gamma, k, lam, n, v_l
from verify.claim import Claim, Part
from verify.proofs.common import (
    chernoff,
    w,
    z,
)
from verify.proofs.steps import Holds, Route, Uses, at_most, same
from verify.quantities import LogMgfLeft, OrderLeft, WorstVariance
from verify.settings.base import ASSUMPTION_1
from verify.settings.samples import Ranks
from verify.sharp import sharp_bernstein as sharp
from verify.statements.proposition2 import BELOW_EXPONENTIAL

MGF = Part("mgf", LogMgfLeft(lam), lam**2 * v_l / 2, where=k > 1)
TAIL = Part("tail", OrderLeft(sqrt(2 * v_l * gamma)), exp(-gamma), where=k > 1)

_SQUARED_SPACING = (
    *BELOW_EXPONENTIAL,
    Holds(
        "spacing-integral",
        "The mean square of an exponential over (k − 1)L, with w for k − 1.",
        same(lam**2 * (n - w) / 2 * Integral((z / (w * L)) ** 2 * exp(-z), (z, 0, oo)), MGF.sides[1].subs(k, w + 1)),
    ),
)
_FROM_SHARP = (
    Uses("sharp-bernstein", "left-mgf"),
    Holds(
        "larger-constant",
        "The sum has n − k + 1 terms, each at most 1/k².",
        at_most(sharp.LEFT_MGF.right.subs(WorstVariance(), (n - k + 1) / k**2), MGF.sides[1]),
        (k > 1, k <= n),
    ),
)

CLAIM = Claim(
    "lemma2",
    "Left tail of an order statistic",
    Ranks(),
    (TAIL, MGF),
    assumes=(ASSUMPTION_1,),
    routes=(
        Route(MGF, "printed", (Uses("theorem3", "left"), *_SQUARED_SPACING)),
        Route(MGF, "repaired", (Uses("theorem3-repaired", "left"), *_SQUARED_SPACING)),
        Route(MGF, "ours", _FROM_SHARP),
        Route(TAIL, "printed", (Uses("lemma2", "mgf"), *chernoff(MGF, TAIL, v_l, S.Zero))),
    ),
)
