"""The text of a statement reads back to the very sides that are checked, and explains its own names."""

import re
from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import verify
from bounds.symbols import L, gamma, k, n
from verify.api.statements import statement_of
from verify.claims import Claim, Part, Ranks
from verify.claims.base import Quantity
from verify.claims.definitions import unfolded
from verify.claims.parsing import Scope
from verify.claims.terms import Var, X
from verify.claims.wording.text import text

ROOT = Path(__file__).parents[3]

BUILT_IN = [verify.get_claim(name) for name in verify.claim_ids()]
EXAMPLES = [
    claim for name in ("classics", "near_misses") for claim in verify.load_claims(ROOT / f"examples/{name}.toml")
]
BEYOND_THE_LANGUAGE = {
    *("theorem4", "theorem5", "theorem6", "theorem7", "theorem8", "proposition1", "proposition3", "theorem3-repaired"),
    *("sharp-mgf", "sharp-quantile", "binomial-chernoff", "howard-ramdas"),
}


def value_at_a_point(expr):
    """Each symbol and each term of the language gets a number, from its name and from the values of its arguments."""
    if expr.is_Symbol:
        return sp.Float(sum(map(ord, expr.name)) % 89 + 1, 40) / 100
    values = [value_at_a_point(arg) for arg in expr.args]
    if isinstance(expr, sp.Rel):
        return values[0] - 2 * values[1] + len(expr.rel_op) * ord(expr.rel_op[0])
    if isinstance(expr, sp.And | sp.Or):
        return sum(values) * len(type(expr).__name__)
    if type(expr).__module__.startswith("verify"):
        name = sum(map(ord, type(expr).__name__))
        return (2 + sp.sin(sp.Float(name, 40) + sum((place + 1) * abs(v) + v for place, v in enumerate(values)))) / 4
    return expr.func(*values) if values else expr


def are_the_same(first, second):
    one, other = (value_at_a_point(unfolded(side)).evalf(30) for side in (first, second))
    return abs(one - other) <= 1e-20 * abs(one)


def assert_reads_back(part, written):
    own = {symbol.name: symbol for symbol in sp.Tuple(part.left, part.right).free_symbols}
    own["lam"] = own.pop("lambda", sp.Symbol("lambda"))
    left, relation, right = Scope(symbols=own).statement(written)
    assert relation == part.sign and are_the_same(left, part.left) and are_the_same(right, part.right)


@pytest.mark.parametrize(
    "claim",
    [claim for claim in BUILT_IN if claim.id not in BEYOND_THE_LANGUAGE] + EXAMPLES,
    ids=lambda claim: claim.id,
)
def test_the_text_reads_back_to_the_sides_that_are_checked(claim):
    for part, stated in zip(claim.parts, statement_of(claim).parts, strict=True):
        assert_reads_back(part, stated.text)


@pytest.mark.parametrize("wrong", [("2*v_r", "v_r"), (">=", ">"), ("X(k) - E", "X(k) + E"), ("exp(-", "exp(")])
def test_a_wrong_text_does_not_read_back(wrong):
    claim = verify.get_claim("lemma1")
    with pytest.raises(AssertionError):
        assert_reads_back(claim.parts[0], statement_of(claim).parts[0].text.replace(*wrong))


FORMULAS = st.recursive(
    st.sampled_from([n, k, L, gamma, sp.Symbol("a", real=True), Var(X(k)), sp.E, sp.pi])
    | st.sampled_from(["2", "-1", "6", "4/3", "-1/20", "1.99", "1e-30", "1e9"]).map(sp.Rational),
    lambda inner: st.one_of(
        st.builds(sp.Add, inner, inner),
        st.builds(sp.Mul, inner, inner, inner),
        st.builds(lambda top, bottom: top / (1 + bottom**2), inner, inner),
        st.builds(lambda base, power: (abs(base) + n) ** power, inner, st.sampled_from([-k, -sp.S.Half, sp.S(3) / 2])),
        inner.map(lambda term: sp.sqrt(2 * gamma * abs(term))),
    ),
    max_leaves=8,
)


@pytest.mark.slow
@given(FORMULAS)
def test_any_formula_reads_back(formula):
    own = {symbol.name: symbol for symbol in formula.free_symbols}
    assert are_the_same(Scope(symbols=own).number("side", text(formula)), formula)


@pytest.mark.parametrize("claim", BUILT_IN, ids=lambda claim: claim.id)
def test_a_statement_has_no_internal_name_and_explains_its_own(claim):
    statement = statement_of(claim)
    written = " ".join(formula for part in statement.parts for formula in (part.text, *part.hypotheses))
    assert not re.search(r"\b[A-Z][a-z]{3,}|\bAbs\b|sqrt\(2\)\*", written)
    explained = {entry.name.partition("(")[0] for entry in statement.notation}
    usual = {"P", "E", "Var", "exp", "log", "sqrt", "abs", "min", "pi"}
    parameters = {"n", "k", "i", "tau", "X_"}.union(*(part.parameters for part in statement.parts))
    names = {name for part in statement.parts for name in re.findall(r"[A-Za-z]\w*'?", part.text)}
    assert names - usual - parameters <= explained


@pytest.mark.parametrize(
    "name, expected",
    [
        ("corollary2", "P(X(k) - E(X(k)) >= epsilon) <= exp(-epsilon**2/(2*(v_r + c_r*epsilon)))"),
        ("proposition3", "R(t + x) - R(t) <= x/h(R(t))"),
        ("theorem4", "error <= 2*K**2*exp((K - budget)/(H*log_bar))"),
        ("theorem6", "P(X(k) > x) == P(R(sum(E_i/i, i, k, n)) > x)"),
        ("theorem7", "E(f(X)*g(X)) <= E(f(X))*E(g(X))"),
        ("binomial-chernoff", "P(Q_hat - Q >= epsilon) <= exp(-n*KL(k/n, 1 - F(Q + epsilon)))"),
    ],
)
def test_the_text_is_in_the_usual_notation(name, expected):
    assert statement_of(verify.get_claim(name)).parts[0].text == expected


def test_roots_are_not_joined_where_that_would_change_the_domain():
    a, c = sp.symbols("a c", real=True)
    assert text(sp.sqrt(a) * sp.sqrt(c)) == "sqrt(a)*sqrt(c)"


def test_a_users_own_alpha_is_not_explained_as_the_papers():
    claim = verify.claim_from("Var(X(k)) <= alpha*v_r", free={"alpha": "alpha > 1"})
    assert [entry.name for entry in statement_of(claim).notation] == ["X(k)", "h(x)", "L", "v_r"]


class E(Quantity):
    template = "1"


@pytest.mark.parametrize("side", [sp.Symbol("e"), sp.Symbol("a + b"), sp.Piecewise((1, k > 2), (n, True)), E(k)])
def test_what_would_read_as_something_else_has_no_text(side):
    (part,) = statement_of(Claim("mine", "", Ranks(), (Part("only", Var(X(k)), side),))).parts
    assert "text" not in part and part.latex
