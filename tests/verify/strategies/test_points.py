"""`strategies.cases` draws points inside a claim's region, finds false claims, and shrinks their counterexamples."""

import pytest
from hypothesis import Phase, given, settings

import verify
from tests.support import known_claims
from tests.verify.strategies.helpers import DEFAULTS, FEW, failure_of
from verify import strategies, testing


@pytest.mark.slow
def test_the_left_side_of_theorem_3_is_found_in_a_small_sample():
    case, error = failure_of("theorem3")
    assert case.part.name == "left" and case.params["n"] <= 10 and len(case.subject.name) < 30
    assert "python -m verify errata theorem3-left" in str(error)


@pytest.mark.slow
def test_four_in_five_false_claims_are_found_with_no_deadline_or_health_check_tripped():
    def is_found(keys):
        @settings(DEFAULTS, phases=[Phase.generate, Phase.target])
        @given(strategies.cases(known_claims.claim_of(keys)))
        def test(case):
            testing.assert_case(case)

        try:
            test()
        except AssertionError as error:
            return str(error).startswith(f"{keys['id']} fails")
        return False

    assert sum(map(is_found, known_claims.FALSE_CLAIMS.values())) >= 0.8 * len(known_claims.FALSE_CLAIMS)


@FEW
@given(strategies.cases(verify.claim_from("E(S(k)) <= a/(k*L)", free={"a": "1 < a < 2"}, where="n == 3*k + 7")))
def test_cases_lie_inside_the_region(case):
    assert case.params["n"] == 3 * case.params["k"] + 7 and 1 < case.params["a"] < 2


@pytest.mark.slow
def test_the_end_of_a_range_is_tried():
    """P(S > 0) is 1, and the claim is true for every other ε."""
    case, _ = failure_of(verify.claim_from("P(S(k) > epsilon) < 1", where="epsilon >= 0"))
    assert case.params["epsilon"] == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement, laws",
    [
        ("P(X(1) > gamma) > 0", ["uniform(0,1)"]),
        ("P(X(1) <= gamma) > 0", "assumption-1"),
        ("f(gamma) > 0", ["uniform(0,1)"]),
        ("h(gamma) > 0", "nonnegative"),
        ("P(X(k) > gamma) > 0", "ihr"),
    ],
)
def test_a_strict_claim_fails_where_both_sides_are_zero(statement, laws):
    _, error = failure_of(verify.claim_from(statement, laws=laws))
    assert str(error).startswith("claim fails: 0 ≤ 0")


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys, largest",
    [
        ({"statement": "E(S(k)) < 1/(k*L)"}, 2),
        ({"statement": "E(X(k)) < mean", "where": "n == 1"}, 1),
        ({"statement": "E(X(n)) <= a/n", "free": {"a": "a > 0"}, "where": "a >= 0.9/L"}, 1),
    ],
)
def test_ties_and_parameters_with_a_unit_are_simplified_too(keys, largest):
    case, _ = failure_of(verify.claim_from(**keys))
    assert case.subject.name == "exponential(1)" and max(case.params.values()) <= largest


def test_examples_differ_even_if_a_side_is_always_zero():
    statement, seen = "P(X(1) < -gamma) <= 1/2", set()
    settings(FEW, max_examples=30)(given(strategies.cases(verify.claim_from(statement)))(lambda c: seen.add(repr(c))))()
    assert len(seen) >= 20


@pytest.mark.parametrize(
    "statement, where",
    [("P(X(k) > epsilon) <= 2", None), ("E(X(k)) <= 1", "k > n"), ("E(X(k)) <= 1", "n == 1 and k == 2")],
)
def test_a_claim_that_says_nothing_is_an_error_and_no_pass(statement, where):
    with pytest.raises(verify.InputError, match="no case of claim was found"):
        FEW(given(strategies.cases(verify.claim_from(statement, where=where)))(lambda case: None))()


@pytest.mark.slow
def test_two_infinite_sides_decide_nothing():
    claim = verify.claim_from("E(X(1)) > E(X(2))", laws=["lomax(0.1,1)"], where="n <= 5")
    with pytest.raises(verify.InputError, match="no case of claim was found"):
        FEW(given(strategies.cases(claim))(lambda case: None))()
