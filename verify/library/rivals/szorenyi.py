"""Szörényi et al. (2015): the share is within sqrt(log(π²n²/(3δ))/(2n)) for all n at once. Each side has δ/2."""

from sympy import exp, pi

from bounds.symbols import n
from verify.library.rivals._counting import counting_claim

CLAIM = counting_claim(
    "szorenyi",
    "Szörényi et al., time-uniform",
    lambda seen, chance: pi**2 * n**2 / 6 * exp(-2 * n * (seen - chance) ** 2),
    "It answers a harder question, holding for all n at once. Only what it implies at one n is checked.",
)
