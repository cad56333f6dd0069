"""The sign and the floor of a constant expression, decided by Arb or not at all."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import sympy as sp
from flint import arb

from bounds.balls import working_precision
from bounds.formulas.arithmetic.operations import BALL
from bounds.formulas.program import evaluate

_PRECISIONS = (128, 1024, 8192)
"""In bits. The last sees a difference of 1e-400 between numbers of size 1e400, which are the language's limits."""

_MOST_BITS = 4096
"""No longer integer than this is written out."""

_IN_CLOSED_FORMS: dict[str, Callable[..., arb]] = {
    "tan": lambda z: arb(z).tan(),
    "asin": lambda z: arb(z).asin(),
    "acos": lambda z: arb(z).acos(),
    "acosh": lambda z: arb(z).acosh(),
    "atanh": lambda z: arb(z).atanh(),
    "Ei": lambda z: arb(z).ei(),
    "LambertW": lambda z, branch=0: arb(z).lambertw(int(branch)),
    "lowergamma": lambda shape, z: arb(z).gamma_lower(arb(shape)),
    "EulerGamma": arb.const_euler,
}
"""Functions that nobody can type, but that SymPy's integrals and solutions may hold."""


@lru_cache(maxsize=2**14, typed=True)
def is_constant(expr: sp.Basic) -> bool:
    """Whether it is made only of rationals and of functions that Arb has."""
    if expr.is_Rational or expr is sp.pi or expr is sp.E:
        return True
    name = type(expr).__name__
    is_sympys_own = getattr(sp, name, None) is type(expr) or expr is sp.EulerGamma
    is_known_function = is_sympys_own and (name in BALL or name in _IN_CLOSED_FORMS)
    is_operation = expr.is_Add or expr.is_Mul or expr.is_Pow
    return bool(is_operation or is_known_function) and all(map(is_constant, expr.args))


def enclosures(constant: sp.Expr) -> Iterator[arb]:
    """Balls around a constant, each at a higher precision. One that is not finite says nothing."""
    return (_enclosure(constant, bits) for bits in _PRECISIONS)


@lru_cache(maxsize=2**14)
def _enclosure(constant: sp.Expr, bits: int) -> arb:
    with working_precision(bits):
        return arb(evaluate(constant, _IN_CLOSED_FORMS.__getitem__))


def is_real(constant: sp.Expr) -> bool:
    """Whether it is shown to be a real number."""
    return constant.is_Rational or any(ball.is_finite() for ball in enclosures(constant))


def sign(constant: sp.Expr) -> int | None:
    """1, 0 or -1, or None if it is not shown.

    >>> sign(sp.log(1 + sp.exp(-40)) - sp.exp(-41)), sign(sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1)
    (1, None)
    """
    for ball in enclosures(constant):
        if ball > 0:
            return 1
        if ball < 0:
            return -1
        if ball.is_zero():
            return 0
    return 0 if _as_rational(constant) == 0 else None


def floor(constant: sp.Expr) -> int | None:
    """The floor, or None if it is not shown.

    >>> floor(sp.erf(30)), floor(sp.log(1000) / sp.log(10)), floor(sp.erf(200))
    (0, 3, None)
    """
    for ball in enclosures(constant):
        with working_precision(_PRECISIONS[-1]):
            is_short = abs(ball) < arb(2) ** _MOST_BITS
            whole = ball.floor().unique_fmpz() if is_short else None
        if whole is not None:
            return int(whole)
    rational = _as_rational(constant)
    return None if rational is None else rational.p // rational.q


def _as_rational(constant: sp.Expr) -> sp.Rational | None:
    """Balls never show that log(8)/log(2) is 3. Taking the powers out of its logarithms does."""
    logarithms = {term: _split_logarithm(term) for term in constant.atoms(sp.log) if term.args[0].is_Rational}
    split = constant.xreplace(logarithms)
    plain = constant if split == constant else sp.factor_terms(split)
    return plain if plain.is_Rational else None


def _split_logarithm(logarithm: sp.log) -> sp.Expr:
    """The logarithm of a rational, as a sum over its small prime factors and what is left."""
    factors = sp.factorrat(logarithm.args[0], limit=1000, use_rho=False, use_pm1=False)
    return sp.Add(*(power * sp.log(factor) for factor, power in factors.items()))
