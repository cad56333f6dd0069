"""Compile SymPy expressions to a straight-line program: a list of instructions, each of which fills one slot.

The slot of an instruction is its index in the list, and its operands are earlier slots. Equal instructions share a slot
(common subexpression elimination). `bounds.formulas.program` runs the list.

The compiler makes a few rewrites, all of them exact identities. Sums and products become chains of binary operations,
powers are sorted into cheaper kinds, and log(1 + u) and exp(u) - 1 become log1p(u) and expm1(u), which keep their
digits for small u. `bounds.formulas.reference` evaluates a formula with none of these, and so can check them.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

VARIABLE_SLOT = 0
"""The slot that holds the program's variable. It is there even if the program has none."""

LEAVES = ("number", "symbol", "verbatim", "variable")
"""The names of the instructions that read a value and compute nothing."""


class Instruction(NamedTuple):
    """An operation on earlier slots, or one of the `LEAVES`.

    The `literal` of a "number" is a fraction, and that of a "symbol" is its name. That of a "verbatim" is handed to an
    operation as it is: the whole exponent of "ipow", or a formula that a function takes in place of a value, as an
    expectation takes its integrand.
    """

    name: str
    operands: tuple[int, ...] = ()
    literal: Fraction | str | int | sp.Expr = ""


class Compiler:
    """Builds one list of instructions for any number of expressions.

    >>> x = sp.Symbol("x")
    >>> compiler = Compiler(variable=x)
    >>> compiler.compile(sp.log(1 + x**2))
    3
    >>> [(instruction.name, instruction.operands) for instruction in compiler.instructions]
    [('variable', ()), ('verbatim', ()), ('ipow', (0, 1)), ('log1p', (2,))]

    Attributes:
        instructions: The list so far.
        varies: For each slot, whether its value depends on the variable.
        function_classes: The SymPy class of each function that is called, by its name.
    """

    def __init__(self, variable: sp.Symbol | None) -> None:
        self.instructions = [Instruction("variable")]
        self.varies = [True]
        self.function_classes: dict[str, type] = {}
        self._variable = variable
        self._slots: dict[Instruction, int] = {}

    def compile(self, expr: sp.Expr) -> int:
        """Add the instructions that compute `expr`, and return the slot of its value."""
        if expr == self._variable:
            return VARIABLE_SLOT
        if isinstance(expr, sp.Lambda):
            return self._leaf("verbatim", expr)
        if expr.is_Symbol:
            return self._leaf("symbol", expr.name)
        if expr.is_Rational:
            return self._leaf("number", Fraction(expr.p, expr.q))
        if expr is sp.pi:
            return self._operation("pi")
        if expr is sp.E:
            return self._operation("exp", self.compile(sp.S.One))
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul:
            return self._chain("mul", expr.args)
        if expr.is_Pow:
            return self._power(expr.base, expr.exp)
        if isinstance(expr, sp.Min | sp.Max):
            return self._chain(type(expr).__name__, expr.args)
        return self._call(expr)

    def _sum(self, expr: sp.Add) -> int:
        constant, rest = expr.as_coeff_Add()
        coefficient, term = rest.as_coeff_Mul()
        if isinstance(term, sp.exp) and constant == -coefficient:  # c·exp(u) - c is c·expm1(u)
            return self._operation("mul", self.compile(coefficient), self._operation("expm1", self.compile(term.exp)))
        return self._chain("add", expr.args)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> int:
        if exponent.is_Rational and exponent < 0:
            return self._operation("div", self.compile(sp.S.One), self._power(base, -exponent))
        if exponent == 1:
            return self.compile(base)
        if exponent == sp.S.Half:
            return self._operation("sqrt", self.compile(base))
        if exponent.is_Integer:
            return self._operation("ipow", self.compile(base), self._leaf("verbatim", int(exponent)))
        return self._operation("pow", self.compile(base), self.compile(exponent))

    def _call(self, expr: sp.Expr) -> int:
        """Compile a call of a function, whose operation has the name of its SymPy class."""
        if isinstance(expr, sp.log):
            argument, *_ = expr.args
            if _suits_log1p(argument):
                return self._operation("log1p", self.compile(argument - 1))
        name = type(expr).__name__
        self.function_classes[name] = type(expr)
        if getattr(expr, "binds", False):  # like an expectation, it takes its argument as a formula and not as a value
            formula, *_ = expr.args
            return self._operation(name, self._leaf("verbatim", formula))
        return self._operation(name, *map(self.compile, expr.args))

    def _chain(self, name: str, terms: Sequence[sp.Expr]) -> int:
        """Join the terms by a binary operation. Terms without the variable come first, so they can be precomputed."""
        result, *others = sorted(map(self.compile, terms), key=self.varies.__getitem__)
        for other in others:
            result = self._operation(name, result, other)
        return result

    def _leaf(self, name: str, literal: Fraction | str | int | sp.Expr) -> int:
        return self._slot_of(Instruction(name, (), literal))

    def _operation(self, name: str, *operands: int) -> int:
        return self._slot_of(Instruction(name, operands))

    def _slot_of(self, instruction: Instruction) -> int:
        """The instruction's slot. It is added to the list if it is not there yet."""
        slot = self._slots.get(instruction)
        if slot is None:
            slot = self._slots[instruction] = len(self.instructions)
            self.instructions.append(instruction)
            self.varies.append(any(self.varies[operand] for operand in instruction.operands))
        return slot


def _suits_log1p(argument: sp.Expr) -> bool:
    """Whether the argument of a logarithm is 1 + u. Not so for 1 - exp(v), where -expm1(v) avoids cancellation."""
    constant, _ = argument.as_coeff_Add()
    return constant == 1 and not isinstance(1 - argument, sp.exp)
