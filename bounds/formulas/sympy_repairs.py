"""Replacements for the functions in which SymPy guesses while it builds an expression.

SymPy simplifies as it builds: `max(0, c)`, `floor(c)`, `abs(c)`, `sqrt(c**2)` and `c > 0` each ask a question about c.
Some of its answers are wrong, and a wrong one changes the formula that is checked.

    Question                   SymPy's method             One of its wrong answers
    A constant's sign          a few digits in floats     log(1 + exp(-40)) - exp(-41) is negative
    A constant's floor         the same                   floor(erf(30)) is 1
    The sign of a sum          its value at one point     1/(n*k) - 1/2 is positive
    Nested minima and maxima   dropping some arguments    min(5, max(2, y), max(z, min(1, w))) does not depend on y

Here rigorous interval arithmetic in Arb decides a constant, a sum is bounded term by term, and what is not shown stays
unevaluated. Guarding the parser would not be enough, because a new expression is built wherever a number is put for a
symbol. Two more replacements keep SymPy from hanging on a power with many digits in its exponent.

SymPy has no setting for any of this, so `install` changes it for the whole process. A number is still left to SymPy's
own method if it contains a float, the imaginary unit or a function that `is_constant` does not know. Each replacement
has the signature of the private function that it replaces, which is why SymPy's version is pinned.
"""

from collections.abc import Iterable

import sympy as sp
from sympy.core import exprtools, relational
from sympy.core.cache import clear_cache
from sympy.functions.elementary import integers
from sympy.functions.elementary.miscellaneous import MinMaxBase
from sympy.polys import polyutils

from bounds.formulas import constant_values
from bounds.formulas.constant_values import is_constant

_MAX_ROOT_ORDER = 1000
_MAX_ROOT_BITS = 700
_MAX_DEGREE = 1000
"""A power past one of these limits stays as it is written. That saves time, and changes its form but not its value."""

_sympy_has_sign = sp.Expr._eval_is_extended_positive_negative
_sympy_is_comparable = sp.Expr.is_comparable.fget
_sympy_difference = relational._n2
_sympy_integer_part = integers.get_integer_part
_sympy_integer_power = sp.Integer._eval_power
_sympy_base_and_degree = polyutils.decompose_power


def install() -> None:
    """Put the functions of this module in the place of SymPy's."""
    sp.Expr._eval_is_extended_positive_negative = _has_sign
    sp.Expr.is_comparable = property(_is_comparable)
    relational._n2 = _sign_of_difference
    integers.get_integer_part = _integer_part
    exprtools._monotonic_sign = _bound_nearest_zero
    MinMaxBase._collapse_arguments = staticmethod(_all_arguments)
    sp.Integer._eval_power = _integer_power
    polyutils.decompose_power = _base_and_degree
    clear_cache()  # it may hold answers from before


def _has_sign(expr: sp.Expr, positive: bool) -> bool | None:
    """Whether `expr` is positive or, if `positive` is false, whether it is negative. None if that is not known."""
    if not is_constant(expr):
        return _sympy_has_sign(expr, positive)
    sign = constant_values.sign(expr)
    if sign is None:
        return None
    return sign > 0 if positive else sign < 0


def _is_comparable(expr: sp.Expr) -> bool:
    """Whether `expr` is a real number, so that it can be compared with others."""
    if is_constant(expr):
        return constant_values.is_real(expr)
    return bool(_sympy_is_comparable(expr))


def _sign_of_difference(left: sp.Expr, right: sp.Expr) -> sp.Expr | None:
    """A number with the sign of left - right, or None if that is not known."""
    if not (is_constant(left) and is_constant(right)):
        return _sympy_difference(left, right)
    if not (constant_values.is_real(left) and constant_values.is_real(right)):
        return None
    sign = constant_values.sign(left - right)
    return None if sign is None else sp.Integer(sign)


def _integer_part(
    expr: sp.Expr, direction: int, options: dict[str, object], return_ints: bool = False
) -> tuple[object, object]:
    """The floor (direction -1) or the ceiling (1) of the real and of the imaginary part.

    SymPy leaves a floor unevaluated if this raises `PrecisionExhausted`.
    """
    if not (is_constant(expr) and return_ints):
        return _sympy_integer_part(expr, direction, options, return_ints)
    floor = constant_values.floor(-direction * expr)  # ceiling(c) is -floor(-c)
    if floor is None:
        raise sp.PrecisionExhausted
    return -direction * floor, 0


def _bound_nearest_zero(expr: sp.Expr) -> sp.Expr | None:
    """A lower bound if no term of the sum is negative, an upper bound if none is positive, and else None.

    SymPy puts this bound in the place of `expr` to decide the sign of `expr` plus a constant.
    """
    terms = sp.Add.make_args(expr)
    if all(term.is_nonnegative for term in terms):
        return sp.Add(*map(_lower_bound, terms))
    if all(term.is_nonpositive for term in terms):
        return -sp.Add(*(_lower_bound(-term) for term in terms))
    return None


def _lower_bound(term: sp.Expr) -> sp.Expr:
    """A constant lower bound on a term that is not negative. Sums and products of such terms rise with each part."""
    if is_constant(term):
        return term
    is_sum_or_product = term.is_Add or term.is_Mul
    if is_sum_or_product and all(part.is_nonnegative for part in term.args):
        return term.func(*map(_lower_bound, term.args))
    is_positive_integer = term.is_integer and term.is_positive
    return sp.S.One if is_positive_integer else sp.S.Zero


def _all_arguments(arguments: Iterable[sp.Expr], **_: object) -> list[sp.Expr]:
    """Keep all arguments of a minimum or a maximum. SymPy later drops any that another is shown to beat."""
    return list(sp.ordered(arguments))


def _integer_power(base: sp.Integer, exponent: sp.Expr) -> sp.Expr | None:
    """Simplify a power of an integer, or return None to leave it unevaluated.

    To simplify 12**0.123456789, SymPy would raise 2 and 3 to powers near a billion, so such a root is left alone. One
    that comes out whole is always taken, because SymPy assumes that any root which is left is irrational.
    """
    is_root = base.p > 0 and exponent.is_Rational and exponent.p > 0 and exponent.q > 1
    is_costly_root = is_root and (exponent.q > _MAX_ROOT_ORDER or base.p.bit_length() > _MAX_ROOT_BITS)
    if is_costly_root:
        root, is_whole = sp.integer_nthroot(base.p, exponent.q)
        return sp.Integer(root) ** exponent.p if is_whole else None
    return _sympy_integer_power(base, exponent)


def _base_and_degree(factor: sp.Expr) -> tuple[sp.Expr, int]:
    """Split a factor into a variable of a polynomial and its degree.

    To SymPy, x**0.123456789 has degree 123,456,789 in x**(1/10**9). Here such a factor is a variable of its own.
    """
    base, degree = _sympy_base_and_degree(factor)
    is_whole_power = factor.is_Pow and factor.exp.is_Integer
    if is_whole_power or abs(degree) <= _MAX_DEGREE:
        return base, degree
    return factor, 1
