"""Guesses for a comparison that is about divisibility, such as floor(n/7) == n/7 or floor(n·τ) == n·τ.

Such a comparison is true only at isolated values, with no change of sign that bisection could follow. So the values
tried are those close to the parameter's present value at which something in the comparison may become a whole number.
Each is only a guess, and the caller tests it.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from bounds.numbers import MAX_N
from verify.checking.request import Params

_OFFSETS = (0, 1, -1, 2, -2, 3, 4, 5, 6)
"""The whole numbers that are tried first, as offsets from the nearest. They meet every residue modulo 9 or less."""


def divisible_values(clause: sp.Basic, name: str, params: Params, names_in_clause: Sequence[str]) -> Iterator[Fraction]:
    """Yield guesses for the named parameter. `names_in_clause` are all the parameters that may change the clause."""
    value = params[name]
    divisors = _integers_in(clause) | {params[other].denominator for other in names_in_clause}
    if name == "tau":  # the nearest level inside (0, 1) with each likely denominator
        sample_sizes = [int(params["n"]) + offset for offset in (0, -1, 1)] if "n" in params else []
        for denominator in (*sample_sizes, *divisors):
            if denominator > 1:
                numerator = min(max(round(value * denominator), 1), denominator - 1)
                yield Fraction(numerator, denominator)
        return
    for offset in _OFFSETS:
        yield Fraction(round(value) + offset)
    for divisor in sorted(divisors | {math.lcm(*divisors)}):
        nearest_multiple = max(round(value / divisor), 1) * divisor
        for offset in (0, 1, -1):
            yield Fraction(nearest_multiple + offset)


@lru_cache(maxsize=1024)
def _integers_in(clause: sp.Basic) -> frozenset[int]:
    """Return 1, and the numerators and denominators of the numbers in the clause."""
    integers = {abs(integer) for number in clause.atoms(sp.Rational) for integer in (number.p, number.q)}
    return frozenset({1, *(integer for integer in integers if 0 < integer < MAX_N)})
