"""Families of distributions whose support is not [0, ∞): it is a bounded interval, or the whole line.

Each is loc + scale·Z for a standardised variable Z, which is defined by formulas in z for its two tails and its
density (see `certified/standardised.py`). `below` is P(Z < z) and is used only to the left of `middle`, which is 0 by
default. `above` is P(Z > z) and is used only from there on, so Laplace's and Student's need not hold for z < 0.
`densities` maps the start of each piece to the density on it.

These formulas are evaluated in Arb's rigorous intervals. The same functions in floats are written separately in
`_float_formulas.py`, and the two are checked against each other at a few points before a law is used.
"""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp
from sympy import exp, oo, pi, sqrt

from bounds.laws.certified.location_scale import LocationScaleFamily
from bounds.laws.certified.standardised import FloatFormulas, StandardisedFormulas, z
from bounds.laws.families._float_formulas import (
    beta_in_floats,
    cauchy_in_floats,
    gumbel_in_floats,
    laplace_in_floats,
    logistic_in_floats,
    normal_in_floats,
    student_in_floats,
    uniform_in_floats,
)
from bounds.laws.families._terms import a, mu, normal_tail, scale, sigma
from bounds.laws.law import COST_OF_ITERATION

b, dof = sp.symbols("b dof", positive=True)
low, high = sp.symbols("low high", real=True)


def _regularised_beta(a: sp.Expr, b: sp.Expr, point: sp.Expr) -> sp.Expr:
    """Return the distribution function of Beta(a, b) at a point.

    An operation of a compiled program takes at most two operands, so the shapes are passed as a pair.
    """
    return sp.Function("beta_below")(sp.Function("pair")(a, b), point)


def _symmetric_about_zero(
    above: sp.Expr,
    densities: dict[sp.Expr, sp.Expr],
    floats: Callable[..., FloatFormulas],
    variance: sp.Expr | None = None,
) -> StandardisedFormulas:
    """Define a law on the whole line whose left tail is the mirror image of its right tail, `above`."""
    below = above.xreplace({z: -z})
    return StandardisedFormulas(below, above, densities, floats, symmetric=True, variance=variance)


def _student_t(dof: sp.Expr, floats: Callable[..., FloatFormulas]) -> StandardisedFormulas:
    """Define Student's t law with `dof` degrees of freedom."""
    density_at_zero = sp.gamma((dof + 1) / 2) / (sp.gamma(dof / 2) * sqrt(dof * pi))
    return _symmetric_about_zero(
        above=_regularised_beta(dof / 2, sp.S.Half, dof / (dof + z**2)) / 2,
        densities={-oo: density_at_zero * (1 + z**2 / dof) ** (-(dof + 1) / 2)},
        floats=floats,
    )


_UNIFORM = StandardisedFormulas(
    below=z,
    above=1 - z,
    densities={sp.S.Zero: sp.S.One},
    floats=uniform_in_floats,
    middle=sp.S.Half,
    end=sp.S.One,
    symmetric=True,
)
_BETA = StandardisedFormulas(
    below=_regularised_beta(a, b, z),
    above=_regularised_beta(b, a, 1 - z),
    densities={sp.S.Zero: z ** (a - 1) * (1 - z) ** (b - 1) * sp.gamma(a + b) / (sp.gamma(a) * sp.gamma(b))},
    floats=beta_in_floats,
    middle=a / (a + b),
    end=sp.S.One,
    quantile_cost=COST_OF_ITERATION,
)
_NORMAL = _symmetric_about_zero(
    above=normal_tail(z),
    densities={-oo: exp(-(z**2) / 2) / sqrt(2 * pi)},
    floats=normal_in_floats,
    variance=sp.S.One,
)
_LOGISTIC = _symmetric_about_zero(
    above=1 / (1 + exp(z)),
    densities={-oo: sp.cosh(z / 2) ** -2 / 4},
    floats=logistic_in_floats,
    variance=pi**2 / 3,
)
_LAPLACE = _symmetric_about_zero(
    above=exp(-z) / 2,
    densities={-oo: exp(z) / 2, sp.S.Zero: exp(-z) / 2},
    floats=laplace_in_floats,
    variance=sp.Integer(2),
)
_GUMBEL = StandardisedFormulas(
    below=exp(-exp(-z)),
    above=1 - exp(-exp(-z)),
    densities={-oo: exp(-z - exp(-z))},
    floats=gumbel_in_floats,
)
_CAUCHY = _student_t(sp.S.One, cauchy_in_floats)
_STUDENT = replace(_student_t(dof, student_in_floats), quantile_cost=COST_OF_ITERATION)

FAMILIES = (
    LocationScaleFamily("uniform", (low, high), _UNIFORM, "level between low and high", loc=low, scale=high - low),
    LocationScaleFamily("beta", (a, b), _BETA, "on [0, 1]", limits={a: 1000, b: 1000, 1 / a: 100, 1 / b: 100}),
    LocationScaleFamily("normal", (mu, sigma), _NORMAL, "N(mu, sigma²)", loc=mu, scale=sigma),
    LocationScaleFamily(
        "logistic", (mu, scale), _LOGISTIC, "a hazard that is the distribution function", loc=mu, scale=scale
    ),
    LocationScaleFamily("laplace", (mu, scale), _LAPLACE, "exponential on both sides", loc=mu, scale=scale),
    LocationScaleFamily("gumbel", (mu, scale), _GUMBEL, "the limit law of a maximum", loc=mu, scale=scale),
    LocationScaleFamily("cauchy", (mu, scale), _CAUCHY, "no mean", loc=mu, scale=scale),
    LocationScaleFamily("student", (dof,), _STUDENT, "power tails on both sides", limits={dof: 100, 1 / dof: 10}),
)
