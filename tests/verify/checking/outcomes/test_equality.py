"""Only exact values settle a tie."""

import pytest

import verify
from bounds.formulas.symbolic.time_limits import within
from verify.checking.outcomes import equality


def case_of(statement, dist, laws="continuous", keys=(), **point):
    claim = verify.claim_from(statement, laws=laws, **dict(keys))
    (case,) = verify.check(claim, dist=dist, **point).cases
    return case


@pytest.mark.parametrize(
    "left, right, dist",
    [
        ("E(X(k))", "(n-k+1)/(n+1)", "uniform(0,1)"),
        ("E(S(k))", "3/k", "exponential(1/3)"),
        ("Var(X(k))", "(harmonic(n,2) - harmonic(k-1,2))/49", "exponential(7)"),
        ("P(X(n) > 0.3)", "(1 - F(0.3))**n", "weibull(2,1)"),
        ("E(F(X(k)))", "1 - k/(n+1)", "student(3)"),
        ("E(X(k) + X(k+1))", "2*E(X(k)) - E(S(k))", "gompertz(1,1)"),
    ],
)
def test_rounding_never_refutes_an_equality(left, right, dist):
    def outcome(relation, more=""):
        return case_of(f"{left} {relation} {right}{more}", dist, keys={"where": "k >= 1"}, n=7, k=3).outcome

    assert list(map(outcome, ("<=", ">=", "==", "<", ">"))) == ["holds"] * 3 + ["violated"] * 2
    assert [outcome("==", " + 1e-20"), outcome("<=", " - 1e-20")] == ["violated"] * 2


def test_a_tie_with_no_closed_form_stays_open():
    case = case_of("E(max(X(1) - 1, 0)) - E(max(1 - X(1), 0)) <= E(X(1)) - 1", "gompertz(1,1)", n=3)
    assert case.outcome in ("holds", "undecided")


@pytest.mark.parametrize("n", [150, 10148])
def test_a_near_tie_far_out_is_not_multiplied_out(monkeypatch, n):
    """The sides differ by one part in exp(1e11), and expanding either power would take gigabytes."""
    answers = []

    def recorded(*call, **options):
        answers.append("cut off")
        answers[-1] = within(*call, **options)
        return answers[-1]

    monkeypatch.setattr(equality, "within", recorded)
    statement = "P(X(1) > 1e11 + epsilon)/P(X(1) > 1e11) <= exp(-epsilon)"
    assert case_of(statement, "exponential(1)", n=n, epsilon="0.05543707935").outcome == "undecided"
    assert set(answers) == {False}
