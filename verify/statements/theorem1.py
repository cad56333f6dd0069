"""Theorem 1: the bias of the empirical quantile is at most b/n."""

from bounds.symbols import b_upper, n
from verify.claim import Claim, Part
from verify.quantities import Bias
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.samples import Levels

BIAS = Part("bias", Bias(), b_upper / n)

CLAIM = Claim(
    "theorem1",
    "Bias of the empirical quantile",
    Levels(),
    (BIAS,),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper says that some b exists. The check uses b_upper, which is fixed without knowing the case's n.",
)
