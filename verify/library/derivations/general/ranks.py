"""The members of a finite family, by rank."""

from typing import Any

from verify.library.derivations.general.sums import apart_from, length, termwise
from verify.proofs.formulas import Both, Equal, Fn, If, When
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import SORTING, D, G, g
from verify.proofs.theory.terms import Largest, between, count, family_of, first, for_all, i, j, l, last, size, x


def of_family(theorem: Any, ranked: Any, **values: Any) -> Any:
    """Cites a theorem about the j-th largest of a family, for this term."""
    (value, condition, low, high), rank = ranked.args[0].args, ranked.args[1]
    return theorem(g=value, D=condition, first=low, last=high, **{"j": rank} | values)


def _ranked(rank: Any) -> Any:
    return Largest(family_of(i, g(i), first, last, D(i)), rank)


def _members(condition: Any = True) -> Any:
    return count(i, D(i) & condition, first, last)


_chosen, _is_rank = count(i, G(i), first, last), between(1, j, _members())


@lemma(
    "how many members reach a rank",
    _is_rank,
    shows=Both(_members(g(i) >= _ranked(j)) >= j, _members(g(i) > _ranked(j)) <= j - 1),
)
def at_rank(p: Proof) -> None:
    p.qed(SORTING(x=_ranked(j)))


@lemma("a later rank is no larger", Both(between(1, j, l), l <= _members()), shows=_ranked(l) <= _ranked(j))
def ranks_fall(p: Proof) -> None:
    p.qed(at_rank(j=l), SORTING(x=_ranked(l)))


@lemma(
    "enough members above a level lift a rank above it",
    Both(first <= last, _is_rank, j <= _chosen),
    for_all(i, If(between(first, i, last) & G(i), D(i) & (g(i) > x))),
    shows=_ranked(j) > x,
)
def rank_above(p: Proof) -> None:
    p.qed(SORTING, p.by(termwise((1, _chosen), (-1, _members(g(i) > x))), p.given[1]))


@lemma(
    "too few members at a level keep a rank below it",
    Both(first <= last, _is_rank, _chosen < j),
    for_all(i, If(Both(between(first, i, last), D(i), g(i) >= x), G(i))),
    shows=_ranked(j) < x,
)
def rank_below(p: Proof) -> None:
    p.qed(SORTING, p.by(termwise((-1, _chosen), (1, _members(g(i) >= x))), p.given[1]))


@lemma("a count with a member is positive", between(first, l, last), D(l), shows=_members() >= 1)
def has_member(p: Proof) -> None:
    nobody = count(i, False, first, last)
    p.qed(p.given[1], apart_from(l, nobody, _members(), equal=False), termwise((-1, nobody)))


@lemma("no member is above the first rank", between(first, l, last), D(l), shows=g(l) <= _ranked(1))
def below_first(p: Proof) -> None:
    p.qed(p.given[1], has_member, at_rank(j=1), has_member(D=Fn(i, D(i) & (g(i) > _ranked(1)))))


@lemma(
    "no member is below the last rank", between(first, l, last), D(l), Equal(j, _members()), shows=_ranked(j) <= g(l)
)
def above_last(p: Proof) -> None:
    p.qed(p.given[1], has_member, at_rank, apart_from(l, _members(g(i) >= _ranked(j)), _members(), equal=False))


def _of_all(rank: Any) -> Any:
    return Largest(family_of(i, g(i), 1, size), rank)


_others = Largest(family_of(i, g(i), 1, size, ~Equal(i, l)), j)


@lemma(
    "a rank, with one member left out",
    Both(between(1, j, size - 1), between(1, l, size)),
    shows=Equal(_others, When(g(l) > _of_all(j + 1), _of_all(j + 1), _of_all(j))),
)
def leave_one_out(p: Proof) -> None:
    def counts(condition: Any) -> tuple[Any, Any]:
        return count(i, ~Equal(i, l) & condition, 1, size), count(i, condition, 1, size)

    whole = p.by(length(first=1, last=size))
    rest = p.have(Equal(counts(True)[0], size - 1), whole, apart_from(l, *counts(True)))
    with p.suppose(Equal(x, p.goal.args[1])):
        sorted_at = [p.by(of_family(SORTING, term), whole, rest) for term in (_others, _of_all(j), _of_all(j + 1))]
        found = p.have(Equal(_others, x), *sorted_at, *(apart_from(l, *counts(side)) for side in (g(i) >= x, g(i) > x)))
    p.qed(found(x=p.goal.args[1]))
