"""The built-in quantities: the probabilities and means that the library's statements are about.

Each is a class whose `value` has a method of its own. Many are names for a term of `verify.claims.terms`, which their
`definition` returns. The others cannot be written in those terms.

    tails       the probability that an order statistic lies far from its mean or from the quantile
    moments     means, variances and MGFs of order statistics and of their spacings
    worst_case  the same for the exponential law, the worst case among laws whose hazard rate never falls
    law         functions of the law itself, with no sample
    finite      means over a finite product space
    bandits     the probability that Q-SAR, the paper's bandit algorithm, picks wrong arms
"""

from verify.claims.base import Probability, Quantity
from verify.claims.quantities.bandits import Error
from verify.claims.quantities.finite import EntropyOfW, MeanOfProduct, MgfOfW, ProductOfMeans, SobolevSum, TiltedMeanOfW
from verify.claims.quantities.law import Divergence, HazardAtR, RiseOfR, SlopeOfR, SurvivalPast
from verify.claims.quantities.moments import (
    Bias,
    Entropy,
    LogMgfLeft,
    LogMgfRight,
    SignedBias,
    Spacing,
    SquaredMinimum,
    Variance,
)
from verify.claims.quantities.tails import (
    Above,
    OrderLeft,
    OrderRight,
    QuantileBoth,
    QuantileLeft,
    QuantileRight,
    RenyiAbove,
    Tail,
)
from verify.claims.quantities.worst_case import (
    JointLaplace,
    RenyiLaplace,
    WorstAbove,
    WorstBelow,
    WorstLogMgf,
    WorstVariance,
)
from verify.claims.scales import spread

__all__ = [
    "Above",
    "Bias",
    "Divergence",
    "Entropy",
    "EntropyOfW",
    "Error",
    "HazardAtR",
    "JointLaplace",
    "LogMgfLeft",
    "LogMgfRight",
    "MeanOfProduct",
    "MgfOfW",
    "OrderLeft",
    "OrderRight",
    "Probability",
    "ProductOfMeans",
    "QuantileBoth",
    "QuantileLeft",
    "QuantileRight",
    "Quantity",
    "RenyiAbove",
    "RenyiLaplace",
    "RiseOfR",
    "SignedBias",
    "SlopeOfR",
    "SobolevSum",
    "Spacing",
    "SquaredMinimum",
    "SurvivalPast",
    "Tail",
    "TiltedMeanOfW",
    "Variance",
    "WorstAbove",
    "WorstBelow",
    "WorstLogMgf",
    "WorstVariance",
    "spread",
]
