"""Typed hazards on which a careless simplification would certify a wrong answer."""

import math

import pytest
from scipy import integrate, stats

import verify
from bounds.errors import InputError
from bounds.laws import distribution

STAIRS = "hazard(max(1.5, ceil(x)))"


def test_a_staircase_is_not_an_exponential():
    assert verify.constants(STAIRS, n=100, tau=0.9)["quantile"] == pytest.approx(1.4012925465, abs=1e-10)
    (case,) = verify.check("lemma1", dist=STAIRS, n=10, k=1, gamma=1).cases
    assert case.value == pytest.approx(5.30383e-5, rel=1e-5) and case.evidence == "numeric" and not case.disagrees


def test_a_budget_for_the_staircase_holds():
    """With two arms, Q-SAR errs when the exponential's estimate is the larger. Both lie in (1, 2), where h = 2."""
    budgets = verify.plan([STAIRS, "exponential(1.65)"], m=1, tau=0.9, delta=0.01, runs=1)["budgets"]

    def error(budget):
        n = math.ceil((budget - 2) / 2)
        rank = stats.beta(n // 10, n - n // 10 + 1)
        beaten = lambda s: rank.cdf(math.exp(-1.65 * (1 + (-math.log(s) - 1.5) / 2))) * rank.pdf(s)  # noqa: E731
        return integrate.quad(beaten, *rank.ppf([1e-12, 1 - 1e-12]))[0]

    assert error(budgets["sharp"]) < error(budgets["exact"]) <= 0.01 < error(0.8 * budgets["exact"])
    assert error(4090) == pytest.approx(0.458, abs=0.002)


@pytest.mark.parametrize(
    "formula", ["1 + 0*log(x - 5)", "sqrt(x - 1)**2 + 2", "1/floor(x)", "1 - x/1e20", "x - 1e-350"]
)
def test_a_formula_is_not_rescued_by_simplifying_it(formula):
    with pytest.raises(InputError, match=r"negative|not a real number"):
        distribution(f"hazard({formula})")


@pytest.mark.slow
@pytest.mark.parametrize(
    "formula, floor, evidence",
    [
        ("(exp(x)-1)/x", 1, "numeric"),
        ("x**2/(exp(x) - 1 - x) + x", 2, "numeric"),
        ("ceil(x)", 1, "numeric"),
        ("1 + ceil(x) - floor(x)", 2, "numeric"),
        ("2 + log(1 + x) + (0 if log(x) < 0 else log1p(x))", 2, "certified"),
        ("min(ceil(x), 3)", 1, "certified"),
        ("(x**2 - 1)/(x - 1)", 1, "certified"),
        ("0 if x == 0 else 3", 3, "certified"),
    ],
)
def test_the_floor_is_a_limit(formula, floor, evidence):
    constants = verify.constants(f"hazard({formula})", n=10, k=2)
    assert (constants["L"], constants["evidence"]) == (floor, evidence)
