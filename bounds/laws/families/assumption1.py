"""Families of distributions whose members can meet Assumption 1 of Zhang and Ong's paper.

That asks for the support [0, ∞), and a hazard that starts above 0 and never falls.

Each `Family` has its name, its parameters, its cumulative hazard H(x) = -log P(X > x), and a summary. Its `limits`
cap the size of some formulas in the parameters, to keep the law within what floats can compute. Whether a given member
does meet the assumption is decided when it is used: `truncgamma` with a shape below 1, for example, does not.

Each H is the integral from 0 of the hazard in its summary, or -log of the tail of the distribution named there.
`cut_at_zero` subtracts H(0), which conditions on X > 0. `normal_tail(z)` is P(Z > z) for a standard normal Z. The
symbols `centre` and `slope` are called `mu` and `c` by users, and are at least 0.
"""

from sympy import exp, log, sqrt

from bounds.laws.certified.family import Family
from bounds.laws.families._terms import (
    a,
    at,
    c,
    centre,
    cut,
    cut_at_zero,
    mu,
    normal_tail,
    rate,
    scale,
    shape,
    sigma,
    slope,
    uppergamma,
    width,
)
from bounds.symbols import x

FAMILIES = (
    Family("exponential", (rate,), rate * x, "constant hazard"),
    Family(
        "absgauss",
        (centre, sigma),
        -log(normal_tail((x - centre) / sigma) + normal_tail((x + centre) / sigma)),
        "|N(mu, sigma²)|",
        limits={centre / sigma: 30},
    ),
    Family("gompertz", (a, c), a / c * (exp(c * x) - 1), "hazard a·exp(c·x)"),
    Family("makeham", (a, c, rate), rate * x + a / c * (exp(c * x) - 1), "hazard rate + a·exp(c·x)"),
    Family("linear", (a, slope), a * x + slope * x**2 / 2, "hazard a + c·x"),
    Family(
        "power",
        (a, c, shape),
        a * x + c * x ** (shape + 1) / (shape + 1),
        "hazard a + c·x^shape",
        limits={shape: 20},
    ),
    Family("halflogistic", (scale,), x / scale + log((1 + exp(-x / scale)) / 2), "|logistic|, a bounded hazard"),
    Family(
        "truncnormal",
        (mu, sigma),
        cut_at_zero(-log(normal_tail((x - mu) / sigma))),
        "N(mu, sigma²) given that it is positive",
        limits={mu / sigma: 30},
    ),
    Family(
        "truncgumbel",
        (mu, scale),
        cut_at_zero(-log(1 - exp(-exp((mu - x) / scale)))),
        "Gumbel (maximum) given that it is positive",
        limits={mu / scale: 6},
    ),
    Family(
        "truncgamma",
        (shape, rate, cut),
        cut_at_zero(-log(uppergamma(shape, rate * (x + cut)))),
        "what a gamma variable has left beyond cut",
        limits={shape: 100, rate * cut: 500},
    ),
    Family(
        "truncweibull",
        (shape, rate, cut),
        cut_at_zero((rate * (x + cut)) ** shape),
        "what a Weibull variable has left beyond cut",
        limits={shape: 20, (rate * cut) ** shape: 1000},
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
        cut_at_zero(a * x + c * (x + sqrt((x - at) ** 2 + width**2)) / 2),
        "a hazard that climbs smoothly from about a to a + c, around x = at",
        limits={at / width: 1000, c / a: 10**6},
    ),
)
