"""What Z3 is told about the terms that it cannot read. This file is trusted.

The proof kernel asks the solver Z3 whether a goal follows from some formulas, over the reals. `smtlib.py` replaces each
term that is not a polynomial by an unknown. The functions here give formulas about those unknowns, which are asserted
beside the question. Each formula must be true whenever every unknown has the value of the term that it stands for, or
the kernel would be unsound. To leave a true formula out can only lose a proof.

Every term has a real value. A `Log`, a `Root` or a `Power` outside its domain is some unknown number, which depends
only on its arguments. SymPy's own logarithms and powers occur only where the signs of their symbols make them defined
(see `formulas.formal`), so the sign that SymPy infers for a term is true of that value.

`properties_of` speaks of one term at a time. `congruences` and `laws_of_exp` relate several.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import prod
from typing import NamedTuple

import sympy as sp

from bounds.formulas import constant_values
from verify.proofs.formulas import (
    AtMost,
    Both,
    Each,
    Either,
    Equal,
    Formula,
    If,
    Inverse,
    Less,
    Log,
    Named,
    Power,
    Root,
    When,
)

MAX_DEGREE = 64
"""The highest power that is multiplied out, and the highest degree of a root whose equation Z3 is told.

Beyond it less is said of the term, so it decides only which proofs are found, and how fast.
"""

_CONSTANT_SCALE = 10**9
"""Z3 is told between which neighbouring multiples of 1e-9 a constant lies. Any scale gives true bounds."""


# One term at a time


def properties_of(term: sp.Expr, value: sp.Symbol) -> Iterator[Formula]:
    """Yield formulas that are true of the unknown `value` if it equals the term."""
    yield from _sign(term, value)
    yield from _enclosure(term, value)
    yield from _properties_of_operation(term, value)


def _sign(term: sp.Expr, value: sp.Symbol) -> Iterator[Formula]:
    """Yield the lower bound that follows from what the term's symbols assume, if there is one."""
    if not term.is_nonnegative:
        return
    if not term.is_positive:
        yield AtMost(0, value)
    elif term.is_integer:
        yield AtMost(1, value)
    else:
        yield Less(0, value)


def _enclosure(term: sp.Expr, value: sp.Symbol) -> Iterator[Formula]:
    """Yield rational bounds, from Arb, on a constant such as log 2. A root gets its exact equation instead."""
    if not constant_values.is_constant(term) or _is_root_of_low_degree(term):
        return
    multiple = constant_values.floor(_CONSTANT_SCALE * term)
    if multiple is not None:
        low = sp.Rational(multiple, _CONSTANT_SCALE)
        high = sp.Rational(multiple + 1, _CONSTANT_SCALE)
        yield AtMost(low, value) & AtMost(value, high)


def _is_root_of_low_degree(term: sp.Expr) -> bool:
    return bool(term.is_Pow and term.exp.is_Rational and term.exp.p == 1 and term.exp.q <= MAX_DEGREE)


def _properties_of_operation(term: sp.Expr, value: sp.Symbol) -> Iterator[Formula]:
    """Yield how the value of the term's outermost operation is related to its arguments."""
    match term:
        case sp.exp(args=(x,)):  # exp lies above its tangent at 0, and touches it only there
            yield Less(1 + x, value) | (Equal(x, 0) & Equal(value, 1))
        case sp.log(args=(x,)) | Log(argument=x):  # the same inequality, with x = exp(value)
            yield If(Less(0, x), Less(1 + value, x) | (Equal(value, 0) & Equal(x, 1)))
        case Root(radicand=x, degree=degree) if degree <= MAX_DEGREE:  # `_sign` says that a `Root` is not negative
            yield If(AtMost(0, x), Equal(value**degree, x))
        case sp.Pow(base=x, exp=sp.Rational(p=1, q=degree)) if degree <= MAX_DEGREE:
            yield If(AtMost(0, x), Equal(value**degree, x) & AtMost(0, value))
        case Power(base=base, exponent=exponent):
            yield If(Less(0, base), Equal(value, sp.exp(exponent * Log(base))))
            yield If(AtMost(0, base) & AtMost(0, exponent), AtMost(0, value))
        case sp.Abs(args=(x,)):
            yield AtMost(0, value) & (Equal(value, x) | Equal(value, -x))
        case sp.Min(args=candidates):
            yield Either(*(Equal(value, x) for x in candidates))
            yield from (AtMost(value, x) for x in candidates)
        case sp.Max(args=candidates):
            yield Either(*(Equal(value, x) for x in candidates))
            yield from (AtMost(x, value) for x in candidates)
        case sp.floor(args=(x,)):
            yield AtMost(value, x) & Less(x, value + 1)
        case sp.ceiling(args=(x,)):
            yield AtMost(x, value) & Less(value - 1, x)
        case When(condition=condition, then=then, otherwise=otherwise):
            yield If(condition, Equal(value, then)) & (condition | Equal(value, otherwise))


# Equal arguments give equal values


def congruences(expressions: Iterable[sp.Basic]) -> Iterator[Formula]:
    """Yield "if x = y then g(x) = g(y)" for pairs of applications of one name. This is Ackermann's reduction.

    A name that binds the outcome, such as the mean E or the probability P, must be left out. A formula speaks of one
    outcome of the probability space, and U = V on that outcome does not give E[U] = E[V]. Roots and logarithms are left
    out only to keep the question small: other formulas here tie them to their arguments.
    """
    applications: list[sp.Basic] = [
        expr
        for expr in expressions
        if isinstance(expr, Named) and not expr.binds_outcome and not isinstance(expr, Root | Log)
    ]
    for first, second in combinations(applications, 2):
        if type(first) is not type(second):
            continue
        first_arguments, second_arguments = _flat_arguments(first), _flat_arguments(second)
        if len(first_arguments) != len(second_arguments):
            continue
        differing = [(x, y) for x, y in zip(first_arguments, second_arguments, strict=True) if x != y]
        if all(_may_be_equal_numbers(x, y) for x, y in differing):
            same_value = If(first, second) & If(second, first) if isinstance(first, Formula) else Equal(first, second)
            yield If(Both(*(Equal(x, y) for x, y in differing)), same_value)


def _flat_arguments(application: sp.Basic) -> list[sp.Basic]:
    """Return the arguments, with a finite family replaced by its fields, so that the ends of two sums are compared."""
    arguments: list[sp.Basic] = []
    for argument in application.args:
        arguments += argument.args if isinstance(argument, Each) else [argument]
    return arguments


def _may_be_equal_numbers(x: sp.Basic, y: sp.Basic) -> bool:
    """Whether both are terms, and they do not plainly differ by a constant as k and k + 1 do.

    Soundness needs the first test. The body of a sum is a function (`Fn`), which is no `sp.Expr`, so two sums are
    related only if their bodies are identical. An equation between unknowns could say only that two bodies agree at one
    index, and that does not make the sums equal. The second test only leaves out useless formulas.
    """
    return isinstance(x, sp.Expr) and isinstance(y, sp.Expr) and not (x - y).is_number


# The exponential and the logarithm


class PointOnExp(NamedTuple):
    """If the condition holds, then y = exp(x)."""

    condition: Formula
    x: sp.Expr
    y: sp.Expr


def point_on_exp(term: sp.Expr, value: sp.Symbol) -> PointOnExp | None:
    """Return the point on the graph of exp that an exponential or a logarithm gives, or None for any other term."""
    match term:
        case sp.exp(args=(exponent,)):
            return PointOnExp(Both(), x=exponent, y=value)
        case sp.log(args=(argument,)) | Log(argument=argument):
            return PointOnExp(Less(0, argument), x=value, y=argument)
    return None


def laws_of_exp(points: Sequence[PointOnExp], unknowns: Mapping[sp.Basic, sp.Symbol]) -> Iterator[Formula]:
    """Yield that exp is strictly increasing and turns sums into products, at these points and at exp(0) = 1."""
    with_origin = [*points, PointOnExp(Both(), x=sp.S.Zero, y=sp.S.One)]
    for first, second in combinations(with_origin, 2):
        yield _in_the_same_order(first, second)

    # The second law is true of any three points, but there are too many triples. So it is stated only where the x's
    # seem to add up or the y's seem to multiply, as judged by their values at one arbitrary point.
    trial_values = _trial_values(unknowns)
    trial_x = {point: _trial_value(point.x, trial_values) for point in with_origin}
    trial_y = {point: _trial_value(point.y, trial_values) for point in with_origin}
    point_with_x = {x: point for point, x in trial_x.items()}
    point_with_y = {y: point for point, y in trial_y.items()}
    for first, second in combinations_with_replacement(points, 2):
        third = point_with_x.get(trial_x[first] + trial_x[second])
        if third is None:
            third = point_with_y.get(trial_y[first] * trial_y[second])
        if third is not None:
            yield _sum_gives_product(first, second, third)


def _in_the_same_order(first: PointOnExp, second: PointOnExp) -> Formula:
    """Return the formula that says two points are ordered alike in x and in y."""
    below = Less(first.x, second.x) & Less(first.y, second.y)
    same = Equal(first.x, second.x) & Equal(first.y, second.y)
    above = Less(second.x, first.x) & Less(second.y, first.y)
    return If(first.condition & second.condition, Either(below, same, above))


def _sum_gives_product(first: PointOnExp, second: PointOnExp, third: PointOnExp) -> Formula:
    """Return the formula that says x₁ + x₂ = x₃ exactly if y₁·y₂ = y₃."""
    adds_up = Equal(first.x + second.x, third.x)
    multiplies = Equal(first.y * second.y, third.y)
    all_on_the_graph = Both(first.condition, second.condition, third.condition)
    return If(all_on_the_graph, If(adds_up, multiplies) & If(multiplies, adds_up))


# The arbitrary point. These constants only pick which true formulas are stated, so any others would be as sound.

_TRIAL_BASE, _TRIAL_MODULUS, _FIRST_TRIAL_POWER = 7919, 999983, 3
"""The unknowns get successive powers of the base, modulo a prime, so that no simple relation holds among them."""

_DEFAULT_TRIAL_VALUE = Fraction(7, 13)
"""The value of a term that has no unknown of its own."""


def _trial_values(unknowns: Mapping[sp.Basic, sp.Symbol]) -> dict[sp.Basic, Fraction]:
    """Give each unknown an arbitrary value, which the term that it stands for shares."""
    values = {}
    for power, (term, unknown) in enumerate(unknowns.items(), _FIRST_TRIAL_POWER):
        values[term] = values[unknown] = Fraction(pow(_TRIAL_BASE, power, _TRIAL_MODULUS))
    return values


def _trial_value(term: sp.Expr, values: Mapping[sp.Basic, Fraction]) -> Fraction | float:
    """Return the value of a term at the arbitrary point. A base of 0 is taken as 1, so that no power fails."""
    if term.is_Add:
        return sum(_trial_value(summand, values) for summand in term.args)
    if term.is_Mul:
        return prod(_trial_value(factor, values) for factor in term.args)
    if isinstance(term, Inverse):
        return (_trial_value(term.argument, values) or 1) ** -1
    if term.is_Pow and term.exp.is_Integer and abs(term.exp) <= MAX_DEGREE:
        return (_trial_value(term.base, values) or 1) ** int(term.exp)
    if term.is_Rational:
        return Fraction(term.p, term.q)
    return values.get(term, _DEFAULT_TRIAL_VALUE)
