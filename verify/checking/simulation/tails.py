"""Simulating a built-in tail: the probability that X_(k), the k-th largest of n draws, lies a radius from its centre.

The centre is the mean of X_(k) or the law's quantile. The event becomes *cuts*, X_(k) <= below or X_(k) >= above, and
`simulations.order.tails` counts the draws beyond them, or uses importance sampling if they are too rare. Points that
differ only in their radius share their draws.
"""

import math
from collections.abc import Sequence

from flint import arb

from simulations.order.estimate import Estimate
from simulations.order.tails import Cuts, shared_draws, simulate_tails
from verify.checking.models.samples import SampleModel
from verify.checking.request import Request
from verify.claims.quantities import Tail

_CANCELLATION = 1e-5
"""A lower cut below this share of the centre has too few correct digits for importance sampling.

The subtraction centre - radius has cancelled them, so the draws beyond the cut are only counted. This guards against
false alarms. No computed value depends on it.
"""


def simulate_tail(models: Sequence[SampleModel], tail: Tail, request: Request, alpha: float) -> list[Estimate | None]:
    """Simulate the tail at points (models in floats) that share the law, n and k. None marks a point with no cuts.

    The estimator must be X_(k) itself, and not one that interpolates. `sides.simulate_under_law` sees to that.
    """
    first = models[0]
    centre = float(tail.centre(first))
    cuts_by_point = [_cuts(tail, centre, float(arb(model.value(tail.radius)))) for model in models]
    draws = shared_draws(first.law.name, first.n, first.k, request.trials or 0, request.seed)
    usable_cuts = [cuts for cuts in cuts_by_point if cuts is not None]
    estimates = iter(simulate_tails(first.law, draws, usable_cuts, alpha, request.sampler))
    return [None if cuts is None else next(estimates) for cuts in cuts_by_point]


def _cuts(tail: Tail, centre: float, radius: float) -> Cuts | None:
    """Return the cuts of the tail's event, or None if floats have no value for its centre or its radius."""
    if not math.isfinite(centre) or math.isnan(radius):
        return None
    # `tail.sides` has -1 if a deviation below the centre counts, and 1 if one above it does.
    below = centre - radius if -1 in tail.sides else -math.inf
    above = centre + radius if 1 in tail.sides else math.inf
    return Cuts(below, above, sharp=abs(below) >= _CANCELLATION * centre)
