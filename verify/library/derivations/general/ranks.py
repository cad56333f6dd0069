"""The members of a finite family of numbers, by rank. Rank 1 is the largest.

The family has the value g(i) for each integer i from `first` to `last` that meets the condition D. Everything rests on
the rule `SORTING`: the j-th largest member is at least x exactly if at least j members are, and likewise with "above
x". That turns each statement about ranks into a comparison of counts, which `sums.py` settles.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from verify.library.derivations.general.sums import counts_apart_from, length_of_range, termwise
from verify.proofs.formulas import Both, Equal, Expression, Fn, FormulaLike, If, TermLike, When
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import SORTING, D, G, g
from verify.proofs.theory.terms import Largest, Sum, between, count, family_of, first, for_all, i, j, l, last, size, x
from verify.proofs.theory.theorem import Instance, Theorem


def of_family(theorem: Theorem, ranked: Largest, **values: Expression) -> Instance:
    """Cite a theorem about the j-th largest member of any family, for the family and the rank of this term.

    `values` are for the theorem's other variables. A `j` among them takes the place of the term's own rank.
    """
    family = ranked.family
    other_values = {"j": ranked.rank, **values}
    return theorem(g=family.value, D=family.condition, first=family.first, last=family.last, **other_values)


def _ranked(rank: TermLike) -> Largest:
    """Return the member that has this rank."""
    return Largest(family_of(i, g(i), first, last, D(i)), rank)


def _members(condition: FormulaLike = True) -> Sum:
    """Return how many members meet a condition on i, or how many there are."""
    return count(i, D(i) & condition, first, last)


_count_of_G = count(i, G(i), first, last)
_is_rank = between(1, j, _members())


@lemma(
    "how many members reach a rank",
    _is_rank,
    shows=Both(_members(g(i) >= _ranked(j)) >= j, _members(g(i) > _ranked(j)) <= j - 1),
)
def at_rank(p: Proof) -> None:
    """At least j members reach the j-th largest, and fewer than j are above it."""
    p.qed(SORTING(x=_ranked(j)))


@lemma("a later rank is no larger", Both(between(1, j, l), l <= _members()), shows=_ranked(l) <= _ranked(j))
def ranks_fall(p: Proof) -> None:
    """At least l ≥ j members reach the l-th largest, so the j-th largest reaches it."""
    p.qed(at_rank(j=l), SORTING(x=_ranked(l)))


@lemma(
    "enough members above a level lift a rank above it",
    Both(first <= last, _is_rank, j <= _count_of_G),
    for_all(i, If(between(first, i, last) & G(i), D(i) & (g(i) > x))),
    shows=_ranked(j) > x,
)
def rank_above(p: Proof) -> None:
    """If at least j indices meet G, and each of them is a member above x, then the j-th largest is above x."""
    _, each_is_above = p.given
    # `termwise((1, A), (-1, B))` cites that A ≤ B if that holds at each index. Here each index that meets G is also
    # counted among the members above x.
    enough_above = p.by(termwise((1, _count_of_G), (-1, _members(g(i) > x))), each_is_above)
    p.qed(SORTING, enough_above)


@lemma(
    "too few members at a level keep a rank below it",
    Both(first <= last, _is_rank, _count_of_G < j),
    for_all(i, If(Both(between(first, i, last), D(i), g(i) >= x), G(i))),
    shows=_ranked(j) < x,
)
def rank_below(p: Proof) -> None:
    """If fewer than j indices meet G, and only they can be members that reach x, then the j-th largest is below x."""
    _, only_those_reach = p.given
    too_few_reach = p.by(termwise((-1, _count_of_G), (1, _members(g(i) >= x))), only_those_reach)
    p.qed(SORTING, too_few_reach)


@lemma("a count with a member is positive", between(first, l, last), D(l), shows=_members() >= 1)
def has_member(p: Proof) -> None:
    """Compare the count with that of no index at all. It is no smaller apart from l, and l adds 1."""
    _, is_member = p.given
    # `counts_apart_from(l, A, B)` cites that two counts which agree at every index but l differ only by what l adds to
    # each. With `equal=False`, A need only be at most B at the other indices, and it gives an inequality.
    empty_count = count(i, False, first, last)
    p.qed(is_member, counts_apart_from(l, empty_count, _members(), equal=False), termwise((-1, empty_count)))


@lemma("no member is above the first rank", between(first, l, last), D(l), shows=g(l) <= _ranked(1))
def below_first(p: Proof) -> None:
    """The count of members above the largest is 0, and g(l) would make it positive by being above."""
    _, is_member = p.given
    is_above_largest = Fn(i, D(i) & (g(i) > _ranked(1)))
    p.qed(is_member, has_member, at_rank(j=1), has_member(D=is_above_largest))


@lemma(
    "no member is below the last rank", between(first, l, last), D(l), Equal(j, _members()), shows=_ranked(j) <= g(l)
)
def above_last(p: Proof) -> None:
    """All j members reach the j-th largest, and they would be fewer if g(l) did not."""
    _, is_member, _ = p.given
    reaching_last = _members(g(i) >= _ranked(j))
    p.qed(is_member, has_member, at_rank, counts_apart_from(l, reaching_last, _members(), equal=False))


def _ranked_among_all(rank: TermLike) -> Largest:
    """Return the value that has this rank among g(1), …, g(size)."""
    return Largest(family_of(i, g(i), 1, size), rank)


_jth_without_l = Largest(family_of(i, g(i), 1, size, ~Equal(i, l)), j)


@lemma(
    "a rank, with one member left out",
    Both(between(1, j, size - 1), between(1, l, size)),
    shows=Equal(_jth_without_l, When(g(l) > _ranked_among_all(j + 1), _ranked_among_all(j + 1), _ranked_among_all(j))),
)
def leave_one_out(p: Proof) -> None:
    """Without g(l), the j-th largest becomes the (j + 1)-th if g(l) was above that, and otherwise stays.

    Let x be the value claimed. Leaving l out lowers the counts of members that reach x, and that exceed x, by 1 or by
    0, according to g(l). Either way at least j of the rest reach x, and fewer than j exceed it.
    """

    def count_of_all(condition: FormulaLike) -> Sum:
        return count(i, condition, 1, size)

    def count_of_rest(condition: FormulaLike) -> Sum:
        return count(i, ~Equal(i, l) & condition, 1, size)

    def differ_by_l(condition: FormulaLike) -> Instance:
        return counts_apart_from(l, count_of_rest(condition), count_of_all(condition))

    claimed_value = p.goal.right
    size_of_all = p.by(length_of_range(first=1, last=size))
    size_of_rest = p.have(Equal(count_of_rest(True), size - 1), size_of_all, differ_by_l(True))
    with p.suppose(Equal(x, claimed_value)):
        ranks_as_counts = [
            p.by(of_family(SORTING, member), size_of_all, size_of_rest)
            for member in (_jth_without_l, _ranked_among_all(j), _ranked_among_all(j + 1))
        ]
        equals_x = p.have(Equal(_jth_without_l, x), *ranks_as_counts, differ_by_l(g(i) >= x), differ_by_l(g(i) > x))
    p.qed(equals_x(x=claimed_value))
