"""The midpoint lemma, on which the planner's bound on Q-SAR's error rests (docs/planner.md). Nothing here is random.

It is about one phase, in the notation of `general/decision.py`. D says which arms are active, G which are among the m
good ones, and g gives their estimates. N arms are active (the symbol `size`), l of them are good, and a(j) is the j-th
highest active estimate. Let B(j) be the j-th highest estimate of all the bad arms, active or not.

If the phase decides wrongly, then for each j up to max(1, N − m), the midpoint of B(1) and B(j) is at least the lowest
good estimate. The lemma says so by showing B(1) + B(j) > 2x for any x below every good estimate.

Q-SAR is the paper's bandit algorithm, which looks for the m of K arms with the highest τ-quantiles, and accepts or
rejects one arm in each phase. Those m arms are *good*, and the rest *bad*. It accepts the highest arm if
a(1) − a(l + 1) > a(l) − a(N), and otherwise rejects the lowest. A decision is wrong if it accepts a bad arm or rejects
a good one.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Max

from bounds.symbols import m
from verify.library.derivations.general.decision import (
    ACCEPTS,
    COUNTS,
    LEAVES,
    SEPARATED,
    active_at,
    bad_arm_first,
    extremes,
    good_arms_lead,
    is_active,
    leaver,
)
from verify.library.derivations.general.ranks import below_first, of_family, ranks_fall
from verify.library.derivations.general.sums import termwise
from verify.proofs.formulas import Both, Fn, If, TermLike
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import SORTING, D, G, g
from verify.proofs.theory.terms import Largest, between, count, family_of, for_all, i, iff, j, l, last, size, x, y


def _bad_at(rank: TermLike) -> Largest:
    """Return B(rank)."""
    return Largest(family_of(i, g(i), 1, last, ~G(i)), rank)


_bad_count = count(i, ~G(i), 1, last)


# `COUNTS` says that N arms are active and l ≥ 1 of them are good. `ACCEPTS` is the decision to accept, and `LEAVES`
# says that the arm `leaver` has the estimate a(1) if so, and otherwise a(N). The last premise is that this is wrong.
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
    """At least j bad arms are active, so B(j) ≥ a(N). Then there are two cases.

    If a good arm is rejected, then a(N) is its estimate, so B(1) ≥ B(j) > x. If a bad arm is accepted, then
    B(1) ≥ a(1), and it was accepted because a(1) + a(N) > a(l) + a(l + 1). The l good active arms are above x, and so
    is the accepted arm, which is the highest. That makes l + 1 arms, so a(l) ≥ a(l + 1) > x.
    """
    _, _, good_are_above_x, _, _ = p.given
    lowest_active = active_at(size)
    above_every_bad = _bad_at(1) + 1

    # `good_arms_lead` gives a(l) > x. For a bad leaver, `bad_arm_first` gives l < N, and a(l + 1) > x if the leaver is
    # above x. Both ask for `SEPARATED`: that the good active arms are above x, and the bad ones below some level y.
    bad_are_below_first = p.have(
        If(between(1, i, last) & ~G(i), g(i) <= _bad_at(1)), below_first(D=Fn(i, ~G(i)), first=1, l=i)
    )
    p.have(Fn(y, SEPARATED)(above_every_bad), good_are_above_x, bad_are_below_first)
    good_lead = p.by(good_arms_lead(y=above_every_bad))
    top_is_ordered = p.have(active_at(l) <= active_at(1), of_family(ranks_fall, active_at(1)), good_lead)
    next_is_above = p.have(
        Both(l < size, If(~G(leaver), active_at(l + 1) > x)),
        bad_arm_first(y=above_every_bad),
        good_lead,
        top_is_ordered,
    )

    # The N − l active bad arms all reach a(N). And N − l ≥ j: N − l ≥ N − m as l ≤ m, and N − l ≥ 1 because a phase
    # with only good arms active accepts one, which is not wrong. `SORTING` turns that count into B(j) ≥ a(N).
    # `termwise` shows that a signed sum of counts is at most 0, by comparing their terms arm by arm.
    active = count(i, D(i), 1, last)
    good_and_active = count(i, D(i) & G(i), 1, last)
    bad_reaching = count(i, ~G(i) & (g(i) >= lowest_active), 1, last)
    each_active_counts = p.by(termwise((1, active), (-1, good_and_active), (-1, bad_reaching)), extremes(j=i))
    enough_reach = p.have(bad_reaching >= j, next_is_above, each_active_counts)
    rank_exists = p.have(j <= _bad_count, enough_reach, termwise((1, bad_reaching), (-1, _bad_count)))
    rank_as_count = p.by(of_family(SORTING, _bad_at(j), x=lowest_active), rank_exists)
    jth_reaches_lowest = p.have(lowest_active <= _bad_at(j), enough_reach, rank_as_count)

    bad_are_ordered = p.by(of_family(ranks_fall, _bad_at(1), l=j), rank_exists)
    p.qed(
        good_lead,
        next_is_above,
        jth_reaches_lowest,
        bad_are_ordered,
        bad_are_below_first(i=leaver),
        good_are_above_x.at(leaver),
    )
