"""What to cite about the means, sums and functions of the law that a claim mentions."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import sympy as sp
from sympy import exp

from bounds.symbols import L, b, k, n
from verify.library.derivations import proposition2, theorem1
from verify.library.derivations.general.bernstein import LEAST_VARIANCE, sub_gamma, sub_gaussian
from verify.library.derivations.general.law import concave, hazard, hazard_rises, inverts, tangent
from verify.library.derivations.general.means import linear
from verify.library.derivations.general.moments import (
    by_definition,
    floor_bounds,
    mean_deviation,
    mean_difference,
    order_square,
    spacing_is_positive,
    spacing_mgf,
    spacing_square,
    spacing_variance,
    variance,
)
from verify.library.derivations.general.sample import centred, order_mean
from verify.library.derivations.general.sums import harmonic_sum, terms_of, termwise
from verify.library.derivations.general.tails import round_variance, two_pieces
from verify.proofs.formulas import OUTCOME, Bound, Compare, Fn, Formula, conjuncts, substituted, variables
from verify.proofs.theory.terms import Assumption2, Cumulative, E, Hazard, Order, Spacing, Sum, Transform, i, total


def _at(term: Any) -> dict[str, Any]:
    return {"n": term.args[1], "k": term.args[2]}


def _atoms(formula: Formula, *kinds: type) -> list[Any]:
    """Those that are neither random nor inside a sum."""
    fixed = (
        one for one in formula.atoms(*kinds) if not any(v == OUTCOME or isinstance(v, Bound) for v in variables(one))
    )
    return list(sp.ordered(fixed))


def finiteness(formula: Formula) -> Iterator[Any]:
    """That each order statistic whose mean is taken has one."""
    return (order_mean(**_at(mean.args[0])) for mean in _atoms(formula, E) if isinstance(mean.args[0], Order))


def about_sums(formula: Formula) -> Iterator[Any]:
    """Ties the harmonic numbers of a claim to the sums from k to n that the lemmas speak of."""
    for draw in sp.ordered(formula.atoms(Order)):
        for power in (1, 2):
            if any(one.args[0].args[0] == Fn(i, i**-power) for one in _atoms(formula, Sum)):
                yield two_pieces(**_at(draw), g=Fn(i, i**-power))
                yield from [round_variance(**_at(draw))] * (power == 2)
                if draw.args[2] == 1:
                    yield terms_of(total(i, i**-power, 1, 0))


def about_means(formula: Formula, given: Formula) -> Iterator[Any]:
    for upper, lower in permutations(sp.ordered(formula.atoms(Order)), 2):
        if lower.args[2] - upper.args[2] == 1:
            yield mean_difference(**_at(upper))
    for mean in _atoms(formula, E):
        inner = mean.args[0]
        if len(draws := list(sp.ordered(inner.atoms(Order, Spacing)))) == 1:
            of = _of_spacing if isinstance(draws[0], Spacing) else _of_order
            yield from of(inner, draws[0], formula, given)


def _of_spacing(inner: Any, gap: Any, formula: Formula, given: Formula) -> Iterator[Any]:
    if inner == gap:
        yield from (proposition2.mean_spacing(**_at(gap)), spacing_is_positive(**_at(gap)))
    elif inner == centred(gap) ** 2:
        yield spacing_variance(**_at(gap))
    elif inner == gap**2:
        yield spacing_square(**_at(gap))
    elif isinstance(inner, sp.exp) and not (tilt := inner.args[0] / gap).has(gap):
        yield spacing_mgf(**_at(gap), t=tilt)


def _of_order(inner: Any, draw: Any, formula: Formula, given: Formula) -> Iterator[Any]:
    at, deviation = _at(draw), centred(draw)
    if inner == draw and formula.has(Transform) and formula.has(b):
        yield theorem1.bias(b_upper=b) if given.has(Assumption2) else by_definition
    elif inner in (draw, draw**2) and not formula.has(deviation):
        yield from [order_square(**at), round_variance(**at)] * (inner != draw)
        yield from (harmonic_sum(**at), termwise((1, total(i, 1 / i, at["k"], at["n"])), each_at_most=1 / at["k"]))
    elif inner == deviation**2 or inner == (-deviation) ** 2:
        yield from (variance(**at), round_variance(**at))
        yield from [linear(inner, (1, deviation**2))] * (inner != deviation**2)
    elif inner == abs(deviation) and isinstance(last := conjuncts(formula)[-1], Compare):
        yield from (mean_deviation(**at, r=last.args[1]), round_variance(**at))
    elif isinstance(inner, sp.exp):
        hole = sp.Dummy(real=True)
        tilt = sp.factor_terms(sp.expand_mul(inner.args[0].xreplace({E(draw): 0}).xreplace({draw: hole})) / hole)
        if not tilt.has(hole):
            is_left = tilt.could_extract_minus_sign()
            tilt, side = (-tilt, -deviation) if is_left else (tilt, deviation)
            least = substituted(LEAST_VARIANCE, {n: at["n"], k: at["k"]})
            yield (
                sub_gaussian(**at, t=tilt, v=least)
                if is_left
                else sub_gamma(**at, t=tilt, v=least, c=1 / (at["k"] * L))
            )
            yield from [linear(inner, (1, exp(tilt * side)))] * (inner != exp(tilt * side))
            yield round_variance(**at)


def about_the_law(formula: Formula) -> Iterator[Any]:
    levels, points, hazards = (
        [one.args[1] for one in _atoms(formula, kind)] for kind in (Transform, Cumulative, Hazard)
    )
    yield from (floor_bounds(x=point) for point in dict.fromkeys([*levels, *points]))
    yield from (concave(t=one, u=other) for one, other in permutations(levels, 2))
    yield from (inverts(t=level) for level in levels if points or hazards)
    yield from (hazard(x=point) for point in hazards)
    yield from (hazard_rises(x=one, y=other) for one, other in permutations(hazards, 2))
    yield from (tangent(x=one, y=other) for one, other in permutations(dict.fromkeys([*points, *hazards]), 2))
