"""The planner's midpoint lemma, for one phase: D says which arms are active, G which are good, g gives estimates."""

from typing import Any

from sympy import Max

from bounds.symbols import m
from verify.library.derivations.general.decision import (
    ACCEPTS,
    COUNTS,
    LEAVES,
    SEPARATED,
    active_at,
    bad_first,
    extremes,
    good_lead,
    is_active,
    leaver,
)
from verify.library.derivations.general.ranks import below_first, of_family, ranks_fall
from verify.library.derivations.general.sums import termwise
from verify.proofs.formulas import Both, Fn, If
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import SORTING, D, G, g
from verify.proofs.theory.terms import Largest, between, count, family_of, for_all, i, iff, j, l, last, size, x, y


def _bad_at(rank: Any) -> Any:
    return Largest(family_of(i, g(i), 1, last, ~G(i)), rank)


_bad = count(i, ~G(i), 1, last)


@lemma(
    "the planner's midpoint lemma",
    Both(COUNTS, l <= m, between(1, j, Max(1, size - m))),
    is_active(leaver),
    for_all(i, If(between(1, i, last) & G(i), g(i) > x)),
    LEAVES,
    ~iff(G(leaver), ACCEPTS),
    shows=_bad_at(1) + _bad_at(j) > 2 * x,
)
def midpoint(p: Proof) -> None:
    """x is any number below every good estimate, so B(1) + B(j) is at least twice the least of them."""
    least, wanted = active_at(size), count(i, D(i) & G(i), 1, last)
    highest = p.have(If(between(1, i, last) & ~G(i), g(i) <= _bad_at(1)), below_first(D=Fn(i, ~G(i)), first=1, l=i))
    p.have(Fn(y, SEPARATED)(_bad_at(1) + 1), p.given[2], highest)
    lead = p.by(good_lead(y=_bad_at(1) + 1))
    first = p.have(active_at(l) <= active_at(1), of_family(ranks_fall, active_at(1)), lead)
    lifted = p.have(Both(l < size, If(~G(leaver), active_at(l + 1) > x)), bad_first(y=_bad_at(1) + 1), lead, first)
    low = count(i, ~G(i) & (g(i) >= least), 1, last)
    many = p.have(
        low >= j, lifted, p.by(termwise((1, count(i, D(i), 1, last)), (-1, wanted), (-1, low)), extremes(j=i))
    )
    ranked = p.have(j <= _bad, many, termwise((1, low), (-1, _bad)))
    last_place = p.have(least <= _bad_at(j), many, p.by(of_family(SORTING, _bad_at(j), x=least), ranked))
    ordered = p.by(of_family(ranks_fall, _bad_at(1), l=j), ranked)
    p.qed(lead, lifted, last_place, ordered, highest(i=leaver), p.given[2].at(leaver))
