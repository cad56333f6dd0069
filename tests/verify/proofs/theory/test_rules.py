"""Each rule is run as a claim on generated instances, and is false without any one of its premises."""

import random
from functools import cache
from itertools import combinations, product

import pytest
import z3
from sympy import Abs, Max, Min, Rational, exp, floor, log

from tests.support.finite_models import FiniteModel, draw, four_sobol_draws, two_draws_on_a_grid
from verify.proofs.formulas import (
    AtMost,
    Both,
    Either,
    Equal,
    Fn,
    If,
    Less,
    Not,
    When,
    conjuncts,
    substituted,
    variables,
)
from verify.proofs.kernel import arithmetic, facts, smtlib
from verify.proofs.tactics.writing import by_variable
from verify.proofs.theory import rules
from verify.proofs.theory.rules import A, B, C, U, V, g
from verify.proofs.theory.terms import Largest, Sum, a, c, d, i, u, x

HALF, TENTH = Rational(1, 2), Rational(1, 10)
Z1, Z2 = draw(1), draw(2)
HEAVY = exp(Z1)
EVENTS = [Less(1, Z1), Less(2, Z1), AtMost(Z1, 1), Less(Z1, Z2), Less(HALF, Z2), Both(), Either()]
TERMS = [Z1, Z2, Z1 + Z2, Z1 - 3, Z1**2, 5 * exp(-Z2), HEAVY, -HEAVY, HEAVY + 9]
SHAPES = [Fn(x, body) for body in (x, x**2, exp(-x), 3 - x, exp(x), exp(x / 3))]
FAMILIES = [Fn(i, body) for body in (i, (i - 2) ** 2, floor(i / 2), 3 - i)]
SUBSETS = [Fn(i, body) for body in (True, i > 1, ~Equal(i, 3), i > 9)]
STEP = When(x >= 1, x - 9, x)
ORDERS = {"law": range(5), "size": range(1, 5), "j": range(-1, 6)}


def pairs(*bodies):
    return [Fn(x, Fn(u, body)) for body in bodies]


CHOICES = {
    rules.RANGE: {"A": EVENTS},
    rules.COMPLEMENT: {"A": [Not(B), *EVENTS[:3]], "B": EVENTS},
    rules.MONOTONE_PROBABILITY: {"A": EVENTS, "B": EVENTS},
    rules.UNION: {"A": [B | C, *EVENTS[:4]], "B": EVENTS, "C": EVENTS},
    rules.MARKOV: {"A": [AtMost(c, U), Both()], "U": TERMS, "c": [-1, HALF, 2, 9]},
    rules.LINEARITY: {
        "W": [a * U + d * V + c] * 3 + [U],
        "U": TERMS,
        "V": TERMS,
        "a": [2, -1],
        "d": [1, -3],
        "c": [0, 4],
    },
    rules.MONOTONE_MEAN: {"W": [(U + V) / 2, U, V, Z2], "U": TERMS, "V": TERMS},
    rules.PRODUCT: {"U": [Z1, Z1 + Z2], "V": [Z2, Z2, Z1], "f": SHAPES, "g": SHAPES},
    rules.SAME_LAW: {"U": [Z1, Z1, Z1 / 2], "V": [Z2, 2 * Min(Z1, Z2), Z1 / 2], "g": SHAPES},
    rules.SURVIVAL: {"U": [Z1, 2 * Min(Z1, Z2), Z1 / 2], "x": [-1, 0, HALF, 3]},
    rules.GAMMA_INTEGRALS: {"U": [Z1, Z2, Z1 / 2], "t": [-2, 0, TENTH, HALF, 1, 2]},
    rules.SUMS: {"g": FAMILIES, "D": SUBSETS, "first": range(-1, 4), "last": range(5)},
    rules.ABSORPTION: {"size": range(8), "j": range(-1, 8)},
    rules.SORTING: {"g": FAMILIES, "D": SUBSETS, "first": [0, 1], "last": [2, 5], "j": range(5), "x": [0, HALF, 1, 2]},
    rules.QUANTILE: {"law": range(5), "t": [-1, 0, TENTH, 1, 7], "x": [-1, 0, HALF, Rational(7, 5), 6]},
    rules.RENYI: ORDERS,
    rules.BINOMIAL: ORDERS | {"law": [0], "y": [-1, TENTH, 1, 2]},
    rules.DENSITY: ORDERS | {"law": [0], "y": [-1, HALF, 1, 2]},
    rules.HARRIS: {
        "U": [Z1],
        "V": [Z2, Z2, Z1],
        "f": pairs(-x, -u, u - x, exp(-x - u), x, -exp(x), -exp(2 * x / 3)),
        "g": pairs(x, -u, x - u, x * u, exp(2 * x / 3) - 9),
        "D": [Fn(x, x >= 0)] * 3 + [Fn(x, False)],
        "G": [Fn(x, x >= 0)],
        "a": [1, 1, -1],
        "c": [1, -1],
    },
    rules.SOBOLEV: {
        "W": [rules.Phi(rules._draws)] * 3 + [Z1 / 2],
        "Phi": [Fn(x, Largest(x, 1)), Fn(x, Largest(x, 2)), Fn(x, Sum(x))],
        "Psi": [Fn(x, Largest(x, 1)), Fn(x, 9 * Sum(x)), Fn(x, 0)],
        "t": [-HALF, -TENTH, TENTH, HALF],
        "law": [0, 1],
        "size": [0, 2],
    },
    rules.DISPERSIVE: {
        "V": [g(U)] * 5 + [3 * U],
        "W": [c * U],
        "U": [Z1, Z1 + Z2, HEAVY],
        "g": [Fn(x, body) for body in (x, Min(x, 1), log(1 + x), 3 * x)],
        "D": [Fn(x, x >= 0)],
        "c": [1, 2],
        ("f", "Psi"): [
            (Fn(x, curve), Fn(x, slope))
            for curve, slope in ((x**2, 2 * x), (exp(-x), -exp(-x)), (-(x**2), -2 * x), (exp(x), exp(x)))
        ],
    },
    rules.LIMIT: {"g": [Fn(x, body) for body in (x**2 / 2, Abs(x), exp(-x), When(x > 0, 1, 0))], "x": [0, 1]},
    rules.MEAN_VALUE: {"g": [*SHAPES, Fn(x, Max(x, 1)), Fn(x, STEP)], "u": [-2, 0, 1], "v": [0, 1, 3]},
    rules.INVERSE: {
        ("g", "f"): [
            (Fn(x, one), Fn(x, back))
            for one, back in (
                (x**2, x**HALF),
                (exp(x) - 1, When(x > 0, log(1 + x), 1)),
                (Max(x, 3 * x - 2), Min(x, (x + 2) / 3)),
                (x, 2 * x),
                (x**2, When(x > 1, -1, 1) * x**HALF),
                ((x - 1) ** 3 + 1, 1 + When(x >= 1, 1, -1) * Abs(x - 1) ** Rational(1, 3)),
            )
        ],
        "a": [0, 0, -9],
        "c": [0],
        "t": [-4, HALF, 1, 2],
    },
    rules.MGF: {"U": [Z1, -Z1, Z1 - Z2 / 2], "u": [-3, -HALF], "t": [-2, -TENTH, 0, TENTH, 2], "v": [HALF, 3]},
}
SAMPLED = (rules.RENYI, rules.BINOMIAL, rules.DENSITY)
ROUNDED = (rules.SAME_LAW, rules.SURVIVAL, rules.GAMMA_INTEGRALS)
TRIES = 250


def world_for(rule):
    if rule in SAMPLED:
        return FiniteModel(*four_sobol_draws(), slack=0.01, step=0.06)
    points = {rules.HARRIS: (0, 1, 3), rules.LIMIT: (-1, 0, 0.001, 0.01, 1, 1.001, 2)}.get(rule, FiniteModel.points)
    return FiniteModel(*two_draws_on_a_grid(), slack=0.02 if rule in ROUNDED else 1e-3, points=points)


def instances(rule):
    """Seeded choices. A value may mention the variables that are listed after it."""
    every = list(product(*CHOICES[rule].values()))
    for chosen in random.Random(0).sample(every, min(TRIES, len(every))):
        formulas = [*rule.premises, rule.conclusion]
        for key, value in zip(CHOICES[rule], chosen, strict=True):
            values = dict(zip(key, value, strict=True)) if isinstance(key, tuple) else {key: value}
            formulas = [substituted(formula, by_variable(rule.statement, values)) for formula in formulas]
        yield formulas


@cache
def findings(rule):
    """For each instance, which premises it meets, and whether the conclusion is true."""
    world = world_for(rule)
    return [
        (tuple(map(world.holds, formulas[:-1])), world.holds(formulas[-1]), formulas) for formulas in instances(rule)
    ]


each_rule = pytest.mark.parametrize(
    "rule",
    [pytest.param(rule, id=rule.name, marks=pytest.mark.xdist_group(rule.name)) for rule in rules.RULES.values()],
)


@pytest.mark.slow
@each_rule
def test_a_rule_is_true_of_generated_instances(rule):
    met = [(true, formulas) for premises, true, formulas in findings(rule) if all(premises)]
    assert len(met) >= 5
    assert [formulas for true, formulas in met if not true] == []


@pytest.mark.slow
@each_rule
def test_a_rule_is_false_without_any_one_premise(rule):
    needed = {premises.index(False) for premises, true, _ in findings(rule) if premises.count(False) == 1 and not true}
    assert needed == set(range(len(rule.premises)))


def test_the_rules_with_no_premise_can_fail_too():
    world = world_for(rules.SUMS)
    unguarded = (Both(*(clause.conclusion for clause in formulas[-1].args[1:])) for formulas in instances(rules.SUMS))
    assert not all(map(world.holds, unguarded))
    assert not all(
        world.holds(Less(*conjuncts(formulas[-1])[0].args)) for formulas in instances(rules.RANGE) if formulas[-1].args
    )


def test_rules_are_few_general_and_sourced():
    assert len(rules.RULES) <= 30 and all(rule.source for rule in rules.RULES.values())
    mentioned = {getattr(one, "name", None) for rule in rules.RULES.values() for one in variables(rule.statement)}
    assert not mentioned & {"n", "k", "L", "b", "tau", "gamma", "epsilon", "K", "budget"}


def is_satisfiable(formulas):
    solver = z3.Tactic("smt").solver()
    solver.from_string(smtlib.question(Either(), tuple(formulas)))
    return solver.check() == z3.sat


def test_the_rules_prove_no_contradiction_that_z3_can_find():
    assert is_satisfiable(facts.rule(name).formula for name in rules.RULES)
    assert not is_satisfiable([rules.RANGE.statement, If(Both(), Less(rules.P(A), 0))])


@pytest.mark.slow
@each_rule
def test_nor_do_a_rules_own_instances(rule):
    """Their premises are asserted too, where they are true, so the conclusions have to agree."""
    met = [Both(*formulas) for premises, _, formulas in findings(rule) if all(premises)][:6]
    assert not any(arithmetic.has_no_solution(smtlib.question(Either(), two)) for two in combinations(met, 2))
