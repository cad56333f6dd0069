"""The kernel refuses what does not follow. Each case here would let it prove something false."""

import copy
import dataclasses
import random

import pytest
import sympy as sp
from sympy import Abs, Max, Rational, exp, floor, log, sqrt

from bounds.symbols import K, k, tau
from tests.support.finite_models import FiniteModel, two_draws_on_a_grid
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
)
from verify.proofs.kernel import facts
from verify.proofs.theory import q_sar
from verify.proofs.theory.rules import MARKOV, RULES, A, U, g
from verify.proofs.theory.terms import E, P, X, c, for_all, j, x, y


def follows(goal, *given):
    try:
        return bool(facts.arithmetic(goal, *map(facts.assume, given)))
    except Refused:
        return False


def test_nothing_else_makes_a_fact():
    true = facts.arithmetic(x**2 >= 0)
    with pytest.raises(Refused):
        facts.Fact(Either(), frozenset(), "arithmetic", (), "", object())
    with pytest.raises((ValueError, TypeError)):
        dataclasses.replace(true, formula=Either())
    with pytest.raises(dataclasses.FrozenInstanceError):
        copy.copy(true).formula = Either()
    with pytest.raises(Refused):
        facts.arithmetic(Either(), type("Fact", (), {"formula": Either(), "hypotheses": frozenset()})())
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
    rng, world, accepted = random.Random(0), FiniteModel(*two_draws_on_a_grid(), slack=0), 0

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
    implication = facts.discharge(facts.assume(premise), premise)
    assert facts.modus_ponens(implication).formula == If(premise, premise)


@pytest.mark.parametrize(
    "move",
    [
        lambda: facts.generalise(facts.assume(x > 0), x),
        lambda: facts.instantiate(facts.assume(x > 0), {x: -1}),
        lambda: facts.generalise(facts.assume(U > 0), OUTCOME),
        lambda: facts.generalise(facts.arithmetic(Less(0, k)), k),
        lambda: facts.instantiate(facts.arithmetic(If(j > 0, j >= 1)), {j: Rational(1, 2)}),
        lambda: facts.specialise(facts.assume(for_all(j, If(j > 0, j >= 1))), x),
        lambda: facts.instantiate(facts.rule(MARKOV.name), {c: U}),
        lambda: facts.instantiate(facts.assume(Both()), {type(X(1)): 0}),
        lambda: facts.instantiate(facts.unfold(q_sar.Samples(j)), {K: 2}),
        lambda: facts.unfold(P(A)),
        lambda: facts.induction(x >= 0, x, 0, 1),
        lambda: facts.induction(j >= 0, j, 0, 2),
        lambda: facts.assume(for_all(x, x > 0).condition.body),
        lambda: facts.assume(x + 1),
        lambda: facts.assume(Less(0, sp.Float(0.1))),
        lambda: facts.assume(Less(0, sp.oo)),
        lambda: facts.assume(Less(0, sp.Symbol("complex"))),
    ],
)
def test_logic_refuses_a_bad_move(move):
    with pytest.raises(Refused):
        move()


def test_a_sign_becomes_a_premise():
    instance = facts.instantiate(facts.arithmetic(Equal(tau * Inverse(tau), 1) & Less(0, tau)), {tau: x})
    assert instance.formula.premise == Less(0, x)


@pytest.mark.parametrize("term", [x**3 * exp(-x), log(1 + x) / x, sqrt(x) * log(x), (1 + x**2) ** Rational(-3, 2)])
def test_a_derivative_agrees_with_a_difference(term):
    fact = facts.differentiate(Fn(x, term), y).formula
    world = FiniteModel(*two_draws_on_a_grid(), slack=1e-3, names={"y": 0.7})
    assert world.holds(fact.premise) and world.holds(fact.conclusion)


@pytest.mark.parametrize("term", [Abs(x), 1 / x, sqrt(x), log(x), g(x)])
def test_a_derivative_is_not_given_where_there_may_be_none(term):
    assert not follows(facts.differentiate(Fn(x, term), 0).formula.premise)
