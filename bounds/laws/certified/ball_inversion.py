"""Enclosing a quantile: the x at which a distribution's cumulative hazard H(x) = -log P(X > x) equals y.

H never falls. So if ball arithmetic (Arb's rigorous midpoint-radius intervals) shows that H(low) < y < H(high), the
quantile lies between low and high, however those two were found. Every enclosure here passes that test, so the
constants affect speed, tightness and whether an enclosure is found, but not its truth. The candidates come from
Newton's method, started at the quantile in floats.
"""

from flint import arb, ctx

from bounds.balls import plus_or_minus
from bounds.laws.hazard.analytic_pieces import PiecewiseAnalyticLaw

BISECTION_RANGE = 2**28
"""Where Newton's method fails, the callers bisect a logarithm of x between minus and plus this."""

EXTRA_BISECTIONS = 32
"""A bisection takes this many steps to find the order of magnitude, and then one for each bit of precision."""

_ROUNDING_BITS = 8
"""How many of the last bits of the working precision are expected to be lost to rounding."""

_RESIDUAL_MARGIN = 4
"""The first bracket reaches this many times the length of a Newton step to either side."""

_WIDENING = 64
"""A bracket that fails the test is made this many times wider."""


def newton_steps(law: PiecewiseAnalyticLaw, guess: arb, y: arb, steps: int) -> arb:
    """Improve a guess at the quantile, working with midpoints only. Each step about doubles its correct bits."""
    for _ in range(steps):
        residual = law.ball_H(guess).mid() - y.mid()
        guess = (guess - residual / law.ball_hazard(guess).mid()).mid()
    return guess


def rounding_of(value: arb) -> arb:
    """Return the rounding error to expect in a computed value of this size."""
    return value * arb(2) ** (_ROUNDING_BITS - ctx.prec)


def likely_radius(law: PiecewiseAnalyticLaw, guess: arb, residual: arb, rounding: arb) -> arb:
    """Guess how far the quantile is from `guess`, given the size of H(guess) - y and the rounding of `guess` itself."""
    return (_RESIDUAL_MARGIN * residual / law.ball_hazard(guess).abs_lower() + rounding).upper()


def enclose_near(law: PiecewiseAnalyticLaw, guess: arb, y: arb, radius: arb, attempts: int) -> arb | None:
    """Return a ball around `guess` that contains the quantile, or None if this many widenings do not give one."""
    for _ in range(attempts):
        if brackets_quantile(law, guess - radius, guess + radius, y):
            return guess + plus_or_minus(radius)
        radius *= _WIDENING
    return None


def brackets_quantile(law: PiecewiseAnalyticLaw, low: arb, high: arb, y: arb) -> bool:
    """Whether it is certain that H(low) < y < H(high)."""
    return bool(law.ball_H(low) < y < law.ball_H(high))
