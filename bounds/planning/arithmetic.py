"""Operations on arrays of probabilities that work both in floats, to search, and in balls, to certify.

An array of dtype `object` holds Arb balls (intervals, as a midpoint and a radius), and every operation on it encloses
the exact result. Any other array holds doubles, and nothing is promised about its rounding. So the formulas of the
planner (which finds a number of draws at which a bandit algorithm's error is small enough) are written once, for both.
"""

import math

import numpy as np
from flint import arb, arb_mat, arb_poly

from bounds.laws.arrays import Floats

FloatOrBall = float | arb
"""A ball if a result was asked for as `certified`, and otherwise a float."""

_to_balls = np.frompyfunc(arb, 1, 1)
_minimum_of_balls = np.frompyfunc(lambda first, second: arb(first).min(arb(second)), 2, 1)


def as_balls_if(values: Floats, certified: bool) -> np.ndarray:
    """Return the doubles as balls of radius 0 if `certified`, and otherwise as they are."""
    return np.asarray(_to_balls(values)) if certified else values


def rounded_up(ball: arb) -> float:
    """Return a double that is at least every point of the ball."""
    upper_end = ball.upper()
    if upper_end.is_nan():
        return math.inf
    nearest = float(upper_end)
    return nearest if upper_end <= nearest else math.nextafter(nearest, math.inf)


def rounded_down(ball: arb) -> float:
    """Return a double that is at most every point of the ball."""
    return -rounded_up(-ball)


def minimum(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the smaller of each pair of entries. NumPy's own would pick either of two balls that overlap."""
    has_balls = any(np.asarray(operand).dtype == object for operand in (first, second))
    return _minimum_of_balls(first, second) if has_balls else np.minimum(first, second)


def power(values: np.ndarray, exponent: int) -> np.ndarray:
    """Raise each entry to a power of 0 or more by repeated squaring, which is safe for a ball that holds 0."""
    if exponent == 0:
        return np.ones_like(values)
    if exponent < 2:
        return values
    even_power = power(values * values, exponent // 2)
    return even_power * values if exponent % 2 else even_power


def matrix_product(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    if first.dtype != object:
        return np.einsum("ij,jk->ik", first, second)  # BLAS would start threads of its own
    entries = (arb_mat(first.tolist()) * arb_mat(second.tolist())).entries()
    return np.fromiter(entries, object, len(entries)).reshape(len(first), -1)


def convolved(first: np.ndarray, second: np.ndarray, start: int, stop: int) -> np.ndarray:
    """Return the entries from `start` up to `stop` of the convolution, which is 0 outside its own range."""
    if first.dtype == object or second.dtype == object:
        polynomial = arb_poly(first.tolist()) * arb_poly(second.tolist())
        coefficients = (polynomial[degree] if degree >= 0 else arb(0) for degree in range(start, stop))
        return np.fromiter(coefficients, object, stop - start)
    inside = np.convolve(first, second)[max(start, 0) : max(stop, 0)]
    leading_zeros = max(-start, 0)
    padded = np.zeros(stop - start)
    padded[leading_zeros : leading_zeros + len(inside)] = inside
    return padded


def at_least(chances: Floats, counts: list[int], certified: bool) -> np.ndarray:
    """Return tails of Poisson binomial laws: the probabilities that at least c of some independent events happen.

    Each column of `chances` has the probabilities of one set of events. Entry [c, j] of the result is the probability
    that at least `counts[c]` of the events of column j happen.
    """
    largest_count = min(max(counts), len(chances) + 1)
    if certified:
        # The order of the events does not matter, and columns often repeat, so each distinct one is done once.
        distinct_columns, which = np.unique(np.sort(chances, axis=0).T, axis=0, return_inverse=True)
        distinct_tails = np.array([_at_least_in_balls(column, counts) for column in distinct_columns], object)
        return distinct_tails.T[:, which.ravel()]

    # Add one event at a time. With probability p it happens, and then one fewer of the earlier events is enough.
    tails = np.zeros((max(largest_count, 0) + 1, chances.shape[1]))
    tails[0] = 1
    for events_so_far, p in enumerate(chances, start=1):
        top = min(events_so_far, largest_count)
        tails[1 : top + 1] += (tails[:top] - tails[1 : top + 1]) * p
    return tails[np.clip(counts, 0, largest_count)]


def _at_least_in_balls(rising_probabilities: Floats, counts: list[int]) -> list[arb]:
    """Enclose the probability that at least each of these counts of the events happen.

    The generating function of the count is the product of the factors 1 - p + pz. Up to a constant, that is the monic
    polynomial with the roots 1 - 1/p. Its coefficients are all positive, so nothing cancels. Events with p = 0 or p = 1
    are set aside first. The probabilities must be sorted.
    """
    certain = int(np.sum(rising_probabilities == 1))
    uncertain = rising_probabilities[(rising_probabilities > 0) & (rising_probabilities < 1)].tolist()
    are_all_equal = bool(uncertain) and uncertain[0] == uncertain[-1]
    if are_all_equal:
        polynomial = arb_poly([1 / arb(uncertain[0]) - 1, 1]) ** len(uncertain)
    else:
        polynomial = arb_poly.from_roots([1 - 1 / arb(p) for p in uncertain])
    unnormalised_tails = np.cumsum(np.fromiter(polynomial.coeffs()[::-1], object))[::-1]

    tails = []
    for count in counts:
        still_needed = count - certain
        if still_needed <= 0:
            tails.append(arb(1))
        elif still_needed < len(unnormalised_tails):
            tails.append(unnormalised_tails[still_needed] / unnormalised_tails[0])
        else:
            tails.append(arb(0))
    return tails
