"""Each term in balls, in floats and by simulation, against an evaluator that shares no code with any of them."""

import math

import pytest

import verify
from bounds.balls import accuracy
from tests.support.oracle import Point
from verify.checking.domains import domain_of
from verify.checking.request import Request

ONE_DRAW = (
    "P(X(k) > Q + sd/10)",
    "P(abs(X(k) - E(X(k))) > sd/5 and not X(k) > quantile(0.9))",
    "P(X(k)**2 < mean**2 or F(X(k)) > 0.8)",
    "E(X(k))",
    "Var(X(1))",
    "E(abs(Q_hat - Q)**1.5)",
    "E(max(X(k) - mean, 0))",
    "log(E(exp(-(X(k) - Q)/sd)))",
    "E(f(X(k)))",
    "sd + mean + h(Q) + f(Q) + F(mean) + harmonic(n)",
)

TWO_DRAWS = ("E(S(k)**2)", "E(X(k)*X(k+1))", "P(S(k) > sd/8)", "P(X(k) + X(k+1) > 2*Q)")

LAWS = ("gompertz(1,1)", "steps(4,0.25,1)", "lomax(5,1)", "beta(2,3)", "laplace(-1,2)", "bathtub(1,1)")


def case_of(statement, dist, laws="continuous", keys=(), **point):
    claim = verify.claim_from(statement, laws=laws, **dict(keys))
    (case,) = verify.check(claim, dist=dist, **point).cases
    return case


def case_and_float_value(term, dist, **keys):
    claim = verify.claim_from(f"{term} >= -1000*n*tau", laws="continuous", **keys)
    (case,) = verify.check(claim, dist=dist, n=12, tau="0.7", trials=20_000).cases
    request = Request.read(n=12, tau="0.7")
    with accuracy():
        params = {name: value for name, (value,) in request.values.items()}
        model = domain_of(claim.setting).model(verify.distribution(dist), params, request, rough=True)
        return case, float(model.value(claim.parts[0].sides[0]))


@pytest.mark.slow
@pytest.mark.parametrize("dist", LAWS)
@pytest.mark.parametrize("term", [*ONE_DRAW, *TWO_DRAWS])
def test_balls_floats_and_simulation_agree_with_the_oracle(term, dist):
    case, in_floats = case_and_float_value(term, dist)
    expected = Point(dist, n=12, tau="0.7").value(term)
    assert case.evidence == "certified"
    assert case.value == pytest.approx(expected, rel=2e-3 if term in TWO_DRAWS or "f(X" in term else 1e-5)
    assert in_floats == pytest.approx(case.value, rel=1e-5)
    assert case.simulated["low"] <= expected <= case.simulated["high"]


@pytest.mark.parametrize("estimator, mean", [("paper", 10 / 13), ("inverse-cdf", 9 / 13), ("linear", 8.7 / 13)])
def test_each_estimator(estimator, mean):
    case, in_floats = case_and_float_value("E(Q_hat)", "uniform(0,1)", estimator=estimator)
    assert (case.value, in_floats) == pytest.approx((mean, mean), rel=1e-9) and case.simulated["agrees"]


@pytest.mark.parametrize(
    "term, dist, expected",
    [
        ("E(X(1))", "lomax(1,1)", math.inf),
        ("E(X(1))", "lomax(1.001,1)", 3 * 1000 - 3 / 1.002 + 1 / 2.003),
        ("E(X(2))", "lomax(0.5,1)", math.inf),
        ("E(X(2))", "lomax(1,1)", 2),
        ("Var(X(1))", "student(2)", math.inf),
        ("E(-X(3))", "cauchy(0,1)", math.inf),
        ("E(exp(X(1)/1e6))", "lognormal(0,1)", math.inf),
        ("E(exp(2*X(2)))", "exponential(1)", math.inf),
        ("E(exp(1.999*X(2)))", "exponential(1)", 2 / 0.001 * 3 / 1.001),
        ("E(1/X(3))", "uniform(0,1)", math.inf),
        ("E(1/X(2))", "uniform(0,1)", 3),
        ("E(S(1)**2)", "lomax(2,1)", math.inf),
    ],
)
def test_an_infinite_moment_is_told_from_a_large_one(term, dist, expected):
    case = case_of(f"{term} <= 1e12", dist, n=3)
    if expected == math.inf:
        assert (case.outcome, case.evidence, case.value) == (
            "violated",
            "certified",
            None,
        ) and "infinite" in case.reason
        assert case_of(f"1 <= {term}", dist, n=3).outcome == "vacuous"
    else:
        assert (case.outcome, case.value) == ("holds", pytest.approx(expected, rel=1e-10))


@pytest.mark.parametrize(
    "statement, dist",
    [
        ("E(X(1)) <= 1", "cauchy(0,1)"),
        ("Var(X(1)) <= 1", "lomax(1,1)"),
        ("E(X(1)) <= n*sd", "lomax(2,1)"),
        ("n*sd/sd <= 0", "lomax(2,1)"),
        ("E(log(X(1))) <= -9", "normal(9,1)"),
        ("E(X(2)) <= -9", "exponential(1)"),
        ("n*h(2) <= 0", "uniform(0,1)"),
    ],
)
def test_a_claim_is_not_made_where_a_term_is_undefined(statement, dist):
    assert case_of(statement, dist, n=1).outcome == "inapplicable"


@pytest.mark.slow
def test_a_law_that_is_only_seen_to_be_of_the_class_refutes_nothing():
    claim = verify.claim_from("sd <= mean/10", laws="ihr")
    assert verify.check(claim, dist="hazard(1 + x)").verdict == "refuted"
    assert verify.check(claim, dist="hazard(ceil(x))").verdict == "undecided"
    assert verify.check(claim, dist="lognormal(0,1)").verdict == "inapplicable"
