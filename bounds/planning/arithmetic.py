"""Operations on arrays of chances, in floats to search and in balls to certify. An array of objects holds balls."""

import math
from typing import Any

import numpy as np
from flint import arb, arb_mat, arb_poly

from bounds.laws.law import Floats

_BALLS, _LESSER = np.frompyfunc(arb, 1, 1), np.frompyfunc(lambda a, b: arb(a).min(arb(b)), 2, 1)


def lifted(values: Floats, certified: bool) -> np.ndarray:
    """Doubles, as the exact balls that they are if `certified`."""
    return np.asarray(_BALLS(values)) if certified else values


def rounded_up(ball: arb) -> float:
    """A double that is at least every point of the ball."""
    top = ball.upper()
    if top.is_nan():
        return math.inf
    return value if top <= (value := float(top)) else math.nextafter(value, math.inf)


def rounded_down(ball: arb) -> float:
    return -rounded_up(-ball)


def lesser(first: Any, second: Any) -> Any:
    """The smaller, entry by entry."""
    balls = any(np.asarray(side).dtype == object for side in (first, second))
    return (_LESSER if balls else np.minimum)(first, second)


def power(values: np.ndarray, exponent: int) -> np.ndarray:
    """By multiplication, which is safe for a ball that holds 0."""
    if exponent < 2:
        return values if exponent else np.ones_like(values)
    half = power(values * values, exponent // 2)
    return half * values if exponent % 2 else half


def product(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The product of two matrices."""
    if first.dtype != object:
        return np.einsum("ij,jk->ik", first, second)  # BLAS would start threads of its own
    entries = (arb_mat(first.tolist()) * arb_mat(second.tolist())).entries()
    return np.fromiter(entries, object, len(entries)).reshape(len(first), -1)


def convolved(first: np.ndarray, second: np.ndarray, start: int, stop: int) -> np.ndarray:
    """Entries `start` to `stop` of the convolution, which is 0 outside its own range."""
    if first.dtype == object or second.dtype == object:
        whole = arb_poly(first.tolist()) * arb_poly(second.tolist())
        return np.fromiter((whole[at] if at >= 0 else arb(0) for at in range(start, stop)), object, stop - start)
    found, inside = np.zeros(stop - start), np.convolve(first, second)[max(start, 0) : max(stop, 0)]
    found[max(-start, 0) :][: len(inside)] = inside
    return found


def at_least(chances: Floats, counts: list[int], certified: bool) -> np.ndarray:
    """Entry [c, j]: the chance that at least `counts[c]` independent events happen, whose chances are column j."""
    most = min(max(counts), len(chances) + 1)
    if certified:
        columns, places = np.unique(np.sort(chances, axis=0).T, axis=0, return_inverse=True)
        return np.array([_at_least(column, counts) for column in columns], object).T[:, places.ravel()]
    tails = np.zeros((max(most, 0) + 1, chances.shape[1]))
    tails[0] = 1
    for seen, row in enumerate(chances, start=1):
        top = min(seen, most)
        tails[1 : top + 1] += (tails[:top] - tails[1 : top + 1]) * row
    return tails[np.clip(counts, 0, most)]


def _at_least(chances: Floats, counts: list[int]) -> list[arb]:
    """From the generating function of the count, whose roots are 1 - 1/p."""
    sure, doubtful = int(np.sum(chances == 1)), chances[(chances > 0) & (chances < 1)].tolist()
    if doubtful and doubtful[0] == doubtful[-1]:
        weights = arb_poly([1 / arb(doubtful[0]) - 1, 1]) ** len(doubtful)
    else:
        weights = arb_poly.from_roots([1 - 1 / arb(chance) for chance in doubtful])
    tails = np.cumsum(np.fromiter(weights.coeffs()[::-1], object))[::-1]
    return [
        arb(1) if count <= sure else tails[count - sure] / tails[0] if count - sure < len(tails) else arb(0)
        for count in counts
    ]
