"""How each quantity about a sample is computed, tails aside. Each works in balls and in floats alike."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, fraction, wanted_bits
from bounds.order import order_statistic, tails
from bounds.order.spacings import spacing_mean
from verify import quantities as q

if TYPE_CHECKING:
    from verify.settings.sample_model import SampleModel


def _spacing(model: "SampleModel", j: fmpq, tilt: Real, g: sp.Lambda) -> arb:
    rank = int(fraction(j))
    if not 1 <= rank < model.n:
        return arb.nan()
    return spacing_mean(order_statistic(model.subject, model.n, rank, model.certified), arb(tilt), g, model.lookup)


def _squared_minimum(model: "SampleModel", size: fmpq) -> arb:
    count = int(fraction(size))
    return order_statistic(model.subject, count, count, model.certified).expectation(2, arb(0))


def _renyi_above(model: "SampleModel", x: Real) -> arb:
    """The tail of a sum of independent exponentials with rates k to n, by partial fractions."""
    y = model.statistic.cumulative_hazard(arb(x))
    return sum(weight * (-rate * y).exp() for rate, weight in renyi_weights(model.n, model.k).items())


def renyi_weights(n: int, k: int) -> dict[int, fmpq]:
    rates = range(k, n + 1)
    return {i: math.prod((fmpq(j, j - i) for j in rates if j != i), start=fmpq(1)) for i in rates}


def _joint_laplace(model: "SampleModel", first: Real, second: Real) -> Real:
    """From the joint density of two neighbouring order statistics, integrated term by term."""
    n, k = model.n, model.k
    terms = ((-1) ** i * math.comb(n - k - 1, i) / (k + 1 + i + first + second) for i in range(n - k))
    return k * (n - k) * math.comb(n, k) * sum(terms) / (k + second)


def _renyi_laplace(model: "SampleModel", first: Real, second: Real) -> Real:
    return math.prod(
        (i / (i + first + second) for i in range(model.k + 1, model.n + 1)), start=model.k / (model.k + second)
    )


def _divergence(model: "SampleModel", seen: Real, chance: Real) -> arb:
    if chance == 0:
        return arb.pos_inf()
    return seen * (seen / arb(chance)).log() + (1 - seen) * ((1 - seen) / (1 - arb(chance))).log()


def _rise(model: "SampleModel", t: Real, x: Real) -> arb:
    return model.statistic.r_transform(arb(t + x)) - model.statistic.r_transform(arb(t))


def _slope(model: "SampleModel", t: Real) -> Real:
    """From chords of R, so that the hazard plays no part. As R is concave, R'(t) lies between them."""
    step = t / 2 ** (wanted_bits() if model.certified else 14)
    after, before = _rise(model, t, step) / step, _rise(model, t - step, step) / step
    return after.union(before) if model.certified else after.union(before) * arb(1, 1e-7)


IMPLEMENTATIONS: dict[type, Callable[..., Any]] = {
    q.LogMgfRight: lambda m, tilt: m.statistic.log_mgf(arb(tilt)),
    q.LogMgfLeft: lambda m, tilt: m.statistic.log_mgf(-arb(tilt)),
    q.Entropy: lambda m, tilt: m.statistic.entropy(arb(tilt)),
    q.Bias: lambda m: abs(m.statistic.mean() - m.quantile),
    q.SignedBias: lambda m: m.statistic.mean() - m.quantile,
    q.Variance: lambda m: m.statistic.variance(),
    q.Spacing: _spacing,
    q.SquaredMinimum: _squared_minimum,
    q.RiseOfR: _rise,
    q.SlopeOfR: _slope,
    q.HazardAtR: lambda m, t: m.statistic.hazard(m.statistic.r_transform(arb(t))),
    q.Above: lambda m, x: m.statistic.above(arb(x)),
    q.RenyiAbove: _renyi_above,
    q.JointLaplace: _joint_laplace,
    q.RenyiLaplace: _renyi_laplace,
    q.WorstLogMgf: lambda m, tilt: tails.log_mgf(m.n, m.k, arb(tilt)),
    q.WorstAbove: lambda m, y: tails.above(m.n, m.k, arb(y)),
    q.WorstBelow: lambda m, y: tails.below(m.n, m.k, arb(y)),
    q.WorstVariance: lambda m: arb(2).zeta(m.k) - arb(2).zeta(m.n + 1),
    q.SurvivalPast: lambda m, offset: (-m.statistic.cumulative_hazard(m.quantile + offset)).exp(),
    q.Divergence: _divergence,
}
