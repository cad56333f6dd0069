"""A law that breaks Assumption 1 is found out, however well the breach is hidden."""

import pytest
from scipy import stats

import verify
from bounds.laws import distribution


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
