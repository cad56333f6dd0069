"""Theorem 1: the bias of the empirical quantile is at most b/n."""

from bounds.symbols import (
    b_upper,
    k,
    n,
    tau,
)
from verify.claim import Claim, Part
from verify.proofs.bias import EXPANSION, FOR_ALL_N
from verify.proofs.common import (
    FLOOR,
)
from verify.proofs.steps import Holds, Route
from verify.quantities import Bias
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.samples import Levels

BIAS = Part("bias", Bias(), b_upper / n)

_p = (n - k + 1) / (n + 1)
_PRINTED = (
    EXPANSION,
    Holds(
        "level-gap",
        "The mean level of rank k is within about 1/n of τ.",
        (k / (n * (n + 1)) <= _p - tau) & (_p - tau < (k + n + 1) / (n * (n + 1))),
        FLOOR,
    ),
)

CLAIM = Claim(
    "theorem1",
    "Bias of the empirical quantile",
    Levels(),
    (BIAS,),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper says that some b exists. The check uses b_upper, which is fixed without knowing the case's n.",
    routes=(Route(BIAS, "printed", _PRINTED), Route(BIAS, "ours", FOR_ALL_N)),
)
