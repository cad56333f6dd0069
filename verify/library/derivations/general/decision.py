"""One decision of Q-SAR, the paper's algorithm for finding the best arms of a bandit. Nothing here is random.

The arms are numbered from 1 to `last`. D says which are active, G which are good (among the truly best), and g(i) is
the estimate of arm i. There are N active arms (the symbol `size`), of which l are good, and l arms are still wanted.
Write a(j) for the j-th highest active estimate. Q-SAR accepts the highest arm if a(1) − a(l + 1) > a(l) − a(N), and
otherwise rejects the lowest.

The main lemma, `decision_is_right`, says that it then accepts a good arm or rejects a bad one, provided that the good
and the bad estimates overlap by at most d, and that some estimate is more than d clear of the overlap.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Symbol

from verify.library.derivations.general.ranks import (
    above_last,
    below_first,
    of_family,
    rank_above,
    rank_below,
    ranks_fall,
)
from verify.library.derivations.general.sums import counts_apart_from, termwise
from verify.proofs.formulas import Both, Equal, Fn, Formula, If, TermLike, When
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import D, G, g
from verify.proofs.theory.terms import Largest, between, count, d, family_of, for_all, i, iff, j, l, last, size, x, y
from verify.proofs.theory.theorem import Instance

_active = count(i, D(i), 1, last)
_wanted = count(i, D(i) & G(i), 1, last)


def active_at(rank: TermLike) -> Largest:
    """Return a(rank): the estimate that has this rank among those of the active arms."""
    return Largest(family_of(i, g(i), 1, last, D(i)), rank)


def is_active(arm: Symbol) -> Formula:
    """Return the formula that says this is the number of an arm, and that the arm is active."""
    return between(1, arm, last) & D(arm)


COUNTS = Both(Equal(size, _active), Equal(l, _wanted), l >= 1)
"""N arms are active, and l ≥ 1 of them are good."""

leaver = Symbol("r", integer=True)
"""The arm that is accepted or rejected. A citation gives it a value by the keyword `r`."""

SEPARATED = for_all(i, If(is_active(i), If(G(i), g(i) > x) & (G(i) | (g(i) < y))))
"""Among the active arms, each good one has an estimate above x, and each bad one an estimate below y."""

ACCEPTS = (l >= size) | (active_at(1) - active_at(l + 1) > active_at(l) - active_at(size))
"""The decision is to accept. It is so too if every active arm is wanted."""

LEAVES = Equal(g(leaver), When(ACCEPTS, active_at(1), active_at(size)))
"""The arm that leaves has the highest estimate if the decision is to accept, and otherwise the lowest."""


def _rank_above_x(rank: TermLike, condition: Formula) -> Instance:
    """Cite that a(rank) > x, because at least `rank` arms meet a condition on i, and all of those are above x."""
    return of_family(rank_above, active_at(rank), G=Fn(i, condition))


def _rank_below_y(rank: TermLike, condition: Formula) -> Instance:
    """Cite that a(rank) < y, because fewer than `rank` arms meet a condition on i, and no others reach y."""
    return of_family(rank_below, active_at(rank), G=Fn(i, condition), x=y)


@lemma(
    "an arm lies between the first rank and the last",
    Equal(size, _active),
    is_active(j),
    shows=between(active_at(size), g(j), active_at(1)),
)
def extremes(p: Proof) -> None:
    """An active estimate is at most a(1), and at least a(N)."""
    p.qed(below_first(first=1, l=j), above_last(first=1, l=j, j=size))


@lemma(
    "the good arms lead",
    COUNTS,
    last >= 1,
    SEPARATED,
    shows=Both(l <= size, active_at(l) > x, If(l < size, active_at(l + 1) < y)),
)
def good_arms_lead(p: Proof) -> None:
    """The l good arms are all above x, so a(l) > x. Only they can reach y, so a(l + 1) < y."""
    _, _, separated = p.given
    is_wanted = D(i) & G(i)
    count_bound = p.have(l <= size, termwise((1, _wanted), (-1, _active)))
    with p.suppose(l < size):
        next_is_below = p.by(_rank_below_y(l + 1, is_wanted), separated)
    last_is_above = p.by(_rank_above_x(l, is_wanted), separated, count_bound)
    p.qed(count_bound, last_is_above, next_is_below)


@lemma(
    "a bad arm in first place lifts the rank after the good arms",
    COUNTS,
    is_active(leaver) & ~G(leaver),
    SEPARATED,
    shows=Both(l < size, If(g(leaver) > x, active_at(l + 1) > x)),
)
def bad_arm_first(p: Proof) -> None:
    """A bad arm above x makes, with the l good arms, l + 1 arms above x."""
    _, leaver_is_bad, separated = p.given
    good_or_leaver = (D(i) & G(i)) | Equal(i, leaver)
    how_many = count(i, good_or_leaver, 1, last)
    not_all_good = p.have(l < size, leaver_is_bad, counts_apart_from(leaver, _wanted, _active, equal=False))
    one_more = p.have(how_many >= l + 1, leaver_is_bad, counts_apart_from(leaver, _wanted, how_many, equal=False))
    with p.suppose(g(leaver) > x):
        next_is_above = p.by(_rank_above_x(l + 1, good_or_leaver), leaver_is_bad, separated, not_all_good, one_more)
    p.qed(not_all_good, next_is_above)


@lemma(
    "a good arm in last place lowers the last rank of the good arms",
    COUNTS,
    is_active(leaver) & G(leaver),
    SEPARATED,
    Both(l <= size, g(leaver) < y),
    shows=active_at(l) < y,
)
def good_arm_last(p: Proof) -> None:
    """If a good arm is below y, then only the other l − 1 good arms can reach y."""
    _, leaver_is_good, separated, _ = p.given
    good_and_stays = Both(D(i), G(i), ~Equal(i, leaver))
    how_many = count(i, good_and_stays, 1, last)
    one_fewer = p.have(how_many < l, leaver_is_good, counts_apart_from(leaver, how_many, _wanted, equal=False))
    p.qed(p.by(_rank_below_y(l, good_and_stays), separated, one_fewer))


@lemma(
    "a decision is right if one arm is far from the boundary",
    COUNTS,
    is_active(leaver) & is_active(j),
    SEPARATED,
    Both(d >= 0, y - x <= d, (g(j) > y + d) | (g(j) < x - d)),
    LEAVES,
    shows=iff(G(leaver), ACCEPTS) & If(ACCEPTS, (l >= 2) | (l >= size)),
)
def decision_is_right(p: Proof) -> None:
    """The arm that leaves is good exactly if it is accepted, given that arm j is more than d above y or below x.

    Suppose that a bad arm is accepted. Then a(1) < y and a(l + 1) > x, so the top gap a(1) − a(l + 1) is below d. No
    arm is above y, so arm j is below x − d, and the bottom gap a(l) − a(N) is above d. But then Q-SAR would have
    rejected. The case of a good arm that is rejected is the mirror image.

    The lemma also says that the last wanted arm is not accepted while a bad one is active. That is because for l = 1
    the top gap is part of the bottom gap.
    """
    _, _, separated, _, _ = p.given
    good_lead = p.by(good_arms_lead)
    far_arm_is_between = p.by(extremes)
    top_is_ordered = p.have(active_at(l) <= active_at(1), of_family(ranks_fall, active_at(1)), good_lead)
    with p.suppose(l < size):
        bottom_is_ordered = p.by(of_family(ranks_fall, active_at(l + 1), l=size))
    side_of_leaver = p.by(separated.at(leaver))

    with p.suppose(~G(leaver), ACCEPTS):
        next_is_above = p.by(bad_arm_first)
        no_bad_accepted = p.have(False, good_lead, far_arm_is_between, top_is_ordered, side_of_leaver, next_is_above)
    with p.suppose(G(leaver), ~ACCEPTS):
        last_is_below = p.by(good_arm_last, good_lead, bottom_is_ordered)
        no_good_rejected = p.have(
            False, good_lead, far_arm_is_between, bottom_is_ordered, side_of_leaver, last_is_below
        )
    p.qed(no_bad_accepted, no_good_rejected, bottom_is_ordered)
