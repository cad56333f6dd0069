"""How badly a variant of one of the paper's inequalities fails, on laws whose order statistics have closed forms.

`mutants.py` calls `worst_ratio` to learn which of its variants are false. The product supplies only the symbolic form
of the inequality. Every number comes from NumPy, SciPy and mpmath, so the product's numerics play no part.

X_(k) is the k-th largest of n draws, H is the cumulative hazard, and Y_(k) = H(X_(k)) is the k-th largest of n standard
exponentials. A tail of Y_(k) is a binomial sum. By Rényi's representation, Y_(k) is the sum of Z_j/j for j from k to n,
with independent standard exponentials Z_j, which gives its mean, its MGF and its spacings. The laws are exponentials,
and laws whose hazard has one step. For those H is piecewise linear, so a tail of X_(k) is a tail of Y_(k).
"""

import math
from dataclasses import dataclass
from functools import cache, partial
from itertools import product

import mpmath as mp
import numpy as np
import sympy as sp
from scipy import special

from bounds.symbols import L, b, epsilon, gamma, h_q, k, lam, n, tau
from verify.claims import Levels, quantities

SYMBOLS = (n, k, tau, L, b, h_q, gamma, epsilon, lam)
"""What a part may depend on. L is the least hazard, h_q the hazard at the quantile, and b the paper's bias constant."""

SIZES_AND_RANKS = [
    *[(2, 1), (2, 2), (3, 2)],
    *[(10, 1), (10, 2), (10, 9), (10, 10)],
    (100, 50),
    *[(1000, 1), (1000, 500), (1000, 999), (1000, 1000)],
]
SIZES_AND_LEVELS = [
    (size, level) for size in (3, 9, 20, 100, 1000) for level in (0.125, 0.5, 0.875) if size * (1 - level) >= 1
]

_STEP_RATIO = 20
"""How many times smaller the hazard is before its step than after it."""

_MEAN, _MEAN_SQUARE, _TILTED_MEAN = range(3)
"""The means of a spacing S that the paper uses: E S, E S² and E S(exp(λS) - 1)."""


@cache
def exponential_b(level):
    """Return b for the standard exponential: the supremum over n of n·|E X_(k) - Q|, where k = floor(n(1 - level)).

    It is the maximum over n below 5,000, with 0.1% added for the larger n.
    """
    sizes = np.arange(math.ceil(1 / (1 - level)), 5000)
    means = special.digamma(sizes + 1) - special.digamma(np.floor(sizes * (1 - level)))
    return 1.001 * float(np.max(sizes * np.abs(means + math.log(1 - level))))


@cache
def log_tail(size, rank, y, upper):
    """Return log P(Y_(k) > y) if `upper`, or else log P(Y_(k) < y), by summing over the number of draws above y."""
    if y <= 0:
        return 0.0 if upper else -math.inf
    above = np.arange(rank, size + 1) if upper else np.arange(rank)
    log_binomials = special.gammaln(size + 1) - special.gammaln(above + 1) - special.gammaln(size - above + 1)
    return float(np.logaddexp.reduce(log_binomials - above * y + (size - above) * math.log(-math.expm1(-y))))


@dataclass(frozen=True)
class Point:
    """A law, a sample size and rank, and a value for the free parameters.

    The hazard is `rate`, except that it is `_STEP_RATIO` times smaller where H is below `step_at`. So the law is
    exponential if `step_at` is 0. `deviations` sets γ, ε and λ at once, to suit about that many standard deviations.
    """

    n: int
    k: int
    tau: float
    rate: float
    step_at: float
    deviations: float

    def symbol_values(self):
        """Return the value of each of `SYMBOLS`, in that order."""
        spread = math.sqrt(1 / self.k - 1 / (self.n + 1)) / self.rate
        values = {
            n: self.n,
            k: self.k,
            tau: self.tau,
            L: self.rate / _STEP_RATIO if self.step_at else self.rate,
            b: exponential_b(self.tau) / self.rate,
            h_q: self.rate,
            gamma: self.deviations**2,
            epsilon: self.deviations * spread,
            lam: self.deviations / spread / 4,
        }
        return [values[symbol] for symbol in SYMBOLS]

    def tail(self, kind, radius):
        """Return the probability that a subclass of `Tail` stands for. The work is done on the scale of H."""
        if kind.about_quantile:
            centre = -math.log(1 - self.tau)
        else:
            centre = special.digamma(self.n + 1) - special.digamma(self.k)
        probability = 0
        for side in kind.sides:
            y = centre + side * self.rate * float(radius)
            if self.step_at and y < self.step_at:
                y = self.step_at - (self.step_at - y) / _STEP_RATIO
            probability += mp.exp(log_tail(self.n, self.k, y, side > 0))
        return probability

    def log_mgf(self, tilt):
        """Return log E exp(tilt·(X_(k) - E X_(k))) for the exponential law, or NaN if it is infinite."""
        scaled_tilts = float(tilt) / self.rate / np.arange(self.k, self.n + 1)
        if scaled_tilts[0] < 1:
            return mp.mpf(np.sum(-np.log1p(-scaled_tilts) - scaled_tilts))
        return mp.nan

    def spacing_mean(self, rank, kind, tilt):
        """Return one of three means of the spacing at this rank, for the exponential law, or NaN if it is infinite."""
        rate = mp.mpf(rank * self.rate)  # the spacing is exponential with this rate
        if kind == _TILTED_MEAN:
            return rate / (rate - tilt) ** 2 - 1 / rate if tilt < rate else mp.nan
        return {_MEAN: 1 / rate, _MEAN_SQUARE: 2 / rate**2}[kind]


def points(part, setting):
    """Return the grid on which a part is tried."""
    if isinstance(setting, Levels):
        samples = [(size, int(size * (1 - level)), level) for size, level in SIZES_AND_LEVELS]
    else:
        samples = [(size, rank, 0.5) for size, rank in SIZES_AND_RANKS]
    all_deviations = (0.03, 0.3, 1, 2, 4, 10, 25) if part.ranges else (1,)
    # With a step, the law's mean and b are not known here, so it serves only claims that need neither.
    allows_a_step = h_q in part.symbols and b not in part.symbols
    step_shares = (0, 0.9) if allows_a_step else (0,)  # of H at the quantile
    # A part whose name ends in "units" has L at a wrong power, which only a change of scale can show.
    rates = (1, 1e-3, 1e3) if part.name.endswith("units") else (1,)
    return [
        Point(size, rank, level, rate, -step_share * math.log(1 - level), deviations)
        for (size, rank, level), rate, step_share, deviations in product(samples, rates, step_shares, all_deviations)
    ]


def _spacing_mean_call(rank, _tilt, function):
    """Rewrite the arguments of a `Spacing` as a call of `Point.spacing_mean`."""
    kind_by_degree = {1: _MEAN, 2: _MEAN_SQUARE}
    kind = _TILTED_MEAN if function.has(sp.exp) else kind_by_degree[int(sp.degree(function.expr))]
    return sp.Function("spacing_mean")(rank, kind, lam)


def worst_ratio(part, setting):
    """Return the largest ratio of the left side to the right, over the points of the grid at which the part applies."""
    point = None  # the functions below read it, so that the part is compiled only once

    def tail(kind, radius):
        return point.tail(kind, radius)

    functions = {kind.__name__: partial(tail, kind) for kind in quantities.Tail.__subclasses__()}
    functions["LogMgfRight"] = lambda tilt: point.log_mgf(tilt)
    functions["LogMgfLeft"] = lambda tilt: point.log_mgf(-tilt)
    functions["spacing_mean"] = lambda rank, kind, tilt: point.spacing_mean(rank, kind, tilt)
    sides = [side.replace(quantities.Spacing, _spacing_mean_call) for side in part.sides]
    applies = sp.lambdify(SYMBOLS, part.condition, [functions, "mpmath"], dummify=True)
    evaluate_sides = sp.lambdify(SYMBOLS, sides, [functions, "mpmath"], dummify=True)

    worst = 0
    for point in points(part, setting):
        try:
            values = point.symbol_values()
            if applies(*values):
                left, right = evaluate_sides(*values)
                if right > 0:
                    worst = max(worst, left / right)
        except (ZeroDivisionError, TypeError):  # a side has no real value here
            continue
    return worst
