"""The simulated points that are drawn beside a curve, so that a reader can see the computed side agree with experiment.

A curve shows both sides of a *part* (one inequality of a claim) as one parameter moves. A few of its points are
simulated, each with a confidence interval. They make no verdict.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

import sympy as sp
from flint import arb

from bounds.balls import log_size
from simulations.order.draws import Draws
from simulations.order.estimate import Estimate
from simulations.order.mgf import simulate_entropy, simulate_log_mgf
from simulations.streams import stream
from verify.checking.curves.line_points import CurvePoint
from verify.checking.models.samples import SampleModel
from verify.checking.request import Request
from verify.checking.simulation.sides import simulate_under_law
from verify.claims import Part
from verify.claims.definitions import unfolded
from verify.claims.quantities import Entropy, LogMgfLeft, LogMgfRight, Quantity, Tail

_MOST_POINTS = 9

_ALPHA = 1e-3
"""The probability that an interval misses. No verdict rests on it, so it is larger than `judge.ALPHA_PER_CASE`."""


class SimulatedPoint(NamedTuple):
    """An estimate and its interval, at the value `x` of the curve's axis."""

    x: float
    estimate: arb
    low: arb
    high: arb


class Experiment(NamedTuple):
    side: Literal["value", "bound"]
    """The side that was simulated, as a record names the left and the right."""
    points: list[SimulatedPoint]


def experiment_along(
    part: Part, curve: Sequence[CurvePoint], is_logarithmic: bool, request: Request
) -> Experiment | None:
    """Simulate the left side at a few points of a curve, or the right if only that has a random term.

    Returns None if there is nothing to show.
    """
    left, right = part.sides
    side = left if left.has(Quantity) else right
    if not request.trials or not side.has(Quantity):
        return None
    simulated = []
    for point in _evenly_spaced(curve):
        estimate = _simulate(point.model, side, request) if isinstance(point.model, SampleModel) else None
        if estimate is not None and _can_be_drawn(estimate, is_logarithmic):
            # An estimate and its interval are in units of exp(log_scale), as they may be outside the range of floats.
            scale = arb(estimate.log_scale).exp()
            simulated.append(
                SimulatedPoint(float(point.x), scale * estimate.estimate, scale * estimate.low, scale * estimate.high)
            )
    return Experiment("value" if side is left else "bound", simulated) if simulated else None


def _evenly_spaced(curve: Sequence[CurvePoint]) -> Sequence[CurvePoint]:
    """Return at most `_MOST_POINTS` of the points, starting about half a step in."""
    start = len(curve) // _MOST_POINTS // 2
    step = math.ceil(len(curve) / _MOST_POINTS)
    return curve[start::step]


def _can_be_drawn(estimate: Estimate, is_logarithmic: bool) -> bool:
    """An interval says nothing if it has no hits or no upper end, or if it reaches 0 on a logarithmic axis."""
    return bool(estimate.hits) and estimate.high < math.inf and (estimate.low > 0 or not is_logarithmic)


def _simulate(model: SampleModel, side: sp.Expr, request: Request) -> Estimate | None:
    if isinstance(side, LogMgfRight | LogMgfLeft | Entropy) and model.takes_shortcuts:  # a light-tailed law
        return _simulate_exponential_moment(model, side, request)
    (estimate,) = simulate_under_law([model], side if isinstance(side, Tail) else unfolded(side), request, _ALPHA)
    return estimate


def _simulate_exponential_moment(
    model: SampleModel, side: LogMgfRight | LogMgfLeft | Entropy, request: Request
) -> Estimate | None:
    """Simulate a log-MGF of the order statistic X, or the entropy of exp(λX). Both have samplers of their own."""
    tilt = float(arb(model.value(side.tilt)))
    if isinstance(side, LogMgfLeft):
        tilt = -tilt
    streams = partial(stream, request.seed, model.law.name, model.n, model.k, tilt)
    draws = Draws(model.n, model.k, request.trials or 0, streams)
    if isinstance(side, Entropy):
        # log E exp(λX), which is computed and not simulated. The 0 is the power of X in front of the exponential.
        log_mgf = log_size(model.statistic.expectation(0, arb(tilt)))
        return simulate_entropy(model.law, draws, tilt, log_mgf, _ALPHA)
    return simulate_log_mgf(model.law, draws, tilt, float(model.statistic.mean()), _ALPHA)
