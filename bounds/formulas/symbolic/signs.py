"""Proofs that a formula has one sign, or is 0, for all values that its symbols' assumptions allow.

The method is sound and incomplete: False means "not shown". True speaks only of the points where the formula is
defined, since a denominator is not always shown to be nonzero.

Each exponential is replaced by a new symbol that keeps only what is certain about it: exp(m) becomes 1 + d with d > 0
if m is positive. What holds for all d > 0 holds for d = exp(m) - 1. The formula is then put over one denominator, and a
polynomial is accepted if SymPy sees its sign term by term, as it stands, expanded or factored.
"""

import math

import sympy as sp
from flint import nmod

_MAX_OPERATIONS = 3000
"""`nonnegative` gives up on a longer formula. It bears only on speed, and on what is left unshown."""

_PRIME = 2**61 - 1
_SCRAMBLING_POWER = 1_000_003
"""The modulus of `cannot_cancel`, and a power that spreads its test point. Any prime and any power would be sound."""


def nonnegative(expr: sp.Expr) -> bool:
    """Whether `expr >= 0` was shown.

    >>> x = sp.Symbol("x", positive=True)
    >>> nonnegative(1 - sp.exp(-x)), nonnegative(1 - x)
    (True, False)
    """
    if expr.is_extended_nonnegative:
        return True
    if expr.is_Mul:
        expr = sp.Mul(*(factor for factor in expr.args if not factor.is_positive))
    if sp.count_ops(expr) > _MAX_OPERATIONS:
        return False
    numerator, denominator = sp.fraction(sp.together(_without_exponentials(expr)))
    have_same_sign = _weak_sign(numerator) * _weak_sign(denominator) > 0
    return have_same_sign or numerator.expand() == 0


def positive(expr: sp.Expr) -> bool:
    """Whether `expr > 0` was shown."""
    if expr.is_positive:
        return True
    numerator, denominator = sp.fraction(sp.together(_without_exponentials(expr)))
    return bool((numerator.expand() * denominator.expand()).is_positive)


def vanishes(expr: sp.Expr) -> bool:
    """Whether `expr == 0` was shown, by expanding and cancelling only. `simplify` may never return."""
    if expr == 0:
        return True
    algebraic = _without_exponentials(sp.expand_log(expr, factor=False))
    numerator, _ = sp.fraction(sp.together(algebraic))
    return numerator.expand() == 0


def cannot_cancel(expr: sp.Expr) -> bool:
    """Whether `vanishes` is sure to return False. This test is cheap, however high the powers are.

    It is a polynomial identity test. A ratio of polynomials that cancels is 0 at every point, modulo every prime, so
    one point at which it is not 0 shows that it does not cancel. False means only that this point showed nothing.

    >>> x = sp.Symbol("x", positive=True)
    >>> cannot_cancel((1 - sp.exp(-x)) ** 10**9 - 1), cannot_cancel((1 + x) ** 2 - 1 - 2 * x - x**2)
    (True, False)
    """
    try:
        algebraic = _without_exponentials(sp.expand_log(expr, factor=False), signed=False)
        return bool(_residue(algebraic, point={}))
    except ArithmeticError:
        return False


def _residue(expr: sp.Expr, point: dict[sp.Expr, nmod]) -> nmod:
    """Evaluate a ratio of polynomials modulo the prime. `point` gains a value for each new symbol or function call.

    Raises `ArithmeticError` on a division by 0, or if `expr` is no such ratio.
    """
    if expr.is_Rational:
        return nmod(expr.p, _PRIME) / nmod(expr.q, _PRIME)
    if expr.is_Add:
        return sum(_residue(term, point) for term in expr.args)
    if expr.is_Mul:
        return math.prod(_residue(factor, point) for factor in expr.args)
    if expr.is_Pow and expr.exp.is_Integer:
        return _residue(expr.base, point) ** int(expr.exp)
    is_independent_variable = expr.is_Symbol or (expr.is_Function and expr.expand() == expr)
    if not is_independent_variable:
        raise ArithmeticError  # a root, say, which is tied to its powers
    if expr not in point:
        point[expr] = nmod(len(point) + 3, _PRIME) ** _SCRAMBLING_POWER + 1
    return point[expr]


def _weak_sign(polynomial: sp.Expr) -> int:
    """Return 1 if the polynomial is shown never to be negative, -1 if never positive, and 0 if neither is shown."""
    if sign := _evident_sign(polynomial):
        return sign
    if polynomial.is_Mul:
        sign = 1
        for factor in polynomial.args:
            sign *= _weak_sign(factor)
            if sign == 0:
                break
        return sign
    if polynomial.is_Pow and polynomial.exp.is_Integer:
        return _weak_sign(polynomial.base) ** abs(int(polynomial.exp))
    return _evident_sign(sp.expand(polynomial)) or _evident_sign(sp.factor(polynomial))


def _evident_sign(expr: sp.Expr) -> int:
    """The weak sign that SymPy's assumptions give without any rewriting, or 0 if they give none."""
    if expr.is_nonnegative:
        return 1
    return -1 if expr.is_nonpositive else 0


def _without_exponentials(expr: sp.Expr, signed: bool = True) -> sp.Expr:
    """Replace each exp(c·m), for a monomial m and a rational c, by a whole power of one new symbol for each m.

    The symbol stands for exp(g·m), where g is the greatest common divisor of all the c that go with m. So exp(x) and
    exp(2x) stay related. Without `signed` the symbols assume nothing, which is faster: given symbols with a sign, SymPy
    may expand a sum of their powers just to learn its sign.
    """
    expr = expr.rewrite([sp.sinh, sp.cosh, sp.tanh], sp.exp)
    exponents = {exponential: _coefficients_and_monomials(exponential.exp) for exponential in expr.atoms(sp.exp)}

    divisors: dict[sp.Expr, sp.Rational] = {}
    for terms in exponents.values():
        for coefficient, monomial in terms:
            divisors[monomial] = sp.gcd(divisors.get(monomial, 0), coefficient)
    bases = {monomial: _stand_in_for_exp(monomial) if signed else sp.Dummy() for monomial in divisors}

    replacements = {}
    for exponential, terms in exponents.items():
        powers = [bases[monomial] ** (coefficient / divisors[monomial]) for coefficient, monomial in terms]
        replacements[exponential] = sp.Mul(*powers)
    return expr.xreplace(replacements)


def _coefficients_and_monomials(expr: sp.Expr) -> list[tuple[sp.Rational, sp.Expr]]:
    return [term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(expr))]


def _stand_in_for_exp(monomial: sp.Expr) -> sp.Expr:
    """An expression in a new symbol that can take every value of exp(g·monomial), for g > 0."""
    if monomial.is_positive:
        return 1 + sp.Dummy(positive=True)
    if monomial.is_nonnegative:
        return 1 + sp.Dummy(nonnegative=True)
    return sp.Dummy(positive=True) if monomial.is_real else sp.Dummy()
