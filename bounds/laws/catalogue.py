"""The laws (distributions) on which an inequality is checked when the user names none, as text for `distribution`.

The choice decides only where counterexamples are looked for. For each law of `CATALOGUE` and `CLASSES`,
`tests/bounds/laws/test_catalogue.py` checks that it is proved to belong where it is listed. The assumptions are those
of Zhang and Ong's paper, and the families are defined in `families/` and `certified/steps_and_ramps.py`.
"""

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
"""Laws that meet the paper's Assumption 1: the support is [0, ∞), and the hazard starts above 0 and never falls.

All but the `steps` and `ramps` also have the continuously differentiable density of Assumption 2.
"""

CONTROLS = ("gamma(2,1)", "weibull(2,1)", "lognormal(0,1)", "lomax(3,1)")
"""Laws that break Assumption 1. They are negative controls, which show what the assumption is needed for."""

_RISING_HAZARD = (
    "exponential(1)",
    "absgauss(3.5,2)",
    "gompertz(1,1)",
    "steps(1,0.5,3)",
    "gamma(3,1)",
    "weibull(2,1)",
    "ramps(0,1,1)",
    "uniform(0,1)",
    "beta(2,3)",
    "beta(2,0.5)",
)
_RISING_HAZARD_WITH_NEGATIVE_VALUES = (
    "uniform(-3,1)",
    "normal(0,1)",
    "normal(-5,0.1)",
    "logistic(1,2)",
    "laplace(0,1)",
    "gumbel(0,1)",
    "shifted(exponential(1),-2)",
)
_FALLING_HAZARD = ("exponential(1)", "gamma(0.5,1)", "weibull(0.5,2)", "lomax(5,1)", "lomax(1.5,1)", "steps(4,0.25,1)")
_MORE_FALLING_HAZARDS = (
    "exponential(1000)",
    "gamma(0.8,5)",
    "truncgamma(0.5,1,1)",
    "lomax(0.8,3)",
    "ramps(5,1,0.5,3,0.1)",
)
_NON_MONOTONE_HAZARD = ("lognormal(0,1)", "bathtub(1,1)", "beta(0.5,0.5)", "steps(10,0.05,0.02,5,10)")
_TWO_HEAVY_TAILS = ("student(3)", "cauchy(0,1)")


def _union(*groups: tuple[str, ...]) -> tuple[str, ...]:
    """Join groups of laws in order, keeping the first mention of each law."""
    return tuple(dict.fromkeys(name for group in groups for name in group))


CLASSES = {
    "ihr": _union(_RISING_HAZARD, _RISING_HAZARD_WITH_NEGATIVE_VALUES),
    "dhr": _union(_FALLING_HAZARD, _MORE_FALLING_HAZARDS),
    "nonnegative": _union(_RISING_HAZARD, _FALLING_HAZARD, _NON_MONOTONE_HAZARD),
    "continuous": _union(
        _RISING_HAZARD, _RISING_HAZARD_WITH_NEGATIVE_VALUES, _FALLING_HAZARD, _NON_MONOTONE_HAZARD, _TWO_HEAVY_TAILS
    ),
}
"""The laws for an inequality that assumes some other class than Assumption 1's. IHR and DHR mean an increasing and a
decreasing hazard rate, both in the weak sense."""


def catalogue() -> list[Law]:
    """Return the laws of the default sweep, which `CATALOGUE` names. Each meets Assumption 1."""
    return [distribution(name) for name in CATALOGUE]
