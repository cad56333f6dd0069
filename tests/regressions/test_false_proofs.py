"""The claim that is checked, and the claim that is proved, is the claim that was typed."""

import math

import pytest

import verify
from verify.library import automatic_proofs

TINY = math.log1p(math.exp(-40)) - math.exp(-41)
EXPONENTIAL = {"dist": "exponential(1)", "trials": 0}
TWO_REALS = {"free": {"a": "a > 0", "d": "d > 0"}}

FALSE = [
    # A statement, its other keys, a point at which it fails, and its two sides there.
    ("Var(X(k)) <= 2/(k*L**2)*floor(erf(30))", {}, {"n": 1, "k": 1}, 1, 0),
    ("Var(X(k)) <= 2/(k*L**2)*floor(tanh(400))", {}, {"n": 1, "k": 1}, 1, 0),
    ("Var(X(k)) <= 2/(k*L**2)*(2 - ceil(1 + erfc(25)))", {}, {"n": 1, "k": 1}, 1, 0),
    ("E(S(k)) + 10**20*max(0, log(1+exp(-40)) - exp(-41)) <= 1/(k*L)", {}, {"n": 2, "k": 1}, 1 + 1e20 * TINY, 1),
    ("E(S(k)) + 10**20*abs(log(1+exp(-40)) - exp(-41)) <= 1/(k*L)", {}, {"n": 2, "k": 1}, 1 + 1e20 * TINY, 1),
    ("E(S(k)) <= 1/(k*L) + min(0, 1/(n*k) - 1/2)", {}, {"n": 4, "k": 1}, 1, 0.75),
    ("Var(X(k)) <= 2/(k*L**2) + min(0,(10**6-n)**k)", {}, {"n": 10**6 + 5, "k": 1}, math.pi**2 / 6, -3),
    ("min(0,(-1)**n) >= 0", {}, {"n": 1}, -1, 0),
    ("abs((-1)**n) <= (-1)**n", {}, {"n": 1}, 1, -1),
    ("E(S(k)) + P(sqrt(1e300) == 1e150) <= 1/(k*L)", {}, {"n": 2, "k": 1}, 2, 1),
    ("abs(1e300**(1/3) - 1e100) > 0", {}, {}, 0, 0),
    ("ceil(min(1, gamma**n)) >= 1", {}, {"n": 1, "gamma": 0}, 0, 1),
    ("E(S(a+d)) <= a/((a+d)*L)", TWO_REALS, {"n": 2, "free": {"a": 0.5, "d": 0.5}}, 1, 0.5),
    ("E(S(a+1/2)) <= a/((a+1/2)*L)", {"free": {"a": "a > 0"}}, {"n": 2, "free": {"a": 0.5}}, 1, 0.5),
    ("P(S(k) > epsilon) < 1", {"where": "epsilon >= 0"}, {"n": 2, "k": 1, "epsilon": 0}, 1, 1),
    ("P(S(k) > epsilon) < 1", {}, {"n": 2, "k": 1, "epsilon": 0}, 1, 1),
    ("ceil(min(1, epsilon)) >= 1", {}, {"epsilon": 0}, 0, 1),
]


@pytest.mark.slow
@pytest.mark.parametrize("statement, keys, point, value, bound", FALSE, ids=[row[0] for row in FALSE])
def test_a_false_claim_fails_at_its_point_and_is_not_derived(statement, keys, point, value, bound):
    claim = verify.claim_from(statement, **keys)
    result = verify.check(claim, **EXPONENTIAL, **point)
    (case,) = result.cases
    assert result.verdict == "refuted" and (case.value, case.bound) == pytest.approx((value, bound), rel=1e-5)
    outcome = automatic_proofs.attempt_proof(claim)
    assert outcome.ending == "not found" or outcome.reason == "a rank is not plainly a whole number"


@pytest.mark.slow
def test_a_power_that_is_negative_only_past_the_limit_on_n_is_not_derived():
    """At n = 10**13 + 5 and k = 1 the bound is 2 - 5."""
    assert (
        automatic_proofs.attempt_proof(verify.claim_from("Var(X(k)) <= 2/(k*L**2) + min(0,(10**13-n)**k)")).ending
        == "not found"
    )


@pytest.mark.parametrize(
    "statement, keys",
    [
        ("Var(X(k)) <= 2/(k*L**2)*ceil(erf(30))", {}),
        ("E(S(k)) + 10**20*min(0, log(1+exp(-40)) - exp(-41)) <= 1/(k*L)", {}),
        ("Var(X(k)) <= 2/(k*L**2) + min(0, gamma**k)", {}),
        ("P(S(k) > epsilon) < 1", {"where": "epsilon > 0"}),
        ("E(S(r)) <= 1/(r*L)", {"free": {"r": "r > 0"}}),
        ("P(X(n) >= log(1/d)/L) <= d**n", {"free": {"d": "0 < d < 1"}}),
    ],
)
def test_the_true_neighbour_is_derived(statement, keys):
    assert automatic_proofs.attempt_proof(verify.claim_from(statement, **keys)).ending == "derived"


@pytest.mark.parametrize(
    "statement, whole",
    [
        ("E(X(a)) + E(X(n - d)) <= 1", {"a", "d"}),
        ("E(X(a + d)) + E(X(d)) <= 1", {"a", "d"}),
        ("E(X(a + d)) <= 1", set()),
        ("E(X(a + n/2)) + E(X(2*d)) <= 1", set()),
        ("E(X(ceil(a))) <= d", set()),
    ],
)
def test_a_parameter_is_whole_only_if_the_claim_leaves_it_no_choice(statement, whole):
    assert verify.claim_from(statement, **TWO_REALS).parts[0].whole == whole


@pytest.mark.parametrize("option", [("--free", "epsilon=epsilon >= 0", "--set", "epsilon=0"), ("--epsilon", 0)])
def test_epsilon_may_be_zero(cli, option):
    point = ("--dist", "exponential(1)", "--n", 2, "--k", 1, "--json")
    outcome = cli("check", "--statement", "P(S(k) > epsilon) < 1", *option, *point)
    assert outcome.status == 1 and [(case["value"], case["outcome"]) for case in outcome.cases] == [(1, "violated")]


def test_the_papers_epsilon_is_positive(refused):
    assert "epsilon must be positive" in refused("lemma3", "--epsilon", 0)


@pytest.mark.slow
def test_the_search_finds_a_claim_that_fails_only_at_epsilon_zero():
    assert verify.audit_claim(verify.claim_from("P(S(k) > epsilon) < 1", where="epsilon >= 0")).verdict == "refuted"


@pytest.mark.parametrize(
    "keys, law, outcome",
    [
        ({"statement": "ceil(min(1, L)) >= 1"}, "gamma(2,1)", "violated"),
        ({"statement": "mean <= 1", "where": "L > 0"}, "gamma(2,1)", "inapplicable"),
        ({"statement": "mean <= 3", "where": "L == 0"}, "gamma(2,1)", "holds"),
        ({"statement": "L/L <= 2"}, "gamma(2,1)", "inapplicable"),
        ({"statement": "L/L <= 2"}, "exponential(1)", "holds"),
        ({"statement": "mean*L == 1"}, "exponential(3)", "holds"),
    ],
)
def test_L_may_be_zero_beyond_assumption_1(keys, law, outcome):
    (case,) = verify.check(verify.claim_from(**keys, laws="continuous"), dist=law, trials=0).cases
    assert case.outcome == outcome


def test_a_divisor_that_is_zero_on_a_stretch_is_not_cancelled():
    claim = verify.claim_from("E(floor(X(1))/floor(X(1))) == 1", laws="continuous")
    cases = verify.check(claim, dist=["uniform(0,2)", "uniform(1,2)"], n=1, trials=0).cases
    assert [case.outcome for case in cases] == ["inapplicable", "holds"]


@pytest.mark.parametrize(
    "statement, point",
    [
        ("P(exp(-quantile(1)) > 0) >= 1", {}),
        ("P(exp(-quantile(gamma)) > 0) >= 1", {"gamma": 1}),
        ("ceil(1/(1 + E(exp(X(1))))) >= 1 - 1/E(exp(X(1)))", {"n": 1}),
    ],
)
def test_an_infinite_term_is_not_simplified_as_a_number(statement, point):
    claim = verify.claim_from(statement)
    assert verify.check(claim, **EXPONENTIAL, **point).verdict == "inapplicable"
    assert "may be infinite" in automatic_proofs.attempt_proof(claim).reason


@pytest.mark.parametrize(
    "left, outcome",
    [
        ("2*E(X(1)) - E(X(1))", "inapplicable"),
        ("E(X(1))**2/E(X(1))", "inapplicable"),
        ("sin(E(X(1)))", "inapplicable"),
        ("E(X(1)) + E(X(1))*E(X(1)) + E(X(1))", "violated"),
    ],
)
def test_an_infinite_mean_is_not_partly_cancelled(left, outcome):
    claim = verify.claim_from(f"{left} <= 2", laws="continuous")
    assert verify.check(claim, dist="lomax(1,1)", n=1, trials=0).cases[0].outcome == outcome


@pytest.mark.parametrize("order", [0.5, 0, -2])
def test_a_harmonic_number_may_have_any_order(order):
    (case,) = verify.check(verify.claim_from(f"harmonic(n, {order}) <= 99"), **EXPONENTIAL, n=5).cases
    assert case.value == pytest.approx(sum(i**-order for i in range(1, 6)), rel=1e-12)


def test_a_constant_that_balls_cannot_decide_stays_as_it_was_typed():
    """1 - erf(200) is about 1e-17375."""
    claim = verify.claim_from("Var(X(k)) <= 2/(k*L**2)*floor(erf(200))")
    assert verify.check(claim, **EXPONENTIAL, n=1, k=1).verdict == "undecided"
    assert automatic_proofs.attempt_proof(claim).ending == "not found"


@pytest.mark.parametrize(
    "bound, cause",
    [
        ("floor(exp(exp(exp(5))))", "beyond 1e±400"),
        ("(3**(1e9*n))**(1/n)", "power that is too large"),
        ("exp(1e9*log(2))", "power that is too large"),
    ],
)
def test_a_huge_constant_is_refused(refused, bound, cause):
    assert cause in refused("check", "--statement", f"E(X(1)) <= {bound}")


@pytest.mark.parametrize(
    "statement, point, value",
    [
        ("P(X(k)**2 < 0) <= 1/2", {"n": 3, "k": 1}, 0),
        ("P(Q_hat**2 < 0) <= 1/2", {"n": 3, "tau": 0.5}, 0),
        ("min(0, gamma) <= 1/2", {"gamma": 2}, 0),
        ("P(2**(X(1)+0.00099) <= 2) <= 1", {"n": 1}, 1 - math.exp(-0.99901)),
        ("E(X(1)**0.123456789) <= 1", {"n": 1}, math.gamma(1.123456789)),
        ("exp(-gamma*log(1000)) + exp(-200*gamma*log(2)) <= 2", {"gamma": 0.01}, 1000**-0.01 + 0.25),
        ("12**0.123456789*mean <= 2", {}, 12**0.123456789),
    ],
)
def test_a_claim_is_not_refused_for_what_sympy_makes_of_it(statement, point, value):
    (case,) = verify.check(verify.claim_from(statement, laws="continuous"), **EXPONENTIAL, **point).cases
    assert case.outcome in ("holds", "vacuous") and case.value == pytest.approx(value, rel=1e-9)
