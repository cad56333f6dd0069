"""Cases in which the obvious numerical method gives a wrong answer or none, from across `bounds`.

The traps are a tail that underflows, huge parameters, a narrow peak, a tie, and a branch cut.
"""

from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from flint import acb, arb

import verify
from bounds.balls import accuracy
from bounds.formulas.arithmetic.operations import ANALYTIC
from bounds.formulas.program import holds
from bounds.order import order_statistic
from bounds.order.certified import exponential_tails


def test_deep_quantile_and_hazard_of_the_absolute_gaussian():
    """In floats 1 - F is 0 at both points. The hazard is compared with its asymptotic series."""
    assert verify.distribution("absgauss(3.5,2)").inverse_survival(1e-20) == pytest.approx(22.02468, abs=1e-5)
    assert verify.distribution("absgauss(0,1)").hazard(40) == pytest.approx(40 + 1 / 40 - 2 / 40**3, rel=1e-8)


def test_central_incomplete_beta_with_large_parameters():
    """This is the probability of at least 5,000 heads in 10,000 fair tosses, which symmetry gives exactly."""
    with accuracy():
        probability = exponential_tails.above(10_000, 5000, arb(2).log())
    expected = Fraction(1, 2) + Fraction(int(sp.binomial(10_000, 5000)), 2**10_001)
    assert float(probability) == pytest.approx(float(expected), rel=1e-14)


@pytest.mark.parametrize("n", [10**4, 10**9, 10**12])
def test_quadrature_finds_a_narrow_peak(n):
    # This is the exponential, but written so that the closed form is not recognised.
    statistic = order_statistic(verify.distribution("steps(1,40,2)"), n, n // 2)
    with accuracy(), mpmath.workdps(40):
        assert float(statistic.mean()) == pytest.approx(float(mpmath.psi(0, n + 1) - mpmath.psi(0, n // 2)), rel=1e-15)


def test_an_unsettled_comparison_is_not_false():
    """The two sides are equal, so their balls overlap at any precision."""
    with accuracy():
        assert holds(sp.Lt(sp.log(6), sp.log(2) + sp.log(3), evaluate=False)) is None


@pytest.mark.parametrize("name, point", [("sqrt", -1), ("log", -1), ("log1p", -2), ("atan", 2j), ("asinh", 2j)])
def test_a_branch_cut_is_never_taken_for_analytic(name, point):
    assert not ANALYTIC[name](acb(point) + acb(arb(0, 0.1), arb(0, 0.1))).is_finite()
