"""Binomial draws that need almost no set-up, because callers seldom ask for the same n and p twice.

A small mean is drawn by inversion. Any other is drawn by transformed rejection (Hörmann, The generation of binomial
random variates, 1993): a uniform u is mapped to a candidate whose density, times a constant, lies above the binomial
mass function, and the candidate is accepted if a second uniform v falls under that function. The decimal constants
below are the published ones. The law of the draws depends on them, so they are not to be tuned.
"""

import math

import numpy as np

from simulations.engine.compiling import inner

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)

_LEAST_MEAN_FOR_REJECTION = 10
"""Hörmann's constants are valid only from this mean on, so it must not be lowered."""

_LEAST_FOR_SERIES = 30
"""From here on, three terms of Stirling's series are good to about 3e-14."""


@inner
def binomial(n: int, chance: float, rng: np.random.Generator) -> int:
    """The number of successes in n trials, each of which succeeds with probability `chance`."""
    p = min(chance, 1 - chance)
    count = _by_inversion(n, p, rng) if n * p < _LEAST_MEAN_FOR_REJECTION else _by_rejection(n, p, rng)
    return n - count if chance > 0.5 else count


@inner
def _by_inversion(n: int, p: float, rng: np.random.Generator) -> int:
    """Subtract the masses of 0, 1, 2, ... from a uniform draw until it is used up."""
    odds = p / (1 - p)
    mass_of_zero = math.exp(n * math.log1p(-p))
    count = 0
    mass = mass_of_zero
    remaining = rng.random()
    while remaining >= mass:
        remaining -= mass
        count += 1
        mass *= odds * (n - count + 1) / count
        if mass == 0:  # rounding left the total mass short of 1, so start again
            count = 0
            mass = mass_of_zero
            remaining = rng.random()
    return count


@inner
def _by_rejection(n: int, p: float, rng: np.random.Generator) -> int:
    """Transformed rejection, for p at most 1/2. The names a, b, u and v are Hörmann's."""
    deviation = math.sqrt(n * p * (1 - p))
    b = 1.15 + 2.53 * deviation
    a = -0.0873 + 0.0248 * b + 0.01 * p
    while True:
        u = rng.random() - 0.5
        v = rng.random()
        to_edge = 0.5 - abs(u)
        candidate = (2 * a / to_edge + b) * u + n * p + 0.5
        if 0 <= candidate < n + 1:
            # The squeeze: a rectangle of (u, v) that lies wholly under the mass function.
            if to_edge >= 0.07 and v <= 0.92 - 4.2 / b:
                return int(candidate)
            slope = a / (to_edge * to_edge) + b  # of the candidate, in u
            # The candidate's density is 1/slope. Times Hörmann's factor, it lies above P(count)/P(mode), and v picks a
            # uniform height under it.
            log_height = math.log(v * (2.83 + 5.1 / b) * deviation / slope)
            if _is_under_mass_function(n, p, int(candidate), log_height):
                return int(candidate)


@inner
def _is_under_mass_function(n: int, p: float, count: int, log_height: float) -> bool:
    """Whether `log_height` is at most log(P(count) / P(mode)).

    Near the mode, Kachitvichyanukul and Schmeiser bound how far that is from its normal approximation. Their bound
    decides most cases without a logarithm.
    """
    mode = int((n + 1) * p)
    variance = n * p * (1 - p)
    precision = 1 / variance
    distance = float(abs(count - mode))
    above_normal = log_height + distance * distance * precision / 2
    error_of_normal = distance * precision * (((distance / 3 + 0.625) * distance + 1 / 6) * precision + 0.5)
    bound_applies = distance < variance / 2 - 1
    if bound_applies and abs(above_normal) > error_of_normal:
        return above_normal < 0
    return log_height <= _log_mass_ratio(n, p, count, mode)


@inner
def _log_mass_ratio(n: int, p: float, count: int, mode: int) -> float:
    """log(P(count) / P(mode)), by Stirling's formula, arranged so that no huge terms cancel even at n = 1e12.

    The ratio is (p/(1 - p))**shift times mode!/count! times (n - mode)!/(n - count)!. Write each log(j!) as
    (j + 1/2)·log(j + 1) - (j + 1), plus a constant and a remainder. The linear terms and the constants cancel, and

        (mode + 1/2)·log(mode + 1) - (count + 1/2)·log(count + 1) = -shift·log(count + 1) - `of_successes`.

    The failures give shift·log(n - count + 1) - `of_failures` in the same way. `main_term` has the multiples of shift.
    """
    shift = count - mode
    main_term = shift * math.log(p * (n - count + 1) / ((1 - p) * (count + 1)))
    of_successes = (mode + 0.5) * math.log1p(shift / (mode + 1))
    of_failures = (n - mode + 0.5) * math.log1p(-shift / (n - mode + 1))
    remainders = (
        _stirling_remainder(mode + 1.0)
        + _stirling_remainder(n - mode + 1.0)
        - _stirling_remainder(count + 1.0)
        - _stirling_remainder(n - count + 1.0)
    )
    return main_term - (of_successes + of_failures) + remainders


@inner
def _stirling_remainder(x: float) -> float:
    """log Γ(x), less Stirling's approximation to it."""
    if x < _LEAST_FOR_SERIES:
        return math.lgamma(x) - (x - 0.5) * math.log(x) + x - _LOG_ROOT_TWO_PI
    inverse = 1 / x
    return (1 / 12 - (1 / 360 - inverse * inverse / 1260) * inverse * inverse) * inverse
