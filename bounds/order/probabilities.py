"""The probability of any event in one order statistic or in two neighbours, in balls or in floats.

An event is a `Formula` made of comparisons with 0. If it has one draw, that is u = X_(rank), the rank-th largest of n.
If it has two, they are v = X_(rank) and u = X_(rank+1).

This module chooses the method. It first tries to solve the event into intervals of u, and for two neighbours into bands
of v over each. An interval's probability is a difference of tails, and a band's is one integral over u. An event that
cannot be solved goes to interval arithmetic on a subdivision of the support, which is slower and gives fewer digits.

A result is a ball: a midpoint and a radius. Throughout, `certified` asks for a rigorous enclosure. Without it, or if
the law is not `certifiable` (given by formulas that balls can enclose), the radius is an estimate. An interval on which
the event's truth is not known adds anything from 0 to its whole probability.
"""

from functools import lru_cache

import sympy as sp
from flint import arb, ctx, fmpq

from bounds.balls import Real, up_to
from bounds.errors import NotShown, UndefinedTerm
from bounds.laws import Law
from bounds.order.certified.general import boxes, poles, single_mean
from bounds.order.certified.general.support import Support, support_of
from bounds.order.floats.any_formula import estimate_mean_between, estimate_probability
from bounds.order.floats.law_values import float_pointwise
from bounds.order.floats.resolution import is_resolved_by_doubles
from bounds.order.integrand import costs, events
from bounds.order.integrand.formula import Formula, h, u, v
from bounds.order.integrand.pointwise import Limits, Pointwise
from bounds.order.integrand.reduction import simplest_term
from bounds.order.integrand.ties import may_be_flat
from bounds.runtime.work import remembered

_EVERY_V = (None, None)
"""The band that puts no condition on v."""


def pointwise(law: Law, certified: bool) -> Pointwise:
    """Return the law's functions: in balls if `certified` and the law allows it, and else in floats."""
    return support_of(law) if certified and law.certifiable else float_pointwise(law)


def has_finite_constants(formula: Formula) -> bool:
    """Say whether every constant of a formula is a rational or a finite ball."""
    return all(arb(constant).is_finite() for constant in formula.constants)


def probability(law: Law, n: int, rank: int, event: Formula, certified: bool) -> arb:
    """Return the probability of an event, or NaN if it was not found. Raises `UndefinedTerm` as `is_defined` does."""
    if not has_finite_constants(event):  # such a ball cannot be part of a key
        return _probability(law, n, rank, event, certified)
    key = "chance", law, n, rank, event, certified, ctx.prec
    return remembered(key, lambda: _probability(law, n, rank, event, certified))


def _probability(law: Law, n: int, rank: int, event: Formula, certified: bool) -> arb:
    costs.for_term()
    if not is_defined(law, n, rank, event, certified):
        return arb.nan()
    # An equal probability, perhaps with fewer draws or under the uniform law.
    law, n, rank, event = simplest_term(law, n, rank, event)
    if not _has_comparison(event):  # it has simplified to true or to false
        return arb(1 if event.expr else 0)
    functions = pointwise(law, certified)
    if not has_finite_constants(event):
        return arb.nan()
    # A `Support` has the law's functions in balls. In floats, doubles must be able to resolve where the draw falls.
    if not isinstance(functions, Support) and not is_resolved_by_doubles(law, n, _rank_of_u(rank, event)):
        return arb.nan()
    try:
        intervals = _solve(functions, event)
    except NotShown:
        return _probability_on_cells(functions, n, rank, event)
    return _probability_of_solution(functions, n, rank, event, intervals)


def _has_comparison(event: Formula) -> bool:
    return isinstance(event.expr, sp.And | sp.Or | sp.Rel)


def _rank_of_u(rank: int, event: Formula) -> int:
    return rank + 1 if event.is_pair else rank


def _solve(functions: Pointwise, event: Formula) -> list[events.EventInterval]:
    """Return the intervals of u on which the event happens or may. Raises `NotShown` if it cannot be solved.

    Each comes with its solution: True, a list of the bands of v in which the event happens, or None if not known.
    """
    intervals = events.bands(functions, event) if event.is_pair else events.intervals(functions, event)
    return events.outside_gaps(functions, intervals)


def _probability_of_solution(
    functions: Pointwise, n: int, rank: int, event: Formula, intervals: list[events.EventInterval]
) -> arb:
    """Add up the intervals. The tails come first, so that each integral need only be accurate relative to their sum."""
    rank_of_u = _rank_of_u(rank, event)
    total = arb(0)
    to_integrate: list[tuple[Formula, Limits]] = []
    for low, high, solution in intervals:
        bands = solution if isinstance(solution, list) else [_EVERY_V]
        for band in bands:
            if band == _EVERY_V:
                mass = functions.between(n, rank_of_u, low, high)
                total += up_to(mass) if solution is None else mass
            else:
                # P(v in the band | u) is a formula in u. Its mean over the interval is the band's probability.
                to_integrate.append((events.probability_given_lower(band, rank), (low, high)))
    for probability_given_u, limits in to_integrate:
        if isinstance(functions, Support):
            total += single_mean.mean(functions, n, rank_of_u, probability_given_u, limits, total)
        else:
            total += estimate_mean_between(functions.law, n, rank_of_u, probability_given_u, limits)
    return total


def _probability_on_cells(functions: Pointwise, n: int, rank: int, event: Formula) -> arb:
    if not isinstance(functions, Support):
        return estimate_probability(functions.law, n, rank, event)
    if event.is_pair:
        return boxes.mean_of_pair(functions, n, rank, event)
    return boxes.probability_in_one_draw(functions, n, rank, event)


def has_positive_probability(law: Law, n: int, rank: int, event: Formula, certified: bool) -> Real:
    """Return 1 if the event has a positive probability, 0 if it has none, and NaN if neither was shown.

    The solution of the event usually says which. That also decides a probability too small to be told from 0.
    """
    law, n, rank, event = simplest_term(law, n, rank, event)
    functions = pointwise(law, certified)
    if _has_comparison(event):
        try:
            intervals = _solve(functions, event)
        except NotShown:
            if boxes.is_impossible(functions, event):
                return fmpq(0)
        else:
            # `_solve` leaves out only intervals on which the event is false or no draw falls, so an empty list means
            # probability 0. A true solution on an interval with mass means a positive probability. But `has_mass` looks
            # at u alone: a band of v could lie in a gap, an interval inside the support with no mass.
            happens_on_mass = any(solution and functions.has_mass(low, high) for low, high, solution in intervals)
            v_may_lie_in_gap = event.is_pair and bool(functions.gaps)
            if not intervals:
                return fmpq(0)
            if happens_on_mass and not v_may_lie_in_gap:
                return fmpq(1)
    enclosure = probability(law, n, rank, event, certified)
    if enclosure.is_zero():
        return fmpq(0)
    return fmpq(1) if enclosure > 0 else arb.nan()


def is_defined(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> bool:
    """Check for two ways in which a formula can have no value with a positive probability.

    One is a divisor that is 0 on a whole interval, as floor(u) is. The other is the hazard h taken past the end of the
    support. Raises `UndefinedTerm` if either is shown to happen. Returns False if the second could not be ruled out.
    """
    # `may_be_flat` is False if the formula has no function of the law, abs, min, max, floor or ceiling. It then has no
    # h, and its divisors, which have no such branches, are taken to be 0 only at single points.
    if not may_be_flat(formula.expr):
        return True
    functions = pointwise(law, certified)

    def is_possible(event: Formula) -> Real:
        # In a pair, u is X_(rank+1). An event that has lost v is read as one in a single draw, which needs that rank.
        is_about_u_alone = formula.is_pair and not event.is_pair
        return has_positive_probability(law, n, rank + 1 if is_about_u_alone else rank, event, certified)

    for divisor in filter(may_be_flat, poles.divisors(functions, formula)):
        if is_possible(formula.of(sp.Eq(divisor, 0, evaluate=False))) == 1:
            raise UndefinedTerm("a divisor is 0 with a positive chance")
    # `last` is the upper end of the support, or None if it has no end. A formula calls its constants c0, c1 and so on,
    # so the end joins them under the next name.
    if functions.last is None:
        return True

    end_of_support = sp.Symbol(f"c{len(formula.constants)}", real=True)
    constants = (*formula.constants, functions.last)
    is_past_end = [
        is_possible(Formula(sp.Ge(argument - end_of_support, 0, evaluate=False), constants))
        for argument in _other_arguments_of_hazard(formula.expr)
    ]
    if any(answer == 1 for answer in is_past_end):
        raise UndefinedTerm("the hazard is taken past the end of the support")
    return all(answer == 0 for answer in is_past_end)


@lru_cache(maxsize=1024)
def _other_arguments_of_hazard(expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """Return the arguments of the hazard h, except u and v: those two cannot lie past the end of the support."""
    return tuple(sp.ordered({argument for call in expr.atoms(h) for argument in call.args} - {u, v}))
