"""Laws on which a careless checker certifies a wrong answer."""

import math

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from hypothesis import settings
from scipy import integrate, stats

import verify
from bounds.errors import InputError, ToolkitFault
from bounds.laws import distribution, spec
from bounds.laws.certified import from_hazard
from bounds.laws.certified.family import Family
from bounds.laws.families import FAMILIES
from bounds.laws.hazard.formula import Form
from bounds.symbols import x
from tests.support.definitions import DEFINITIONS, corners, cumulative_hazard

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


@pytest.mark.slow
@pytest.mark.parametrize(
    "formula, reason",
    [
        ("1 if floor(x) < 2.5 else 0.01", "falls"),
        ("2 if exp(1/(x-3)) < 1 else 1", "falls"),
        ("2 if 1/(x-1) < 1 else 1", "falls, from 2 to 1 at x = 1"),
        ("1/(1+exp(x-100000))", "falls so fast that H(∞) is finite"),
        ("100 if x < 1 else 0", "no distribution"),
        ("0.01 if 1.2345 < x < 1.2346 else 1", "falls"),
        ("1 + x + 1e-3*exp(-1e12*(x - 0.7)**2)", "falls"),
        ("(1 + x)**x + tanh(1e9*(x - 2)) - tanh(1e9*(x - 2.0001))", "falls"),
        ("1 if x < 1e350 else 0.5", "falls"),
        ("1 if x < 1 else 1 - 1e-30", "falls"),
        ("1 + 1e-3/abs(1 - x)", "the support ends"),
        ("1/log(2 + 1/x)", "L = 0"),
    ],
)
def test_a_broken_assumption_is_found_wherever_it_hides(formula, reason):
    result = verify.check("lemma1", dist=f"hazard({formula})", n=2, k=1, gamma=200_000)
    (case,) = result.cases
    assert (result.verdict, result.exit_status()) == ("inapplicable", 3) and reason in case.reason
    assert case.evidence in ("none", "numeric")


@pytest.mark.parametrize("name", ["steps(1,1,0.99999999999)", "ramps(1,1,0.99999999999)", "truncgamma(0.99999999,1,1)"])
def test_a_fall_too_slight_for_floats(name):
    assert not distribution(name).assumptions.monotone.holds


def test_no_waiver_makes_a_distribution():
    result = verify.check("lemma1", dist="hazard(1/(1+exp(x-100000)))", n=2, k=1, gamma=200_000, assume_L=1)
    assert result.verdict == "inapplicable"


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
    found = verify.constants(f"hazard({formula})", n=10, k=2)
    assert (found["L"], found["evidence"]) == (floor, evidence)


@pytest.mark.slow
@pytest.mark.parametrize(
    "formula, rate",
    [
        ("1 + floor(tanh(1000*x))", 1),
        ("2 if erf(100*x) < 1 else 1", 2),
        ("ceil(1 + exp(-1e4*x))", 2),
        ("1 + floor(1/(1 + exp(-1e4*x)))", 1),
        ("3 + floor(erf(max(0, x - 0.1)*50))", 3),
        ("1 + floor(exp(log(x + 1)) - x)", 2),
    ],
)
def test_a_limit_that_is_never_reached_is_no_step(formula, rate):
    law = distribution(f"hazard({formula})")
    assert law.quantile([0.5, 1 - 2**-40]) == pytest.approx(np.array([1, 40]) * math.log(2) / rate, rel=1e-12)


@pytest.mark.slow
def test_a_tie_that_more_digits_would_break_gives_no_law():
    with pytest.raises(ToolkitFault, match="not read faithfully"):
        distribution("hazard(2 if atan(exp(1e4*x)) < pi/2 else 1)")


@pytest.mark.slow
def test_digits_are_dropped_where_jumps_are_too_many_to_follow():
    quantile = verify.constants("hazard(1 + floor(1e6*x)/1e6)", n=10, tau=0.9)["quantile"]
    shift = 1 - 0.5e-6  # H is that of the hazard shift + x, to within 1e-12
    truth, digits = math.sqrt(shift**2 + 2 * math.log(10)) - shift, len(repr(quantile)) - 2
    assert digits >= 4 and quantile == round(truth, digits)


@pytest.mark.slow
def test_no_digits_are_given_where_there_are_none():
    assert verify.constants("hazard(1/(1 + floor(x)))", n=3, k=1)["mean"] is None  # the tail is like 1/x
    found = verify.constants("hazard(1e30 if 1 < x < 1 + 1e-30 else 1)", n=10, tau=0.9)
    assert found["evidence"] == "numeric" and found["quantile"] in (None, pytest.approx(math.log(10) - 1))


def test_a_wrong_rewrite_is_a_fault_and_never_a_verdict(cli, monkeypatch):
    monkeypatch.setattr(from_hazard, "within", lambda *args, task: [(sp.S.Zero, 3 * x / 2, sp.Rational(3, 2))])
    outcome = cli("lemma1", "--dist", "hazard(max(1.5, ceil(x - 7)))", "--n", 10, "--k", 1, "--gamma", 1)
    assert (outcome.status, outcome.out) == (4, "") and "not read faithfully" in outcome.err


def test_a_family_is_cross_checked_too(monkeypatch):
    family = FAMILIES["gompertz"]
    wrong = Form(family.H)
    wrong.__dict__["density"] = sp.Rational(1001, 1000) * family.form.density
    monkeypatch.setitem(family.__dict__, "form", wrong)
    with pytest.raises(ToolkitFault, match="the density"):
        verify.check("lemma1", dist=spec._read.__wrapped__("gompertz(1,3)"), n=10, k=1, gamma=1)


@pytest.mark.parametrize(
    "name, median",
    [("truncnormal(-9,1)", 0.0757870655), ("truncnormal(-13,1)", 0.0529025527), ("truncnormal(-16.586,2)", 0.1640435)],
)
def test_a_normal_law_cut_far_out(name, median):
    found = verify.constants(name, n=10, tau=0.5)
    assert found["quantile"] == pytest.approx(median, abs=5e-8 if median > 0.1 else 5e-11)
    assert found["evidence"] == "certified"


@pytest.mark.slow
@pytest.mark.parametrize("family", DEFINITIONS)
def test_the_corners_of_each_family(family):
    """CI takes a few corners of each family, and the deep profile all of them."""
    assert DEFINITIONS.keys() == {name for name, each in FAMILIES.items() if isinstance(each, Family)}
    checked, every = 0, corners(family)
    for name, values in every[:: 1 if settings().max_examples > 100 else 1 + len(every) // 6]:
        try:
            law = distribution(name)
        except InputError as error:
            assert "keep the size" in str(error) or "median beyond" in str(error)
            continue
        checked += 1
        found = verify.constants(law, n=1, k=1)
        with mp.workdps(300):
            H = cumulative_hazard(family, values)
            for y in (1e-7, 0.7, 5):
                point = mp.mpf(float(law.r_transform(y)))
                assert point < 1e-300 or H(point * (1 - mp.mpf(1e-9))) <= y <= H(point * (1 + mp.mpf(1e-9))), name
            if found["L"] is not None:
                floor = mp.mpf(values[0]) if family == "power" else H(mp.mpf("1e-90")) * mp.mpf("1e90")
                assert abs(mp.mpf(found["L"]) - floor) < 1e-12 * floor + 1e-200, name
        if found["L"] is not None:
            ys, weights = np.polynomial.legendre.leggauss(400)
            ys = np.exp(22 * ys - 18)  # the mean is the integral of R(y)·exp(-y), taken over log y
            assert found["mean"] == pytest.approx(22 * weights @ (law.r_transform(ys) * ys * np.exp(-ys)), rel=1e-4)
    assert checked


def test_arms_tie_only_if_that_is_shown():
    def run(*arms):
        return verify.bandit(arms, m=1, tau=0.5, budget=100, runs=10)["arms"]

    found = run("truncnormal(-16.586,2)", "exponential(1)")
    assert [arm["quantile"] for arm in found] == pytest.approx([0.1640435, 0.6931472], abs=1e-7)
    assert [arm["best"] for arm in run("exponential(1)", "exponential(1 + 1e-50)")] == [True, False]
    with pytest.raises(InputError, match=" tie "):
        run("exponential(1)", "steps(1,5,2)")
    with pytest.raises(InputError, match="cannot be ordered"):
        run("exponential(1)", "exponential(1 + 1e-150)")


@pytest.mark.slow
def test_rounding_does_not_move_a_scipy_law_off_zero():
    cuts = [(3.5, 1.7), (0.1, 0.3), (5, 2.3), (1, 49)]
    assert {stats.truncnorm(-mu / s, np.inf, loc=mu, scale=s).support()[0] == 0 for mu, s in cuts} != {True}
    for mu, s in cuts:
        laws = stats.truncnorm(-mu / s, np.inf, loc=mu, scale=s), f"truncnormal({mu},{s})"
        theirs, ours = (verify.check("lemma1", dist=law, n=10, k=2, gamma=1e-5).cases[0] for law in laws)
        assert (theirs.outcome, theirs.evidence) == ("holds", "numeric")
        assert theirs.value == pytest.approx(ours.value, rel=1e-6)
    for law in (stats.expon(loc=1e-6), stats.gamma(1.01)):
        assert verify.check("lemma1", dist=law, n=10, k=2, gamma=1).verdict == "inapplicable"
