"""Rewrite the logarithm of a tail probability so that it stays accurate in doubles, far into the tail.

`log(erfc(z))` underflows at z = 27, and loses its digits where erfc(z) is near 2. `with_stable_logs` pushes such a
logarithm down through products, powers and sums, to functions that are computed in log space. Each rewrite is an exact
identity if the bases, factors and terms that it separates are positive. The caller must see to that. A distribution
then needs no second formula for floats. The thresholds here bear only on the accuracy of floats.
"""

from functools import reduce

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray
from scipy import special

_NEAR_ONE = 0.9
"""Above this, the logarithm of a probability is taken through its complement."""

_NEAR_UNDERFLOW = 1e-200
"""Below this, a gamma tail comes from its continued fraction."""

_CONTINUED_FRACTION_TERMS = 24
"""The fraction converges fast that far out in the tail."""

_GUMBEL_IS_LINEAR_BELOW = -40
"""Below this w, 1 - exp(-exp(w)) equals exp(w) to double precision."""


def log_uppergamma(shape: float, z: ArrayLike) -> NDArray[np.float64]:
    """The logarithm of the upper incomplete gamma function Γ(shape, z)."""
    return log_gamma_tail(shape, z) + special.gammaln(shape)


def log_gamma_tail(shape: float, z: ArrayLike) -> NDArray[np.float64]:
    """log(Γ(shape, z)/Γ(shape)), the logarithm of the probability that a gamma variable exceeds z."""
    points = np.asarray(z, dtype=float)
    tail = special.gammaincc(shape, points)
    result = np.array(np.log(tail))
    is_near_one = tail > _NEAR_ONE
    result[is_near_one] = np.log1p(-special.gammainc(shape, points[is_near_one]))
    is_far = tail < _NEAR_UNDERFLOW
    if is_far.any():
        result[is_far] = _log_far_gamma_tail(shape, points[is_far])
    return result


def _log_far_gamma_tail(shape: float, z: NDArray[np.float64]) -> NDArray[np.float64]:
    """Use Legendre's continued fraction: Γ(a, z) = z**a·exp(-z)/(z + 1 - a + 1·(a - 1)/(z + 3 - a + ...))."""
    rest = np.zeros_like(z)
    for term in range(_CONTINUED_FRACTION_TERMS, 0, -1):
        rest = term * (shape - term) / (z + 2 * term + 1 - shape + rest)
    return shape * np.log(z) - z - np.log(z + 1 - shape + rest) - special.gammaln(shape)


def log_gumbel_tail(w: NDArray[np.float64]) -> NDArray[np.float64]:
    """log(1 - exp(-exp(w))), the logarithm of the probability that a standard Gumbel variable exceeds -w."""
    inner = np.exp(w)
    if_near_one = np.log1p(-np.exp(-inner))
    if_small = np.log(-np.expm1(-inner))
    return np.where(w < _GUMBEL_IS_LINEAR_BELOW, w, np.where(w > 0, if_near_one, if_small))


FUNCTIONS = {
    "log_ndtr": special.log_ndtr,
    "logaddexp": np.logaddexp,
    "log_uppergamma": log_uppergamma,
    "log_gamma_tail": log_gamma_tail,
    "log_gumbel_tail": log_gumbel_tail,
}
"""The functions that a rewritten formula may call. Only the arithmetics of floats have them."""

_CALLS = {name: sp.Function(name) for name in FUNCTIONS}
"""The SymPy function that stands for each of them in a formula."""


def _gumbel_exponent(expr: sp.Expr) -> sp.Expr | None:
    """Return w if `expr` is 1 - exp(-exp(w)), and else None."""
    complement = 1 - expr
    if not isinstance(complement, sp.exp):
        return None
    inner = -complement.exp
    return inner.exp if isinstance(inner, sp.exp) else None


def underflows(expr: sp.Expr) -> bool:
    """Whether `expr` holds a normal, gamma or Gumbel tail probability, which doubles cannot follow far enough."""
    if expr.has(sp.erfc, sp.uppergamma):
        return True
    return any(_gumbel_exponent(total) is not None for total in expr.atoms(sp.Add))


def log_of(expr: sp.Expr) -> sp.Expr:
    """The logarithm of `expr` in terms of `FUNCTIONS`. `expr` and its bases, factors and terms must be positive."""
    coefficient, rest = expr.as_coeff_Mul()
    if isinstance(rest, sp.erfc) and coefficient > 0:
        (z,) = rest.args  # erfc(z) = 2·Φ(-√2·z), where SciPy calls the normal distribution function Φ `ndtr`
        return sp.log(2 * coefficient) + _CALLS["log_ndtr"](-sp.sqrt(2) * z)
    if isinstance(expr, sp.exp):
        return expr.exp
    if isinstance(expr, sp.uppergamma):
        return _CALLS["log_uppergamma"](*expr.args)
    for upper_gamma in expr.atoms(sp.uppergamma):
        shape, z = upper_gamma.args
        if expr == upper_gamma / sp.gamma(shape):
            return _CALLS["log_gamma_tail"](shape, z)
    if (w := _gumbel_exponent(expr)) is not None:
        return _CALLS["log_gumbel_tail"](w)
    if expr.is_Pow:
        return expr.exp * log_of(expr.base)
    if expr.is_Mul and coefficient > 0:
        return sp.Add(*map(log_of, expr.args))
    if expr.is_Add and all(_has_positive_coefficient(term) for term in expr.args):
        return reduce(_CALLS["logaddexp"], map(log_of, expr.args))
    return sp.log(expr)


def _has_positive_coefficient(term: sp.Expr) -> bool:
    coefficient, _ = term.as_coeff_Mul()
    return bool(coefficient > 0)


def with_stable_logs(expr: sp.Expr) -> sp.Expr:
    """Rewrite `expr` so that each logarithm of a tail probability is computed in log space.

    >>> with_stable_logs(-sp.log(sp.erfc(sp.Symbol("z")) / 2))
    -log_ndtr(-sqrt(2)*z)
    """

    def is_log_of_tail(node: sp.Basic) -> bool:
        return isinstance(node, sp.log) and underflows(node)

    return expr.replace(is_log_of_tail, lambda logarithm: log_of(*logarithm.args))
