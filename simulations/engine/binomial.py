"""Binomial draws that need almost no set-up, because the tree sampler never asks for the same law twice.

The method is transformed rejection: Hörmann, The generation of binomial random variates, 1993.
"""

import math

import numpy as np

from simulations.engine.compiling import inner

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


@inner
def binomial(n: int, chance: float, rng: np.random.Generator) -> int:
    p = min(chance, 1 - chance)
    count = _by_inversion(n, p, rng) if n * p < 10 else _by_rejection(n, p, rng)
    return n - count if chance > 0.5 else count


@inner
def _by_inversion(n: int, p: float, rng: np.random.Generator) -> int:
    odds, first = p / (1 - p), math.exp(n * math.log1p(-p))
    count, mass, left = 0, first, rng.random()
    while left >= mass:
        left, count = left - mass, count + 1
        mass *= odds * (n - count + 1) / count
        if mass == 0:  # rounding left the total short of 1
            count, mass, left = 0, first, rng.random()
    return count


@inner
def _by_rejection(n: int, p: float, rng: np.random.Generator) -> int:
    spread = math.sqrt(n * p * (1 - p))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * p
    while True:
        u, v = rng.random() - 0.5, rng.random()
        margin = 0.5 - abs(u)
        place = (2 * a / margin + b) * u + n * p + 0.5
        if 0 <= place < n + 1:
            if margin >= 0.07 and v <= 0.92 - 4.2 / b:
                return int(place)
            if _is_under(n, p, int(place), math.log(v * (2.83 + 5.1 / b) * spread / (a / (margin * margin) + b))):
                return int(place)


@inner
def _is_under(n: int, p: float, count: int, height: float) -> bool:
    """Whether `height` is at most `_log_ratio`. Kachitvichyanukul and Schmeiser's bounds on that mostly tell."""
    mode, variance = int((n + 1) * p), n * p * (1 - p)
    step, inverse = float(abs(count - mode)), 1 / variance
    excess, slack = (
        height + step * step * inverse / 2,
        step * inverse * (((step / 3 + 0.625) * step + 1 / 6) * inverse + 0.5),
    )
    if step < variance / 2 - 1 and abs(excess) > slack:
        return excess < 0
    return height <= _log_ratio(n, p, count, mode)


@inner
def _log_ratio(n: int, p: float, count: int, mode: int) -> float:
    """log of the chance of `count` over that of `mode`, by Stirling's series, in a form that keeps its digits."""
    step = count - mode
    near = (mode + 0.5) * math.log1p(step / (mode + 1)) + (n - mode + 0.5) * math.log1p(-step / (n - mode + 1))
    rest = _rest(mode + 1.0) + _rest(n - mode + 1.0) - _rest(count + 1.0) - _rest(n - count + 1.0)
    return step * math.log(p * (n - count + 1) / ((1 - p) * (count + 1))) - near + rest


@inner
def _rest(x: float) -> float:
    if x < 30:
        return math.lgamma(x) - (x - 0.5) * math.log(x) + x - _LOG_ROOT_TWO_PI
    inverse = 1 / x
    return (1 / 12 - (1 / 360 - inverse * inverse / 1260) * inverse * inverse) * inverse
