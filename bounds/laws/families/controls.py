"""Families whose members, or most of them, break Assumption 1."""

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
        {shape: 100},
    ),
    Family("weibull", (shape, rate), (rate * x) ** shape, "L = 0 for shape > 1", {shape: 20}),
    Family(
        "lognormal",
        (mu, sigma),
        -log(normal_tail((log(x) - mu) / sigma)),
        "the hazard rises, then falls",
        {mu: 25, sigma: 5},
    ),
    Family("lomax", (shape, scale), shape * log(1 + x / scale), "a falling hazard and a power tail"),
    Family("bathtub", (a, c), 2 * a * sqrt(x) + c * x**2 / 2, "hazard a/√x + c·x, which falls and then rises"),
)
