"""Families with a bounded support, or with one that reaches below zero."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from scipy import special
from sympy import exp, oo, pi, sqrt

from bounds.beta import beta_quantile
from bounds.formulas.arithmetic import stable_logs
from bounds.laws.certified.location_scale import PlacedFamily
from bounds.laws.certified.standardised import Shape, z
from bounds.laws.families._terms import a, mu, normal_tail, scale, sigma
from bounds.laws.law import COST_OF_ITERATION, Floats

Routes = Sequence[Callable[[Floats], Floats]]

b, dof = sp.symbols("b dof", positive=True)
low, high = sp.symbols("low high", real=True)
_HALF, _ZERO, _ONE = sp.S.Half, sp.S.Zero, sp.S.One


def _beta_below(a: sp.Expr, b: sp.Expr, point: sp.Expr) -> sp.Expr:
    return sp.Function("beta_below")(sp.Function("pair")(a, b), point)


def _symmetric(
    above: sp.Expr, densities: dict[sp.Expr, sp.Expr], floats: Callable[..., Routes], variance: Any = None
) -> Shape:
    """A law on the whole line. `floats` gives log F, log f and the inverse of log F."""

    def mirrored(*values: float) -> Routes:
        log_F, log_f, inverse = floats(*values)
        return log_F, lambda at: log_F(-at), log_f, inverse, lambda level: -inverse(level)

    return Shape(above.xreplace({z: -z}), above, densities, mirrored, symmetric=True, variance=variance)


def _uniform() -> Routes:
    return np.log, lambda at: np.log1p(-at), np.zeros_like, np.exp, lambda level: -np.expm1(level)


def _beta(a: float, b: float) -> Routes:
    return (
        lambda at: np.log(special.betainc(a, b, at)),
        lambda at: np.log(special.betaincc(a, b, at)),
        lambda at: special.xlogy(a - 1, at) + special.xlog1py(b - 1, -at) - special.betaln(a, b),
        partial(_beta_inverse, a, b),
        lambda level: np.where(
            level < -30, 1 - _beta_inverse(b, a, level), beta_quantile(a, b, np.exp(level), upper=True)
        ),
    )


def _beta_inverse(a: float, b: float, level: Floats) -> Floats:
    """Close to 0 the first term of the series is exact in doubles, and SciPy's search may fail."""
    found = np.exp((level + np.log(a) + special.betaln(a, b)) / a)
    wide = found > 1e-17 / (1 + b)
    found[wide] = beta_quantile(a, b, np.exp(level[wide]))
    return found


def _normal() -> Routes:
    return special.log_ndtr, lambda at: -(at * at + np.log(2 * np.pi)) / 2, special.ndtri_exp


def _logistic() -> Routes:
    log_F = special.log_expit
    return log_F, lambda at: log_F(at) + log_F(-at), lambda level: level - np.log(-np.expm1(level))


def _laplace() -> Routes:
    return lambda at: at - np.log(2), lambda at: -np.abs(at) - np.log(2), lambda level: level + np.log(2)


def _gumbel() -> Routes:
    return (
        lambda at: -np.exp(-at),
        lambda at: stable_logs.log_gumbel_tail(-at),
        lambda at: -at - np.exp(-at),
        lambda level: -np.log(-level),
        lambda level: np.where(level < -40, -level, -np.log(-np.log1p(-np.exp(level)))),
    )


def _student(dof: float) -> Routes:
    log_peak = -np.log(dof) / 2 - special.betaln(dof / 2, 0.5)
    log_far = log_peak + (dof - 1) / 2 * np.log(dof)  # far out, F is exp of this over |z|^dof

    def log_F(at: Floats) -> Floats:
        return np.where(at < -1e9, log_far - dof * np.log(np.abs(at)), np.log(special.stdtr(dof, at)))

    def inverse(level: Floats) -> Floats:
        found = -np.exp((log_far - level) / dof)
        near = found > -1e9
        share = beta_quantile(dof / 2, 0.5, 2 * np.exp(level[near]))
        rest, middle = 1 - share, share > 0.99
        rest[middle] = beta_quantile(0.5, dof / 2, np.abs(1 - 2 * np.exp(level[near][middle])))
        found[near] = -np.sqrt(dof * rest / share)
        return found

    return log_F, lambda at: log_peak - (dof + 1) * np.log(np.hypot(1, at / np.sqrt(dof))), inverse


def _cauchy() -> Routes:
    return (
        lambda at: np.log(np.arctan2(1, -at) / np.pi),
        lambda at: -np.log(np.pi) - 2 * np.log(np.hypot(1, at)),
        lambda level: -1 / np.tan(np.pi * np.exp(level)),
    )


def _students(dof: sp.Expr, floats: Callable[..., Routes]) -> Shape:
    peak = sp.gamma((dof + 1) / 2) / (sp.gamma(dof / 2) * sqrt(dof * pi))
    above = _beta_below(dof / 2, _HALF, dof / (dof + z**2)) / 2
    shape = _symmetric(above, {-oo: peak * (1 + z**2 / dof) ** (-(dof + 1) / 2)}, floats)
    return shape if dof == 1 else replace(shape, quantile_cost=COST_OF_ITERATION)


_UNIFORM = Shape(z, 1 - z, {_ZERO: _ONE}, _uniform, _HALF, _ONE, symmetric=True)
_BETA = Shape(
    _beta_below(a, b, z),
    _beta_below(b, a, 1 - z),
    {_ZERO: z ** (a - 1) * (1 - z) ** (b - 1) * sp.gamma(a + b) / (sp.gamma(a) * sp.gamma(b))},
    _beta,
    a / (a + b),
    _ONE,
    quantile_cost=COST_OF_ITERATION,
)
_NORMAL = _symmetric(normal_tail(z), {-oo: exp(-(z**2) / 2) / sqrt(2 * pi)}, _normal, _ONE)
_LOGISTIC = _symmetric(1 / (1 + exp(z)), {-oo: sp.cosh(z / 2) ** -2 / 4}, _logistic, pi**2 / 3)
_LAPLACE = _symmetric(exp(-z) / 2, {-oo: exp(z) / 2, _ZERO: exp(-z) / 2}, _laplace, sp.Integer(2))
_GUMBEL = Shape(exp(-exp(-z)), 1 - exp(-exp(-z)), {-oo: exp(-z - exp(-z))}, _gumbel)

FAMILIES = (
    PlacedFamily("uniform", (low, high), _UNIFORM, "level between low and high", low, high - low),
    PlacedFamily("beta", (a, b), _BETA, "on [0, 1]", limits={a: 1000, b: 1000, 1 / a: 100, 1 / b: 100}),
    PlacedFamily("normal", (mu, sigma), _NORMAL, "N(mu, sigma²)", mu, sigma),
    PlacedFamily("logistic", (mu, scale), _LOGISTIC, "a hazard that is the distribution function", mu, scale),
    PlacedFamily("laplace", (mu, scale), _LAPLACE, "exponential on both sides", mu, scale),
    PlacedFamily("gumbel", (mu, scale), _GUMBEL, "the limit law of a maximum", mu, scale),
    PlacedFamily("cauchy", (mu, scale), _students(_ONE, _cauchy), "no mean", mu, scale),
    PlacedFamily(
        "student", (dof,), _students(dof, _student), "power tails on both sides", limits={dof: 100, 1 / dof: 10}
    ),
)
