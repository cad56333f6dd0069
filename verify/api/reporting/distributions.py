"""The record behind a report's page of distributions: each law of the catalogue, and the constants of the paper's arms.

The *catalogue* has the laws at which claims are checked by default. They meet Assumption 1 of Zhang and Ong's paper:
support [0, ∞), and a hazard rate that never falls and has an infimum L > 0. The *controls* break it. Assumption 2 is a
continuously differentiable density.

The bias constant b is the supremum, over the sample size n, of n times the bias of the empirical quantile, and is given
here for the median, as the largest value that a scan finds. The curves are in floats, and are only pictures. The
constants in this file choose what is drawn, and no verdict depends on them.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from bounds.balls import accuracy
from bounds.bandit.paper import A, B, C
from bounds.bias.estimate import largest_bias
from bounds.bias.scan import scaled_biases
from bounds.bias.upper_bound import is_lower_estimate
from bounds.laws import CATALOGUE, CONTROLS, Law, distribution
from verify.claims import ASSUMPTION_1, ASSUMPTION_2
from verify.claims.assumptions import first_unmet_assumption
from verify.experiments.constants import constants
from verify.results.figures import figure
from verify.results.record import Json

_MEDIAN = Fraction(1, 2)

_ARM_SAMPLE_SIZE = 100
_ARM_LEVELS = ("0.5", "0.8")
"""The n and the values of tau at which the constants of the paper's three arms are listed."""

_BIAS_SAMPLE_SIZES = range(2, 41)
"""The values of n at which n times the bias is drawn."""

_CURVE_POINTS = 160
_CURVE_DIGITS = 5
_CONSTANT_DIGITS = 6


def distributions_record() -> Json:
    """Return the `laws`, including the controls that break an assumption, and the `constants` of the paper's arms."""
    of_arms = [constants(arm, n=_ARM_SAMPLE_SIZE, tau=tau) for arm in (A, B, C) for tau in _ARM_LEVELS]
    laws = [_law_record(distribution(name)) for name in (*CATALOGUE, *CONTROLS)]
    return {"laws": laws, "constants": of_arms}


def _law_record(law: Law) -> Json:
    """Return a law's L and b, what is known of its assumptions, and curves of its density, hazard rate and bias.

    `first` and `second` are sentences about Assumptions 1 and 2. L is None for a law that breaks the first.
    """
    median = float(law.quantile(0.5))
    # Start just past 0, where a density may be infinite, and stop before a heavy tail squeezes the rest of the picture.
    x = np.linspace(median / 1000, min(float(law.quantile(0.999)), 5 * median), _CURVE_POINTS)
    sample_sizes = list(_BIAS_SAMPLE_SIZES)
    why_first_fails = first_unmet_assumption(law, [ASSUMPTION_1])
    with accuracy():
        hazard_floor = None if why_first_fails else figure(law.hazard_floor(), _CONSTANT_DIGITS)
        b, _ = largest_bias(law, _MEDIAN)
        return {
            "name": law.name,
            "L": hazard_floor,
            "median": median,
            "b": figure(b, _CONSTANT_DIGITS),
            "b_is_lower_estimate": is_lower_estimate(law, _MEDIAN),
            "first": why_first_fails or f"holds: {law.assumptions.monotone.reason}",
            "second": first_unmet_assumption(law, [ASSUMPTION_2]) or "holds",
            "x": _rounded(x),
            "density": _rounded(law.density(x)),
            "hazard": _rounded(law.hazard(x)),
            "n": sample_sizes,
            "bias": _rounded(scaled_biases(law, _MEDIAN, sample_sizes)),
        }


def _rounded(values: Iterable[float]) -> list[float]:
    return [float(f"{value:.{_CURVE_DIGITS}g}") for value in values]
