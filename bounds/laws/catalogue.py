"""The laws that a default sweep covers."""

from bounds.laws.law import Law
from bounds.laws.spec import distribution

CATALOGUE = tuple(
    """
    exponential(1) exponential(0.25) exponential(1000)
    absgauss(0,2) absgauss(3.5,2) absgauss(0,0.01) absgauss(1,1.5) absgauss(3.5,1.5) absgauss(5,1)
    gompertz(1,1) gompertz(0.01,2) gompertz(2,0.1)
    makeham(0.1,1,0.5) makeham(1,0.2,2) makeham(0.001,3,0.05)
    linear(1,2) linear(0.05,1) linear(3,0.01)
    power(0.5,1,2) power(1,1,0.5) power(0.1,2,5)
    halflogistic(1) halflogistic(50)
    truncnormal(2,1) truncnormal(-3,1) truncnormal(1,10)
    truncgumbel(0,1) truncgumbel(2,1.5) truncgumbel(-2,0.5)
    truncgamma(2,1,0.5) truncgamma(5,2,1) truncgamma(1.5,1,0.1)
    truncweibull(2,1,0.25) truncweibull(1.5,0.5,1) truncweibull(4,1,0.5)
    saturating(1,1,1) saturating(0.1,5,0.5) saturating(2,0.1,10)
    sigmoid(1,4,1,0.25) sigmoid(0.2,2,3,1) sigmoid(0.5,20,0.5,0.1)
    steps(1,0.5,3) steps(0.2,1,1,2,10) steps(1,3,50)
    ramps(1,1,2) ramps(0.1,2,0.5,3,8) ramps(2,1,2,1.5,40)
    """.split()  # noqa: SIM905
)
"""Each meets Assumption 1. The `steps` and `ramps` do not meet Assumption 2."""

CONTROLS = ("gamma(2,1)", "weibull(2,1)", "lognormal(0,1)", "lomax(3,1)")
"""Each breaks Assumption 1."""


def catalogue() -> list[Law]:
    """The laws of `CATALOGUE`."""
    return [distribution(name) for name in CATALOGUE]
