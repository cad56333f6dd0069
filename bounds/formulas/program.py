"""A SymPy expression as a list of operations, which any arithmetic can run.

This is how a formula is written once: floats, mpmath and Arb all walk the same list. No Python
source is generated, so nothing in a formula is ever executed as code.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from operator import eq, ge, gt, le, lt, ne
from typing import Any

import sympy as sp

from bounds.formulas.arithmetic.operations import BALL, Arithmetic

Lookup = Callable[[str], Any]
"""The value of a symbol, or the implementation of a function, that the arithmetic does not know."""

Functions = Callable[[type], Callable[..., Any]]
"""The implementation of a function from its SymPy class. Where it is given, `Lookup` is asked only for symbols."""

_LEAVES = ("number", "symbol", "verbatim", "variable")
_TESTS = {"<": (lt, ge), "<=": (le, gt), "==": (eq, ne), "!=": (ne, eq), ">=": (ge, lt), ">": (gt, le)}
"""Each relation and its opposite. Of balls, either is true only if it is true of all their points."""


class Program:
    """Expressions compiled together, so that what they share is computed once."""

    def __init__(self, outputs: Sequence[sp.Expr], variable: sp.Symbol | None = None) -> None:
        self._variable = variable
        self._steps: list[tuple[str, tuple[Any, ...]]] = [("variable", ())]
        self._varies = [True]
        self._slots: dict[tuple[str, tuple[Any, ...]], int] = {}
        self._classes: dict[str, type] = {}
        self._outputs = [self._compile(sp.S(output)) for output in outputs]

    @property
    def operations(self) -> set[str]:
        """The names of the operations used."""
        return {name for name, _ in self._steps} - set(_LEAVES)

    def bind(self, arithmetic: Arithmetic, lookup: Lookup, many: bool = False) -> Callable[[Any], list[Any]]:
        """A function of the variable. All that does not depend on the variable is computed now.

        With `many` it takes a list of values, and each output is a list.
        """
        fixed: list[Any] = [None] * len(self._steps)
        pending = []
        for slot, (name, args) in enumerate(self._steps[1:], start=1):
            if name in _LEAVES:
                read = {"number": arithmetic["number"], "symbol": lookup, "verbatim": lambda value: value}[name]
                fixed[slot] = read(args[0])
                continue
            function = arithmetic.get(name) or lookup(name)
            if self._varies[slot]:
                pending.append((slot, function, args[0], args[1] if len(args) > 1 else None))
            else:
                fixed[slot] = function(*(fixed[arg] for arg in args))
        outputs = self._outputs

        def run(value: Any) -> list[Any]:
            cells = fixed.copy()
            cells[0] = value
            for slot, function, first, second in pending:
                cells[slot] = function(cells[first]) if second is None else function(cells[first], cells[second])
            return [cells[slot] for slot in outputs]

        def run_many(values: list[Any]) -> list[Any]:
            cells = [[value] * len(values) for value in fixed]
            cells[0] = values
            for slot, function, first, second in pending:
                cells[slot] = list(map(function, cells[first], *(() if second is None else (cells[second],))))
            return [cells[slot] for slot in outputs]

        return run_many if many else run

    def in_balls(self, lookup: Lookup, functions: Functions | None = None) -> Any:
        """The first output, for a program with no variable. It is `bind` with all that can be prepared done once."""
        fixed, symbols, steps = self._ball_plan
        cells = fixed.copy()
        for slot, name in symbols:
            cells[slot] = lookup(name)
        for slot, function, first, second in steps:
            if function is None:
                name, args = self._steps[slot]
                cells[slot] = (functions(self._classes[name]) if functions else lookup(name))(*[cells[a] for a in args])
            else:
                cells[slot] = function(cells[first], cells[second]) if second else function(cells[first])
        return cells[self._outputs[0]]

    @cached_property
    def _ball_plan(self) -> tuple[list[Any], list[tuple[int, str]], list[tuple[int, Any, int, int]]]:
        fixed: list[Any] = [None] * len(self._steps)
        symbols, steps = [], []
        for slot, (name, args) in enumerate(self._steps[1:], start=1):
            if name == "symbol":
                symbols.append((slot, args[0]))
            elif name in _LEAVES:
                fixed[slot] = BALL["number"](args[0]) if name == "number" else args[0]
            else:
                first, second, *_ = (*args, 0, 0)
                steps.append((slot, _pi if name == "pi" else BALL.get(name), first, second))
        return fixed, symbols, steps

    def _emit(self, name: str, *args: Any) -> int:
        if (name, args) not in self._slots:
            self._slots[name, args] = len(self._steps)
            self._steps.append((name, args))
            self._varies.append(name not in _LEAVES and any(self._varies[arg] for arg in args))
        return self._slots[name, args]

    def _fold(self, name: str, terms: Sequence[sp.Expr]) -> int:
        slots = sorted(map(self._compile, terms), key=self._varies.__getitem__)
        return reduce(lambda left, right: self._emit(name, left, right), slots)

    def _compile(self, expr: sp.Expr) -> int:
        if expr == self._variable:
            return 0
        if isinstance(expr, sp.Lambda):
            return self._emit("verbatim", expr)
        if expr.is_Symbol:
            return self._emit("symbol", expr.name)
        if expr.is_Rational:
            return self._emit("number", Fraction(expr.p, expr.q))
        if expr is sp.pi:
            return self._emit("pi")
        if expr is sp.E:
            return self._emit("exp", self._compile(sp.S.One))
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul:
            return self._fold("mul", expr.args)
        if expr.is_Pow:
            return self._power(expr.base, expr.exp)
        if (
            isinstance(expr, sp.log)
            and expr.args[0].as_coeff_Add()[0] == 1
            and not isinstance(1 - expr.args[0], sp.exp)
        ):
            return self._emit("log1p", self._compile(expr.args[0] - 1))
        if isinstance(expr, sp.Min | sp.Max):
            return self._fold(type(expr).__name__, expr.args)
        self._classes[type(expr).__name__] = type(expr)
        if getattr(expr, "binds", False):  # it takes its argument as a formula, not as a value
            return self._emit(type(expr).__name__, self._emit("verbatim", expr.args[0]))
        return self._emit(type(expr).__name__, *map(self._compile, expr.args))

    def _sum(self, expr: sp.Add) -> int:
        constant, rest = expr.as_coeff_Add()
        coefficient, term = rest.as_coeff_Mul()
        if isinstance(term, sp.exp) and constant == -coefficient:
            return self._emit("mul", self._compile(coefficient), self._emit("expm1", self._compile(term.args[0])))
        return self._fold("add", expr.args)

    def _power(self, base: sp.Expr, power: sp.Expr) -> int:
        if power.is_Rational and power < 0:
            return self._emit("div", self._compile(sp.S.One), self._power(base, -power))
        if power == 1:
            return self._compile(base)
        if power == sp.S.Half:
            return self._emit("sqrt", self._compile(base))
        if power.is_Integer:
            return self._emit("ipow", self._compile(base), self._emit("verbatim", int(power)))
        return self._emit("pow", self._compile(base), self._compile(power))


def _pi(_: None) -> Any:
    return BALL["pi"]()


@lru_cache(maxsize=4096)
def _program(expr: sp.Expr) -> Program:
    return Program([expr])


def _nothing(name: str) -> Any:
    raise KeyError(name)


def evaluate(
    expr: sp.Expr, lookup: Lookup = _nothing, arithmetic: Arithmetic = BALL, functions: Functions | None = None
) -> Any:
    """The value of `expr`.

    >>> evaluate(sp.floor(100 * (1 - sp.Symbol("tau"))), {"tau": BALL["number"](Fraction(4, 5))}.get)
    20
    """
    if expr.is_Rational:
        return arithmetic["number"](Fraction(expr.p, expr.q))
    program = _program(expr)
    return program.in_balls(lookup, functions) if arithmetic is BALL else program.bind(arithmetic, lookup)(None)[0]


def holds(condition: sp.Basic, lookup: Lookup = _nothing, functions: Functions | None = None) -> bool | None:
    """Whether a comparison, or an `And`, `Or` or `Not` of comparisons, is true; None if balls cannot tell."""
    if condition is sp.true or condition is sp.false or isinstance(condition, bool):
        return bool(condition)
    if condition.is_Relational:
        left, right = condition.args
        excess = evaluate(left, lookup, BALL, functions) - evaluate(right, lookup, BALL, functions)
        true, false = _TESTS[condition.rel_op]
        return True if true(excess, 0) else False if false(excess, 0) else None
    answers = [holds(part, lookup, functions) for part in condition.args]
    if isinstance(condition, sp.Not):
        return None if answers[0] is None else not answers[0]
    decisive = {sp.Or: True, sp.And: False}[type(condition)]
    return decisive if decisive in answers else None if None in answers else not decisive
