"""What to cite for a bound on the chance of one side: a derived bound, weakened or put in another form."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from bounds.symbols import L, b, k, n
from verify.library.automatic_proofs.events import Side, rates_of
from verify.library.derivations.general import tails
from verify.library.derivations.general.sample import order_mean
from verify.proofs.formulas import Fn, Formula, formal, substituted, variables
from verify.proofs.tactics.writing import definition
from verify.proofs.theory.terms import E, Q, Spacing, Sum, Transform, i, total


def citations(side: Side, bound: Any) -> Iterator[tuple[Any, ...]]:
    """Each is an instance that bounds the chance of the side, followed by what its premises need."""
    at = {"n": side.term.args[1], "k": side.term.args[2], "A": side.event}
    if isinstance(side.term, Spacing):
        yield tails.spacing_above(**at, w=at["k"] * L * side.threshold, r=side.threshold), definition(side.term)
        return
    for rate in rates_of(bound, side.threshold):
        if side.threshold.has(Transform):
            for radius in _no_wider(side.past(Q)):
                yield from _about_quantile(side, at | {"w": rate, "r": radius})
        elif side.threshold.has(E(side.term)):
            for radius in _no_wider(side.past(E(side.term))):
                yield from _about_mean(side, at | {"w": rate, "r": radius})
        elif side.sign > 0:
            yield from _above_point(side, at | {"w": rate, "r": side.threshold})
    if side.threshold.has(E(side.term)):
        yield from by_chebyshev(side.event, side)


def _no_wider(radius: Any) -> Iterator[Any]:
    """The radius without its bias, or with one term of a maximum, is simpler for Z3."""
    plain = substituted(radius, {b: 0})
    picks = (formal(plain.xreplace({most: one})) for most in sp.ordered(plain.atoms(sp.Max)) for one in most.args)
    yield from dict.fromkeys([*picks, plain, radius])


def by_chebyshev(event: Formula, side: Side) -> Iterator[tuple[Any, ...]]:
    at = {"n": side.term.args[1], "k": side.term.args[2]}
    yield tails.by_variance(**at, A=event, r=side.past(E(side.term))), tails.round_variance(**at)


def _about_quantile(side: Side, values: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    right = (tails.above_quantile, tails.far_above_quantile, tails.hoeffding_above)
    for bound in right if side.sign > 0 else (tails.below_quantile, tails.hoeffding_below):
        yield (bound(**values),)


def _variances(values: dict[str, Any]) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Variance factors, the simplest first, each with what shows that it is enough."""
    at = {"n": values["n"], "k": values["k"]}
    if sp.Tuple(values["w"], values["r"]).has(Sum):
        pieces = tails.two_pieces(**at, g=Fn(i, i**-2))
        whole = total(i, i**-2, 1, at["n"]) - total(i, i**-2, 1, at["k"] - 1)
        yield whole / L**2, (pieces, tails.round_variance(**at))
    for variance in (2 / (k * L**2), (n - k + 1) / (k * L) ** 2, tails.ROUND_VARIANCE):
        yield substituted(variance, {n: at["n"], k: at["k"]}), (tails.round_variance(**at),)


def _about_mean(side: Side, values: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    for variance, cites in _variances(values):
        yield (tails.above_mean if side.sign > 0 else tails.below_mean)(**values, v=variance), *cites
    for tilt in _tilts(values["w"], values["r"]):
        for variance, cites in _variances(values):
            yield (tails.tilted_above if side.sign > 0 else tails.tilted_below)(**values, v=variance, t=tilt), *cites


def _tilts(rate: Any, radius: Any) -> Iterator[Any]:
    """If the rate is linear in the radius, its slope."""
    plain = radius.is_Symbol and not any(radius in variables(one) for one in rate.atoms(sp.Function))
    if plain and (slope := rate.diff(radius)) != 0 and not slope.has(radius):
        yield slope


def _above_point(side: Side, values: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    yield (tails.counted_above(**values),)
    at = {"n": values["n"], "k": values["k"]}
    if at["k"] == at["n"]:
        yield (tails.least_above(**values),)
    if side.threshold.has(Sum):
        mean = (total(i, 1 / i, 1, at["n"]) - total(i, 1 / i, 1, at["k"] - 1)) / L
        below_it = order_mean(**at), tails.two_pieces(**at, g=Fn(i, 1 / i))
        yield from ((*cites, *below_it) for cites in _about_mean(side, values | {"r": side.past(mean)}))
