"""The simulated mean of any formula, or probability of any event, in one order statistic or two neighbours.

A `Formula` is written in u = X_(k), the k-th largest of n draws, and for a pair also in v = X_(k-1) and the spacing
s = v - u. It is evaluated on random draws, with a running bound on its rounding error, which widens the interval.

These estimates check the integrals of `bounds.order.means`, and so must stay independent of them. The exception is that
`simulate_mean` is given a centre and a second moment about it, on which the width of its interval rests.
"""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from flint import arb

from bounds.formulas.arithmetic.intervals import Range, between
from bounds.formulas.arithmetic.running_error import EPSILON, Rounded
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.draws import Batch, rounded_points, truth_of, values_of
from bounds.order.integrand.formula import Formula
from simulations.intervals import clopper_pearson
from simulations.order.draws import BATCH_SIZE, Draws, check_sampler, sorting_batch_sizes
from simulations.order.estimate import Estimate


def simulate_probability(
    law: Law, draws: Draws, event: Formula, alpha: float, sampler: str = "auto"
) -> Estimate | None:
    """Estimate the probability of an event by counting, with an interval that misses with probability at most `alpha`.

    A draw at which rounding decides a comparison is a miss for the interval's lower end, and a hit for its upper end.
    None means that such draws are common, as where two sides tie on a whole interval, or that floats are too coarse for
    the law.
    """
    sure_hits = possible_hits = 0
    for batch in _batches(law, draws, event, sampler):
        if not _is_resolved(law, batch):
            return None
        size = len(batch.values["u"].factor)
        is_sure, is_possible = truth_of(law, event, batch)
        sure_hits += int(np.count_nonzero(np.broadcast_to(is_sure, size)))
        possible_hits += int(np.count_nonzero(np.broadcast_to(is_possible, size)))

    sampling_noise = math.sqrt(possible_hits)
    if possible_hits - sure_hits > sampling_noise:
        return None
    low, _ = clopper_pearson(sure_hits, draws.trials, alpha)
    _, high = clopper_pearson(possible_hits, draws.trials, alpha)
    method = "sort" if sampler == "sort" else "beta"
    return Estimate(method, draws.trials, sure_hits, sure_hits / draws.trials, low, high)


def simulate_mean(
    law: Law, draws: Draws, formula: Formula, centre: arb, square: arb, alpha: float, sampler: str = "auto"
) -> tuple[arb, Range] | None:
    """Estimate the formula's mean, given that E(formula - centre)² is at most `square`.

    It returns the estimate, and an interval that misses with probability at most `alpha`. None means that rounding
    errors would outweigh the sampling error, or that floats are too coarse for the law.

    The method is Catoni's, which heavy tails do not harm. Let D = (formula - centre)/√square, and let ψ be the odd
    function with ψ(d) = log(1 + d + d²/2) for d >= 0. Then exp ψ(d) <= 1 + d + d²/2 for every d. By Chernoff's bound,
    the average of ψ(λ·D)/λ over N trials is within λ/2 + log(2/alpha)/(λ·N) of E D. The best λ makes that equal to λ.
    """
    unit = square.sqrt().upper()  # `square` is a ball (an interval), so its upper end is taken
    trials = draws.trials
    radius_in_units = math.sqrt(2 * math.log(2 / alpha) / trials)  # λ
    log_unit = float(unit.log())
    centre_in_units = float(centre / unit)
    total_influence = 0.0
    rounding_in_units = 0.0  # ψ has a slope of at most 1, so the mean rounding error bounds its effect on the estimate
    for batch in _batches(law, draws, formula, sampler):
        if not _is_resolved(law, batch):
            return None
        # Each value is (factor ± error)·exp(power). A constant formula gives one number, so it is broadcast against u.
        factor, error, power, _ = np.broadcast_arrays(*values_of(law, formula, batch), batch.values["u"].factor)
        with np.errstate(all="ignore"):
            values_in_units = np.sign(factor) * np.exp(np.log(np.abs(factor)) + power - log_unit)
            total_influence += float(np.sum(_influence(radius_in_units * (values_in_units - centre_in_units))))
            rounding_in_units += float(np.sum(np.exp(np.log(error) + power - log_unit))) / trials

    rounding_is_small = rounding_in_units <= radius_in_units  # false for NaN too
    if not (math.isfinite(total_influence) and rounding_is_small):
        return None
    estimate = centre + unit * (total_influence / (radius_in_units * trials))
    radius = unit * (radius_in_units + rounding_in_units)
    return estimate, between(estimate - radius, estimate + radius)


def _influence(d: Floats) -> Floats:
    """Catoni's influence function ψ."""
    return np.sign(d) * np.log1p(np.abs(d) + d * d / 2)


def _batches(law: Law, draws: Draws, formula: Formula, sampler: str) -> Iterable[Batch]:
    """The draws of the formula's variables. If they are few, they are kept for other formulas."""
    if draws.trials <= BATCH_SIZE:
        return _kept_batches(law, draws, formula.is_pair, sampler)
    return _draw_batches(law, draws, formula.is_pair, sampler)


@lru_cache(maxsize=8)
def _kept_batches(law: Law, draws: Draws, is_pair: bool, sampler: str) -> list[Batch]:
    return list(_draw_batches(law, draws, is_pair, sampler))


def _draw_batches(law: Law, draws: Draws, is_pair: bool, sampler: str) -> Iterator[Batch]:
    check_sampler(sampler, draws.n, draws.trials)
    if sampler == "sort":
        return _draw_by_sorting(law, draws, is_pair)
    return _draw_by_cumulative_hazard(law, draws, is_pair)


def _draw_by_sorting(law: Law, draws: Draws, is_pair: bool) -> Iterator[Batch]:
    rng = draws.streams("sort")
    column_of_u = draws.n - draws.k
    width = 2 if is_pair else 1
    for size in sorting_batch_sizes(draws.n, draws.trials):
        uniforms = np.sort(rng.random((size, draws.n)), axis=1)
        statistics = law.quantile(uniforms[:, column_of_u : column_of_u + width])
        yield Batch(_variables(law, *statistics.T), {})


def _draw_by_cumulative_hazard(law: Law, draws: Draws, is_pair: bool) -> Iterator[Batch]:
    """Draw H(u), where H is the cumulative hazard, and invert it.

    By Rényi's representation, H(v) - H(u) is an independent standard exponential, divided by v's rank k - 1.
    `draws.statistics` gives H(u), the k-th largest of n standard exponentials. `draws.exponentials` has a random stream
    of its own, so the two are independent.
    """
    for H_of_u, exponentials in zip(draws.statistics(), draws.exponentials(), strict=True):
        hazards = {"u": H_of_u}
        if is_pair:
            hazards["v"] = H_of_u + exponentials / (draws.k - 1)
        variables = _variables(law, *map(law.r_transform, hazards.values()))
        yield Batch(variables, {name: Rounded(H, EPSILON * H) for name, H in hazards.items()})


def _variables(law: Law, lower: Floats, upper: Floats | None = None) -> dict[str, Rounded]:
    """The values of u, and for a pair those of v and s, with their rounding errors. Each value is in `factor`.

    The errors cover only the rounding of each draw to a double. If SciPy computes the law's quantiles, their own error
    is left out, so the intervals do not allow for it.
    """
    u = rounded_points(law, lower)
    if upper is None:
        return {"u": u}
    v = rounded_points(law, upper)
    return {"u": u, "v": v, "s": Rounded(upper - lower, u.error + v.error)}


def _is_resolved(law: Law, batch: Batch) -> bool:
    """Whether floats keep every draw off the ends of the support, and the two of each pair apart."""
    is_pair = "v" in batch.values
    lower = batch.values["u"].factor
    upper = batch.values["v"].factor if is_pair else lower
    support_start, support_end = law.ends
    if not (support_start < lower.min() and upper.max() < support_end):
        return False
    return not is_pair or bool(np.all(upper > lower))
