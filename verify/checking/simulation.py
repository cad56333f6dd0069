"""Simulating a side of a claim. What draws are compared with comes from floats, so no ball integral is shared."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import sympy as sp
from flint import arb

from bounds.balls import log_size
from bounds.errors import UndefinedTerm
from bounds.formulas.arithmetic.intervals import RANGES, Range, around, between
from bounds.formulas.program import evaluate
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.order import means as methods
from bounds.order.floats import any_formula
from bounds.order.integrand import costs, events
from bounds.order.integrand.formula import Formula, u
from bounds.runtime.work import OutOfWork, uncounted
from simulations.order.any_formula import simulate_chance, simulate_mean
from simulations.order.tails import Cuts, Draws, Estimate, shared_draws, simulate_tails
from verify.checking.models.samples import SampleModel
from verify.checking.request import Request
from verify.claims import terms
from verify.claims.definitions import in_general
from verify.claims.quantities import Quantity, Tail

_SIMULATED = (terms.P, terms.E, terms.Var, terms.LawMean, terms.LawDeviation)
_FEWEST_HITS = 30
_COUNTED_TRIALS = 10_000


def witnesses(models: Sequence[SampleModel], side: sp.Expr, request: Request, alpha: float) -> list[Estimate | None]:
    """For models of one shape, an interval for the side that misses with chance at most `alpha`.

    There is none if the limit of work is reached.
    """
    models = [replace(model, rough=True) for model in models]
    if isinstance(side, Tail) and models[0].takes_shortcuts:
        with uncounted():
            return _of_tails(models, side, request, alpha)
    return [_of_side(model, in_general(side), request, alpha) for model in models]


def _draws(model: SampleModel, n: int, k: int, request: Request) -> Draws:
    return shared_draws(model.law.name, n, k, request.trials or 0, request.seed)


@contextmanager
def _drawing(model: SampleModel, formula: Formula, request: Request) -> Iterator[None]:
    """A scope for one simulation. It counts as no more than the default trials, as the user asked for any others."""
    trials = min(request.trials or 0, _COUNTED_TRIALS)
    costs.for_quantiles(model.law, trials * (1 + formula.is_pair))
    costs.for_array(formula.expr, trials)
    with uncounted():
        yield


def _of_tails(models: Sequence[SampleModel], tail: Tail, request: Request, alpha: float) -> list[Estimate | None]:
    first, centre = models[0], float(tail.centre(models[0]))
    cuts = [_cuts(tail, centre, float(arb(model.value(tail.args[0])))) for model in models]
    draws = _draws(first, first.n, first.k, request)
    found = iter(simulate_tails(first.law, draws, list(filter(None, cuts)), alpha, request.sampler))
    return [cut and next(found) for cut in cuts]


def _cuts(tail: Tail, centre: float, radius: float) -> Cuts | None:
    if not math.isfinite(centre) or math.isnan(radius):
        return None
    below = centre - radius if -1 in tail.sides else -math.inf
    # A cut that cancels to almost nothing has no right digits for a rare-event estimate to use.
    return Cuts(below, centre + radius if 1 in tail.sides else math.inf, sharp=abs(below) >= 1e-5 * centre)


def _of_side(model: SampleModel, side: sp.Expr, request: Request, alpha: float) -> Estimate | None:
    """Each term is simulated, and their intervals go through the formula around them."""
    shape, leaves = _outline(side)
    random = [leaf for leaf in leaves.values() if isinstance(leaf, _SIMULATED)]
    try:
        if isinstance(side, terms.P):
            return _of_event(model, side, request, alpha)
        found = {name: _of_leaf(model, leaf, request, alpha / len(random)) for name, leaf in leaves.items() if random}
    except (UndefinedTerm, OutOfWork):
        return None
    known = {name: each for name, each in found.items() if each is not None}
    if not random or len(known) < len(leaves):
        return None
    estimate, (low, high) = (
        arb(evaluate(shape, lambda name: known[name][0])),
        evaluate(shape, lambda name: known[name][1], RANGES),
    )
    log_scale = size if 600 < abs(size := log_size(estimate)) < 1e15 else 0.0
    value, least, most = (
        float(end / arb(log_scale).exp() if end.is_finite() else end) for end in (estimate, low, high)
    )
    trials = request.trials or 0
    return Estimate("terms", trials, trials, value, least, most, log_scale) if estimate.is_finite() else None


def _outline(side: sp.Expr) -> tuple[sp.Expr, dict[str, sp.Expr]]:
    """The side with a name for each outermost term or symbol."""
    names: dict[sp.Expr, sp.Symbol] = {}

    def outline(node: sp.Expr) -> sp.Expr:
        if node.is_Symbol or isinstance(node, Quantity):
            return names.setdefault(node, sp.Symbol(f"term{len(names)}"))
        return node.func(*map(outline, node.args), evaluate=False) if node.args else node

    return outline(side), {name.name: node for node, name in names.items()}


def _of_leaf(model: SampleModel, leaf: sp.Expr, request: Request, alpha: float) -> tuple[arb, Range] | None:
    if isinstance(leaf, terms.P):
        if (found := _of_event(model, leaf, request, alpha)) is None:
            return None
        scale = arb(found.log_scale).exp()
        return scale * found.estimate, between(scale * found.low, scale * found.high)
    if not isinstance(leaf, _SIMULATED):
        value = arb(model.value(leaf))
        return (
            (value.mid(), around(value * arb(1, 1e-7) + arb(0, 1e-14 * float(model.spread))))
            if value.is_finite()
            else None
        )
    n, (rank, formula) = (model.n, model.formula(leaf.args[0])) if leaf.args else (1, (1, Formula(u)))
    if isinstance(leaf, terms.Var | terms.LawDeviation):
        formula = methods.squared(formula, methods.mean(model.law, n, rank, formula, False).mid())
    centre = methods.mean(model.law, n, rank, formula, False)
    square = methods.mean(model.law, n, rank, methods.squared(formula, centre.mid()), False)
    if not (square.is_finite() and _is_sharp(formula)):
        return None
    square = 1.1 * square.abs_upper() + (1e-6 * centre.abs_upper()) ** 2 + arb(2) ** -2000
    draws = _draws(model, n, rank + formula.is_pair, request)
    with _drawing(model, formula, request):
        mean = simulate_mean(model.law, draws, formula, centre.mid(), square, alpha, request.sampler)
    return (abs(mean[0]).sqrt(), RANGES["sqrt"](mean[1])) if mean and leaf == terms.sd else mean


def _is_sharp(formula: Formula) -> bool:
    """Whether floats know its constants well enough to hold the draws against them."""
    return all(arb(c).rad() <= 1e-7 * max(abs(arb(c).mid()), 1) for c in formula.constants)


def _of_event(model: SampleModel, term: terms.P, request: Request, alpha: float) -> Estimate | None:
    """The event is tried on each draw as it stands. Only one that is too rare for that is solved first."""
    rank, event = model.formula(term.args[0])
    if not (_is_sharp(event) and any_formula.resolved(model.law, model.n, rank)):
        return None
    draws = _draws(model, model.n, rank + event.is_pair, request)
    with _drawing(model, event, request):
        counted = simulate_chance(model.law, draws, event, alpha / 2, request.sampler)
    if counted and counted.hits < _FEWEST_HITS and request.sampler == "auto" and (cuts := _tails_of(model, event)):
        (found,) = simulate_tails(model.law, draws, [cuts], alpha / 2)
        return found if found.approximate else counted
    return counted


def _tails_of(model: SampleModel, event: Formula) -> Cuts | None:
    """The event as cuts, if it is one tail or both, and each cut is sharp beside its distance from an end."""
    try:
        stretches = [] if event.is_pair else events.intervals(model.pointwise, event)
    except NotShown:
        return None
    if not stretches or any(found is None or (low is None) == (high is None) for low, high, found in stretches):
        return None
    cuts = {low is None: arb(high if low is None else low) for low, high, _ in stretches}
    for cut in cuts.values():
        room = min(float(model.spread), *(abs(float(cut) - end) for end in model.law.ends))
        if not float(cut.rad()) + 1e-15 * abs(float(cut)) < 1e-9 * room:
            return None
    return Cuts(float(cuts.get(True, -math.inf)), float(cuts.get(False, math.inf)))
