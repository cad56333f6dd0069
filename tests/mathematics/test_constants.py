"""The paper's constants. L is the least value of the hazard, and Δ_(j) is the j-th smallest gap between arms.

    v^r = 2/(kL²) and c^r = 2/(kL)                                                 Lemma 1
    v^l = 2(n − k + 1)/((k − 1)²L²)                                                Lemma 2
    b   = the supremum over n of n·|E X(⌊n(1 − τ)⌋) − Q^τ|                         Theorem 1
    H^τ = max over i and j of (8j/(1 − τ))·(4α/(L_i²Δ_(j)²) + β_i/(L_i²Δ_(j)))     Theorem 4

with α = 4(1 + τ)/(1 − τ) and β_i = (4/3)(2L_i + b_i(1 − τ)L_i²). The paper says only that some b exists, and we take
the least. The product gives the largest value that it met as `b`, and a proved ceiling as `b_upper`.
"""

import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from scipy import integrate, special, stats

import bounds
import verify
from bounds.errors import InputError
from tests.mathematics import checks, q_sar
from tests.mathematics.independent import ARM_A, ARM_B, ARM_C, PAPERS_ARMS, bias_constant
from tests.support.reference import REFERENCE
from verify import strategies

# L, v^r, c^r and v^l


@given(strategies.laws(of="assumption-1"), checks.ranks(max_n=10**6))
def test_v_and_c_are_the_papers_formulas(dist, ranks):
    """A hazard that never falls is least at 0."""
    (n, k), L = ranks, float(dist.hazard(0))
    checks.assert_constant(bounds.hazard_floor(dist), L)
    checks.assert_constant(bounds.v_r(dist, k), 2 / (k * L**2))
    checks.assert_constant(bounds.c_r(dist, k), 2 / (k * L))
    if k > 1:
        checks.assert_constant(bounds.v_l(dist, n, k), 2 * (n - k + 1) / ((k - 1) ** 2 * L**2))


def test_v_and_c_by_hand():
    """The hazard is 2 + 5x, so L = 2."""
    law = "linear(2,5)"
    checks.assert_constant(bounds.hazard_floor(law), 2, within=1e-15)
    checks.assert_constant(bounds.v_r(law, k=7), 2 / (7 * 4), within=1e-15)
    checks.assert_constant(bounds.c_r(law, k=7), 2 / (7 * 2), within=1e-15)
    checks.assert_constant(bounds.v_l(law, n=30, k=7), 2 * 24 / (36 * 4), within=1e-15)


@pytest.mark.parametrize("row", REFERENCE["constants"], ids=lambda row: f"{row['dist']}-{row['tau']}")
def test_the_papers_arms_to_17_digits(row):
    found = verify.constants(row["dist"], n=row["n"], tau=row["tau"], digits=20)
    assert (found["k"], found["b_at_n"]) == (row["k"], row["b_at_n"])
    for name in ("L", "quantile", "mean", "v_r", "c_r", "v_l", "b"):
        assert checks.has_digits(found[name], row[name], 17), name
    assert 1 <= Decimal(found["b_upper"]) / Decimal(row["b"]) <= Decimal("1.01")


def test_a_hundred_digits_are_all_right():
    found = verify.constants("absgauss(0,2)", n=2, tau="1/2", digits=100)
    with mpmath.workdps(130):
        expected = {
            "L": 1 / mpmath.sqrt(2 * mpmath.pi),
            "quantile": 2 * mpmath.sqrt(2) * mpmath.erfinv(mpmath.mpf(1) / 2),
            "mean": 4 / mpmath.sqrt(mpmath.pi),
        }
        for name, value in expected.items():
            assert Decimal(found[name]) == Decimal(mpmath.nstr(value, 100)), name


def test_L_of_the_half_normal_is_twice_what_the_paper_prints():
    printed = 1 / (ARM_A.sigma * math.sqrt(2 * math.pi))
    checks.assert_constant(bounds.hazard_floor(ARM_A.name), 2 * printed)


# b


@pytest.mark.parametrize("dist", PAPERS_ARMS)
@pytest.mark.parametrize("tau", [0.5, 0.8])
def test_b_by_quadrature(dist, tau):
    checks.assert_constant(bounds.bias_constant(dist.name, tau).b, bias_constant(dist, tau))


def test_b_is_the_largest_scaled_bias():
    """For the standard exponential, E X(k) = 1/k + ... + 1/n."""
    scaled = {n: n * abs(sum(1 / i for i in range(n // 2, n + 1)) - math.log(2)) for n in range(2, 2000)}
    found = bounds.bias_constant("exponential(1)", 0.5)
    assert found.at_n == max(scaled, key=scaled.get)
    checks.assert_constant(found.b, scaled[found.at_n])
    assert scaled[found.at_n] <= found.upper < 1.01 * scaled[found.at_n]


@pytest.mark.parametrize("tau", [Fraction(1, 20), Fraction(37, 100), Fraction(1, 2), Fraction(9, 10)], ids=str)
def test_b_of_the_exponential_by_brute_force(tau):
    ns = np.arange(math.ceil(1 / (1 - tau)), 200_000)
    harmonic = np.concatenate([[0], np.cumsum(1 / np.arange(1, 200_001, dtype=np.longdouble))])
    ks = ns * (tau.denominator - tau.numerator) // tau.denominator
    expected = float(np.max(ns * np.abs(harmonic[ns] - harmonic[ks - 1] + math.log(1 - tau))))
    found = bounds.bias_constant("exponential(1)", tau)
    checks.assert_constant(found.b, expected, within=1e-4)
    assert expected <= found.upper <= 1.01 * expected


def test_b_of_a_hazard_with_a_jump():
    """At this level the rank is n - 1 for n up to 10,000, and the chance that it exceeds x is a polynomial in S(x)."""

    def scaled_bias(n):
        above = lambda x: stats.binom.sf(n - 2, n, math.exp(-max(x, 3 * x - 1)))  # noqa: E731
        return n * (integrate.quad(above, 0, 20, points=[0.5])[0] + math.log1p(-1e-4))

    found = verify.constants("steps(1,0.5,3)", n=20_000, tau=0.0001)
    checks.assert_constant(found["b"], max(map(scaled_bias, range(2, 40))), within=1e-7)


def test_b_of_a_hazard_that_jumps_just_short_of_the_quantile():
    """Near a jump, n·bias peaks at about n = 1/distance². R is piecewise linear, so SciPy integrates it directly."""

    def scaled_bias(n):
        above = lambda y: special.betainc(n // 2, n - n // 2 + 1, math.exp(-y))  # noqa: E731
        bend = integrate.quad(above, 0.68, 0.68 + 12 / math.sqrt(n) + 0.014)[0] * 2 / 3
        mean = special.digamma(n + 1) - special.digamma(n // 2) - bend
        return n * abs(mean - (0.68 + (math.log(2) - 0.68) / 3))

    seen = max(scaled_bias(2 * int(half)) for half in np.geomspace(100, 20_000, 60))
    found = verify.constants("steps(1,0.68,3)", n=2, tau=0.5)
    checks.assert_constant(found["b"], seen, within=2e-3)
    assert seen < found["b_upper"] <= 1.01 * found["b"]


# H^τ


def complexity(Ls, bs, gaps, tau):
    alpha, terms = 4 * (1 + tau) / (1 - tau), []
    for L, b in zip(Ls, bs, strict=True):
        beta = 4 / 3 * (2 * L + b * (1 - tau) * L**2)
        for j, gap in enumerate(gaps, start=1):
            terms.append(8 * j / (1 - tau) * (4 * alpha / (L**2 * gap**2) + beta / (L**2 * gap)))
    return max(terms)


@checks.fewer_examples
@given(strategies.environments())
def test_H_is_the_papers_formula(environment):
    """Each arm's b and quantile are the product's here. They are independent in the tests that follow."""
    arms, m, tau = environment.arms, environment.m, environment.tau
    Ls = [float(arm.hazard(0)) for arm in arms]
    bs = [float(bounds.bias_constant(arm, tau).b) for arm in arms]
    gaps = q_sar.gaps_between([arm.quantile(float(tau)) for arm in arms], m)
    checks.assert_constant(bounds.complexity(arms, m, tau), complexity(Ls, bs, gaps, tau), within=1e-7)


@pytest.mark.parametrize("m, tau", [(1, 0.5), (2, 0.5), (1, 0.8), (2, 0.8)])
def test_H_of_the_papers_arms(m, tau):
    arms = [ARM_A, ARM_A, ARM_B, ARM_C]
    Ls, bs = [arm.L for arm in arms], [bias_constant(arm, tau) for arm in arms]
    found = bounds.complexity([arm.name for arm in arms], m, tau)
    checks.assert_constant(found, complexity(Ls, bs, q_sar.gaps(arms, m, tau), tau))


def test_H_of_the_papers_first_experiment():
    row = REFERENCE["complexity"]
    checks.assert_constant(bounds.complexity(row["arms"], row["m"], row["tau"]), float(row["H"]), within=1e-11)


# Where a constant does not exist


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: bounds.v_r("weibull(2,1)", 3), "Assumption 1"),
        (lambda: bounds.v_l("exponential(1)", 5, 1), "k"),
        (lambda: bounds.c_r("exponential(1)", 2.5), "k"),
        (lambda: bounds.bias_constant("exponential(1)", 1), "tau"),
        (lambda: bounds.complexity(["exponential(1)", "lomax(3,1)"], 1, 0.5), "Assumption 1"),
    ],
)
def test_a_constant_that_does_not_exist_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
