"""The entry to the float methods for any formula, which are in `bounds.order.floats.general`.

A result is a ball (a midpoint and a radius) whose radius only estimates its error, or NaN if no value was found. A
formula or an event is about one order statistic X_(rank), the rank-th largest of n draws, or about the neighbours
X_(rank) and X_(rank+1). This file only dispatches. Whether doubles lie close enough together to integrate over X_(rank)
is not checked here: that is `resolution.is_resolved_by_doubles`, for the caller to ask.
"""

from flint import arb

from bounds.laws.law import Law
from bounds.order.floats.general import boxes, events, pair_mean, single_mean
from bounds.order.floats.law_values import float_pointwise
from bounds.order.integrand.formula import Formula
from bounds.order.integrand.pointwise import Limits


def estimate_mean(law: Law, n: int, rank: int, formula: Formula) -> arb:
    """Estimate the mean of a formula by quadrature. It may be infinite. Raises `UndefinedTerm` for ∞ − ∞."""
    if formula.is_pair:
        return pair_mean.mean(float_pointwise(law), n, rank, formula)
    return single_mean.mean(float_pointwise(law), n, rank, formula)


def estimate_mean_between(law: Law, n: int, rank: int, formula: Formula, between: Limits) -> arb:
    """Estimate the part of the mean that comes from X_(rank) between two limits. The formula's size must be <= 1."""
    return single_mean.mean(float_pointwise(law), n, rank, formula, between)


def estimate_probability(law: Law, n: int, rank: int, event: Formula) -> arb:
    """Estimate the probability of an event whose boundaries could not be solved for."""
    if not event.is_pair:
        return events.probability(law, n, rank, event)
    if event.is_guide:  # a search needs speed, and can afford to miss a small region
        return pair_mean.quick_probability(float_pointwise(law), n, rank, event)
    return boxes.enclosure(law, n, rank, event)
