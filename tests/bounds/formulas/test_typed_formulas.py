"""Generated formulas: the law that is built is the law that was typed."""

import random
import re

import mpmath as mp
import numpy as np
import pytest
from flint import arb
from hypothesis import settings

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.laws import SymbolicLaw, distribution
from tests.support.hazard_texts import MpmathHazard, random_hazard_text

GRID = [
    float(x) for x in np.union1d(np.geomspace(1.234567e-6, 701.234567, 120), np.linspace(0.01234567, 12.34567891, 120))
]


def values_on(plain, points):
    """The points at which mpmath has an answer, each with it."""
    for x in points:
        try:
            yield x, plain(x)
        except OverflowError:
            continue


def near(message):
    """Points close to those that a message names to three digits."""
    named = [mp.mpf(text) for text in re.findall(r"x = ([\d.]+(?:e[+-]?\d+)?)", message)]
    steps = [0, *(sign * 10.0**-power for sign in (-1, 1) for power in np.arange(1, 13, 0.5))]
    return sorted(x * (1 + step) for x in named for step in (*steps, *np.linspace(-0.006, 0.006, 25)) if 0 < x < 1e310)


def falls(values):
    highest = 0
    for _, value in values:
        if value is not None and value < highest * (1 - mp.mpf(1e-25)):
            return True
        highest = max(highest, value or 0)
    return False


def assert_rightly_refused(plain, message):
    if " at x = " in message:
        seen = list(values_on(plain, [*near(message), *GRID]))
        assert any(value is None or value < 0 for _, value in seen) or not list(values_on(plain, near(message))), (
            message
        )
    elif "near 0" in message:
        assert all(x * value > 1e-9 for x, value in values_on(plain, [1e-25])), message
    elif "no distribution" in message:
        assert all(x * value < 1 for x, value in values_on(plain, [1.1e50])), message
    else:  # a constant that has no value, or a power past the limits
        assert re.search("finite real|not real|too large|beyond", message), message


def assert_same_integral(law, plain):
    """Returns how many quantiles mpmath could confirm."""
    levels = [0.01, 0.5, 0.99]
    quantiles = law.quantile(levels).tolist()
    breaks, confirmed = plain.breaks(quantiles[-1]), 0
    for level, quantile in zip(levels, quantiles, strict=True) if breaks is not None else ():
        area, error = plain.integral(quantile, breaks)
        if error < 1e-11:
            confirmed += 1
            slack = 1e-9 * area + 10 * law.uncertainty(quantile) + 1e-15 * quantile * float(law.hazard(quantile))
            assert abs(area + mp.log1p(-level)) <= slack and abs(float(law.cumulative_hazard(quantile)) - area) <= slack
            if isinstance(law, SymbolicLaw):
                with accuracy(256):
                    assert abs(float(law.ball_H(arb(quantile))) - area) <= 1e-9 * area
    return confirmed


def compare(text, never_falls):
    """What became of the formula. Any difference from plain mpmath fails an assertion."""
    plain = MpmathHazard(text)
    try:
        law = distribution(f"hazard({text})")
    except InputError as error:
        assert_rightly_refused(plain, str(error))
        return "refused"
    values = list(values_on(plain, GRID))
    assumptions = law.assumptions
    for (x, value), ours in zip(values, law.hazard([x for x, _ in values]), strict=True):
        assert value is not None and (value > 1e299 or ours == pytest.approx(float(value), rel=1e-9, abs=1e-30)), x
    if falls(values):
        assert not (assumptions.support.holds and assumptions.monotone.holds)
    elif never_falls:
        assert assumptions.support.holds and assumptions.monotone.holds, assumptions
    elif assumptions.support.holds and not assumptions.monotone.holds:
        named = list(values_on(plain, near(assumptions.monotone.reason)))
        assert falls(named) or len(named) < 150, assumptions.monotone.reason
    if assumptions.monotone.holds and len(close := list(values_on(plain, [mp.mpf("1e-600"), mp.mpf("1e-300")]))) == 2:
        (_, start), (_, later) = close
        assert assumptions.floor.holds == (start > 0.9 * later)
        if assumptions.floor.holds:
            with accuracy():
                assert float(law.hazard_floor()) == pytest.approx(float(start), rel=1e-2 if start < later else 1e-12)
    try:
        confirmed = assumptions.support.holds and assert_same_integral(law, plain)
    except OverflowError:
        confirmed = 0
    kind = "symbolic" if isinstance(law, SymbolicLaw) else "numeric"
    return f"{kind} in part" if confirmed < 3 else kind


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(settings().max_examples))
def test_a_generated_formula(seed, record_property):
    text, never_falls = random_hazard_text(random.Random(seed))
    print(text)
    with mp.workdps(20):
        record_property("became", compare(text, never_falls))


@pytest.mark.slow
@pytest.mark.parametrize(
    "typed, built", [("max(1.5, ceil(x))", "1.5"), ("1 + x", "1 + x + (1e-3 if 1 < x < 1.01 else 0)")]
)
def test_the_comparison_can_fail(typed, built):
    with pytest.raises(AssertionError), mp.workdps(20):
        assert_same_integral(distribution(f"hazard({built})"), MpmathHazard(typed))
