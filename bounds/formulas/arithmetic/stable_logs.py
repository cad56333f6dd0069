"""Rewrites that keep a formula accurate in doubles, far into the tails.

`log(erfc(z))` underflows at z = 27 and loses everything near `erfc = 2`. Pushing the logarithm down
to the leaves, where SciPy has log-space functions, cures both without a second copy of the formula.
"""

from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from scipy import special

_log_ndtr, _logaddexp, _log_uppergamma, _log_gamma_tail, _log_gumbel_tail = sp.symbols(
    "log_ndtr logaddexp log_uppergamma log_gamma_tail log_gumbel_tail", cls=sp.Function
)


def log_uppergamma(shape: Any, z: Any) -> Any:
    """log of the upper incomplete gamma function."""
    return _log_share_above(shape, z) + special.gammaln(shape)


def _log_share_above(shape: Any, z: Any) -> Any:
    """The same over Γ(shape); by Legendre's continued fraction where it underflows."""
    z = np.asarray(z, dtype=float)
    share = special.gammaincc(shape, z)
    result = np.array(np.log(share))
    result[share > 0.9] = np.log1p(-special.gammainc(shape, z[share > 0.9]))
    deep = share < 1e-200
    if deep.any():
        far = z[deep]
        rest = np.zeros_like(far)
        for term in range(24, 0, -1):
            rest = term * (shape - term) / (far + 2 * term + 1 - shape + rest)
        result[deep] = shape * np.log(far) - far - np.log(far + 1 - shape + rest) - special.gammaln(shape)
    return result


def log_gumbel_tail(w: Any) -> Any:
    """log(1 - exp(-exp(w)))."""
    inner = np.exp(w)
    return np.where(w < -40, w, np.where(w > 0, np.log1p(-np.exp(-inner)), np.log(-np.expm1(-inner))))


FUNCTIONS = {
    "log_ndtr": special.log_ndtr,
    "logaddexp": np.logaddexp,
    "log_uppergamma": log_uppergamma,
    "log_gamma_tail": _log_share_above,
    "log_gumbel_tail": log_gumbel_tail,
}


def _gumbel_exponent(expr: sp.Expr) -> sp.Expr | None:
    """w, if `expr` is 1 - exp(-exp(w))."""
    rest = 1 - expr
    if isinstance(rest, sp.exp) and isinstance(-rest.args[0], sp.exp):
        return (-rest.args[0]).args[0]
    return None


def underflows(expr: sp.Expr) -> bool:
    """Whether `expr` holds a tail probability, which doubles cannot carry far enough."""
    return expr.has(sp.erfc, sp.uppergamma) or any(_gumbel_exponent(s) is not None for s in expr.atoms(sp.Add))


def log_of(expr: sp.Expr) -> sp.Expr:
    """The logarithm of a positive `expr`, in terms of `FUNCTIONS`."""
    coefficient, rest = expr.as_coeff_Mul()
    if isinstance(rest, sp.erfc) and coefficient > 0:
        return sp.log(2 * coefficient) + _log_ndtr(-sp.sqrt(2) * rest.args[0])
    if isinstance(expr, sp.exp):
        return expr.args[0]
    if isinstance(expr, sp.uppergamma):
        return _log_uppergamma(*expr.args)
    for upper in expr.atoms(sp.uppergamma):
        if expr == upper / sp.gamma(upper.args[0]):
            return _log_gamma_tail(*upper.args)
    if (exponent := _gumbel_exponent(expr)) is not None:
        return _log_gumbel_tail(exponent)
    if expr.is_Pow:
        return expr.exp * log_of(expr.base)
    if expr.is_Mul and coefficient > 0:
        return sp.Add(*map(log_of, expr.args))
    if expr.is_Add and all(term.as_coeff_Mul()[0] > 0 for term in expr.args):
        return reduce(_logaddexp, map(log_of, expr.args))
    return sp.log(expr)


def with_stable_logs(expr: sp.Expr) -> sp.Expr:
    """`expr` with each logarithm of a tail probability taken in log space."""
    return expr.replace(lambda e: isinstance(e, sp.log) and underflows(e), lambda e: log_of(e.args[0]))
