"""Each family of laws from its textbook definition in mpmath, and the corners of its range of parameters.

tests/bounds/laws/families/test_definitions.py compares the product's families with these. The product rewrites its
formulas so that they keep their digits. These are left as a textbook has them, and rely on a high working precision
instead, which the caller sets. Nothing here imports the product.

A law is given by its cumulative hazard H(x) = -log P(X > x).
"""

from fractions import Fraction
from inspect import signature
from itertools import product

import mpmath as mp


def _normal_tail(z):
    """Return P(Z > z) for a standard normal Z."""
    return mp.erfc(z / mp.sqrt(2)) / 2


def _given_positive(survival):
    """Return H for the law with this survival function, conditioned on being positive. A constant factor cancels."""
    return lambda x: -mp.log(survival(x) / survival(0))


DEFINITIONS = {
    "exponential": lambda rate: lambda x: rate * x,
    "absgauss": lambda mu, s: lambda x: -mp.log(_normal_tail((x - mu) / s) + _normal_tail((x + mu) / s)),
    "gompertz": lambda a, c: lambda x: a * mp.expm1(c * x) / c,
    "makeham": lambda a, c, rate: lambda x: rate * x + a * mp.expm1(c * x) / c,
    "linear": lambda a, c: lambda x: x * (a + c * x / 2),
    "power": lambda a, c, p: lambda x: x * (a + c * x**p / (p + 1)),
    "halflogistic": lambda s: lambda x: -mp.log(2 / (1 + mp.exp(x / s))),
    "truncnormal": lambda mu, s: _given_positive(lambda x: _normal_tail((x - mu) / s)),
    "truncgumbel": lambda mu, s: _given_positive(lambda x: -mp.expm1(-mp.exp((mu - x) / s))),
    "truncgamma": lambda p, rate, cut: _given_positive(lambda x: mp.gammainc(p, rate * (x + cut))),
    "truncweibull": lambda p, rate, cut: lambda x: (rate * (x + cut)) ** p - (rate * cut) ** p,
    "saturating": lambda a, c, rate: lambda x: a * x + c * (x + mp.expm1(-rate * x) / rate),
    "sigmoid": lambda a, c, at, w: lambda x: a * x + c * (x + mp.hypot(x - at, w) - mp.hypot(at, w)) / 2,
    "gamma": lambda p, rate: lambda x: -mp.log(mp.gammainc(p, rate * x, regularized=True)),
    "weibull": lambda p, rate: lambda x: (rate * x) ** p,
    "bathtub": lambda a, c: lambda x: 2 * a * mp.sqrt(x) + c * x * x / 2,
    "lognormal": lambda mu, s: lambda x: -mp.log(_normal_tail((mp.log(x) - mu) / s)),
    "lomax": lambda p, s: lambda x: p * mp.log1p(x / s),
}
"""For each family, a function from its parameters to its H."""

_SIZES = ("1e-12", "1", "1e12")
_SHAPES = ("1e-12", "0.01", "1.5")
_CORNER_VALUES = {
    "absgauss": [("0", "1e-12", "30e-12", "30", "1e12"), _SIZES],
    "power": [_SIZES, _SIZES, (*_SHAPES, "20")],
    "truncnormal": [("-1e12", "-30", "-30e-12", "-1e-12", "30e-12", "30", "1e12"), _SIZES],
    "truncgumbel": [("-1e12", "-6", "-6e-12", "1e-12", "6e-12", "6", "1e12"), _SIZES],
    "truncgamma": [(*_SHAPES, "100"), _SIZES, (*_SIZES, "500")],
    "truncweibull": [(*_SHAPES, "20"), _SIZES, (*_SIZES, "1.4", "99")],
    "sigmoid": [("1e-12", "1e6"), ("1e-12", "1e-6", "1e12"), ("-1000", "1e-9", "1000", "1e12"), _SIZES],
    "gamma": [(*_SHAPES, "100"), _SIZES],
    "weibull": [(*_SHAPES, "20"), _SIZES],
    "lognormal": [("-25", "0", "25"), ("1e-12", "1e-6", "5")],
    "lomax": [(*_SHAPES, "1e12"), _SIZES],
}
"""The values to try for each parameter of a family. A family that is not listed takes `_SIZES` for all of them."""


def cumulative_hazard(family, values):
    """Return the function H of a family. Its parameters are read exactly, and rounded to the working precision."""
    parameters = [mp.mpf(value.numerator) / value.denominator for value in map(Fraction, values)]
    return DEFINITIONS[family](*parameters)


def corners(family):
    """Return the name and the parameters of the law at each corner of a family's range.

    Some families also limit a ratio of their parameters. The product refuses the corners that break such a limit.
    """
    parameter_count = len(signature(DEFINITIONS[family]).parameters)
    choices = _CORNER_VALUES.get(family, [_SIZES] * parameter_count)
    return [(f"{family}({','.join(values)})", values) for values in product(*choices)]
