"""Families of distributions on [0, ∞) that break Assumption 1 of Zhang and Ong's paper, as negative controls.

The assumption asks for a hazard that never falls and whose least value L is above 0. The only members here that meet it
are `gamma` and `weibull` with shape 1, which are exponential. With a shape below 1 their hazard falls.

Each `Family` has its name, its parameters, its cumulative hazard H(x) = -log P(X > x), and a summary. Its `limits` cap
the size of parameters, to keep the law within what floats can compute.
"""

import sympy as sp
from sympy import log, sqrt

from bounds.laws.certified.family import Family
from bounds.laws.families._terms import (
    a,
    c,
    mu,
    normal_tail,
    rate,
    scale,
    shape,
    sigma,
    uppergamma,
)
from bounds.symbols import x

FAMILIES = (
    Family(
        "gamma",
        (shape, rate),
        -log(uppergamma(shape, rate * x) / sp.gamma(shape)),
        "L = 0 for shape > 1",
        limits={shape: 100},
    ),
    Family("weibull", (shape, rate), (rate * x) ** shape, "L = 0 for shape > 1", limits={shape: 20}),
    Family(
        "lognormal",
        (mu, sigma),
        -log(normal_tail((log(x) - mu) / sigma)),
        "the hazard rises, then falls",
        limits={mu: 25, sigma: 5},
    ),
    Family("lomax", (shape, scale), shape * log(1 + x / scale), "a falling hazard and a power tail"),
    Family("bathtub", (a, c), 2 * a * sqrt(x) + c * x**2 / 2, "hazard a/√x + c·x, which falls and then rises"),
)
