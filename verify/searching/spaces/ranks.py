"""Sample sizes, ranks and levels: a grid of the special ones, random ones, moves between them, and rounder ones."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np

from bounds.estimators import least_sample
from bounds.numbers import rounded
from verify.checking.request import Params
from verify.claims import Levels, Ranks, Setting

LARGEST_N, FARTHEST_N = 10**9, 10**12
_SIZES = (1, 2, 3, 5, 10, 30, 1000, 10**4, 10**6, LARGEST_N)


class Shapes:
    """`most` is the largest n that is drawn, and `farthest` that which moves reach. A region may ask for more."""

    def __init__(self, setting: Setting, most: int, rng: np.random.Generator) -> None:
        self.rng, self.most = rng, min(most, setting.most) if isinstance(setting, Ranks) else most
        self.farthest = self.most
        self.simple_levels = False
        """Whether to favour levels such as 1/3. The constant b depends on the denominator of τ."""
        self.levelled = isinstance(setting, Levels)
        self.sized = isinstance(setting, Ranks | Levels) and bool(setting.sizes)
        self.ranked = isinstance(setting, Ranks) and setting.focus is None
        self._estimator = setting.estimator if isinstance(setting, Levels) else "paper"

    def shape(self, n: int, k: int, tau: Fraction | float) -> Params:
        """Those of n, k and τ that the setting has, brought into their ranges."""
        shape = {}
        if self.levelled:
            small = rounded(min(max(min(tau, 1 - tau), 1e-9), 0.5), 6)
            tau = tau if isinstance(tau, Fraction) and min(tau, 1 - tau) > 1e-9 else small if tau < 0.5 else 1 - small
            n = max(n, least_sample(tau, self._estimator))
            shape = {"tau": tau}
        sized = {"n": Fraction(n)} if self.sized else {}
        return sized | shape | ({"k": Fraction(min(max(k, 1), n))} if self.ranked else {})

    @cached_property
    def grid(self) -> list[Params]:
        """Ranks at and next to both ends, and levels at which a rank is rounded most or least, at every scale of n."""
        shapes = []
        for n in sorted({min(size, self.most) for size in _SIZES}):
            for k in (1, 2, 3, n // 10, n // 2, n - n // 10, n - 3, n - 2, n - 1, n):
                ends = (k, k + Fraction(999, 1000)) if self.levelled else (k,)
                shapes += [self.shape(n, k, 1 - Fraction(end) / n) for end in ends if 0 < end < n + (not self.levelled)]
        shapes += [self.shape(1, 1, tau) for tau in (1e-6, 0.1, 0.5, 0.9)]
        return list({tuple(shape.items()): shape for shape in shapes}.values())

    def drawn(self) -> Params:
        rng = self.rng
        n = max(1, round(self.most ** (rng.random() ** 2)))
        side = round(n ** (rng.random() ** 2))
        k = int(rng.choice([1, 2, n // 2, n - 1, n, side, n + 1 - side, int(rng.integers(1, n + 1))]))
        return self.shape(n, k, self._level(rng.normal() * rng.choice([1, 5])))

    def _level(self, log_odds: float) -> Fraction | float:
        level = 1 / (1 + math.exp(-min(max(log_odds, -30), 30)))
        if self.simple_levels and self.rng.random() < 0.4:
            simple = Fraction(level).limit_denominator(int(self.rng.choice([3, 6, 12, 50])))
            return simple if 0 < simple < 1 else level
        return level

    def _jolt(self, value: float, most: int) -> int:
        step = math.exp(self.rng.normal() * self.rng.choice([0.05, 0.3, 2]))
        return min(max(round(value * step) + int(self.rng.integers(-1, 2)), 1), most)

    def moved(self, params: Params) -> tuple[Params, str]:
        """Also the name that was meant to move. A new n keeps the rank from the top, from the bottom, or as a share."""
        rng, n, move = self.rng, int(params.get("n", 1)), int(self.rng.integers(5))
        move = (move if self.levelled or self.ranked else 2) if self.sized else 0
        size = n if move < 2 else self._jolt(n, max(self.farthest, n))
        if not self.levelled:
            k = int(params.get("k", 1))
            moved = self._jolt(k, n) if 2 * k < n else n + 1 - self._jolt(n + 1 - k, n)
            return self.shape(size, (moved, moved, k, size - (n - k), k * size // n)[move], 0), "k" if move < 2 else "n"
        tau = params["tau"]
        if move == 0:
            level = self._level(math.log(tau / (1 - tau)) + rng.normal() * rng.choice([0.02, 0.2, 1.5]))
        elif move == 1:  # to where the rank is about to change
            level = 1 - (round(n * (1 - tau)) - Fraction(int(rng.integers(2)), 1000)) / n
        else:
            level = (tau, 1 - (1 - tau) * n / size, tau * n / size)[move - 2]
        return self.shape(size, 1, level), "tau" if move < 2 else "n"

    def leaps(self, params: Params) -> Iterator[Params]:
        """Ten times as many draws or a tenth, above the rank, below it, or both."""
        if not self.sized:
            return
        n = params["n"]
        above = n * (1 - params["tau"]) if self.levelled else params.get("k", Fraction(1))
        for factor in (Fraction(10), Fraction(1, 10)):
            for top, rest in ((factor, factor), (factor, 1), (1, factor))[: 3 if self.levelled or self.ranked else 1]:
                size = top * above + rest * (n - above)
                if 1 <= size <= max(self.farthest, int(n)):
                    level = 1 - top * above / size
                    yield self.shape(round(size), round(top * above), level if top == rest else float(level))

    def plainer(self, params: Params) -> Iterator[Params]:
        n, k = int(params.get("n", 1)), int(params.get("k", 1))
        sizes = {
            2,
            3,
            5,
            10,
            100,
            *(int(rounded(Fraction(n, part), 1)) for part in (100, 10, 2, 1)),
            int(rounded(n, 2)),
        }
        for size in sorted(size for size in sizes if 0 < size < n or (size != n and _digits(size) < _digits(n))):
            for rank in dict.fromkeys((k, size - (n - k), k * size // n) if self.ranked else (1,)):
                if self.sized and 1 <= rank <= size:
                    yield params | {"n": Fraction(size)} | ({"k": Fraction(rank)} if self.ranked else {})
        if self.levelled:
            now = params["tau"]
            for tau in (Fraction(1, 2), *(t for d in range(1, 5) for t in (rounded(now, d), 1 - rounded(1 - now, d)))):
                if 0 < tau < 1 and len(str(tau)) < len(str(now)):
                    yield params | {"tau": tau}
        elif _digits(k) > 1 and (rank := int(rounded(Fraction(k), 1))) <= n:
            yield params | {"k": Fraction(rank)}


def _digits(number: int) -> int:
    return len(str(number).rstrip("0"))
