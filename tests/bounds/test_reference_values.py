"""The product against each known numerical trap."""

from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from flint import acb, arb

import verify
from bounds.balls import accuracy, exact, right_digits
from bounds.estimators import rank
from bounds.formulas.arithmetic.operations import ANALYTIC
from bounds.formulas.program import holds
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.numbers import rational
from bounds.order import order_statistic
from bounds.order.certified import exponential_tails


def test_ranks_do_not_pass_through_floats():
    assert (rank(100, 0.8), rank(10, 0.9)) == (20, 1)


def test_rank_zero_names_the_least_n():
    with pytest.raises(verify.InputError, match="at least 5"):
        rank(4, 0.8)


def test_deep_quantile_and_hazard_of_the_absolute_gaussian():
    assert verify.distribution("absgauss(3.5,2)").inverse_survival(1e-20) == pytest.approx(22.02468, abs=1e-5)
    assert verify.distribution("absgauss(0,1)").hazard(40) == pytest.approx(40 + 1 / 40 - 2 / 40**3, rel=1e-8)


def test_central_incomplete_beta_with_large_parameters():
    with accuracy():
        found = exponential_tails.above(10_000, 5000, arb(2).log())
    expected = Fraction(1, 2) + Fraction(int(sp.binomial(10_000, 5000)), 2**10_001)
    assert float(found) == pytest.approx(float(expected), rel=1e-14)


@pytest.mark.parametrize("n", [10**4, 10**9, 10**12])
def test_quadrature_finds_a_narrow_peak(n):
    # This is the exponential, but written so that the closed form is not recognised.
    statistic = order_statistic(verify.distribution("steps(1,40,2)"), n, n // 2)
    with accuracy(), mpmath.workdps(40):
        assert float(statistic.mean()) == pytest.approx(float(mpmath.psi(0, n + 1) - mpmath.psi(0, n // 2)), rel=1e-15)


def test_symbolic_work_is_cut_off():
    with pytest.raises(Unfinished):
        within(0.3, sp.simplify, 10**9 * sp.log(sp.Rational(49, 50)) + sp.log(3))
    assert within(5, sp.expand, sp.Integer(2)) == 2


@pytest.mark.slow
def test_symbolic_work_cannot_fill_the_memory():
    with pytest.raises(Unfinished, match="512 MB"):
        within(300, list, range(5 * 10**7))
    assert within(5, list, range(2)) == [0, 1]


def test_decimals_enter_balls_exactly():
    with accuracy():
        assert (arb(exact(rational(0.1))) * 10).contains(1)


def test_an_unsettled_comparison_is_not_false():
    with accuracy():
        assert holds(sp.Lt(sp.log(6), sp.log(2) + sp.log(3), evaluate=False)) is None


@pytest.mark.parametrize("name, point", [("sqrt", -1), ("log", -1), ("log1p", -2), ("atan", 2j), ("asinh", 2j)])
def test_a_branch_cut_is_never_taken_for_analytic(name, point):
    assert not ANALYTIC[name](acb(point) + acb(arb(0, 0.1), arb(0, 0.1))).is_finite()


@pytest.mark.parametrize(
    "ball, expected",
    [
        ("0.99996 +/- 1e-9", "1"),
        ("0.12345 +/- 1e-9", "0.123"),
        ("-1250.04 +/- 0.001", "-1250"),
        ("0 +/- 1", ""),
    ],
)
def test_only_right_digits_are_printed(ball, expected):
    assert right_digits(arb(ball), 4)[0] == expected
