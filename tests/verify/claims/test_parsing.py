"""A generated text, once parsed, has the value that plain mpmath gives it. So has all that is built from it."""

import pickle
from contextlib import suppress

import mpmath as mp
import pytest
import sympy as sp
from flint import arb, ctx, fmpq
from hypothesis import example, given, reject, settings

import verify
from bounds.errors import InputError
from bounds.formulas.program import evaluate, holds
from tests.support import claim_texts
from verify.claims.parsing import Scope
from verify.library import automatic_proofs
from verify.proofs import formulas as kernel
from verify.proofs.kernel.syntax import sort_of
from verify.proofs.statements import in_kernel_terms

FREE = {name: sp.Symbol(name, real=True) for name in "ad"}
MANY = settings(max_examples=5 * settings.default.max_examples)
BITS = 2400
ONES = [dict.fromkeys(claim_texts.SYMBOLS, claim_texts.Fraction(1))]
THREES = [dict.fromkeys(claim_texts.SYMBOLS, claim_texts.Fraction(3))]


def read(text, as_condition=False):
    """The expression, and where it is defined."""
    scope = Scope(symbols=FREE)
    try:
        expr = (scope.condition if as_condition else scope.number)("statement", text)
    except InputError:
        reject()
    return expr, sp.And(*scope.needs)


def lookup_at(point):
    exact = {name: fmpq(value.numerator, value.denominator) for name, value in point.items()}
    return (exact | {"lambda": exact["lam"]}).__getitem__


def with_numbers(expr, point):
    named = point | {"lambda": point["lam"]}
    return expr.xreplace({symbol: sp.Rational(named[symbol.name]) for symbol in expr.free_symbols})


def values(text, points):
    """The points at which mpmath can tell, each with the value there, or None where there is none."""
    for point in points:
        try:
            yield point, claim_texts.value(text, point)
        except claim_texts.Undefined:
            yield point, None
        except claim_texts.CannotTell:
            continue


def assert_encloses(expr, point, expected):
    """A ball that says nothing is no wrong value, but a narrow one must be right to 100 digits."""
    with ctx.workprec(BITS), mp.workdps(claim_texts.DIGITS):
        ball, wanted = arb(evaluate(expr, lookup_at(point))), arb(mp.nstr(claim_texts.real(expected), 600))
        assert not ball.is_finite() or ball.overlaps(wanted * arb(1, 1e-100) + arb(0, 1e-300)), (expr, point)


def as_sympy(term):
    """A term of the kernel with its stand-ins written as what they mean, and with nothing simplified."""
    parts = [as_sympy(part) for part in term.args]
    with sp.evaluate(False):
        match term:
            case kernel.Inverse():
                return sp.Pow(*parts, -1)
            case kernel.Root():
                return sp.Pow(parts[0], sp.Rational(1, parts[1]))
            case kernel.Power():
                return sp.Pow(*parts)
            case kernel.Log():
                return sp.log(*parts)
        return term.func(*parts) if parts else term


@pytest.mark.slow
@MANY
@given(claim_texts.formulas, claim_texts.points)
@example("floor(erf(30))", ONES)
@example("floor(erf(30*n))", ONES)
@example("max(0, log(1 + exp(-40)) - exp(-41))", ONES)
@example("max(0, 1/(n*k) - 1/2)", THREES)
@example("min(5, max(2, a - 3), max(d, min(1, gamma)))", THREES)
@example("min(0, (-1)**n)", THREES)
@example("min(log(-2/tau), tau)", THREES)
@example("1/min(0, epsilon)**gamma", [ONES[0] | {"gamma": claim_texts.Fraction(0)}])
@example("sinh(a**0.123456789 + gamma)", THREES)
def test_a_formula_keeps_its_value(text, points):
    expr, defined = read(text)
    rebuilt = pickle.loads(pickle.dumps(expr))  # as it reaches a worker
    for point, expected in values(text, points):
        with ctx.workprec(BITS):
            assert holds(defined, lookup_at(point)) in (expected is not None, None), (defined, point)
        if expected is not None:
            for form in (expr, rebuilt, with_numbers(expr, point)):
                assert_encloses(form, point, expected)


@pytest.mark.slow
@MANY
@given(claim_texts.formulas, claim_texts.points)
@example("min(0, (1e13 - n)**k) + min(0, (-1)**n)", THREES)
@example("ceil(min(1, (gamma - 1)**k))", ONES)
@example("min(1e-30, k)**0.123456789 + a**0.123456789", THREES)
def test_the_kernel_reads_the_same_value(text, points):
    expr, _ = read(text)
    with suppress(kernel.Refused):
        term = in_kernel_terms(expr)
        sort_of(term)
        for point, expected in values(text, points):
            if expected is not None:
                assert_encloses(as_sympy(term), point, expected)
                if term.is_positive or term.is_nonnegative:
                    assert expected > (0 if term.is_positive else -1e-300), (term, point)


@pytest.mark.slow
@MANY
@given(claim_texts.conditions, claim_texts.points)
@example("erf(30) >= 1", ONES)
@example("sqrt(1e240) == 1e120", ONES)
@example("1/(n*k) - 1/2 > 0", THREES)
@example("epsilon > 0", [ONES[0] | {"epsilon": claim_texts.Fraction(0)}])
def test_a_condition_keeps_its_truth(text, points):
    condition, _ = read(text, as_condition=True)
    for point, expected in values(text, points):
        if expected is not None:
            with ctx.workprec(BITS):
                assert holds(condition, lookup_at(point)) in (expected, None), (condition, point)


def test_the_comparison_can_fail():
    with pytest.raises(AssertionError):
        assert_encloses(sp.S.One, ONES[0], claim_texts.value("erf(10)", ONES[0]))


@pytest.mark.slow
@given(claim_texts.nearly_true_claims, claim_texts.points)
@example(("min(0, (-1)**n) >= 0", None), THREES)
@example(("1/(n*k) >= 1/2", None), THREES)
def test_what_the_prover_derives_is_true(keys, points):
    text, where = keys
    try:
        claim = verify.claim_from(text, where=where, free={name: f"{name} > -9" for name in FREE})
    except InputError:
        reject()
    if automatic_proofs.attempt_proof(claim).ending == "derived":
        at_a_rank = [point | {"k": point["n"] * (1 - point["tau"]) // 1} for point in points]
        usable = [point for point in at_a_rank if point["k"]] if "tau" in f"{text}{where}" else points
        for point, inside in values(
            where or "0 < 1", [{n: claim_texts.Fraction(v) for n, v in p.items()} for p in usable]
        ):
            assert not inside or all(truth is not False for _, truth in values(text, [point])), point
