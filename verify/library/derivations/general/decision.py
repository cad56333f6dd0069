"""One decision of Q-SAR, for any arms: D says which are active, G which are good, and g gives their estimates."""

from typing import Any

from sympy import Symbol

from verify.library.derivations.general.ranks import (
    above_last,
    below_first,
    of_family,
    rank_above,
    rank_below,
    ranks_fall,
)
from verify.library.derivations.general.sums import apart_from, termwise
from verify.proofs.formulas import Both, Equal, Fn, If, When
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import D, G, g
from verify.proofs.theory.terms import Largest, between, count, d, family_of, for_all, i, iff, j, l, last, size, x, y

_active, _wanted = count(i, D(i), 1, last), count(i, D(i) & G(i), 1, last)


def active_at(rank: Any) -> Any:
    return Largest(family_of(i, g(i), 1, last, D(i)), rank)


COUNTS = Both(Equal(size, _active), Equal(l, _wanted), l >= 1)
"""N arms are active, and l of them are good."""


def is_active(arm: Any) -> Any:
    return between(1, arm, last) & D(arm)


leaver = Symbol("r", integer=True)
SEPARATED = for_all(i, If(is_active(i), If(G(i), g(i) > x) & (G(i) | (g(i) < y))))
ACCEPTS = (l >= size) | (active_at(1) - active_at(l + 1) > active_at(l) - active_at(size))
LEAVES = Equal(g(leaver), When(ACCEPTS, active_at(1), active_at(size)))


def _above(rank: Any, chosen: Any) -> Any:
    return of_family(rank_above, active_at(rank), G=Fn(i, chosen))


def _below(rank: Any, chosen: Any) -> Any:
    return of_family(rank_below, active_at(rank), G=Fn(i, chosen), x=y)


@lemma(
    "an arm lies between the first rank and the last",
    Equal(size, _active),
    is_active(j),
    shows=between(active_at(size), g(j), active_at(1)),
)
def extremes(p: Proof) -> None:
    p.qed(below_first(first=1, l=j), above_last(first=1, l=j, j=size))


@lemma(
    "the good arms lead",
    COUNTS,
    last >= 1,
    SEPARATED,
    shows=Both(l <= size, active_at(l) > x, If(l < size, active_at(l + 1) < y)),
)
def good_lead(p: Proof) -> None:
    fewer = p.have(l <= size, termwise((1, _wanted), (-1, _active)))
    with p.suppose(l < size):
        after = p.by(_below(l + 1, D(i) & G(i)), p.given[2])
    p.qed(fewer, p.by(_above(l, D(i) & G(i)), p.given[2], fewer), after)


@lemma(
    "a bad arm in first place lifts the rank after the good arms",
    COUNTS,
    is_active(leaver) & ~G(leaver),
    SEPARATED,
    shows=Both(l < size, If(g(leaver) > x, active_at(l + 1) > x)),
)
def bad_first(p: Proof) -> None:
    fewer = p.have(l < size, p.given[1], apart_from(leaver, _wanted, _active, equal=False))
    with_it = (D(i) & G(i)) | Equal(i, leaver)
    more = p.have(
        count(i, with_it, 1, last) >= l + 1,
        p.given[1],
        apart_from(leaver, _wanted, count(i, with_it, 1, last), equal=False),
    )
    with p.suppose(g(leaver) > x):
        lifted = p.by(_above(l + 1, with_it), p.given[1], p.given[2], fewer, more)
    p.qed(fewer, lifted)


@lemma(
    "a good arm in last place lowers the last rank of the good arms",
    COUNTS,
    is_active(leaver) & G(leaver),
    SEPARATED,
    Both(l <= size, g(leaver) < y),
    shows=active_at(l) < y,
)
def good_last(p: Proof) -> None:
    others = Both(D(i), G(i), ~Equal(i, leaver))
    fewer = p.have(
        count(i, others, 1, last) < l, p.given[1], apart_from(leaver, count(i, others, 1, last), _wanted, equal=False)
    )
    p.qed(p.by(_below(l, others), p.given[2], fewer))


@lemma(
    "a decision is right if one arm is far from the boundary",
    COUNTS,
    is_active(leaver) & is_active(j),
    SEPARATED,
    Both(d >= 0, y - x <= d, (g(j) > y + d) | (g(j) < x - d)),
    LEAVES,
    shows=iff(G(leaver), ACCEPTS) & If(ACCEPTS, (l >= 2) | (l >= size)),
)
def decides(p: Proof) -> None:
    lead, far_arm = p.by(good_lead), p.by(extremes)
    first = p.have(active_at(l) <= active_at(1), of_family(ranks_fall, active_at(1)), lead)
    with p.suppose(l < size):
        final = p.by(of_family(ranks_fall, active_at(l + 1), l=size))
    own = p.by(p.given[2].at(leaver))
    with p.suppose(~G(leaver), ACCEPTS):
        wrongly_accepted = p.have(False, lead, far_arm, first, own, p.by(bad_first))
    with p.suppose(G(leaver), ~ACCEPTS):
        wrongly_rejected = p.have(False, lead, far_arm, final, own, p.by(good_last, lead, final))
    p.qed(wrongly_accepted, wrongly_rejected, final)
