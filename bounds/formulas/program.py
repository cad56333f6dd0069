"""Evaluate a SymPy expression in any arithmetic: floats, mpmath, real or complex balls, intervals.

An expression is compiled once to a list of instructions (`bounds.formulas.instructions`), and an arithmetic is a table
of the functions that carry them out (`bounds.formulas.arithmetic`). Each instruction fills one slot, its index in the
list, from earlier slots. So a formula is written once for all arithmetics. If each operation encloses its result, as it
does in balls (Arb's midpoint-radius intervals), then the value of the whole is enclosed too. No Python source is
generated, so nothing in a formula is ever executed as code.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import eq, ge, gt, le, lt, ne
from typing import Any, NamedTuple, TypeAlias, cast, overload

import sympy as sp

from bounds.balls import Real
from bounds.formulas.arithmetic.operations import BALL, Arithmetic, Value
from bounds.formulas.instructions import LEAVES, VARIABLE_SLOT, Compiler

Lookup = Callable[[str], Any]
"""Gives, by name, the value of a symbol, or the implementation of a function that the arithmetic does not have."""

Functions = Callable[[type], Callable[..., Real]]
"""Gives the implementation in balls of a function, from its SymPy class. `Lookup` is then asked only for symbols."""

# The steps of the inner loops are plain tuples, which Python unpacks faster than named ones.
_Step: TypeAlias = tuple[int, Callable[..., object], int, int | None]
"""The slot to fill, the function, and the slots of its first operand and of its second, if it has one."""

_BallStep: TypeAlias = tuple[int, Callable[..., Real] | None, int, int | None]
"""A step whose function is None if the caller must supply it."""


class _BallPlan(NamedTuple):
    """All that can be prepared of an evaluation in balls. None of it depends on the working precision."""

    literals: list[object]
    """The slots, with only the exact numbers and other literals filled in."""
    symbols: list[tuple[int, str]]
    """The slot and the name of each symbol."""
    steps: list[_BallStep]


class Program:
    """Expressions that are compiled together, so that what they share is computed once.

    >>> from bounds.formulas.arithmetic.operations import FLOAT
    >>> a, x = sp.symbols("a x")
    >>> run = Program([a * x, a * x + 1], variable=x).bind(FLOAT, {"a": 3.0}.get)
    >>> [float(value) for value in run(2.0)]
    [6.0, 7.0]
    """

    def __init__(self, outputs: Sequence[sp.Expr], variable: sp.Symbol | None = None) -> None:
        compiler = Compiler(variable)
        self._output_slots = [compiler.compile(sp.S(output)) for output in outputs]
        self._instructions = compiler.instructions
        self._varies = compiler.varies
        self._function_classes = compiler.function_classes

    @property
    def operations(self) -> set[str]:
        """The names of the operations that an arithmetic must have to run this program."""
        return {instruction.name for instruction in self._instructions} - set(LEAVES)

    def bind(self, arithmetic: Arithmetic[Value], lookup: Lookup, many: bool = False) -> Callable[[Any], list[Any]]:
        """Return a function from the value of the variable to the list of outputs.

        All that does not depend on the variable is computed now, at the present precision. With `many`, the function
        takes a list of values, and each output is a list.
        """
        constants, steps = self._precompute(arithmetic, lookup)
        output_slots = self._output_slots

        def run(value: Value) -> list[object]:
            slots = constants.copy()
            slots[VARIABLE_SLOT] = value
            for slot, function, first, second in steps:
                slots[slot] = function(slots[first]) if second is None else function(slots[first], slots[second])
            return [slots[slot] for slot in output_slots]

        def run_many(values: list[object]) -> list[list[object]]:
            slots = [[constant] * len(values) for constant in constants]
            slots[VARIABLE_SLOT] = values
            for slot, function, first, second in steps:
                if second is None:
                    slots[slot] = list(map(function, slots[first]))
                else:
                    slots[slot] = list(map(function, slots[first], slots[second]))
            return [slots[slot] for slot in output_slots]

        return run_many if many else run

    def _precompute(self, arithmetic: Arithmetic[Value], lookup: Lookup) -> tuple[list[object], list[_Step]]:
        """Fill the slots that do not depend on the variable, and list the steps that fill the others."""
        constants: list[object] = [None] * len(self._instructions)
        steps: list[_Step] = []
        for slot, (name, operands, literal) in enumerate(self._instructions):
            if name == "number":
                constants[slot] = arithmetic["number"](literal)
            elif name == "symbol":
                constants[slot] = lookup(cast(str, literal))
            elif name == "verbatim":
                constants[slot] = literal
            elif name != "variable":
                function = arithmetic.get(name) or lookup(name)
                if self._varies[slot]:
                    first, second = _first_two(operands)
                    steps.append((slot, function, first, second))
                else:
                    constants[slot] = function(*[constants[operand] for operand in operands])
        return constants, steps

    def in_balls(self, lookup: Lookup, functions: Functions | None = None) -> Real:
        """The first output of a program with no variable, in real balls. It is a faster equivalent of `bind`."""
        plan = self._ball_plan
        slots = plan.literals.copy()
        for slot, name in plan.symbols:
            slots[slot] = lookup(name)
        for slot, function, first, second in plan.steps:
            if function is None:
                call = self._instructions[slot]
                supplied = functions(self._function_classes[call.name]) if functions else lookup(call.name)
                slots[slot] = supplied(*[slots[operand] for operand in call.operands])
            elif second is None:
                slots[slot] = function(slots[first])
            else:
                slots[slot] = function(slots[first], slots[second])
        return slots[self._output_slots[0]]

    @cached_property
    def _ball_plan(self) -> _BallPlan:
        plan = _BallPlan([None] * len(self._instructions), [], [])
        for slot, (name, operands, literal) in enumerate(self._instructions):
            if name == "number":
                plan.literals[slot] = BALL["number"](literal)
            elif name == "symbol":
                plan.symbols.append((slot, cast(str, literal)))
            elif name == "verbatim":
                plan.literals[slot] = literal
            elif name != "variable":
                first, second = _first_two(operands)
                plan.steps.append((slot, _pi if name == "pi" else BALL.get(name), first, second))
        return plan


def _first_two(operands: tuple[int, ...]) -> tuple[int, int | None]:
    """The operands as a step has them. No operation of an arithmetic has more than two.

    A function that the caller supplies may have more. `in_balls` passes them all, but `bind` does so only if none of
    them depends on the variable. An operation with no operand, which is π, gets a slot that it ignores.
    """
    first = operands[0] if operands else VARIABLE_SLOT
    second = operands[1] if len(operands) > 1 else None
    return first, second


def _pi(_unused: object) -> Real:
    """π at the working precision. It takes an operand so that the inner loop needs no case for having none."""
    return BALL["pi"]()


@lru_cache(maxsize=4096)
def _program(expr: sp.Expr) -> Program:
    return Program([expr])


def _no_symbols(name: str) -> Real:
    """The lookup for an expression that should have no symbols."""
    raise KeyError(name)


@overload
def evaluate(expr: sp.Expr, lookup: Lookup = ..., *, functions: Functions | None = ...) -> Real: ...
@overload
def evaluate(
    expr: sp.Expr, lookup: Lookup = ..., arithmetic: Arithmetic[Value] = ..., functions: Functions | None = ...
) -> Value: ...
def evaluate(
    expr: sp.Expr,
    lookup: Lookup = _no_symbols,
    arithmetic: Arithmetic[Value] = BALL,
    functions: Functions | None = None,
) -> Value:
    """The value of `expr` in an arithmetic, by default in real balls. `functions` is used only in real balls.

    >>> evaluate(sp.floor(100 * (1 - sp.Symbol("tau"))), {"tau": BALL["number"](Fraction(4, 5))}.get)
    20
    """
    if expr.is_Rational:
        return arithmetic["number"](Fraction(expr.p, expr.q))
    program = _program(expr)
    if arithmetic is BALL:
        return program.in_balls(lookup, functions)
    run = program.bind(arithmetic, lookup)
    (value,) = run(None)  # there is no variable
    return value


_RELATION_AND_OPPOSITE = {
    "<": (lt, ge),
    "<=": (le, gt),
    "==": (eq, ne),
    "!=": (ne, eq),
    ">=": (ge, lt),
    ">": (gt, le),
}
"""A relation and its opposite must both be tested, because a comparison of balls is true only if it is true of all
their points."""

_DECISIVE_ANSWER = {sp.Or: True, sp.And: False}
"""The answer of one part that settles the whole."""


def holds(condition: sp.Basic, lookup: Lookup = _no_symbols, functions: Functions | None = None) -> bool | None:
    """Whether a comparison, or an `And`, `Or` or `Not` of comparisons, is true. None means that balls cannot tell.

    The parts are joined in Kleene's three-valued logic, so `A or B` is true if B is, even where A is not known.
    """
    if condition is sp.true or condition is sp.false or isinstance(condition, bool):
        return bool(condition)
    if condition.is_Relational:
        excess = evaluate(condition.lhs, lookup, BALL, functions) - evaluate(condition.rhs, lookup, BALL, functions)
        relation, opposite = _RELATION_AND_OPPOSITE[condition.rel_op]
        if relation(excess, 0):
            return True
        return False if opposite(excess, 0) else None
    answers = [holds(part, lookup, functions) for part in condition.args]
    if isinstance(condition, sp.Not):
        (answer,) = answers
        return None if answer is None else not answer
    decisive = _DECISIVE_ANSWER[type(condition)]
    if decisive in answers:
        return decisive
    return None if None in answers else not decisive
