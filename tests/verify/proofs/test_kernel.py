"""The kernel refuses what does not follow. Each case here would let it prove something false."""

import copy
import dataclasses
import random

import pytest
import sympy as sp
from sympy import Abs, Max, Rational, exp, floor, log, sqrt

from bounds.symbols import K, k, tau
from tests.support.worlds import World, grid
from verify.proofs import printing
from verify.proofs.formulas import (
    OUTCOME,
    AtMost,
    Both,
    Either,
    Equal,
    Fn,
    If,
    Inverse,
    Less,
    Log,
    Refused,
    Root,
    formal,
    substituted,
)
from verify.proofs.kernel import facts as kernel
from verify.proofs.tactics.lemmas import check, lemma
from verify.proofs.theory import q_sar
from verify.proofs.theory.rules import MARKOV, RULES, A, U, g
from verify.proofs.theory.terms import E, P, X, c, for_all, j, x, y


def follows(goal, *given):
    try:
        return bool(kernel.arithmetic(goal, *map(kernel.assume, given)))
    except Refused:
        return False


def test_nothing_else_makes_a_fact():
    true = kernel.arithmetic(x**2 >= 0)
    with pytest.raises(Refused):
        kernel.Fact(Either(), frozenset(), "arithmetic", (), "", object())
    with pytest.raises((ValueError, TypeError)):
        dataclasses.replace(true, formula=Either())
    with pytest.raises(dataclasses.FrozenInstanceError):
        copy.copy(true).formula = Either()
    with pytest.raises(Refused):
        kernel.arithmetic(Either(), type("Fact", (), {"formula": Either(), "hypotheses": frozenset()})())
    with pytest.raises(TypeError):
        RULES["trust me"] = MARKOV


@pytest.mark.parametrize(
    "goal, given",
    [
        (Equal(x * Inverse(x), 1), ()),
        (Equal(Inverse(x), 0), (Equal(x, 0),)),
        (Less(0, 1 / x), (x >= 0,)),
        (AtMost(1 / x, 1 / y), (y <= x, ~Equal(x * y, 0))),
        (Equal(exp(Log(x)), x), ()),
        (AtMost(Log(x), x), ()),
        (Equal(Root(x, 2) ** 2, x), ()),
        (AtMost(0, Root(x, 2)), ()),
        (x >= 1, (x > 0,)),
        (Equal(P(A), P(~A)), (Equal(x, y),)),
        (Equal(E(U), E(X(1))), (Equal(U, X(1)),)),
        (Less(1, exp(x)), (x >= 0,)),
        (Less(log(3), Rational(10986122, 10**7)), ()),
        (Equal(floor(x), x), ()),
    ],
)
def test_arithmetic_refuses_what_is_false_or_undefined(goal, given):
    assert not follows(goal, *given)


@pytest.mark.parametrize(
    "goal, given",
    [
        (Equal(x * Inverse(x), 1), (x < 0,)),
        (j >= 1, (j > 0,)),
        (Equal(g(x), g(y)), (Equal(x, y),)),
        (Less(log(3), Rational(10986123, 10**7)), ()),
        (Equal(Root(x, 2) ** 2, x), (x >= 0,)),
    ],
)
def test_arithmetic_accepts_the_true_neighbours(goal, given):
    assert follows(goal, *given)


@pytest.mark.slow
def test_what_arithmetic_accepts_is_true_at_random_points():
    rng, world, accepted = random.Random(0), World(*grid(), slack=0), 0

    def term(depth):
        if not depth:
            return rng.choice([x, y, x, y, sp.S.One, Rational(-1, 2)])
        one, other = term(depth - 1), term(rng.randrange(depth))
        shapes = (one + other, one - other, one * other, one * Inverse(other), exp(one), Log(one), Root(one, 2))
        return rng.choice([*shapes, Abs(one), Max(one, other), floor(one)])

    for _ in range(250):
        given, goal = Less(term(1), term(0)), AtMost(term(rng.choice([1, 2])), term(1))
        if follows(goal, given):
            accepted += 1
            for _ in range(40):
                world.names = {name: rng.randrange(-12, 13) / 4 for name in "xy"}
                assert world.holds(If(given, goal)), (given, goal, world.names)
    assert accepted >= 20


@pytest.mark.parametrize("premise", [A, Either(), q_sar.Run()])
def test_a_premise_with_no_arguments_is_still_a_premise(premise):
    implication = kernel.discharge(kernel.assume(premise), premise)
    assert kernel.detach(implication).formula == If(premise, premise)


@pytest.mark.parametrize(
    "move",
    [
        lambda: kernel.generalise(kernel.assume(x > 0), x),
        lambda: kernel.instantiate(kernel.assume(x > 0), {x: -1}),
        lambda: kernel.generalise(kernel.assume(U > 0), OUTCOME),
        lambda: kernel.generalise(kernel.arithmetic(Less(0, k)), k),
        lambda: kernel.instantiate(kernel.arithmetic(If(j > 0, j >= 1)), {j: Rational(1, 2)}),
        lambda: kernel.specialise(kernel.assume(for_all(j, If(j > 0, j >= 1))), x),
        lambda: kernel.instantiate(kernel.rule(MARKOV.name), {c: U}),
        lambda: kernel.instantiate(kernel.assume(Both()), {type(X(1)): 0}),
        lambda: kernel.instantiate(kernel.unfold(q_sar.Samples(j)), {K: 2}),
        lambda: kernel.unfold(P(A)),
        lambda: kernel.induction(x >= 0, x, 0, 1),
        lambda: kernel.induction(j >= 0, j, 0, 2),
        lambda: kernel.assume(for_all(x, x > 0).args[0].args[1]),
        lambda: kernel.assume(x + 1),
        lambda: kernel.assume(Less(0, sp.Float(0.1))),
        lambda: kernel.assume(Less(0, sp.oo)),
        lambda: kernel.assume(Less(0, sp.Symbol("complex"))),
    ],
)
def test_logic_refuses_a_bad_move(move):
    with pytest.raises(Refused):
        move()


def test_a_sign_becomes_a_premise():
    there = kernel.instantiate(kernel.arithmetic(Equal(tau * Inverse(tau), 1) & Less(0, tau)), {tau: x})
    assert there.formula.args[0] == Less(0, x)


def test_substitution_captures_nothing():
    assert substituted(for_all(y, x < y), {x: y}) == for_all(c, y < c) != for_all(y, Less(y, y))


@pytest.mark.parametrize("term", [x**3 * exp(-x), log(1 + x) / x, sqrt(x) * log(x), (1 + x**2) ** Rational(-3, 2)])
def test_a_derivative_agrees_with_a_difference(term):
    fact = kernel.differentiate(Fn(x, term), y).formula
    world = World(*grid(), slack=1e-3, names={"y": 0.7})
    assert world.holds(fact.args[0]) and world.holds(fact.args[1])


@pytest.mark.parametrize("term", [Abs(x), 1 / x, sqrt(x), log(x), g(x)])
def test_a_derivative_is_not_given_where_there_may_be_none(term):
    assert not follows(kernel.differentiate(Fn(x, term), 0).formula.args[0])


def test_nothing_rests_on_itself_or_on_a_supposition():
    @lemma("circular", shows=x > 0)
    def circular(p):
        p.qed(circular)

    @lemma("wishful", shows=x > 0)
    def wishful(p):
        with p.suppose(x > 0):
            p.qed()

    @lemma("beside the point", shows=x > 0)
    def beside(p):
        p.have(x**2 >= 0)

    for one in (circular, wishful, beside):
        with pytest.raises((Refused, RecursionError)):
            check(one.script, one.said)


def test_formulas_print_as_a_reader_would_write_them():
    assert printing.text(Both(x >= 0, x < y) & Less(P(X(k) - E(X(k)) >= x), formal(1 / (y - 1) ** 2))) == (
        "0 ≤ x < y and P(x ≤ X(k) - E[X(k)]) < 1/(y - 1)^2"
    )
    assert printing.text(formal(x / (y * (1 - x)))) in ("x/(y·(1 - x))", "x/((1 - x)·y)")
