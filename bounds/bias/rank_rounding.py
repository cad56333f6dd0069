"""How far the rank floor(n(1 - tau)) is rounded down, over a range of n."""

from fractions import Fraction


def remainder(n: int, tau: Fraction) -> Fraction:
    """The fractional part of n(1 - tau)."""
    return n * (1 - tau) % 1


def extreme(first: int, last: int, tau: Fraction, largest: bool) -> int:
    """An n in the range with the largest remainder, or the smallest.

    >>> extreme(100, 6000, Fraction(4999, 10000), largest=True)
    4999
    """
    period = tau.denominator
    step = period - tau.numerator
    step, start = (-step, -step * first - 1) if largest else (step, step * first)
    return first + _least(step % period, start % period, period, min(last - first + 1, period))


def _least(step: int, start: int, period: int, count: int) -> int:
    """An i below `count` that minimises (start + step·i) mod period. Minima follow wraps, which recur as in Euclid."""
    if 2 * step > period:
        return count - 1 - _least(period - step, (start + step * (count - 1)) % period, period, count)
    wraps = (start + step * (count - 1)) // period
    if not wraps:
        return 0
    wrap = 1 + _least(-period % step, (start - period) % step, step, wraps)
    index = -((start - wrap * period) // step)
    return index if (start + step * index) % period < start else 0
