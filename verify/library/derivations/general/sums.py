"""Finite sums and counts."""

from typing import Any

import sympy as sp
from sympy import log

from bounds.symbols import k, n
from verify.library.derivations.general.elementary import log_tangent
from verify.proofs.formulas import Both, Equal, Fn, If, Predicate, When, formal
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.names import variable
from verify.proofs.theory.rules import SUMS, D, G, Psi, f, g
from verify.proofs.theory.terms import (
    Sum,
    a,
    between,
    c,
    count,
    d,
    e,
    first,
    for_all,
    i,
    iff,
    j,
    l,
    last,
    sum_over,
)

J = variable("J", Predicate)
HALF = sp.Rational(1, 2)


def terms_of(whole: Any) -> Any:
    """Cites the rule that takes the first or the last term off this sum."""
    value, condition, low, high = whole.args[0].args
    return SUMS(g=value, D=condition, first=low, last=high)


def termwise(*weighted: tuple[Any, Any], each_at_most: Any = 0) -> Any:
    """Cites `sums_compare`, for up to three sums over one range, each given as (weight, sum)."""
    values = {"d": each_at_most, "first": weighted[0][1].args[0].args[2], "last": weighted[0][1].args[0].args[3]}
    padded = (*weighted, *[(0, weighted[0][1])] * 2)
    for names, (weight, whole) in zip((("a", "f", "D"), ("c", "g", "G"), ("e", "Psi", "J")), padded, strict=False):
        values |= dict(zip(names, (weight, *whole.args[0].args[:2]), strict=True))
    return sums_compare(**values)


_FAMILIES = ((a, f, D), (c, g, G), (e, Psi, J))


def _weighted(up_to: Any) -> Any:
    return sum(weight * sum_over(i, value(i), first, up_to, holds(i)) for weight, value, holds in _FAMILIES)


def _grows(value: Any, holds: Any) -> Any:
    return Equal(
        sum_over(i, value(i), first, j, holds(i)),
        sum_over(i, value(i), first, j - 1, holds(i)) + When(holds(j), value(j), 0),
    )


@lemma(
    "sums compare term by term",
    first <= last + 1,
    for_all(i, If(between(first, i, last), sum(w * When(holds(i), value(i), 0) for w, value, holds in _FAMILIES) <= d)),
    shows=_weighted(last) <= d * (last - first + 1),
)
def sums_compare(p: Proof) -> None:
    def so_far(j: Any) -> Any:
        return If(j <= last, _weighted(j) <= d * (j - first + 1))

    empty = p.have(so_far(first - 1), *map(terms_of, sp.ordered(_weighted(first - 1).atoms(Sum))))
    with p.suppose(first <= j, so_far(j - 1)):
        grown = [
            p.have(_grows(value, holds), terms_of(sum_over(i, value(i), first, j, holds(i))))
            for _, value, holds in _FAMILIES
        ]
        step = p.have(so_far(j), p.given[1].at(j), *grown)
    p.qed(p.induct(so_far(j), j, first - 1, 1, empty, step)(j=last))


def _without(holds: Any, up_to: Any = last) -> Any:
    return count(i, holds(i), first, up_to) - When(holds(l), 1, 0)


@lemma(
    "counts compare, leaving one index aside",
    between(first, l, last),
    for_all(i, If(Both(between(first, i, last), ~Equal(i, l), D(i)), G(i))),
    shows=_without(D) <= _without(G),
)
def all_but_one(p: Proof) -> None:
    def so_far(j: Any) -> Any:
        fewer, more = (count(i, holds(i), first, j) for holds in (D, G))
        return If(j <= last, fewer - more <= When(l <= j, When(D(l), 1, 0) - When(G(l), 1, 0), 0))

    empty = p.have(so_far(first - 1), *(terms_of(count(i, holds(i), first, first - 1)) for holds in (D, G)))
    with p.suppose(first <= j, so_far(j - 1)):
        step = p.have(so_far(j), p.given[1].at(j), *(terms_of(count(i, holds(i), first, j)) for holds in (D, G)))
    p.qed(p.induct(so_far(j), j, first - 1, 1, empty, step)(j=last))


@lemma(
    "counts that differ at one index",
    between(first, l, last),
    for_all(i, If(between(first, i, last) & ~Equal(i, l), iff(D(i), G(i)))),
    shows=Equal(_without(D), _without(G)),
)
def differ_at_one(p: Proof) -> None:
    p.qed(p.by(all_but_one, p.given[1]), p.by(all_but_one(D=Fn(i, G(i)), G=Fn(i, D(i))), p.given[1]))


def apart_from(index: Any, one: Any, other: Any, *, equal: bool = True) -> Any:
    """Cites one of those two lemmas, for two counts over one range."""
    (_, condition, low, high), wider = one.args[0].args, other.args[0].args[1]
    return (differ_at_one if equal else all_but_one)(D=condition, G=wider, first=low, last=high, l=index)


_all = count(i, True, first, last)


@lemma("the length of a range", first <= last + 1, shows=Equal(_all, last - first + 1))
def length(p: Proof) -> None:
    p.qed(termwise((1, _all), each_at_most=1), termwise((-1, _all), each_at_most=-1))


def inverses(low: Any, power: int = 1) -> Any:
    """The sum of 1/i, or of 1/i², from `low` to n."""
    return sum_over(i, formal(i**-power), low, n)


@lemma(
    "the harmonic sum is nearly a logarithm",
    k <= n,
    shows=between(log(n) - log(k), inverses(k), log(n) - log(k) + 1 / k),
)
def harmonic_sum(p: Proof) -> None:
    def from_here(j: Any) -> Any:
        return If(j >= 1, between(log(n) - log(j), inverses(j), log(n) - log(j) + 1 / j))

    start = p.have(from_here(n), terms_of(inverses(n)), terms_of(inverses(n + 1)))
    with p.suppose(between(1, j, n - 1), from_here(j + 1)):
        step = p.have(from_here(j), terms_of(inverses(j)), log_tangent(x=j, y=j + 1), log_tangent(x=j + 1, y=j))
    p.qed(p.induct(from_here(j), j, n, -1, start, step)(j=k))


@lemma(
    "the sum of inverse squares",
    k <= n + 1,
    shows=between(1 / k - 1 / (n + 1), inverses(k, 2), 1 / (k - HALF) - 1 / (n + HALF)),
)
def inverse_squares(p: Proof) -> None:
    def from_here(j: Any) -> Any:
        return If(j >= 1, between(1 / j - 1 / (n + 1), inverses(j, 2), 1 / (j - HALF) - 1 / (n + HALF)))

    start = p.have(from_here(n + 1), terms_of(inverses(n + 1, 2)))
    with p.suppose(between(1, j, n), from_here(j + 1)):
        step = p.have(from_here(j), terms_of(inverses(j, 2)))
    p.qed(p.induct(from_here(j), j, n + 1, -1, start, step)(j=k))
