"""Proofs of sign that hold for all values of the symbols, from what the symbols assume.

The method is sound and incomplete: False means "not shown". Exponentials become new symbols that
keep only their sign and their side of 1, and a polynomial is accepted if its coefficients agree.
"""

import math
from collections import defaultdict
from functools import reduce

import sympy as sp
from flint import nmod

_MAX_OPERATIONS = 3000
_PRIME = 2**61 - 1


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
    top, bottom = sp.fraction(sp.together(_without_exponentials(expr)))
    return _sign(top) * _sign(bottom) > 0 or top.expand() == 0


def positive(expr: sp.Expr) -> bool:
    """Whether `expr > 0` was shown."""
    if expr.is_positive:
        return True
    top, bottom = (part.expand() for part in sp.fraction(sp.together(_without_exponentials(expr))))
    return bool((top * bottom).is_positive)


def vanishes(expr: sp.Expr) -> bool:
    """Whether `expr == 0` was shown, by expanding and cancelling only. `simplify` may never return."""
    if expr == 0:
        return True
    flat = _without_exponentials(sp.expand_log(expr, factor=False))
    return sp.fraction(sp.together(flat))[0].expand() == 0


def cannot_cancel(expr: sp.Expr) -> bool:
    """Whether expanding is sure to leave something, which costs little to see however high the powers are.

    A ratio of polynomials that cancels is 0 at every point, modulo every prime. This tries one point.

    >>> x = sp.Symbol("x", positive=True)
    >>> cannot_cancel((1 - sp.exp(-x)) ** 10**9 - 1), cannot_cancel((1 + x) ** 2 - 1 - 2 * x - x**2)
    (True, False)
    """
    point: dict[sp.Expr, nmod] = defaultdict(lambda: nmod(len(point) + 3, _PRIME) ** 1_000_003 + 1)

    def residue(node: sp.Expr) -> nmod:
        if node.is_Rational:
            return nmod(node.p, _PRIME) / nmod(node.q, _PRIME)
        if node.is_Add or node.is_Mul:
            return (sum if node.is_Add else math.prod)(map(residue, node.args))
        if node.is_Pow and node.exp.is_Integer:
            return residue(node.base) ** int(node.exp)
        if node.is_Symbol or (node.is_Function and node.expand() == node):
            return point[node]
        raise ArithmeticError  # a root, say, which is tied to its powers

    try:
        return bool(residue(_without_exponentials(sp.expand_log(expr, factor=False), signed=False)))
    except ArithmeticError:
        return False


def _sign(polynomial: sp.Expr) -> int:
    """1 or -1 where the sign is the same everywhere (zero allowed), else 0."""
    for sign, known in ((1, polynomial.is_nonnegative), (-1, polynomial.is_nonpositive)):
        if known:
            return sign
    if polynomial.is_Mul:
        return reduce(lambda sign, factor: sign and sign * _sign(factor), polynomial.args, 1)
    if polynomial.is_Pow and polynomial.exp.is_Integer:
        return _sign(polynomial.base) ** abs(int(polynomial.exp))
    for rewrite in (sp.expand, sp.factor):
        other = rewrite(polynomial)
        if other.is_nonnegative or other.is_nonpositive:
            return 1 if other.is_nonnegative else -1
    return 0


def _without_exponentials(expr: sp.Expr, signed: bool = True) -> sp.Expr:
    """Replace each exp(c*m), for a monomial m and a rational c, by a power of one new symbol per m.

    Given symbols with a sign, SymPy may expand a sum of their powers just to learn its sign.
    """
    expr = expr.rewrite([sp.sinh, sp.cosh, sp.tanh], sp.exp)
    terms = {
        atom: [term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(atom.args[0]))] for atom in expr.atoms(sp.exp)
    }
    units: dict[sp.Expr, sp.Rational] = {}
    for coefficient, monomial in (term for split in terms.values() for term in split):
        units[monomial] = sp.gcd(units.get(monomial, 0), coefficient)
    bases = {m: _exponential_of(m) if signed else sp.Dummy() for m in units}
    powers = {atom: sp.Mul(*(bases[m] ** (c / units[m]) for c, m in split)) for atom, split in terms.items()}
    return expr.xreplace(powers)


def _exponential_of(monomial: sp.Expr) -> sp.Expr:
    if monomial.is_nonnegative:
        return 1 + (sp.Dummy(positive=True) if monomial.is_positive else sp.Dummy(nonnegative=True))
    return sp.Dummy(positive=True) if monomial.is_real else sp.Dummy()
