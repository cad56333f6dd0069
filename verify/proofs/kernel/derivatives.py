"""The chain rule, with the side conditions under which it is valid. This file is trusted.

A function is taken apart one operation at a time. SymPy supplies only the partial derivatives of a single elementary
operation: a sum, a product, a power, exp, log, a reciprocal or a root. Any other part that depends on the variable is
assumed to have a derivative, which stays in the result as a `Slope`.

As everywhere in the theory, `Smooth(g, x)` says that g is continuous at x and has a derivative from the right, and
`Slope(g, x)` is that derivative. The chain rule holds for such one-sided derivatives here, because the outer operation
is differentiable from both sides wherever the side conditions hold.
"""

from collections.abc import Callable

import sympy as sp

from verify.proofs.formulas import Both, Equal, Fn, Formula, If, Inverse, Less, Log, Root, substituted, variables
from verify.proofs.theory.terms import Slope, Smooth

_ELEMENTARY = (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, Log, Inverse, Root)

_IN_SYMPY: dict[type, Callable[..., sp.Expr]] = {Log: sp.log, Inverse: lambda divisor: 1 / divisor, Root: sp.root}
"""SymPy's own version of each of the kernel's stand-ins, which SymPy cannot differentiate."""


def derivative_formula(function: Fn, at: sp.Expr) -> Formula:
    """Return the formula "if these side conditions hold, then the function has this derivative at the point"."""
    chain_rule = _ChainRule(at)
    derivative = chain_rule.derivative_of(function(chain_rule.x))
    has_derivative = Smooth(function, at) & Equal(Slope(function, at), chain_rule.at_the_point(derivative))
    return If(Both(*chain_rule.side_conditions), has_derivative)


class _ChainRule:
    """Differentiates terms in a fresh symbol `x`, and collects what must hold at one point for that to be valid."""

    def __init__(self, point: sp.Expr) -> None:
        self.x = sp.Dummy(real=True)
        self.side_conditions: list[Formula] = []
        self._point = point

    def at_the_point(self, term: sp.Expr) -> sp.Expr:
        return substituted(term, {self.x: self._point})

    def derivative_of(self, term: sp.Expr) -> sp.Expr:
        """Return the derivative of a term, as a term in x."""
        if self.x not in variables(term):
            return sp.S.Zero
        if term == self.x:
            return sp.S.One
        # Each argument that depends on x is replaced by a symbol, which is positive so that SymPy stays in the reals.
        # That loses nothing: the partial derivatives of a sum, a product, exp, an integer power and a reciprocal have
        # the same formula for either sign, and the other operations need a positive argument or base.
        slots = [sp.Dummy(positive=True) if self.x in variables(argument) else argument for argument in term.args]
        if not isinstance(term, _ELEMENTARY):
            self.side_conditions.append(Smooth(Fn(self.x, term), self._point))
            return Slope(Fn(self.x, term), self.x)

        self._note_domain_of(term)
        operation = _IN_SYMPY.get(type(term), term.func)
        inner_terms = {slot: argument for slot, argument in zip(slots, term.args, strict=True) if slot is not argument}
        summands = []
        for slot, inner in inner_terms.items():
            partial_derivative = substituted(operation(*slots).diff(slot), inner_terms)
            summands.append(partial_derivative * self.derivative_of(inner))
        return sp.Add(*summands)

    def _note_domain_of(self, term: sp.Expr) -> None:
        """Add the condition under which the term's outermost operation is differentiable.

        SymPy's own logarithm and negative integer powers need none: `syntax.py` accepts them only if the signs of their
        symbols make the argument positive, or for a power not 0.
        """
        match term:
            case Inverse(argument=divisor):
                self.side_conditions.append(~Equal(self.at_the_point(divisor), 0))
            case Log(argument=inner) | Root(radicand=inner):
                self.side_conditions.append(Less(0, self.at_the_point(inner)))
            case sp.Pow(base=base, exp=exponent) if not exponent.is_Integer:
                self.side_conditions.append(Less(0, self.at_the_point(base)))
