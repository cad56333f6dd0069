"""The Dvoretzky-Kiefer-Wolfowitz inequality with Massart's constant, one side at a time."""

from sympy import exp

from bounds.symbols import n
from verify.library.rivals._counting import counting_claim

CLAIM = counting_claim(
    "dkw-massart",
    "DKW-Massart",
    lambda seen, chance: exp(-2 * n * (seen - chance) ** 2),
    "The inequality is uniform over x; it is checked at the one x that a quantile needs.",
)
