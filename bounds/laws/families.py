"""The smooth families. To add one, add its cumulative hazard to `FAMILIES`."""

import sympy as sp
from sympy import exp, log, sqrt

from bounds.laws.family import Family
from bounds.symbols import x

a, c, rate, sigma, scale, shape, cut, width = sp.symbols("a c rate sigma scale shape cut width", positive=True)
mu, at = sp.symbols("mu at", real=True)
centre = sp.Symbol("mu", nonnegative=True)
slope = sp.Symbol("c", nonnegative=True)


class erfc(sp.erfc):
    """SymPy's own rewrites erfc(-z) as 2 - erfc(z), which cancels to nothing when z is far below 0."""

    @classmethod
    def eval(cls, arg: sp.Expr) -> sp.Expr | None:
        return sp.S.One if arg.is_zero else sp.erfc.eval(arg) if arg.is_infinite else None


class uppergamma(sp.uppergamma):
    """SymPy's own becomes a polynomial at a whole shape, and of degree 99 that stalls every question about it."""

    @classmethod
    def eval(cls, shape: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        small = shape.is_Rational and shape <= 5
        return sp.uppergamma.eval(shape, z) if small or z.is_zero or z.is_infinite else None


def _normal_tail(z: sp.Expr) -> sp.Expr:
    return erfc(z / sqrt(2)) / 2


def _cut_at_zero(H: sp.Expr) -> sp.Expr:
    """The law conditioned on being positive."""
    return H - H.xreplace({x: sp.S.Zero})


_MEETING_ASSUMPTION_1 = (
    Family("exponential", (rate,), rate * x, "constant hazard"),
    Family(
        "absgauss",
        (centre, sigma),
        -log(_normal_tail((x - centre) / sigma) + _normal_tail((x + centre) / sigma)),
        "|N(mu, sigma²)|",
        {centre / sigma: 30},
    ),
    Family("gompertz", (a, c), a / c * (exp(c * x) - 1), "hazard a·exp(c·x)"),
    Family("makeham", (a, c, rate), rate * x + a / c * (exp(c * x) - 1), "hazard rate + a·exp(c·x)"),
    Family("linear", (a, slope), a * x + slope * x**2 / 2, "hazard a + c·x"),
    Family(
        "power",
        (a, c, shape),
        a * x + c * x ** (shape + 1) / (shape + 1),
        "hazard a + c·x^shape",
        {shape: 20},
    ),
    Family("halflogistic", (scale,), x / scale + log((1 + exp(-x / scale)) / 2), "|logistic|, a bounded hazard"),
    Family(
        "truncnormal",
        (mu, sigma),
        _cut_at_zero(-log(_normal_tail((x - mu) / sigma))),
        "N(mu, sigma²) given that it is positive",
        {mu / sigma: 30},
    ),
    Family(
        "truncgumbel",
        (mu, scale),
        _cut_at_zero(-log(1 - exp(-exp((mu - x) / scale)))),
        "Gumbel (maximum) given that it is positive",
        {mu / scale: 6},
    ),
    Family(
        "truncgamma",
        (shape, rate, cut),
        _cut_at_zero(-log(uppergamma(shape, rate * (x + cut)))),
        "what a gamma variable has left beyond cut",
        {shape: 100, rate * cut: 500},
    ),
    Family(
        "truncweibull",
        (shape, rate, cut),
        _cut_at_zero((rate * (x + cut)) ** shape),
        "what a Weibull variable has left beyond cut",
        {shape: 20, (rate * cut) ** shape: 1000},
    ),
    Family(
        "saturating",
        (a, c, rate),
        (a + c) * x + c / rate * (exp(-rate * x) - 1),
        "hazard a + c·(1 − exp(−rate·x)), bounded",
    ),
    Family(
        "sigmoid",
        (a, c, at, width),
        _cut_at_zero(a * x + c * (x + sqrt((x - at) ** 2 + width**2)) / 2),
        "a hazard that climbs smoothly from about a to a + c, around x = at",
        {at / width: 1000, c / a: 10**6},
    ),
)

_CONTROLS = (
    Family(
        "gamma",
        (shape, rate),
        -log(uppergamma(shape, rate * x) / sp.gamma(shape)),
        "L = 0 for shape > 1",
        {shape: 100},
    ),
    Family("weibull", (shape, rate), (rate * x) ** shape, "L = 0 for shape > 1", {shape: 20}),
    Family(
        "lognormal",
        (mu, sigma),
        -log(_normal_tail((log(x) - mu) / sigma)),
        "the hazard rises, then falls",
        {mu: 25, sigma: 5},
    ),
    Family("lomax", (shape, scale), shape * log(1 + x / scale), "a falling hazard and a power tail"),
)

FAMILIES = {family.name: family for family in _MEETING_ASSUMPTION_1 + _CONTROLS}
