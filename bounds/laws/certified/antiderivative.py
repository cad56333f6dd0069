"""Integrating a user's hazard h exactly, piece by piece, to get its cumulative hazard H.

The formula is cut into pieces on which it is analytic, and SymPy proposes an antiderivative for each. SymPy's
integrator is not trusted: it may return a function that is complex, or that jumps inside the piece. A proposal is
accepted only if it is shown to have the derivative h, to be real and analytic inside the piece, and to be continuous at
its ends. By the fundamental theorem of calculus it is then the integral of h, up to the constant that joins it to the
piece before. Whatever is not shown raises `NotShown`.
"""

import math
from typing import NamedTuple

import sympy as sp

from bounds.errors import NotShown
from bounds.formulas.arithmetic.operations import ANALYTIC
from bounds.formulas.program import Program
from bounds.formulas.reference.tree import Tree
from bounds.formulas.symbolic.sign_chart import sign_chart, value_at
from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.smooth_pieces import pieces, singular_parts
from bounds.symbols import x

_ALLOWED_OPERATIONS = ANALYTIC.keys() - {"gamma", "uppergamma"}
"""The operations whose only real singularities are those that `singular_parts` lists. Soundness depends on that."""

_MOST_BITS_OF_POWERS = 200_000
"""An H is given up if exp(-H) would hold a constant longer than this, about 60,000 digits. SymPy would be too slow on
it, and the hazard is integrated numerically instead."""


class IntegratedPiece(NamedTuple):
    """The formulas for H and for h, from `start` to the start of the next piece."""

    start: sp.Expr
    H: sp.Expr
    hazard: sp.Expr


def integrate_hazard(tree: Tree, is_bounded_at_zero: bool) -> list[IntegratedPiece]:
    """Integrate from 0 the hazard whose syntax tree is `tree`.

    The hazard may jump between pieces, but each piece's formula must be continuous at that piece's finite ends. The one
    exception is at 0, where the hazard may have a pole unless `is_bounded_at_zero`.
    """
    integrated = []
    H_at_start = sp.S.Zero
    for start, end, hazard in pieces(tree):
        # `value_at` gives a formula's value at a point, and raises `NotShown` unless that is also its limit there. So
        # the two calls that take H at the ends of the piece are also the test that H is continuous at them.
        antiderivative = _with_real_logarithms(sp.integrate(hazard, x), start, end)
        _confirm_antiderivative(antiderivative, hazard, start, end)
        exempt_ends = {sp.oo} if is_bounded_at_zero else {sp.oo, sp.S.Zero}
        for point in {start, end} - exempt_ends:
            value_at(hazard, point)  # raises unless the hazard is continuous there
        H = antiderivative + H_at_start - value_at(antiderivative, start)
        if _bits_of_powers(H) > _MOST_BITS_OF_POWERS:
            raise NotShown("the survival function has a constant that is too long to write out")
        integrated.append(IntegratedPiece(start, H, hazard))
        if end is not sp.oo:
            H_at_start = value_at(H, end)
    return integrated


def _with_real_logarithms(antiderivative: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """Replace each log(u) by log(-u) if u is negative on the piece. The two have the same derivative."""
    replacements = {}
    for logarithm in antiderivative.atoms(sp.log):
        (argument,) = logarithm.args
        replacements[logarithm] = sp.log(_constant_sign(argument, start, end) * argument)
    return antiderivative.xreplace(replacements)


def _confirm_antiderivative(antiderivative: sp.Expr, hazard: sp.Expr, start: sp.Expr, end: sp.Expr) -> None:
    """Raise `NotShown` unless the antiderivative is real and analytic on the piece, with the hazard as its slope."""
    has_allowed_operations = Program([start, antiderivative, hazard]).operations <= _ALLOWED_OPERATIONS
    if not (has_allowed_operations and vanishes(antiderivative.diff(x) - hazard)):
        raise NotShown("the antiderivative was not confirmed")
    # These parts are the arguments of logarithms, and the bases of powers that may be singular at 0. If none vanishes
    # inside the piece, both formulas are analytic there, so the antiderivative cannot jump.
    for part in singular_parts(sp.Tuple(antiderivative, hazard)):
        _constant_sign(part, start, end)  # raises if it may vanish
    # The logarithms already have positive arguments, so only a fractional power of a negative base could be complex.
    for power in antiderivative.atoms(sp.Pow):
        if not power.exp.is_Integer and _constant_sign(power.base, start, end) < 0:
            raise NotShown("the antiderivative is not real")


def _constant_sign(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> int:
    """Return the sign, 1 or -1, that `expr` keeps between the two ends. Raise `NotShown` if it may vanish there."""
    # The chart lists intervals (start, end, sign). It is cut at each zero, even where the sign does not change.
    (_, _, sign), *later_intervals = sign_chart(expr, start, end)
    if later_intervals or sign == 0:
        raise NotShown(f"{expr} may vanish")
    return sign


def _bits_of_powers(H: sp.Expr) -> sp.Expr:
    """Estimate the length of the numbers in exp(-H). SymPy turns each term c·log(a) into a**c, and works that out."""
    bits = sp.S.Zero
    for term in sp.Add.make_args(H):
        coefficient, factors = term.as_coeff_mul()
        with_logarithms = [factor for factor in factors if factor.has(sp.log)]
        becomes_a_power = all(factor.is_number for factor in factors if factor not in with_logarithms)
        if becomes_a_power:
            bases = [_constant_factor_inside(logarithm) for logarithm in sp.Tuple(*with_logarithms).atoms(sp.log)]
            rationals = sp.Tuple(*bases).atoms(sp.Rational)
            bits += abs(coefficient) * sum(math.log2(max(abs(number.p), number.q)) for number in rationals)
    return bits


def _constant_factor_inside(logarithm: sp.log) -> sp.Expr:
    """Return the constant that SymPy can take out of a logarithm's argument: for a sum in x, its common factor."""
    (argument,) = logarithm.args
    if argument.is_number:
        return argument
    content, _ = argument.as_content_primitive()
    return content
