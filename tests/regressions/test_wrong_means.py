"""Means and chances with poles, heavy tails, flat stretches and ties. Each expected value is a closed form."""

import math
from fractions import Fraction

import mpmath
import pytest
from flint import arb
from scipy import stats

import bounds
import verify
from bounds.balls import accuracy
from bounds.errors import UndefinedTerm
from bounds.laws.numeric.scipy_law import SciPyLaw
from verify.checking.domains import domain_of
from verify.checking.request import Request

INF, PI, E = math.inf, math.pi, math.e
GAP = "hazard(1 if x < 1 else 0 if x < 2 else 1)"
LATE_START = "hazard(0 if x < 1 else 1)"
SLOW_FALL = "hazard(1/(1+x)**(1/100))"
TWENTY_LINES = f"max({', '.join(f'{i}*X(1)-{i * i}' for i in range(1, 21))})"
SCIPY = {
    "scipy exponential": stats.expon(),
    "scipy normal": stats.norm(),
    "scipy uniform": stats.uniform(0, 3),
    "scipy cauchy": stats.cauchy(),
    "scipy log-logistic": stats.fisk(3),
    "scipy histogram": stats.rv_histogram(([1, 0, 1], [0, 1, 2, 3]), density=True)(),
    "scipy weibull": stats.weibull_min(0.99),
    "scipy narrow gap": stats.rv_histogram(([1, 0, 1], [0, 1, 1.0001, 2]), density=False)(),
}


def case_of(statement, dist, n):
    (case,) = verify.check(verify.claim_from(statement, laws="continuous"), dist=dist, n=n, trials=4000).cases
    return case


def in_floats(term, dist, n, judged=False):
    law = SciPyLaw(SCIPY[dist]).anywhere() if dist in SCIPY else verify.distribution(dist)
    claim = verify.claim_from(f"{term} <= n", laws="continuous")
    with accuracy():
        model = domain_of(claim.setting).model(law, {"n": Fraction(n)}, Request(), rough=True)
        return arb((model.in_floats() if judged else model).value(claim.parts[0].sides[0]))


def mean_of_twenty_lines():
    """Line i is the highest from 2i - 1 to 2i + 1, and X(1) is the largest of three exponentials."""

    def integrand(x):
        return max(i * x - i * i for i in range(1, 21)) * 3 * mpmath.expm1(-x) ** 2 * mpmath.exp(-x)

    return float(mpmath.quad(integrand, [0, *range(3, 41, 2), 100]))


@pytest.mark.parametrize(
    "statement, dist, n",
    [
        ("E(1/S(1)) <= 10", "exponential(1)", 2),
        ("E(1/abs(X(1)-mean)) <= 20", "gamma(2,1)", 1),
        ("E(exp(X(1)/1000)) <= 2", SLOW_FALL, 1),
        ("E(1 + 1e-40/abs(X(1)-pi)) <= 2", "exponential(1)", 1),
        ("E(1/(X(1)**2-2)**2) <= 1e9", "exponential(1)", 1),
        ("E(1/(F(X(1))-F(X(2)))) <= 1e9", "normal(0,1)", 2),
        ("E(exp(S(1)/1000)) <= 2", SLOW_FALL, 2),
        ("E(X(1)+X(2)) <= 1e9", "cauchy(0,1)", 3),
    ],
)
def test_an_infinite_mean_is_certified(statement, dist, n):
    case = case_of(statement, dist, n)
    assert (case.outcome, case.evidence, case.value) == ("violated", "certified", None)
    assert "infinite" in case.reason


@pytest.mark.parametrize(
    "statement, dist, n",
    [
        ("E(X(1)+X(2)) == 0", "cauchy(0,1)", 2),
        ("E(X(1)+X(2)) == 0", stats.cauchy(), 2),
        ("E(X(2)/S(1)) <= 0", "normal(0,1)", 2),
        ("E(1/(X(1)-sqrt(2))) <= 9", "exponential(1)", 1),
        ("E(1/floor(X(1))) <= 9", "exponential(1)", 1),
        ("P(1/floor(X(1)) > 0.7) <= 0.5", "exponential(1)", 1),
        ("E(h(X(1)+1)) <= 9", "beta(2,3)", 1),
        ("E(sqrt(X(1)-1.01)) <= 5", LATE_START, 1),
    ],
)
def test_an_undefined_mean_is_inapplicable(statement, dist, n):
    assert case_of(statement, dist, n).outcome == "inapplicable"


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, dist, n, outcome, expected",
    [
        ("P(f(X(1)) > 1/3) <= 0.1", "uniform(0,3)", 1, "holds", 0),
        ("P(f(X(1)) >= 1/3) <= 0.1", "uniform(0,3)", 1, "violated", 1),
        ("P(F(2*X(1)) > F(3/2)) <= 0.4", GAP, 1, "holds", 1 / E),
        ("P(F(2*X(1)) >= F(3/2)) <= 0.4", GAP, 1, "violated", E**-0.5),
        ("P(F(X(1)+1) > F(X(1)+1/2)) <= 0.8", GAP, 1, "holds", 1 - E**-0.5 + 1 / E),
        ("P(h(X(1)) > 1/3) <= 0.7", "steps(1/3,1,1)", 1, "violated", E ** (-1 / 3)),
        ("P(h(X(1)) > L) <= 0.8", "ramps(1/3,1,1/3,2,1)", 1, "holds", E ** (-1 / 3)),
        ("P(h(X(1)) >= 1) <= 0.6", "laplace(0,1)", 1, "holds", 0.5),
        ("E(sqrt(X(1)-1)) <= 5", LATE_START, 1, "holds", math.sqrt(PI) / 2),
        ("E(quantile(F(X(1))/2)) >= -5", "uniform(-2,3)", 1, "holds", -0.75),
        ("E(quantile(F(X(1))/2)) >= 0", "exponential(1)", 1, "holds", 1 - math.log(2)),
        ("E(1/sqrt(abs(X(1)-mean))) <= 2", "uniform(0,2*pi)", 1, "holds", 2 / math.sqrt(PI)),
        (f"E({TWENTY_LINES}) <= 100", "exponential(1)", 3, "holds", mean_of_twenty_lines()),
    ],
)
def test_a_certified_value(statement, dist, n, outcome, expected):
    case = case_of(statement, dist, n)
    assert (case.outcome, case.evidence, case.value_is_ceiling) == (outcome, "certified", False)
    assert case.value == pytest.approx(expected, rel=1e-10, abs=0)
    assert case.simulated is None or case.simulated["low"] <= expected <= case.simulated["high"]


def test_a_pole_at_a_tie_of_neighbours_is_integrated():
    case = case_of("E(1/sqrt(S(1))) >= 1.77", "exponential(1)", 2)
    assert case.outcome == "holds"
    assert case.value == pytest.approx(math.sqrt(PI), abs=1e-4)


@pytest.mark.parametrize("dist", ["uniform(0,3)", stats.uniform(0, 3)])
def test_a_simulation_does_not_count_rounding_errors(dist):
    assert case_of("P(f(X(1)) > 1/3) <= 0.1", dist, 1).simulated is None
    assert case_of("P(f(X(1)) > 0.33) <= 0.1", dist, 1).simulated["hits"] == 4000


def test_a_tie_that_floats_cannot_settle_is_undecided():
    assert case_of("P(f(X(1)) > 1/3) <= 0.1", stats.uniform(0, 3), 1).outcome == "undecided"
    assert case_of("P(sin(X(1))**2 + cos(X(1))**2 > 1) <= 0.01", "exponential(1)", 1).outcome == "undecided"


@pytest.mark.parametrize(
    "term, dist, n, expected, accuracy_wanted",
    [
        ("Var(X(1))", "exponential(1)", 10**9, PI**2 / 6 - 1e-9, 1e-7),
        ("E(X(1)**-0.99)", "scipy exponential", 1, math.gamma(0.01), 1e-7),
        ("E(log(abs(X(1))))", "scipy normal", 1, -float(mpmath.euler + mpmath.log(2)) / 2, 1e-6),
        ("E(1/sqrt(abs(X(1)-1)))", "scipy uniform", 1, 2 * (1 + math.sqrt(2)) / 3, 1e-6),
        ("E(1/sqrt(3-X(1)))", "scipy uniform", 1, 2 / math.sqrt(3), 1e-5),
        ("E(floor(10*X(1)))", "scipy exponential", 1, 1 / math.expm1(0.1), 1e-4),
        ("E(exp(0.999*X(1)))", "scipy exponential", 1, 1000, 1e-7),
        ("E(1e6*exp(-1e12*(X(1)-1)**2))", "scipy uniform", 1, math.sqrt(PI) / 3, 1e-5),
        ("E(exp(1e-9*X(1)) - 1 - 1e-9*X(1))", "scipy exponential", 1, 1e-18, 1e4),
        ("E(cos(X(1)))", "scipy cauchy", 1, 1 / E, 0.1),
        ("E(1/sqrt(S(1)))", "scipy normal", 2, math.gamma(0.25) / math.sqrt(2 * PI), 1e-5),
        ("E(S(3)**-0.99)", "scipy exponential", 20, math.gamma(0.01) * 3**0.99, 1e-5),
        ("E(exp(0.9*S(1)))", "scipy exponential", 2, 10, 1e-4),
        ("E(abs(S(1)-1))", "scipy exponential", 2, 2 / E, 1e-3),
        ("E(1/(X(1)+X(2)))", "scipy exponential", 2, 1, 1e-5),
        ("E(max(1e-3 - abs(S(1)-1), 0))", "scipy exponential", 2, 4 * math.sinh(5e-4) ** 2 / E, 1e-5),
        ("E(X(1)**2)", "scipy log-logistic", 1, 2 * PI / 3 / math.sin(2 * PI / 3), 1e-4),
        ("E(S(1)**2)", "scipy histogram", 2, 13 / 6, 1e-4),
        ("E(2**X(1))", "scipy normal", 1, math.exp(math.log(2) ** 2 / 2), 1e-7),
        ("E(1/(1 + 1e10*(X(1) - 1.2345)**2)**4)", "scipy uniform", 1, 5 * PI / 16 * 1e-5 / 3, 1e-4),
        ("E(exp(-1e8*(X(1) - 1.2345)*(X(1) - 1.2346)))", "scipy uniform", 1, PI**0.5 * 1e-4 * E**0.25 / 3, 1e-4),
        ("P(sin(100*X(1)) > 0)", "scipy exponential", 1, 1 / (1 + math.exp(-PI / 100)), 0.01),
        (
            "P(abs(sin(X(1)) - 0.5) < 1e-6)",
            "scipy uniform",
            1,
            2 * (math.asin(0.500001) - math.asin(0.499999)) / 3,
            1e-4,
        ),
        ("P(X(1)*X(2) > 1)", "scipy exponential", 2, float(2 * mpmath.besselk(1, 2)), 1e-3),
        ("P(F(2*X(1)) > F(3/2))", GAP, 1, 1 / E, 1e-7),
    ],
)
def test_the_radius_from_floats_holds_the_truth(term, dist, n, expected, accuracy_wanted):
    ball = in_floats(term, dist, n)
    assert ball.overlaps(expected * arb(1, 1e-10 if "sin" in term else 1e-14))
    assert ball.rad() < accuracy_wanted * abs(expected)


@pytest.mark.parametrize(
    "term, dist, n",
    [
        ("E(1/S(1))", "scipy normal", 5),
        ("E(1 + 1e-30/X(1))", "scipy exponential", 1),
        ("E(1 + 1e-30/(3-X(1)))", "scipy uniform", 1),
        ("E(1/abs(X(1)))", "scipy normal", 1),
        ("E(1/(X(1)-100)**2)", "scipy exponential", 1),
        ("E(1/abs(log(X(1))))", "scipy exponential", 1),
        ("E(exp(X(1)**2/1e12))", "scipy exponential", 1),
        ("E(exp(exp(X(1)-1e6)))", "scipy exponential", 1),
        ("E(abs(X(1)+X(2)))", "scipy cauchy", 2),
        ("E(X(1)/X(2))", "scipy exponential", 2),
    ],
)
def test_floats_find_an_infinite_mean(term, dist, n):
    assert in_floats(term, dist, n) == INF


@pytest.mark.parametrize(
    "term, dist, n",
    [
        ("E(exp(X(1)/1000))", "scipy weibull", 1),
        ("E(exp(X(1)/1000))", "hazard(1/log(3+x))", 1),
        ("E(exp(-X(1)**3/1e9))", "scipy normal", 1),
        ("E(exp(X(1))/(1+X(1)))", "scipy exponential", 1),
        ("E(X(1))", "hazard(1 if x < 1e10 else 1/x)", 1),
        ("E(1/(X(1)+50)**2)", "scipy normal", 1),
        ("E(1/abs(X(1)-cos(X(1))))", "scipy exponential", 1),
        ("E(1/abs(S(1)-1))", "scipy exponential", 2),
        ("E(1/(X(1)+X(2))**2)", "scipy exponential", 2),
    ],
)
def test_floats_give_no_number_for_an_infinite_mean(term, dist, n):
    ball = in_floats(term, dist, n)
    assert ball == INF or ball.is_nan()


@pytest.mark.parametrize(
    "term, dist",
    [
        ("E(exp(-100*X(1)))", "scipy normal"),
        ("E(exp(1e6*X(1)))", "scipy normal"),
        ("E(1/(3+1e-12-X(1))**2)", "scipy uniform"),
        ("E(min(1/abs(X(1)-1), 1e20))", "scipy uniform"),
    ],
)
def test_floats_do_not_call_a_huge_mean_infinite(term, dist):
    assert not in_floats(term, dist, 1) == INF  # noqa: SIM201  (!= would ask for certainty)


def test_floats_find_an_undefined_mean():
    with pytest.raises(UndefinedTerm):
        in_floats("E(1/(X(1)-1))", "scipy exponential", 1)


def test_a_high_power_of_a_spacing_is_not_multiplied_out():
    case = case_of("E(S(1)**29) <= 1", "uniform(0,1)", 3)
    assert case.value == pytest.approx(6 / (30 * 31 * 32), rel=1e-6)


def test_many_kinks_in_a_sum_are_not_all_solved():
    """Between 15 and 16 the sum of |x - i| over i = 1, ..., 30 is 225, and it is 226 at 14.5 and at 16.5."""
    total = " + ".join(f"abs(X(1)-{i})" for i in range(1, 31))
    assert case_of(f"P({total} < 226) <= 1/2", "uniform(0,20)", 1).value == pytest.approx(0.1, rel=1e-9)


SQUARED_DISTANCE = "((X(1)-3)**2 + (X(2)-1)**2)"
DENSITY_AT_CENTRE = 2 * E**-4
SPIKE = "hazard(1+1e4*exp(-1e8*(x-1)**2))"


def chance_of_lens():
    """Given a sum t of two exponentials, the product is above 4 on a share sqrt(t² - 16)/t of the segment."""
    return float(mpmath.quad(lambda t: mpmath.sqrt(t * t - 16) * mpmath.exp(-t), [4, 4.001]))


def chance_near(centre, reach, rate, bump_area, steepness):
    """Of |X - centre| < reach, if the hazard is a constant rate plus a Gaussian bump at the centre."""
    first, last = (
        rate * (centre + step) + bump_area * (1 + math.erf(steepness * step)) / 2 for step in (-reach, reach)
    )
    return math.exp(-first) - math.exp(-last)


@pytest.mark.slow
@pytest.mark.parametrize(
    "term, dist, expected, accuracy_wanted",
    [
        ("P(X(1)*X(2) > 4 and X(1)+X(2) < 4.001)", "exponential(1)", chance_of_lens(), 0.6),
        (f"P({SQUARED_DISTANCE} < 1e-6 or X(2) > 7)", "exponential(1)", E**-14 + DENSITY_AT_CENTRE * PI * 1e-6, 0.01),
        (f"P({SQUARED_DISTANCE} < 1e-4)", "scipy exponential", DENSITY_AT_CENTRE * PI * 1e-4, 0.01),
        (f"P({SQUARED_DISTANCE} < 1e-4)", "hazard(1+floor(x/1000))", DENSITY_AT_CENTRE * PI * 1e-4, 0.01),
        ("P(X(1)**2+X(2)**2 < 2.0001 and X(1)+X(2) > 2)", "normal(0,1)", 1e-6 / (3 * PI * E), 4),
        (f"E(1e9*max(0, 1e-6 - {SQUARED_DISTANCE}))", "scipy exponential", DENSITY_AT_CENTRE * PI * 5e-4, 0.05),
        (f"E(X(1) + 1e9*max(0, 1e-6 - {SQUARED_DISTANCE}))", "scipy exponential", 1.5 + PI * 1e-3 * E**-4, 0.02),
        ("E(1 + 1e9*exp(-1e6*((X(1)+X(2)-4)**2 + (S(1)-2)**2)))", "scipy exponential", 1 + 1e3 * PI * E**-4, 0.1),
        ("P(X(1)*X(2) > 1)", "scipy exponential", float(2 * mpmath.besselk(1, 2)), 1e-3),
    ],
)
def test_floats_count_a_small_region_in_two_neighbours(term, dist, expected, accuracy_wanted):
    ball = in_floats(term, dist, 2, judged=True)
    assert ball.contains(expected)
    assert ball.rad() < accuracy_wanted * expected


@pytest.mark.slow
@pytest.mark.parametrize(
    "term, dist, expected",
    [
        ("E(h(X(1)+1/2))", SPIKE, 1 + math.sqrt(PI / E)),
        ("P(h(X(1)+1/2) > 10)", SPIKE, 2 * math.sinh(1e-4 * math.log(1e4 / 9) ** 0.5) * E**-0.5),
        (
            "P(h(X(1)) < 1.5)",
            "hazard(2-exp(-1e6*(x-3)**2))",
            chance_near(3, 1e-3 * math.log(2) ** 0.5, 2, -1e-3 * PI**0.5, 1e3),
        ),
        ("P(f(X(1)+0.5) < 0.1 and X(1) < 1)", "scipy narrow gap", 5e-5),
    ],
)
def test_floats_see_a_narrow_feature_of_the_hazard(term, dist, expected):
    assert float(in_floats(term, dist, 1, judged=True)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, dist",
    [
        ("E(f(X(1))) <= 100", stats.dgamma(0.5)),
        ("E(f(X(1))) <= 100", stats.dweibull(0.5, loc=0.3)),
        ("E(1/f(X(1))**2) <= 100", stats.dgamma(2)),
        ("E(h(X(1))) <= 1000", "hazard(1+1/sqrt(abs(x-3)))"),
        ("E(1/h(X(1))**2) <= 100", "hazard(2-2*exp(-1e6*(x-3)**2))"),
    ],
)
def test_an_infinite_mean_at_a_pole_or_zero_of_the_hazard_does_not_hold(statement, dist):
    assert case_of(statement, dist, 1).outcome in ("undecided", "violated")


def test_a_bounded_formula_keeps_its_mean_at_a_pole_of_the_density():
    """The root w of the distance from the pole is a standard exponential, and the density is exp(-w)/(4w)."""
    expected = mpmath.quad(lambda w: mpmath.exp(-w - mpmath.exp(-w) / (4 * w)), [0, 1, mpmath.inf])
    case = case_of("E(exp(-f(X(1)))) <= 1", stats.dweibull(0.5, loc=0.3), 1)
    assert case.value == pytest.approx(float(expected), rel=1e-5)


@pytest.mark.slow
def test_boxes_at_a_huge_sample_size_give_way_to_floats():
    claim = verify.claim_from("E(sqrt(S(k))) <= 1.2508e-6", laws="continuous")
    (case,) = verify.check(claim, dist="exponential(1)", n=10**12, k=5 * 10**11, trials=0).cases
    assert case.outcome == "violated"
    assert case.value == pytest.approx(math.sqrt(PI / 5e11) / 2, rel=1e-4)


def test_a_kink_that_is_astronomically_far_out_gets_an_answer():
    """The mean is below exp(-exp(n)). Writing exp(n) as a fraction would fill the memory."""
    claim = verify.claim_from("E(max(X(1) - exp(n), 0)) <= 1")
    assert verify.check(claim, dist="exponential(1)", n=10**12, trials=0).cases[0].outcome in ("holds", "undecided")


def test_a_mean_that_floats_see_as_zero_is_not_taken_for_zero():
    assert case_of("E(max(X(1) - 1e100, 0)) <= 0", stats.expon(), 1).outcome == "undecided"


def test_a_mean_keeps_its_rank_when_the_upper_draw_cancels():
    """At lam = 1 this is the mean of F(X(3)), the third largest of five uniform draws, which is 3/6."""
    claim = verify.claim_from("E(F(X(k+1))*(F(X(k)) + (1 - F(X(k)))**lam)) <= 1")
    (case,) = verify.check(claim, dist="exponential(1)", n=5, k=2, lam=1, trials=0).cases
    assert (case.value, case.evidence) == (0.5, "certified")


@pytest.mark.parametrize("lam, outcome", [(0, "holds"), (1, "violated")])
def test_a_mean_that_would_diverge_is_0_if_its_coefficient_is(lam, outcome):
    """The spacing is exponential with rate 2, so exp(3·S) has no finite mean."""
    claim = verify.claim_from("E(lam*S(k)*exp(3*S(k))) <= 1")
    (case,) = verify.check(claim, dist="exponential(1)", n=5, k=2, lam=lam, trials=0).cases
    assert case.outcome == outcome


@pytest.mark.parametrize("mu, power, tilt", [(0, 1, 0.5), (-3, 1, 0.5), (40, 1, 0.5), (0, 2, 0), (-40, 2, 0)])
def test_a_moment_in_floats_counts_negative_values(mu, power, tilt):
    """For a normal variable of variance 1, E X² = mu² + 1, and E X·exp(tX) = (mu + t)·exp(mu·t + t²/2)."""
    expected = mu**2 + 1 if power == 2 else (mu + tilt) * math.exp(mu * tilt + tilt**2 / 2)
    draw = bounds.order_statistic(verify.distribution(f"normal({mu},1)"), 1, 1, certified=False)
    with accuracy():
        assert float(draw.expectation(power, arb(tilt))) == pytest.approx(expected, rel=1e-8)
