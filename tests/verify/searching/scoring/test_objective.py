"""The objective is unchanged when a law is shifted or scaled and both sides move with it."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import verify
from bounds.balls import accuracy
from verify.searching.laws.float_hazards import piecewise_hazard
from verify.searching.scoring.scorer import Scorer

MOVING_WITH_THE_LAW = [
    "E(X(k)) <= max(mean, quantile(1/2)) + 0.3*sd",
    "E(X(k)) <= max(mean + sd, quantile(3/4) + sd/2)",
    "min(mean, quantile(1/2)) - sd <= E(X(k))",
    "mean <= (quantile(1/4) + quantile(3/4))/2 + 0.7*sd",
    "E(X(k)) <= (n*mean + quantile(0.9) + n*sd)/(n + 1)",
    "E(X(k)) <= mean*(1 + sd/mean)",
    "E(X(k))/sd <= mean/sd + 2",
    "E(X(k)) == quantile(1 - k/(n + 1))",
    "E(max(X(k), mean)) <= mean + sd",
    "E(X(k)**2) <= E(X(k))**2 + n*sd**2",
    "E(X(k)*X(k+1)) >= E(X(k))*E(X(k+1))",
    "log(E(exp(lam*X(k)))) <= lam*E(X(k)) + lam**2*sd**2",
    "x <= mean + sd*sqrt(F(x)/(1 - F(x)))",
    "E(X(1)) - E(X(n)) <= sd*sqrt(2*n)",
    "abs(mean - quantile(1/2)) <= sd",
    "P(X(k) > mean + sd/4) <= 1/2",
]


def excess(statement, heights, knots, scale, shift):
    """Return the objective at the law of shift + scale·X, with x and λ moved to match."""
    claim = verify.claim_from(statement, laws="continuous", free={"x": "x > -1e9"} if "F(x)" in statement else None)
    law = piecewise_hazard([height / scale for height in heights], [knot * scale for knot in knots], shift=shift)
    values = {"n": 7, "k": 3, "lambda": Fraction(1, 8) / Fraction(scale), "x": Fraction(shift + scale / 2)}
    names = {"n", "k", *(symbol.name for symbol in claim.parts[0].ranges)}
    with accuracy():
        return Scorer(claim, claim.parts[0]).trial(law, {name: Fraction(values[name]) for name in names}).excess


@pytest.mark.slow
@pytest.mark.parametrize("statement", MOVING_WITH_THE_LAW)
@settings(max_examples=4, deadline=None, derandomize=True)
@given(
    heights=st.lists(st.sampled_from([0.5, 1, 2, 8]), min_size=3, max_size=3),
    scale=st.sampled_from([0.01, 0.5, 20, 1000]),
    shift=st.sampled_from([40, -30, -2, 3]),
)
def test_the_objective_does_not_depend_on_location_or_scale(statement, heights, scale, shift):
    at_rest = excess(statement, heights, [0.3, 1.1], 1, 0)
    assert abs(at_rest) < 100
    assert excess(statement, heights, [0.3, 1.1], scale, shift * scale) == pytest.approx(at_rest, abs=1e-3)


def test_a_shift_that_changes_the_claim_changes_the_objective():
    near, far = (excess("E(X(k)) <= 2*mean", [1, 1, 1], [1, 2], 1, shift) for shift in (0, 100))
    assert abs(near - far) > 0.01


def test_a_distant_law_is_no_near_miss_even_if_the_difference_moves_a_little():
    """The ratio of the sides is within 0.1% of 1 here, and the claim has a whole sd to spare."""
    assert excess("E(X(k)) <= abs(mean) + sd", [1, 1, 1], [1, 2], 1, 1000) < -0.3
