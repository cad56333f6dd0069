"""The sign and the floor of a constant SymPy expression, such as log(3) - 1, decided rigorously or not at all.

The constant is enclosed in balls (Arb's rigorous intervals) at rising precision, and an answer is given once it holds
for a whole ball. Balls seldom show an exact tie, such as log(8)/log(2) = 3. So when they fail, the logarithms of
rationals are split over their prime factors, to see if the constant is rational. `sympy_repairs` puts these answers in
the place of SymPy's own, which come from floats.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache

import sympy as sp
from flint import arb

from bounds.balls import working_precision
from bounds.formulas.arithmetic.operations import BALL
from bounds.formulas.program import evaluate

_PRECISIONS = (128, 1024, 8192)
"""In bits. The last resolves a difference of 1e-400 between numbers of size 1e400, the extremes that a user may type.

This constant and the next two decide only whether an answer is found.
"""

_MAX_FLOOR_BITS = 4096
"""No floor that is longer than this is written out."""

_TRIAL_DIVISION_LIMIT = 1000
"""How far to look for prime factors inside a logarithm."""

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
"""Functions that the parser does not accept, but that SymPy's integrals and solutions may contain."""


@lru_cache(maxsize=2**14, typed=True)
def is_constant(expr: sp.Basic) -> bool:
    """Whether `expr` is made only of rationals, π, e and functions that we can evaluate in Arb."""
    if expr.is_Rational or expr is sp.pi or expr is sp.E:
        return True
    name = type(expr).__name__
    is_sympys_own = getattr(sp, name, None) is type(expr) or expr is sp.EulerGamma  # not our class of the same name
    is_known_function = is_sympys_own and (name in BALL or name in _IN_CLOSED_FORMS)
    is_operation = expr.is_Add or expr.is_Mul or expr.is_Pow
    return bool(is_operation or is_known_function) and all(map(is_constant, expr.args))


def enclosures(constant: sp.Expr) -> Iterator[arb]:
    """Balls around a constant, each at a higher precision. A ball that is not finite says nothing."""
    return (_enclosure(constant, bits) for bits in _PRECISIONS)


@lru_cache(maxsize=2**14)
def _enclosure(constant: sp.Expr, bits: int) -> arb:
    with working_precision(bits):
        # A constant has no symbols, so the lookup is asked only for the functions that `BALL` lacks.
        return arb(evaluate(constant, _IN_CLOSED_FORMS.__getitem__))


def is_real(constant: sp.Expr) -> bool:
    """Whether the constant is shown to be a finite real number."""
    return constant.is_Rational or any(ball.is_finite() for ball in enclosures(constant))


def sign(constant: sp.Expr) -> int | None:
    """The sign of the constant as 1, 0 or -1, or None if it is not shown.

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
    """The floor of the constant, or None if it is not shown.

    >>> floor(sp.erf(30)), floor(sp.log(1000) / sp.log(10)), floor(sp.erf(200))
    (0, 3, None)
    """
    for ball in enclosures(constant):
        with working_precision(_PRECISIONS[-1]):
            is_short = abs(ball) < arb(2) ** _MAX_FLOOR_BITS
            whole = ball.floor().unique_fmpz() if is_short else None
        if whole is not None:
            return int(whole)
    rational = _as_rational(constant)
    return None if rational is None else rational.p // rational.q


def _as_rational(constant: sp.Expr) -> sp.Rational | None:
    """The constant as a rational, if splitting its logarithms shows it to be one, and else None.

    Balls never show that log(8)/log(2) is exactly 3.
    """
    split_logarithms = {}
    for logarithm in constant.atoms(sp.log):
        argument, *_ = logarithm.args
        if argument.is_Rational:
            split_logarithms[logarithm] = _log_as_sum(argument)
    split = constant.xreplace(split_logarithms)
    simplified = constant if split == constant else sp.factor_terms(split)
    return simplified if simplified.is_Rational else None


def _log_as_sum(number: sp.Rational) -> sp.Expr:
    """The logarithm of a rational, as a sum over its small prime factors and what is left."""
    factors = sp.factorrat(number, limit=_TRIAL_DIVISION_LIMIT, use_rho=False, use_pm1=False)
    return sp.Add(*(power * sp.log(factor) for factor, power in factors.items()))
