"""Claims from text: one language for files, Python and the command line, and what bad input is told."""

import pytest

import verify

SERFLING = {
    "statement": "P(Q_hat - Q > a*epsilon) <= exp(-2*n*d**2)",
    "let": {"d": "F(Q + a*epsilon) - tau"},
    "free": {"a": "0 < a < 1"},
    "estimator": "inverse-cdf",
    "laws": ["gamma(*,1)", "uniform(0,1)"],
}


def test_a_file_python_and_the_command_line_say_the_same(cli, tmp_path):
    (path := tmp_path / "c.toml").write_text(
        f'[[claim]]\nid = "claim"\nstatement = "{SERFLING["statement"]}"\nlet.d = "F(Q + a*epsilon) - tau"\n'
        'free = { a = "0 < a < 1" }\nestimator = "inverse-cdf"\nlaws = ["gamma(*,1)", "uniform(0,1)"]\n'
    )
    claim = verify.claim_from(**SERFLING)
    assert verify.load_claims(path) == [claim]
    point = ["--dist", "uniform(0,1)", "--n", 1, "--tau", 0.5, "--epsilon", 0.5, "--set", "a=0.4", "--json"]
    (inline,), (filed,) = cli(*claim.command, *point).cases, cli("check", path, *point).cases
    (case,) = verify.check(claim, dist="uniform(0,1)", n=1, tau=0.5, epsilon=0.5, free={"a": 0.4}).cases
    assert inline == filed == case.to_json() and case.value == pytest.approx(0.3)


def test_a_formula_that_is_undefined_is_not_a_pass():
    claim = verify.tail_claim("order-right", "sqrt(k - n)", "1/2", where="k < n")
    assert verify.check(claim, dist="exponential(1)").exit_status() == 3


def test_a_claim_in_b_with_a_plain_number_for_its_bound():
    claim = verify.tail_claim("quantile-right", "b/n", "0.3")
    result = verify.check(claim, dist="absgauss(5,1)", n=[3, 20, 1000], tau=0.5)
    assert result.verdict == "refuted" and not any(case.disagrees for case in result.cases)


@pytest.mark.parametrize(
    "keys, expected",
    [
        (
            {"statement": "E(X(k)) <= gama"},
            "key 'statement': unknown symbol 'gama': did you mean 'gamma'? (at position 12)",
        ),
        ({"statement": "E(X(k)) <= zebra"}, "unknown symbol 'zebra': use n, k,"),
        ({"statement": "Cov(X(1), X(2)) >= 0"}, "unknown function 'Cov': the language has P(event)"),
        ({"statement": "1 + X(k) <= 3"}, "X(k) is random: put it inside P(...), E(...) or Var(...) (at position 5)"),
        ({"statement": "E(X(1) - X(n)) <= 3"}, "neighbours"),
        ({"statement": "E[X(k)] <= 3"}, "square brackets"),
        ({"statement": "E(X(0)) <= 3"}, "there is no rank 0"),
        ({"statement": "E(X(k))"}, "is not two sides"),
        ({"statement": "0 <= E(X(k)) <= 1"}, "is not two sides"),
        ({"statement": "E(X(k) > 1) <= 1"}, "is an event where a number belongs"),
        ({"statement": "mean <= __import__('os').getpid()"}, "is not a formula"),
        ({"statement": "mean <= d", "let": {"d": "1 + sdd"}}, "key 'let.d': unknown symbol 'sdd'"),
        ({"statement": "mean <= d", "let": {"d": "g", "g": "d"}}, "defined through itself"),
        ({"statement": "mean <= 1", "let": {"n": "3"}}, "already has a meaning"),
        ({"statement": "mean <= a", "free": {"a": "n > 1"}}, "key 'free.a'"),
        ({"statement": "mean <= 1", "laws": "ifr"}, "key 'laws': unknown class 'ifr'"),
        ({"statement": "mean <= 1", "laws": ["gama(*,1)"]}, "did you mean 'gamma'"),
        ({"statement": "mean <= 1", "estimator": "nearest"}, "key 'estimator'"),
        ({"statement": "mean <= 1", "bound": "1"}, "takes the place of"),
        ({"statement": "mean <= 1", "free": dict.fromkeys("acdgj", "1 > 0")}, "at most 4"),
        ({"statement": "+".join(f"E(X({i + 1}))" for i in range(13)) + " <= 1"}, "at most 12"),
        ({"statement": "E(X(1) - E(X(1)*E(X(1)*E(X(1))))) <= 1"}, "3 levels"),
        (
            {"statement": "mean <= a0", "let": {f"a{i}": f"a{i + 1}*a{i + 1}" for i in range(15)} | {"a15": "n"}},
            "2,000",
        ),
    ],
)
def test_bad_input_names_the_claim_the_key_and_the_cause(keys, expected):
    with pytest.raises(verify.InputError) as refusal:
        verify.claim_from(id="mine", **keys)
    message = str(refusal.value)
    assert message.startswith("claim 'mine', key '") and expected in message and "\n" not in message
    assert "zebra" not in message or "did you mean" not in message
