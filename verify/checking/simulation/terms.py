"""Simulating any formula in P, E, Var, `mean` and `sd`, for a claim about one law.

`mean` and `sd` are those of one draw, and a *model* gives each term its value at one point. Each random term is
simulated by itself, with an equal share of the probability `alpha` of missing. A probability gets a Clopper-Pearson
interval, and a mean gets Catoni's, which needs only a bound on the variance. Interval arithmetic then takes those
intervals through the formula around the terms. By the union bound, the result misses with probability at most `alpha`.
That needs no independence between the terms, which may share their draws. The trials of one term are independent.

The variances and the other constants come from floats, so such an interval is marked as approximate. The tolerances
here guard against false alarms, and no computed value depends on them.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import sympy as sp
from flint import arb

from bounds.balls import log_size
from bounds.errors import NotShown, UndefinedTerm
from bounds.formulas.arithmetic.intervals import RANGES, Range, around, between
from bounds.formulas.program import evaluate
from bounds.order import means
from bounds.order.floats.resolution import is_resolved_by_doubles
from bounds.order.integrand import costs, events
from bounds.order.integrand.formula import Formula, u
from bounds.runtime.work import OutOfWork, uncounted
from simulations.order.any_formula import simulate_mean, simulate_probability
from simulations.order.draws import Draws
from simulations.order.estimate import Estimate
from simulations.order.tails import Cuts, shared_draws, simulate_tails
from verify.checking.models.samples import SampleModel
from verify.checking.request import Request
from verify.claims import terms
from verify.claims.quantities import Quantity

_RANDOM_TERMS = (terms.P, terms.E, terms.Var, terms.LawMean, terms.LawDeviation)

_FEWEST_HITS = 30
"""An event that fewer draws hit is estimated by importance sampling, if it is a tail."""

_COUNTED_TRIALS = 10_000
"""At most this many trials, the default, are charged to the limit of work. Any more were asked for by the user."""

_RELATIVE_ERROR = 1e-7
"""The relative error allowed to a value from floats."""

_ERROR_IN_SPREADS = 1e-14
"""The absolute error allowed to a value from floats, in rough standard deviations of the order statistic."""

_VARIANCE_MARGIN = 1.1
_ERROR_OF_MEAN = 1e-6
"""A variance from floats is raised by the first factor, and by the square of this share of the mean."""

_ROUNDING_OF_CUT = 1e-15
_SHARP_CUT = 1e-9
"""A *cut* is the threshold of a tail event. It is *sharp* enough for importance sampling if its error is small.

That error, with a relative `_ROUNDING_OF_CUT` added, must be below this share of the order statistic's spread, and of
the cut's distance to each end of the support.
"""

_LARGEST_FLOAT_EXPONENT = 600
_LARGEST_LOG_SCALE = 1e15
"""An estimate whose logarithm has a size between these is given in units of its own size."""


class _TermEstimate(NamedTuple):
    value: arb
    interval: Range


def simulate_formula(model: SampleModel, side: sp.Expr, request: Request, alpha: float) -> Estimate | None:
    """Simulate a side that is written in plain terms, with a model in floats.

    Returns None if the side has no random term, if one of them cannot be simulated, or if the work runs out.
    """
    outer_formula, terms_by_name = _with_terms_named(side)
    random_count = sum(isinstance(term, _RANDOM_TERMS) for term in terms_by_name.values())
    if not random_count:
        return None
    try:
        if isinstance(side, terms.P):
            return _simulate_probability(model, side, request, alpha)
        attempts = {
            name: _estimate_term(model, term, request, alpha / random_count) for name, term in terms_by_name.items()
        }
    except (UndefinedTerm, OutOfWork):
        return None
    estimates = {name: estimate for name, estimate in attempts.items() if estimate is not None}
    if len(estimates) < len(attempts):
        return None

    value = arb(evaluate(outer_formula, lambda name: estimates[name].value))
    low, high = evaluate(outer_formula, lambda name: estimates[name].interval, RANGES)
    return _as_estimate(value, low, high, request.trials or 0) if value.is_finite() else None


def _with_terms_named(side: sp.Expr) -> tuple[sp.Expr, dict[str, sp.Expr]]:
    """Return the side with a new symbol for each outermost term or symbol, and what each new name stands for."""
    symbol_of: dict[sp.Expr, sp.Symbol] = {}

    def renamed(node: sp.Expr) -> sp.Expr:
        if node.is_Symbol or isinstance(node, Quantity):
            return symbol_of.setdefault(node, sp.Symbol(f"term{len(symbol_of)}"))
        return node.func(*map(renamed, node.args), evaluate=False) if node.args else node

    outer_formula = renamed(side)
    return outer_formula, {symbol.name: node for node, symbol in symbol_of.items()}


def _as_estimate(value: arb, low: arb, high: arb, trials: int) -> Estimate:
    """Turn a value and the ends of its interval into floats, in units of exp(log_scale) if they are out of range."""
    log_of_value = log_size(value)
    log_scale = log_of_value if _LARGEST_FLOAT_EXPONENT < abs(log_of_value) < _LARGEST_LOG_SCALE else 0.0

    def scaled(number: arb) -> float:
        return float(number / arb(log_scale).exp() if number.is_finite() else number)

    return Estimate("terms", trials, trials, scaled(value), scaled(low), scaled(high), log_scale)


def _estimate_term(model: SampleModel, term: sp.Expr, request: Request, alpha: float) -> _TermEstimate | None:
    """Simulate a random term, or compute any other in floats. Returns None if that cannot be done."""
    if isinstance(term, terms.P):
        estimate = _simulate_probability(model, term, request, alpha)
        if estimate is None:
            return None
        scale = arb(estimate.log_scale).exp()
        return _TermEstimate(scale * estimate.estimate, between(scale * estimate.low, scale * estimate.high))
    if isinstance(term, _RANDOM_TERMS):
        return _simulate_moment(model, term, request, alpha)
    value = arb(model.value(term))
    if not value.is_finite():
        return None
    widened = value * arb(1, _RELATIVE_ERROR) + arb(0, _ERROR_IN_SPREADS * float(model.spread))
    return _TermEstimate(value.mid(), around(widened))


def _simulate_moment(model: SampleModel, term: sp.Expr, request: Request, alpha: float) -> _TermEstimate | None:
    """Simulate an E, a Var, or the law's `mean` or `sd`. Returns None if floats show no finite variance for it."""
    if isinstance(term, terms.Functional):
        n = model.n
        # The body as a function of the order statistic of this rank, and of the next smaller one if it `is_pair`.
        rank, formula = model.formula(term.body)
    else:  # a moment of the law is that of one draw, u
        n, rank, formula = 1, 1, Formula(u)

    def mean_in_floats(integrand: Formula) -> arb:
        return means.mean(model.law, n, rank, integrand, False)

    if isinstance(term, terms.Var | terms.LawDeviation):  # the mean of the squared deviation
        formula = means.squared_distance_from(formula, mean_in_floats(formula).mid())
    centre = mean_in_floats(formula)
    # The mean square about any point is at least the variance, so an error in `centre` is on the safe side.
    variance = mean_in_floats(means.squared_distance_from(formula, centre.mid()))
    if not (variance.is_finite() and _has_sharp_constants(formula)):
        return None
    # The last summand keeps the bound positive for a formula that is always 0.
    variance_bound = (
        _VARIANCE_MARGIN * variance.abs_upper() + (_ERROR_OF_MEAN * centre.abs_upper()) ** 2 + arb(2) ** -2000
    )

    draws = _draws_for(formula, model, n, rank, request)
    with _counted_as_one_simulation(model, formula, request):
        simulated = simulate_mean(model.law, draws, formula, centre.mid(), variance_bound, alpha, request.sampler)
    if simulated is None:
        return None
    mean, interval = simulated
    if term == terms.sd:
        return _TermEstimate(abs(mean).sqrt(), RANGES["sqrt"](interval))
    return _TermEstimate(mean, interval)


def _simulate_probability(model: SampleModel, term: terms.P, request: Request, alpha: float) -> Estimate | None:
    """Count the draws on which the event happens. If they are few and it is a tail, try importance sampling.

    Returns None if floats cannot tell the draws apart, or cannot tell on which of them the event happens.
    """
    rank, event = model.formula(term.event)
    if not (_has_sharp_constants(event) and is_resolved_by_doubles(model.law, model.n, rank)):
        return None
    draws = _draws_for(event, model, model.n, rank, request)
    with _counted_as_one_simulation(model, event, request):
        # The other half of alpha is for the second try, below. The draws decide which of the two intervals is returned,
        # so both must hold at once.
        counted = simulate_probability(model.law, draws, event, alpha / 2, request.sampler)

    is_rare = counted is not None and counted.hits < _FEWEST_HITS
    if is_rare and request.sampler == "auto" and (cuts := _as_cuts(model, event)):
        (of_tails,) = simulate_tails(model.law, draws, [cuts], alpha / 2)
        used_importance_sampling = of_tails.approximate
        if used_importance_sampling:
            return of_tails
    return counted


def _as_cuts(model: SampleModel, event: Formula) -> Cuts | None:
    """Return the event as "the draw is below one cut or above another". None unless it is so, with sharp cuts."""
    if event.is_pair:
        return None
    try:
        intervals = events.intervals(model.pointwise, event)
    except NotShown:
        return None
    cuts: dict[str, arb] = {}
    for low, high, happens in intervals:  # an end of None is an end of the support
        # `happens` is None if the event may or may not happen on the interval. Where it surely does not, none is
        # listed.
        is_tail = (low is None) != (high is None)
        if happens is None or not is_tail:
            return None
        if low is None:
            cuts["below"] = arb(high)
        else:
            cuts["above"] = arb(low)
    if not cuts or not all(_is_sharp_cut(model, cut) for cut in cuts.values()):
        return None
    return Cuts(float(cuts.get("below", -math.inf)), float(cuts.get("above", math.inf)))


def _is_sharp_cut(model: SampleModel, cut: arb) -> bool:
    room = min(float(model.spread), *(abs(float(cut) - end) for end in model.law.ends))
    return float(cut.rad()) + _ROUNDING_OF_CUT * abs(float(cut)) < _SHARP_CUT * room


def _has_sharp_constants(formula: Formula) -> bool:
    """Whether floats know the formula's constants well enough to hold the draws against them."""
    constants = map(arb, formula.constants)
    return all(constant.rad() <= _RELATIVE_ERROR * max(abs(constant.mid()), 1) for constant in constants)


def _draws_for(formula: Formula, model: SampleModel, n: int, rank: int, request: Request) -> Draws:
    """Return the draws of the smallest order statistic in the formula: the next rank, if it has two neighbours."""
    drawn_rank = rank + 1 if formula.is_pair else rank
    return shared_draws(model.law.name, n, drawn_rank, request.trials or 0, request.seed)


@contextmanager
def _counted_as_one_simulation(model: SampleModel, formula: Formula, request: Request) -> Iterator[None]:
    """Count the work of a simulation in advance, and none of the steps inside the `with` block."""
    trials = min(request.trials or 0, _COUNTED_TRIALS)
    costs.for_quantiles(model.law, 2 * trials if formula.is_pair else trials)
    costs.for_array(formula.expr, trials)
    with uncounted():
        yield
