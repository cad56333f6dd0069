"""Proposals for a point's *shape*: whichever of the sample size n, the rank k and the quantile level τ the claim has.

X_(k) is the k-th largest of n draws, so k - 1 draws lie above it and n - k below. For a claim about the τ-quantile, the
rank is about n·(1 - τ). A claim tends to fail at a rank next to an end, or in a limit of large n in which the number of
draws above the rank, the number below it, or their ratio stays fixed. The proposals favour those.

Every constant is a tuning choice: only the probability of finding a counterexample, and how simple it looks, depend on
it.
"""

import math
from collections.abc import Iterator
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property

import numpy as np

from bounds.estimators import least_sample
from bounds.numbers import rounded
from verify.checking.request import Params
from verify.claims import Levels, Ranks, Setting
from verify.searching.random_steps import normal_step, perturbed_count
from verify.searching.spaces.free_parameters import Mutation

LARGEST_N = 10**9
"""The largest n that a search usually tries."""

# Levels. A level's tail is its distance from the nearer of 0 and 1. These are its least size, and its digits.
_LEAST_TAIL, _TAIL_DIGITS = 1e-9, 6
_LARGEST_LOG_ODDS = 30
_PROBABILITY_OF_SIMPLE_LEVEL = 0.4
_SIMPLE_DENOMINATORS = (3, 6, 12, 50)
_SHORT_OF_A_RANK = Fraction(1, 1000)  # n·(1 - τ) is put this far below a whole number, where rounding down loses most

# The grid of special shapes.
_GRID_SIZES = (1, 2, 3, 5, 10, 30, 1000, 10**4, 10**6, LARGEST_N)
_GRID_LEVELS = (1e-6, 0.1, 0.5, 0.9)  # each is tried with the least n that has an estimate

# Random shapes and mutations.
_SCALES_OF_LOG_ODDS = (1, 5)
_LEVEL_STEP_SCALES = (0.02, 0.2, 1.5)
_COUNT_STEP_SCALES = (0.05, 0.3, 2)
_LARGE_STEP = Fraction(10)

# Shrinking.
_ROUND_SIZES = (2, 3, 5, 10, 100)
_DIVISORS_OF_N = (100, 10, 2, 1)
_MOST_LEVEL_DIGITS = 4


class _Change(Enum):
    """A kind of mutation."""

    RANK_OR_LEVEL = auto()
    LEVEL_TO_A_RANK = auto()
    N_KEEPING_ABOVE = auto()
    N_KEEPING_BELOW = auto()
    N_KEEPING_RATIO = auto()


# A mutation is drawn uniformly from one of these lists, which are equally long.
_CHANGES_WITH_RANK = (
    _Change.RANK_OR_LEVEL,
    _Change.RANK_OR_LEVEL,
    _Change.N_KEEPING_ABOVE,
    _Change.N_KEEPING_BELOW,
    _Change.N_KEEPING_RATIO,
)
_CHANGES_WITH_LEVEL = (
    _Change.RANK_OR_LEVEL,
    _Change.LEVEL_TO_A_RANK,
    _Change.N_KEEPING_RATIO,
    _Change.N_KEEPING_ABOVE,
    _Change.N_KEEPING_BELOW,
)


class ShapeProposals:
    """Draws, mutates and shrinks the shapes of one `Setting`, which says which of n, k and τ a claim has.

    A caller that moves a point to meet the claim's conditions may still take n past the limits here.
    """

    largest_drawn_n: int
    largest_n: int
    """The largest n that mutations aim for. It is at least `largest_drawn_n`. A level near 1 can raise n further, to
    the least size at which its estimate is defined."""
    favours_simple_levels: bool
    """Whether to try levels such as 1/3 often. It is for a claim that mentions b.

    b bounds n times the bias of the empirical quantile, and depends on the denominator of τ.
    """

    def __init__(self, setting: Setting, largest_n: int, rng: np.random.Generator) -> None:
        self._rng = rng
        # A claim of `Ranks` ranges over n and k, with n up to `most`, and one of `Levels` over n and τ. It has no
        # sample if `sizes` is empty, and does not range over k if its `focus` names one rank.
        self.largest_drawn_n = min(largest_n, setting.most) if isinstance(setting, Ranks) else largest_n
        self.largest_n = self.largest_drawn_n
        self.favours_simple_levels = False
        self.has_n = isinstance(setting, Ranks | Levels) and bool(setting.sizes)
        self.has_k = isinstance(setting, Ranks) and setting.focus is None
        self.has_tau = isinstance(setting, Levels)
        self._estimator = setting.estimator if isinstance(setting, Levels) else "paper"

    @property
    def can_vary(self) -> bool:
        """Whether there is any shape parameter. A claim about a law by itself has none."""
        return self.has_n or self.has_tau

    def shape(self, n: int, k: int = 1, tau: Fraction | float = 0) -> Params:
        """Return those of n, τ and k that the setting has, each brought into its range."""
        level = _usable_level(tau) if self.has_tau else None
        if level is not None:
            n = max(n, least_sample(level, self._estimator))
        shape = {}
        if self.has_n:
            shape["n"] = Fraction(n)
        if level is not None:
            shape["tau"] = level
        if self.has_k:
            shape["k"] = Fraction(min(max(k, 1), n))
        return shape

    # New shapes

    @cached_property
    def grid(self) -> list[Params]:
        """The special shapes: at every scale of n, the ranks at and near both ends, and a few between.

        With levels, the rank is ⌊n·(1 - τ)⌋, and each rank k is reached from two τ: n·(1 - τ) is k, or just below
        k + 1.
        """
        shapes = []
        for n in sorted({min(size, self.largest_drawn_n) for size in _GRID_SIZES}):
            for k in (1, 2, 3, n // 10, n // 2, n - n // 10, n - 3, n - 2, n - 1, n):
                if self.has_tau:
                    unrounded_ranks = (Fraction(k), k + 1 - _SHORT_OF_A_RANK)
                    shapes += [self.shape(n, tau=1 - rank / n) for rank in unrounded_ranks if 0 < rank < n]
                elif 1 <= k <= n:
                    shapes.append(self.shape(n, k))
        shapes += [self.shape(1, tau=tau) for tau in _GRID_LEVELS]
        distinct = {tuple(shape.items()): shape for shape in shapes}
        return list(distinct.values())

    def drawn(self) -> Params:
        """Draw a shape. Squaring a uniform exponent favours small samples, and ranks near an end."""
        rng = self._rng
        n = max(1, round(self.largest_drawn_n ** (rng.random() ** 2)))
        from_an_end = round(n ** (rng.random() ** 2))
        any_rank = int(rng.integers(1, n + 1))
        k = int(rng.choice([1, 2, n // 2, n - 1, n, from_an_end, n + 1 - from_an_end, any_rank]))
        tau = self._level_near(normal_step(rng, _SCALES_OF_LOG_ODDS))
        return self.shape(n, k, tau)

    def _level_near(self, log_odds: float) -> Fraction | float:
        """Return the level with these log odds, or sometimes a simple fraction close to it if those are favoured."""
        log_odds = min(max(log_odds, -_LARGEST_LOG_ODDS), _LARGEST_LOG_ODDS)
        level = 1 / (1 + math.exp(-log_odds))
        if self.favours_simple_levels and self._rng.random() < _PROBABILITY_OF_SIMPLE_LEVEL:
            simple = Fraction(level).limit_denominator(int(self._rng.choice(_SIMPLE_DENOMINATORS)))
            if 0 < simple < 1:
                return simple
        return level

    # Mutations

    def mutated(self, params: Params) -> Mutation:
        """Return a shape near that of this point, with another rank or level, or with another n."""
        changes = _CHANGES_WITH_LEVEL if self.has_tau else _CHANGES_WITH_RANK
        change = changes[self._rng.integers(len(changes))]
        if not self.has_n:
            change = _Change.RANK_OR_LEVEL
        elif not (self.has_k or self.has_tau):
            change = _Change.N_KEEPING_ABOVE

        n = int(params.get("n", 1))
        keeps_n = change in (_Change.RANK_OR_LEVEL, _Change.LEVEL_TO_A_RANK)
        new_n = n if keeps_n else self._perturbed(n, most=max(self.largest_n, n))
        if self.has_tau:
            tau = self._new_level(change, params["tau"], n, new_n)
            return Mutation(self.shape(new_n, tau=tau), "tau" if keeps_n else "n")
        k = self._new_rank(change, int(params.get("k", 1)), n, new_n)
        return Mutation(self.shape(new_n, k), "k" if keeps_n else "n")

    def _new_rank(self, change: _Change, k: int, n: int, new_n: int) -> int:
        # A step is relative to the distance from the nearer end. It is drawn for every kind of change.
        stepped = self._perturbed(k, most=n) if 2 * k < n else n + 1 - self._perturbed(n + 1 - k, most=n)
        match change:
            case _Change.N_KEEPING_ABOVE:
                return k
            case _Change.N_KEEPING_BELOW:
                return new_n - (n - k)
            case _Change.N_KEEPING_RATIO:
                return k * new_n // n
        return stepped

    def _new_level(self, change: _Change, tau: Fraction, n: int, new_n: int) -> Fraction | float:
        match change:
            case _Change.N_KEEPING_ABOVE:
                return 1 - (1 - tau) * n / new_n
            case _Change.N_KEEPING_BELOW:
                return tau * n / new_n
            case _Change.N_KEEPING_RATIO:
                return tau
            case _Change.LEVEL_TO_A_RANK:  # n·(1 - τ) becomes whole, or just short of that, where the rank changes
                shortfall = _SHORT_OF_A_RANK if self._rng.integers(2) else Fraction(0)
                return 1 - (round(n * (1 - tau)) - shortfall) / n
        return self._level_near(math.log(tau / (1 - tau)) + normal_step(self._rng, _LEVEL_STEP_SCALES))

    def _perturbed(self, count: int, most: int) -> int:
        return perturbed_count(self._rng, count, _COUNT_STEP_SCALES, least=1, most=most)

    def large_steps(self, params: Params) -> Iterator[Params]:
        """Yield shapes with ten times as many draws, or a tenth: on both sides of the rank, above it, and below it."""
        if not self.has_n:
            return
        n = params["n"]
        above = n * (1 - params["tau"]) if self.has_tau else params.get("k", Fraction(1))
        below = n - above
        for factor in (_LARGE_STEP, 1 / _LARGE_STEP):
            factor_pairs = [(factor, factor)]
            if self.has_tau or self.has_k:
                factor_pairs += [(factor, Fraction(1)), (Fraction(1), factor)]
            for factor_above, factor_below in factor_pairs:
                new_above = factor_above * above
                new_n = new_above + factor_below * below
                if 1 <= new_n <= max(self.largest_n, int(n)):
                    level = 1 - new_above / new_n
                    keeps_level = factor_above == factor_below
                    tau = level if keeps_level else float(level)  # a float is rounded to a few digits
                    yield self.shape(round(new_n), round(new_above), tau)

    # Shrinking

    def simplifications(self, params: Params) -> Iterator[Params]:
        """Yield this point's parameters with a smaller or rounder n, and then with a rounder level or rank."""
        n, k = int(params.get("n", 1)), int(params.get("k", 1))
        if self.has_n:
            for new_n in _simpler_sizes(n):
                if not self.has_k:
                    yield params | {"n": Fraction(new_n)}
                    continue
                keeping_above_below_or_ratio = (k, new_n - (n - k), k * new_n // n)
                for new_k in dict.fromkeys(keeping_above_below_or_ratio):
                    if 1 <= new_k <= new_n:
                        yield params | {"n": Fraction(new_n), "k": Fraction(new_k)}
        if self.has_tau:
            for tau in _simpler_levels(params["tau"]):
                yield params | {"tau": tau}
        elif _significant_digits(k) > 1:
            round_k = rounded(Fraction(k), 1)
            if round_k <= n:
                yield params | {"k": round_k}


def _usable_level(tau: Fraction | float) -> Fraction:
    """Return an exact level as it is, unless it is too extreme. Round any other, keeping the digits of its tail."""
    tail = min(tau, 1 - tau)
    if isinstance(tau, Fraction) and tail > _LEAST_TAIL:
        return tau
    short_tail = rounded(min(max(tail, _LEAST_TAIL), 0.5), _TAIL_DIGITS)
    return short_tail if tau < 0.5 else 1 - short_tail


def _simpler_sizes(n: int) -> list[int]:
    """Return some round numbers that are smaller than n or have fewer significant digits, in increasing order."""
    sizes = {*_ROUND_SIZES, int(rounded(n, 2))}
    sizes |= {int(rounded(Fraction(n, divisor), 1)) for divisor in _DIVISORS_OF_N}
    is_simpler = {size: size < n or _significant_digits(size) < _significant_digits(n) for size in sizes}
    return sorted(size for size in sizes if size > 0 and is_simpler[size])


def _simpler_levels(tau: Fraction) -> list[Fraction]:
    """Return the levels that are shorter to write than τ, among 1/2 and the roundings of τ and of its complement."""
    levels = [Fraction(1, 2)]
    for digits in range(1, _MOST_LEVEL_DIGITS + 1):
        levels += [rounded(tau, digits), 1 - rounded(1 - tau, digits)]
    return [level for level in levels if 0 < level < 1 and len(str(level)) < len(str(tau))]


def _significant_digits(number: int) -> int:
    return len(str(number).rstrip("0"))
