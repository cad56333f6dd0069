"""Simulated means and probabilities of any formula: the witness for `bounds.order.means`."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from flint import arb

from bounds.formulas.arithmetic.intervals import Range, between
from bounds.formulas.arithmetic.running_error import EPSILON, Rounded
from bounds.laws.law import Floats, Law
from bounds.order.floats.draws import Batch, point, truth_of, values_of
from bounds.order.integrand.formula import Formula
from simulations.intervals import clopper_pearson
from simulations.order.tails import Draws, Estimate, batches, check_sampler

__all__ = ["Batch", "simulate_chance", "simulate_mean"]

_KEPT = 1 << 14


def _drawn(law: Law, draws: Draws, pair: bool, sampler: str) -> Iterator[Batch]:
    """`draws` are those of u. By Rényi, H(v) is H(u) plus an independent exponential over v's rank."""
    n, k = draws.n, draws.k
    check_sampler(sampler, n, draws.trials)
    if sampler == "sort":
        rng = draws.streams("sort")
        for size in batches(draws.trials, max(1, _KEPT // n)):
            ordered = law.quantile(np.sort(rng.random((size, n)), axis=1)[:, n - k : n - k + 1 + pair])
            yield Batch(_named(law, *ordered.T), {})
        return
    for y, steps in zip(draws.statistics(), draws.exponentials(), strict=True):
        levels = [y, y + steps / (k - 1)] if pair else [y]
        known = {name: Rounded(level, EPSILON * level) for name, level in zip("uv", levels, strict=False)}
        yield Batch(_named(law, *map(law.r_transform, levels)), known)


def _named(law: Law, lower: Floats, upper: Floats | None = None) -> dict[str, Rounded]:
    u = point(law, lower)
    if upper is None:
        return {"u": u}
    v = point(law, upper)
    return {"u": u, "v": v, "s": Rounded(upper - lower, u.error + v.error)}


@lru_cache(maxsize=8)
def _kept(law: Law, draws: Draws, pair: bool, sampler: str) -> list[Batch]:
    return list(_drawn(law, draws, pair, sampler))


def _batches(law: Law, draws: Draws, formula: Formula, sampler: str) -> Iterator[Batch]:
    return iter((_kept if draws.trials <= _KEPT else _drawn)(law, draws, formula.is_pair, sampler))


def _is_apart(law: Law, batch: Batch) -> bool:
    """False where doubles have put a draw on an end, or two draws in one place."""
    lower, upper = batch.values["u"].factor, batch.values.get("v", batch.values["u"]).factor
    is_inside = law.ends[0] < lower.min() and upper.max() < law.ends[1]
    return bool(is_inside and ("s" not in batch.values or np.all(upper > lower)))


def simulate_chance(law: Law, draws: Draws, event: Formula, alpha: float, sampler: str = "auto") -> Estimate | None:
    """Count the draws on which the event happens.

    A draw at which rounding decides a comparison is a miss for the interval's lower end, and a hit for its upper end.
    There is no estimate if such draws are common, as they are where two sides tie on a whole stretch.
    """
    hits = possible_hits = 0
    for batch in _batches(law, draws, event, sampler):
        if not _is_apart(law, batch):
            return None
        size = len(batch.values["u"].factor)
        sure, possible = truth_of(law, event, batch)
        hits += int(np.count_nonzero(np.broadcast_to(sure, size)))
        possible_hits += int(np.count_nonzero(np.broadcast_to(possible, size)))
    method, trials = "sort" if sampler == "sort" else "beta", draws.trials
    if possible_hits - hits > math.sqrt(possible_hits):
        return None
    low, high = clopper_pearson(hits, trials, alpha)[0], clopper_pearson(possible_hits, trials, alpha)[1]
    return Estimate(method, trials, hits, hits / trials, low, high)


def simulate_mean(
    law: Law, draws: Draws, formula: Formula, centre: arb, square: arb, alpha: float, sampler: str = "auto"
) -> tuple[arb, Range] | None:
    """An estimate and an interval that misses with chance `alpha`, if E(formula - centre)² is at most `square`.

    It is Catoni's: exp of ψ(d) = ±log(1 + |d| + d²/2) is at most 1 + d + d²/2, so heavy tails do no harm.
    """
    unit, trials = square.sqrt().upper(), draws.trials
    step = math.sqrt(2 * math.log(2 / alpha) / trials)
    log_unit, offset = float(unit.log()), float(centre / unit)
    total = blur = 0.0
    for batch in _batches(law, draws, formula, sampler):
        if not _is_apart(law, batch):
            return None
        factor, error, power, _ = np.broadcast_arrays(*values_of(law, formula, batch), batch.values["u"].factor)
        with np.errstate(all="ignore"):
            size = np.sign(factor) * np.exp(np.log(np.abs(factor)) + power - log_unit)
            moves = step * (size - offset)
            total += float(np.sum(np.sign(moves) * np.log1p(np.abs(moves) + moves * moves / 2)))
            blur += float(np.sum(np.exp(np.log(error) + power - log_unit))) / trials
    if not (math.isfinite(total) and blur <= step):
        return None
    estimate, radius = centre + unit * (total / (step * trials)), unit * (step + blur)
    return estimate, between(estimate - radius, estimate + radius)
