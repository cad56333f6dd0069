"""Means and probabilities of one order statistic, or of two neighbouring ones, on fixed grids in NumPy.

This is the arithmetic behind `oracle.py`. It imports nothing of the product, and has none of the product's adaptive
rules. X(k) is the k-th largest of n draws from a law with the distribution function F. Two facts are used.

- F(X(k)) has the law Beta(n - k + 1, k). Integrals run over its log odds z, whose density is smooth and has one peak.
- With the cumulative hazard H = -log(1 - F), Rényi's representation says that H(X(k-1)) = H(X(k)) + Z/(k - 1), where Z
  is a standard exponential that is independent of X(k). A second integral runs over log Z.

A mean is a trapezoidal sum. For a probability, bisection finds where the event starts and stops, and the mass between
those places is known in closed form. No error is bounded: the sizes of the grids decide the accuracy, which is about
six digits for one order statistic and four for two, unless a tail is very heavy.
"""

import math

import numpy as np
from scipy import special

_BISECTIONS = 50


class OrderIntegrals:
    """Integrals over a sample of size n from a law with SciPy's interface.

    An integrand or an event is a function of no arguments, which reads the order statistics by calling `X`. It is
    called with whole arrays of values in place at once.
    """

    def __init__(self, law, n):
        self.law = law
        self.n = n
        self._values_by_rank = {}

    def X(self, rank):
        """Return the values in place for X(rank). If there are none, note the rank and return a placeholder."""
        return self._values_by_rank.setdefault(round(rank), np.ones(1))

    def moment(self, centre, power):
        """Return the mean of (X - centre)**power, for a single draw X."""
        z, weights = _log_odds_grid(1, 1, 20001)
        return np.nansum(np.nan_to_num(weights * (self._quantile(z) - centre) ** power, posinf=0, neginf=0))

    def mean(self, integrand):
        """Return the mean of an integrand. Nodes at which it overflows or has no value count as 0."""
        *upper_ranks, k = self._ranks_read_by(integrand)
        z, weights = _log_odds_grid(self.n, k, 1501 if upper_ranks else 40001)
        matters = weights > 1e-200
        z, weights = z[matters], weights[matters]
        values = {k: self._quantile(z)}
        if upper_ranks:
            log_Z, width = np.linspace(-22, 6, 281)[:, None], 0.1
            values[k - 1] = self._upper_neighbour(z, k - 1, log_Z)
            weights = weights * np.exp(log_Z - np.exp(log_Z)) * width  # the density of log Z
        return np.nan_to_num(weights * self._evaluate(integrand, values), posinf=0, neginf=0).sum()

    def variance(self, integrand):
        centre = self.mean(integrand)
        return self.mean(lambda: (integrand() - centre) ** 2)

    def probability(self, event):
        *upper_ranks, k = self._ranks_read_by(event)
        z, weights = _log_odds_grid(self.n, k, 8001)
        if upper_ranks:
            return self._probability_of_pair(event, k, z, weights)
        return self._probability_of_one(event, k, z)

    def _probability_of_one(self, event, k, z):
        """Sum the beta law's mass over the intervals of log odds on which an event about X(k) happens."""

        def happens(log_odds):
            return self._evaluate(event, {k: self._quantile(log_odds)})

        on_grid = happens(z)
        changes = np.flatnonzero(np.diff(on_grid))
        inner_edges, _ = _locate_changes(happens, z[changes], z[changes + 1])
        edges = np.array([-np.inf, *inner_edges, np.inf])
        below = special.betainc(self.n - k + 1, k, special.expit(edges))
        above = special.betainc(k, self.n - k + 1, special.expit(-edges))
        masses = np.where(below[1:] < 0.5, np.diff(below), -np.diff(above))  # the smaller tail keeps its digits
        first_interval = 0 if on_grid[0] else 1
        return masses[first_interval::2].sum()

    def _probability_of_pair(self, event, k, z, weights):
        """Average over X(k) the conditional probability of an event about X(k) and X(k-1).

        Given X(k), that is 1 if the event happens at the least Z and otherwise 0, plus P(Z > edge) for each edge at
        which the event starts, minus the same for each edge at which it stops.
        """
        matters = weights > 1e-30
        z, weights = z[matters], weights[matters]
        lower = self._quantile(z)
        log_Z = np.linspace(-25, 6, 32)
        on_grid = self._evaluate(event, {k: lower, k - 1: self._upper_neighbour(z, k - 1, log_Z[:, None])})
        rows, columns = np.nonzero(np.diff(on_grid, axis=0))  # a row for each Z, and a column for each X(k)

        def happens(log_Z):
            return self._evaluate(event, {k: lower[columns], k - 1: self._upper_neighbour(z[columns], k - 1, log_Z)})

        edges, starts = _locate_changes(happens, log_Z[rows], log_Z[rows + 1])
        signed_tails = np.where(starts, 1, -1) * np.exp(-np.exp(edges))
        return weights @ (on_grid[0] + np.bincount(columns, signed_tails, len(z)))

    def _evaluate(self, function, values_by_rank):
        """Call the function with these values in place. Those of an enclosing integral are put back afterwards."""
        enclosing = self._values_by_rank
        self._values_by_rank = values_by_rank
        try:
            return function()
        finally:
            self._values_by_rank = enclosing

    def _ranks_read_by(self, function):
        """Return the ranks that a function reads, in increasing order, by calling it once on placeholders."""
        placeholders = {}
        self._evaluate(function, placeholders)
        return sorted(placeholders)

    def _quantile(self, z):
        """Return the x at which F has the log odds z. Each half uses its own tail, so that no digits are lost."""
        from_the_left = self.law.ppf(special.expit(np.minimum(z, 0)))
        from_the_right = self.law.isf(special.expit(-np.maximum(z, 0)))
        return np.where(z < 0, from_the_left, from_the_right)

    def _upper_neighbour(self, z, j, log_Z):
        """Return X(j), given the log odds z at X(j+1) and the logarithm of Rényi's exponential between the two."""
        H = np.logaddexp(0, z) + np.exp(log_Z) / j
        return self._quantile(H + np.log(-np.expm1(-H)))


def _log_odds_grid(n, k, size):
    """Return nodes for the log odds of F(X(k)), and weights that sum to 1.

    The nodes are mode + 2·spread·sinh(u) for evenly spaced u, so they are dense at the peak and reach far into both
    tails. They stop 600 from the mode, short of where a tail underflows, or at 2,000 spreads if that is nearer.
    """
    mode = math.log((n - k + 1) / k)
    spread = math.sqrt(1 / k + 1 / (n - k + 1))
    u = math.asinh(min(600 / spread, 2000) / 2) * np.linspace(-1, 1, size)
    z = mode + 2 * spread * np.sinh(u)
    log_density = (n - k + 1) * special.log_expit(z) + k * special.log_expit(-z)
    weights = np.exp(log_density - log_density.max()) * np.cosh(u)
    return z, weights / weights.sum()


def _locate_changes(happens, low, high):
    """Bisect for where an event changes in each of many intervals. Return those places, and whether it starts there."""
    happens_after = happens(high)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        is_past = happens(middle) == happens_after
        low = np.where(is_past, low, middle)
        high = np.where(is_past, middle, high)
    return high, happens_after
