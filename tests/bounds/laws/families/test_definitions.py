"""Each family on [0, ∞) is the law that it says it is, even at the corners of its range."""

import mpmath
import mpmath as mp
import numpy as np
import pytest
from hypothesis import settings
from scipy import stats

import verify
from bounds.errors import InputError
from bounds.laws import distribution
from bounds.laws.certified.family import Family
from bounds.laws.families import FAMILIES
from tests.support.textbook_families import DEFINITIONS, corners, cumulative_hazard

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


@pytest.mark.parametrize(
    "name, median",
    [("truncnormal(-9,1)", 0.0757870655), ("truncnormal(-13,1)", 0.0529025527), ("truncnormal(-16.586,2)", 0.1640435)],
)
def test_a_normal_law_cut_far_out(name, median):
    constants = verify.constants(name, n=10, tau=0.5)
    assert constants["quantile"] == pytest.approx(median, abs=5e-8 if median > 0.1 else 5e-11)
    assert constants["evidence"] == "certified"


@pytest.mark.slow
@pytest.mark.parametrize("family", DEFINITIONS)
def test_the_corners_of_each_family(family):
    """CI takes a few corners of each family, and the deep profile all of them."""
    assert DEFINITIONS.keys() == {name for name, kind in FAMILIES.items() if isinstance(kind, Family)}
    checked = 0
    all_corners = corners(family)
    stride = 1 if settings().max_examples > 100 else 1 + len(all_corners) // 6
    for name, values in all_corners[::stride]:
        try:
            law = distribution(name)
        except InputError as error:
            assert "keep the size" in str(error) or "median beyond" in str(error)
            continue
        checked += 1
        constants = verify.constants(law, n=1, k=1)
        with mp.workdps(300):
            H = cumulative_hazard(family, values)
            for y in (1e-7, 0.7, 5):
                point = mp.mpf(float(law.r_transform(y)))
                assert point < 1e-300 or H(point * (1 - mp.mpf(1e-9))) <= y <= H(point * (1 + mp.mpf(1e-9))), name
            if constants["L"] is not None:
                floor = mp.mpf(values[0]) if family == "power" else H(mp.mpf("1e-90")) * mp.mpf("1e90")
                assert abs(mp.mpf(constants["L"]) - floor) < 1e-12 * floor + 1e-200, name
        if constants["L"] is not None:
            ys, weights = np.polynomial.legendre.leggauss(400)
            ys = np.exp(22 * ys - 18)  # the mean is the integral of R(y)·exp(-y), taken over log y
            assert constants["mean"] == pytest.approx(22 * weights @ (law.r_transform(ys) * ys * np.exp(-ys)), rel=1e-4)
    assert checked


def test_arms_tie_only_if_that_is_shown():
    def run(*arms):
        return verify.bandit(arms, m=1, tau=0.5, budget=100, runs=10)["arms"]

    arms = run("truncnormal(-16.586,2)", "exponential(1)")
    assert [arm["quantile"] for arm in arms] == pytest.approx([0.1640435, 0.6931472], abs=1e-7)
    assert [arm["best"] for arm in run("exponential(1)", "exponential(1 + 1e-50)")] == [True, False]
    with pytest.raises(InputError, match=" tie "):
        run("exponential(1)", "steps(1,5,2)")
    with pytest.raises(InputError, match="cannot be ordered"):
        run("exponential(1)", "exponential(1 + 1e-150)")
