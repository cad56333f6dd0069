"""Every route to a law's values agrees with every other, and with SciPy."""

import mpmath
import numpy as np
import pytest
from flint import arb
from hypothesis import given
from scipy import stats

import verify
from bounds.balls import accuracy
from bounds.laws import CATALOGUE, CONTROLS, distribution
from bounds.symbols import x
from tests.support.strategies import hazards

SCIPY = {
    "exponential(1/4)": (stats.expon(scale=4), 0),
    "absgauss(3.5,2)": (stats.foldnorm(1.75, scale=2), 0),
    "absgauss(0,2)": (stats.halfnorm(scale=2), 0),
    "gompertz(3,2)": (stats.gompertz(1.5, scale=0.5), 0),
    "halflogistic(3)": (stats.halflogistic(scale=3), 0),
    "truncnormal(2,3)": (stats.norm(2, 3), 0),
    "truncgumbel(2,1.5)": (stats.gumbel_r(2, 1.5), 0),
    "truncgamma(2.5,2,1)": (stats.gamma(2.5, scale=0.5), 1),
    "truncweibull(1.5,0.5,1)": (stats.weibull_min(1.5, scale=2), 1),
    "linear(2,1)": (stats.rayleigh(), 2),
    "gamma(3,2)": (stats.gamma(3, scale=0.5), 0),
    "weibull(2,4)": (stats.weibull_min(2, scale=0.25), 0),
    "lognormal(1,0.5)": (stats.lognorm(0.5, scale=np.e), 0),
    "lomax(3,2)": (stats.lomax(3, scale=2), 0),
}
HAZARDS = {
    "makeham(1,2,3)": lambda x: 3 + np.exp(2 * x),
    "power(1,2,3)": lambda x: 1 + 2 * x**3,
    "saturating(1,2,3)": lambda x: 3 - 2 * np.exp(-3 * x),
    "sigmoid(1,2,1,3)": lambda x: 2 + (x - 1) / np.hypot(x - 1, 3),
    "steps(1,0.5,3)": lambda x: np.where(x < 0.5, 1, 3),
    "ramps(1,1,2,2,5)": lambda x: np.interp(x, [0, 1, 2], [1, 2, 5]),
    "hazard(1/2 + x**2)": lambda x: 0.5 + x**2,
    "hazard(max(1, x))": lambda x: np.maximum(1, x),
    "hazard((1 + x)**x)": lambda x: (1 + x) ** x,
}


@pytest.mark.parametrize("name", SCIPY)
def test_families_match_scipy(name):
    law, (other, cut) = distribution(name), SCIPY[name]
    levels = np.array([0.01, 0.3, 0.5, 0.9, 0.999])
    points = law.quantile(levels)
    np.testing.assert_allclose(other.sf(points + cut) / other.sf(cut), 1 - levels, rtol=1e-10)
    np.testing.assert_allclose(other.pdf(points + cut) / other.sf(cut), law.density(points), rtol=1e-10)


@pytest.mark.parametrize("name", HAZARDS)
def test_families_have_the_hazard_they_state(name):
    law, points = distribution(name), np.array([0.1, 0.7, 1.5, 3])
    np.testing.assert_allclose(law.hazard(points), HAZARDS[name](points), rtol=1e-12)
    area = mpmath.quad(lambda u: float(HAZARDS[name](float(u))), [0, 0.5, 1, 2, 3])
    assert law.cumulative_hazard(3) == pytest.approx(float(area), rel=1e-10)


def assert_routes_agree(law):
    for y in (1e-9, 0.01, 1, 30, 800):
        point = float(law.r_transform(y))
        with accuracy(), mpmath.workdps(400):
            ball = law.ball_H(arb(point))
            assert ball.overlaps(arb(mpmath.nstr(law.mpmath_H(mpmath.mpf(point)), 60)))
            assert float(ball) == pytest.approx(y, rel=1e-6 if y < 0.01 else 1e-11)
            assert law.ball_R(ball).contains(arb(point))
            assert float(law.ball_hazard(arb(point))) == pytest.approx(float(law.hazard(point)), rel=1e-10)
    median = float(law.quantile(0.5))
    assert float(law.H.evalf(30, subs={x: median})) == pytest.approx(np.log(2), rel=1e-11)


@pytest.mark.parametrize("name", CATALOGUE + CONTROLS)
def test_sympy_mpmath_arb_and_numpy_agree(name):
    assert_routes_agree(distribution(name))


@given(hazards)
def test_routes_agree_on_random_hazards(name):
    assert_routes_agree(distribution(name))


def test_the_catalogue_is_proved_to_meet_assumption_1():
    assert len(CATALOGUE) >= 40 and len({name.partition("(")[0] for name in CATALOGUE}) >= 12
    for name in CATALOGUE:
        found = distribution(name).assumptions
        assert all(f.holds and f.evidence == "symbolic" for f in (found.support, found.monotone, found.floor)), name
        assert found.smooth.holds == (not name.startswith(("steps", "ramps")))


@pytest.mark.slow
@pytest.mark.parametrize(
    "law, reason",
    [
        ("gamma(2,1)", "L = 0"),
        ("weibull(1.5,1)", "L = 0"),
        ("lognormal(0,1)", "falls"),
        ("lomax(3,1)", "falls"),
        ("truncgamma(0.5,1,1)", "falls"),
        ("steps(2,1,1)", "falls"),
        ("hazard(2 + sin(x))", "falls"),
        ("hazard(1/(1 - x)**2)", "falls"),
        ("hazard(1 + x*exp(-x/1000))", "falls"),
        (stats.norm(), "support"),
        (stats.uniform(), "support"),
        (stats.gamma(2), "L = 0"),
    ],
)
def test_a_broken_assumption_is_named(law, reason):
    result = verify.check("lemma1", dist=law, n=10, k=2, gamma=1)
    assert result.verdict == "inapplicable" and reason in result.cases[0].reason


def test_a_hazard_that_falls_only_far_out_is_never_certified():
    (case,) = verify.check("lemma1", dist="hazard(1 + x*exp(-x/1e9))", n=10, k=2, gamma=1).cases
    assert case.evidence == "numeric"


def test_a_heavy_tail_breaks_lemma_1_when_forced():
    assert verify.check("lemma1", dist="lomax(3,1)", n=10, k=1, gamma=20, assume_L=1).verdict == "refuted"


def test_a_scipy_law_gives_the_same_value_as_numeric_evidence():
    (case,) = verify.check("lemma1", dist=stats.halfnorm(scale=2), n=100, k=50, gamma=3).cases
    assert (case.outcome, case.evidence) == ("holds", "numeric")
    assert case.value == pytest.approx(1.10815780284439772e-16, rel=1e-7)
