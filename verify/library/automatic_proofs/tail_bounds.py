"""Which lemmas might bound the probability of one tail by a given term, for the proof search.

The lemmas of `derivations/general/tails.py` nearly all have one form: if the event A implies that a statistic deviates
by at least the radius r, and r is large enough for the rate w, then P(A) ≤ exp(-w). Some also take a variance factor v,
and the tilt t of Chernoff's method. This file guesses those values from how the user's threshold and bound are written.

X(k) is the k-th largest of n draws, L is the least hazard rate, and Q is the true quantile. A wrong guess cannot make a
false proof, because the kernel (the proof checker) checks each premise. The order of the guesses decides which
derivation is shown.
"""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from bounds.symbols import L, b, gamma, k, n
from verify.library.automatic_proofs.events import Tail, size_and_rank
from verify.library.derivations.general import tails
from verify.library.derivations.general.sample import order_mean
from verify.proofs.formulas import Expression, Fn, Formula, Log, Power, formal, substituted, variables
from verify.proofs.tactics.writing import Citation, definition
from verify.proofs.theory.terms import E, Q, Spacing, Sum, Transform, i, position_of, sum_over
from verify.proofs.theory.theorem import Instance


class Candidate(NamedTuple):
    """An instance of a lemma that bounds the probability of an event, and what to cite to meet its premises."""

    instance: Instance
    support: tuple[Citation, ...] = ()


def candidates(tail: Tail, bound: sp.Expr) -> Iterator[Candidate]:
    """Yield the instances to try, in order, for showing that the probability of a tail is at most `bound`.

    The tail's event implies statistic ≥ threshold if its `sign` is 1, and statistic ≤ threshold if it is -1. Its
    `distance_from` a centre is sign·(threshold - centre).
    """
    if isinstance(tail.statistic, Spacing):
        rate = position_of(tail.statistic).rank * L * tail.threshold
        instance = tails.spacing_above(**_lemma_values(tail, rate, tail.threshold))
        yield Candidate(instance, (definition(tail.statistic),))
        return
    for rate in _rates(bound, tail.threshold):
        if tail.threshold.has(Transform):  # the inverse of the cumulative hazard, which is how the kernel writes Q
            for radius in _simpler_radii(tail.distance_from(Q)):
                yield from _about_the_quantile(tail, rate, radius)
        elif tail.is_about_the_mean:
            for radius in _simpler_radii(tail.distance_from(E(tail.statistic))):
                yield from _about_the_mean(tail, rate, radius)
        elif tail.sign > 0:
            yield from _above_a_point(tail, rate)
    if tail.is_about_the_mean:
        yield by_chebyshev(tail.event, tail)


def by_chebyshev(event: Formula, tail: Tail) -> Candidate:
    """Return Chebyshev's inequality for an event, which implies a deviation from the mean as large as the tail's."""
    position = size_and_rank(tail.statistic)
    radius = tail.distance_from(E(tail.statistic))
    return Candidate(tails.chebyshev(**position, A=event, r=radius), (tails.variance_factor_bound(**position),))


def _lemma_values(tail: Tail, rate: sp.Expr, radius: sp.Expr) -> dict[str, Expression]:
    """Return the values for the variables that all the lemmas share."""
    return {**size_and_rank(tail.statistic), "A": tail.event, "w": rate, "r": radius}


# The lemmas for each kind of threshold


def _about_the_quantile(tail: Tail, rate: sp.Expr, radius: sp.Expr) -> Iterator[Candidate]:
    """Yield the bounds on a deviation from the true quantile."""
    if tail.sign > 0:
        lemmas = [tails.above_quantile, tails.far_above_quantile, tails.hoeffding_above]
    else:
        lemmas = [tails.below_quantile, tails.hoeffding_below]
    for lemma in lemmas:
        yield Candidate(lemma(**_lemma_values(tail, rate, radius)))


def _about_the_mean(tail: Tail, rate: sp.Expr, radius: sp.Expr) -> Iterator[Candidate]:
    """Yield the bounds on a deviation from the mean: at the best tilt, and then at the one that the rate shows."""
    values = _lemma_values(tail, rate, radius)
    at_best_tilt = tails.above_mean if tail.sign > 0 else tails.below_mean
    for variance, support in _variance_factors(tail, rate, radius):
        yield Candidate(at_best_tilt(**values, v=variance), support)
    tilt = _tilt(rate, radius)
    if tilt is not None:
        at_given_tilt = tails.tilted_above if tail.sign > 0 else tails.tilted_below
        for variance, support in _variance_factors(tail, rate, radius):
            yield Candidate(at_given_tilt(**values, v=variance, t=tilt), support)


def _above_a_point(tail: Tail, rate: sp.Expr) -> Iterator[Candidate]:
    """Yield the bounds on passing a threshold that mentions neither the mean nor the quantile."""
    _, size, rank = position_of(tail.statistic)
    values = _lemma_values(tail, rate, tail.threshold)
    yield Candidate(tails.counted_above(**values))
    if rank == size:
        yield Candidate(tails.least_above(**values))
    if tail.threshold.has(Sum):
        # A harmonic number suggests the bound on the mean, Σ 1/(i·L) over i from k to n. The rest is then a deviation.
        mean_bound = (sum_over(i, 1 / i, 1, size) - sum_over(i, 1 / i, 1, rank - 1)) / L
        mean_is_below = (order_mean(n=size, k=rank), tails.sum_splits(n=size, k=rank, g=Fn(i, 1 / i)))
        for instance, support in _about_the_mean(tail, rate, tail.distance_from(mean_bound)):
            yield Candidate(instance, (*support, *mean_is_below))


# Guesses at the values of their variables


def _rates(bound: sp.Expr, threshold: sp.Expr) -> Iterator[sp.Expr]:
    """Yield terms w for which exp(-w) may be at most the bound. The threshold may hold one, as log(1/δ) or as γ."""
    if isinstance(bound, sp.Min):
        for alternative in bound.args:
            if not alternative.is_number:
                yield from _rates(alternative, threshold)
        return
    # Write the bound as prefactor·exp(-rate). The rate alone serves if the prefactor is at least 1, and rate +
    # log(1/prefactor) serves for any positive prefactor.
    factors = [_as_exponential(factor) for factor in sp.Mul.make_args(bound)]
    rate = -sp.Add(*(factor.exp for factor in factors if isinstance(factor, sp.exp)))
    prefactor = sp.Mul(*(factor for factor in factors if not isinstance(factor, sp.exp)))
    if rate != 0 and not (prefactor - 1).is_negative:
        yield rate
    if prefactor != 1:
        yield rate + _log_of_reciprocal(prefactor, threshold)
    if rate != gamma and threshold.has(gamma):
        yield gamma


def _as_exponential(factor: sp.Expr) -> sp.Expr:
    """Return a power as the exponential that it equals if its base is positive, and any other factor as it is."""
    return sp.exp(factor.exponent * Log(factor.base)) if isinstance(factor, Power) else factor


def _log_of_reciprocal(prefactor: sp.Expr, threshold: sp.Expr) -> sp.Expr:
    """Return log(1/prefactor), as the threshold writes it if it does, so that Z3 sees one unknown and not two."""
    reciprocal = formal(1 / prefactor)
    for logarithm in sp.ordered(threshold.atoms(Log, sp.log)):
        if logarithm.args == (reciprocal,):
            return logarithm
    return -Log(prefactor)


def _simpler_radii(radius: sp.Expr) -> list[sp.Expr]:
    """Return radii to try, the simplest for Z3 first: with one term of a maximum, without the bias b, and as it is."""
    unbiased = substituted(radius, {b: 0})
    with_one_term = [
        formal(unbiased.xreplace({maximum: term}))
        for maximum in sp.ordered(unbiased.atoms(sp.Max))
        for term in maximum.args
    ]
    return list(dict.fromkeys([*with_one_term, unbiased, radius]))


def _variance_factors(tail: Tail, rate: sp.Expr, radius: sp.Expr) -> Iterator[tuple[sp.Expr, tuple[Citation, ...]]]:
    """Yield variance factors, each with citations that show it to be at least Σ 1/(i·L)² over i from k to n.

    That sum itself comes first if the claim has a sum. Then come three bounds on it, the simplest first.
    """
    _, size, rank = position_of(tail.statistic)
    bound_on_the_sum = tails.variance_factor_bound(n=size, k=rank)
    if sp.Tuple(rate, radius).has(Sum):
        split = tails.sum_splits(n=size, k=rank, g=Fn(i, i**-2))
        from_rank_on = sum_over(i, i**-2, 1, size) - sum_over(i, i**-2, 1, rank - 1)
        yield from_rank_on / L**2, (split, bound_on_the_sum)
    for variance in (2 / (k * L**2), (n - k + 1) / (k * L) ** 2, tails.RATIONAL_VARIANCE_FACTOR):
        yield substituted(variance, {n: size, k: rank}), (bound_on_the_sum,)


def _tilt(rate: sp.Expr, radius: sp.Expr) -> sp.Expr | None:
    """Return the slope of the rate if it is linear in the radius, as t·r - ψ(t) is. Otherwise return None."""
    if not radius.is_Symbol or any(radius in variables(call) for call in rate.atoms(sp.Function)):
        return None
    slope = rate.diff(radius)
    return slope if slope != 0 and not slope.has(radius) else None
