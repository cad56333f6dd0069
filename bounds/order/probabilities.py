"""The chance of any event in one order statistic or in two neighbours.

This picks among the methods of `bounds.order.general`. `rank` is that of v if an event has two draws, and else of u.
"""

from functools import lru_cache

import sympy as sp
from flint import arb, ctx, fmpq

from bounds.balls import Real, up_to
from bounds.errors import UndefinedTerm
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.laws import Law
from bounds.order.certified.general import boxes, poles, single_mean
from bounds.order.certified.general.support import Support, support_of
from bounds.order.floats import any_formula
from bounds.order.integrand import costs, events
from bounds.order.integrand.formula import Formula, h, u, v
from bounds.order.integrand.pointwise import Pointwise
from bounds.order.integrand.reduction import simplest
from bounds.order.integrand.ties import may_be_flat
from bounds.runtime.work import remembered

_ONE = fmpq(1)


def pointwise(law: Law, certified: bool) -> Pointwise:
    """The law's functions: in balls if `certified` and the law allows it, else in floats."""
    return support_of(law) if certified and law.certifiable else any_formula.rough(law)


def chance(law: Law, n: int, rank: int, event: Formula, certified: bool) -> arb:
    """An event is made of comparisons with 0."""
    term = law, n, rank, event, certified
    if not all(arb(constant).is_finite() for constant in event.constants):  # such a ball cannot be a key
        return _computed_chance(*term)
    return remembered(("chance", *term, ctx.prec), lambda: _computed_chance(*term))


def _computed_chance(law: Law, n: int, rank: int, event: Formula, certified: bool) -> arb:
    costs.for_term()
    if not is_defined(law, n, rank, event, certified):
        return arb.nan()
    law, n, rank, event = simplest(law, n, rank, event)
    if not isinstance(event.expr, sp.And | sp.Or | sp.Rel):
        return arb(int(bool(event.expr)))
    view, lower = pointwise(law, certified), rank + event.is_pair
    if not all(arb(constant).is_finite() for constant in event.constants):
        return arb.nan()
    if not isinstance(view, Support) and not any_formula.resolved(law, n, lower):
        return arb.nan()
    try:
        stretches = _solved(view, event)
    except NotShown:
        return _unsolved(view, n, rank, event)
    total, partly = arb(0), []
    for low, high, found in stretches:
        for band in found if isinstance(found, list) else [(None, None)]:
            if band == (None, None):
                part = view.between(n, lower, low, high)
                total += up_to(part) if found is None else part
            else:
                partly.append((events.given_lower(band, rank), (low, high)))
    for formula, limits in partly:
        if isinstance(view, Support):
            total += single_mean.mean(view, n, lower, formula, limits, total)
        else:
            total += any_formula.mean(any_formula.rough(law), n, lower, formula, limits)
    return total


def is_defined(law: Law, n: int, rank: int, formula: Formula, certified: bool) -> bool:
    """False if the hazard may be taken past the end of the support.

    Raises `UndefinedTerm` if it is, or if a divisor is 0 on a whole stretch, as floor(u) is.
    """
    if not may_be_flat(formula.expr):
        return True
    view = pointwise(law, certified)

    def happens(event: Formula) -> Real:
        is_about_lower = formula.is_pair and not event.is_pair
        return possible(law, n, rank + is_about_lower, event, certified)

    for divisor in filter(may_be_flat, poles.divisors(view, formula)):
        if happens(formula.of(sp.Eq(divisor, 0, evaluate=False))) == 1:
            raise UndefinedTerm("a divisor is 0 with a positive chance")
    if view.last is None:
        return True
    last = sp.Symbol(f"c{len(formula.constants)}", real=True)
    is_past_end = [
        happens(Formula(sp.Ge(place - last, 0, evaluate=False), (*formula.constants, view.last)))
        for place in _places_of_hazard(formula.expr)
    ]
    if any(answer == 1 for answer in is_past_end):
        raise UndefinedTerm("the hazard is taken past the end of the support")
    return all(answer == 0 for answer in is_past_end)


@lru_cache(maxsize=1024)
def _places_of_hazard(expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """The arguments of h, other than u and v."""
    return tuple(sp.ordered({node.args[0] for node in expr.atoms(h)} - {u, v}))


def _solved(view: Pointwise, event: Formula) -> list[events.Stretch]:
    return events.with_mass(view, (events.bands if event.is_pair else events.intervals)(view, event))


def _unsolved(view: Pointwise, n: int, rank: int, event: Formula) -> arb:
    if isinstance(view, Support):
        return (boxes.mean_of_pair if event.is_pair else boxes.chance_of_one)(view, n, rank, event)
    if event.is_pair:
        return any_formula.mean_of_pair(any_formula.rough(view.law), n, rank, event)
    return any_formula.chance_on_grid(any_formula.rough(view.law), n, rank, event)


def possible(law: Law, n: int, rank: int, event: Formula, certified: bool) -> Real:
    """0 if the event has no chance, 1 if it has some, and NaN if neither was shown."""
    law, n, rank, event = simplest(law, n, rank, event)
    view = pointwise(law, certified)
    if isinstance(event.expr, sp.And | sp.Or | sp.Rel):
        try:
            stretches = _solved(view, event)
        except NotShown:
            if boxes.is_impossible(view, event):
                return fmpq(0)
        else:
            is_met = any(stretch.found and view.has_mass(stretch.low, stretch.high) for stretch in stretches)
            may_lie_in_gap = event.is_pair and bool(view.gaps)
            if not stretches or (is_met and not may_lie_in_gap):
                return fmpq(bool(stretches))
    found = chance(law, n, rank, event, certified)
    return fmpq(0) if found.is_zero() else _ONE if found > 0 else arb.nan()
