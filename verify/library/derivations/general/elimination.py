"""Q-SAR makes no error while each estimate is within a quarter of its phase's gap. That is the paper's event ξ.

Q-SAR, the paper's bandit algorithm, looks for the m *good* arms, those with the highest quantiles, among K. In each of
K − 1 phases it accepts or rejects one arm. An arm's gap is the distance from its quantile to the nearest on the other
side of the best m. The gap of phase p is the (K + 1 − p)-th smallest, and K + 1 − p arms are active in that phase, so
one of them has a gap at least that wide. On ξ, `decision.py` then shows that the phase decides rightly, and induction
carries that through the run. So the probability of an error is at most that of leaving ξ, which a union bound splits by
phase and arm.

`verify/proofs/theory/q_sar.py` defines the algorithm and the names of its state.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Abs, Symbol

from bounds.symbols import K, m, tau
from verify.library.derivations.general.decision import decision_is_right
from verify.library.derivations.general.means import any_of, implies_event, union_bound
from verify.library.derivations.general.ranks import at_rank, of_family, rank_above
from verify.library.derivations.general.sums import counts_apart_from, length_of_range, termwise
from verify.proofs.formulas import AtMost, Both, Equal, Fn, Formula, If, TermLike, conjuncts
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition, definition_body, special_case
from verify.proofs.theory.q_sar import (
    Accepted,
    Accepts,
    Active,
    Best,
    Estimate,
    Gap,
    Good,
    Leaver,
    Phase,
    Run,
    SmallGap,
    Sorted,
    Wanted,
    Wrong,
    phase,
    quantile,
)
from verify.proofs.theory.terms import P, Sum, between, c, count, exists, for_all, i, iff, j, l

# `Best(j)` is the j-th highest true quantile, and `SmallGap(j)` the j-th smallest gap. In phase p, `Wanted(p)` arms are
# left to find, `Sorted(p, j)` is the j-th highest active estimate, and the arm `Leaver(p)` is accepted if `Accepts(p)`,
# and else rejected. `Phase(p)` says that the phase follows the algorithm, and `Run()` that the start and all phases do.

_UNIQUE_BEST = Both(m < K, Best(m + 1) < Best(m), tau < 1)
"""The premise that the best m arms are strictly better than the rest."""

_all_arms = count(i, True, 1, K)
_good_arms = count(i, Good(i), 1, K)
_arms_left = K + 1 - phase
_phase_gap = SmallGap(_arms_left)


def _is_arm(arm: Symbol) -> Formula:
    return between(1, arm, K)


def misses(arm: Symbol, at: Symbol) -> Formula:
    """Return the event that the arm's estimate in phase `at` is off by at least a quarter of that phase's gap."""
    return AtMost(SmallGap(K + 1 - at) / 4, Abs(Estimate(arm, at) - quantile(arm)))


def _active(at: TermLike) -> Sum:
    """Return how many arms are active in phase `at`."""
    return count(i, Active(i, at), 1, K)


def _good_and_active(at: TermLike) -> Sum:
    """Return how many good arms are active in phase `at`."""
    return count(i, Active(i, at) & Good(i), 1, K)


def _invariant(at: TermLike) -> Formula:
    """Return the formula that says no error has been made before phase `at`, and that the counts are in step."""
    accepted_are_good = If(Accepted(i, at), Good(i))
    good_are_not_rejected = If(Good(i), Accepted(i, at) | Active(i, at))
    return Both(
        for_all(i, If(_is_arm(i), accepted_are_good & good_are_not_rejected)),
        Equal(_active(at), K + 1 - at),
        Equal(Wanted(at), _good_and_active(at)),
        Wanted(at) >= 1,
    )


# The true quantiles and their gaps


@lemma(
    "there are m good arms, and the rest are at most the next best",
    _UNIQUE_BEST,
    shows=Equal(_good_arms, m)
    & If(_is_arm(l), If(Good(l), quantile(l) >= Best(m)) & (Good(l) | (quantile(l) <= Best(m + 1)))),
)
def boundary(p: Proof) -> None:
    """At least m arms reach the m-th best quantile, and at most m are above the (m + 1)-th best.

    An arm that reaches the m-th best is above the next. So both sets are the m good arms, and no bad arm is in either.
    """
    mth_best = definition_body(Best(m))
    next_best = definition_body(Best(m + 1))
    reaching_mth = count(i, quantile(i) >= mth_best, 1, K)
    above_next = count(i, quantile(i) > next_best, 1, K)

    unfolded = p.have(
        Equal(Best(m), mth_best) & Equal(Best(m + 1), next_best), definition(Best(m)), definition(Best(m + 1))
    )
    meaning_of_good = p.by(definition(Good(i)))
    counts = p.have(
        Both(reaching_mth >= m, above_next <= m),
        length_of_range(first=1, last=K),
        of_family(at_rank, mth_best),
        of_family(at_rank, next_best),
    )
    at_least_m_good = p.by(termwise((1, reaching_mth), (-1, _good_arms)), unfolded, meaning_of_good)
    with p.suppose(_is_arm(l)):
        # If arm l were bad and above the next best, there would be m + 1 such arms.
        apart_from_l = p.by(counts_apart_from(l, _good_arms, above_next, equal=False), unfolded, meaning_of_good)
    at_most_m_good = p.by(termwise((1, _good_arms), (-1, above_next)), unfolded, meaning_of_good)
    p.qed(unfolded, counts, at_least_m_good, apart_from_l, meaning_of_good(i=l), at_most_m_good)


@lemma("every gap is positive", _UNIQUE_BEST, _is_arm(j), shows=SmallGap(j) > 0)
def gaps_positive(p: Proof) -> None:
    """Each arm's gap is positive, and so is the j-th smallest of them."""
    K_arms = p.by(length_of_range(first=1, last=K))
    with p.suppose(_is_arm(i)):
        each_is_positive = p.have(Gap(i) > 0, definition(Gap(i)), boundary(l=i))
    jth_gap = definition_body(SmallGap(j))
    jth_is_positive = p.by(of_family(rank_above, jth_gap, G=Fn(i, True), x=0), K_arms, each_is_positive)
    p.qed(definition(SmallGap(j)), jth_is_positive)


_is_wide_and_active = Fn(j, Both(_is_arm(j), Active(j, phase), Gap(j) >= _phase_gap))


@lemma(
    "some active arm has the gap of the phase",
    _UNIQUE_BEST,
    between(1, phase, K),
    Equal(_active(phase), _arms_left),
    shows=exists(j, _is_wide_and_active(j)),
)
def wide_arm(p: Proof) -> None:
    """By the pigeonhole principle: of K arms, at least p have a gap as wide as phase p's, and K + 1 − p are active."""
    gap_as_rank = definition_body(_phase_gap)
    wide_arms = count(i, Gap(i) >= gap_as_rank, 1, K)
    enough_are_wide = p.have(wide_arms >= phase, length_of_range(first=1, last=K), of_family(at_rank, gap_as_rank))
    with p.suppose(p.goal.operand) as none_is_both:  # "for some" is stored as "not for all", so this denies the goal
        sum_is_at_most_K = p.by(
            termwise((1, _active(phase)), (1, wide_arms), each_at_most=1), none_is_both, definition(_phase_gap)
        )
    p.qed(enough_are_wide, sum_is_at_most_K)


# One phase

_no_miss = for_all(i, If(_is_arm(i), ~misses(i, phase)))


@lemma(
    "the arm that leaves is rightly judged",
    _UNIQUE_BEST,
    between(1, phase, K - 1),
    _invariant(phase),
    _no_miss,
    Phase(phase),
    shows=iff(Good(Leaver(phase)), Accepts(phase)) & If(Accepts(phase), Wanted(phase) >= 2),
)
def rightly_judged(p: Proof) -> None:
    """Apply `decision_is_right`, with d as half of the phase's gap.

    That lemma asks that the good active estimates lie above x and the bad ones below y, that y − x ≤ d, and that some
    active estimate is above y + d or below x − d. Each estimate is off by less than d/2, so x = Best(m) − d/2 and
    y = Best(m + 1) + d/2 will do. The arm from `wide_arm` has a gap of at least 2d. If it is good, its estimate is thus
    above Best(m + 1) + 3d/2 = y + d. If it is bad, its estimate is likewise below x − d.

    The lemma also says that the last wanted arm is not accepted while a bad arm is active. As at least two arms are
    active, a phase that accepts wants at least two, which keeps `Wanted` at 1 or more.
    """
    *_, no_miss, follows_algorithm = p.given
    below_good = Best(m) - _phase_gap / 4
    above_bad = Best(m + 1) + _phase_gap / 4
    wanted = Wanted(phase)

    # Write out the decision. The last three clauses of `Phase`, which update the state, are not needed here.
    *decision_clauses, _, _, _ = conjuncts(definition_body(Phase(phase)))
    decided = p.have(Both(*decision_clauses), follows_algorithm, definition(Phase(phase)))
    definitions = [p.by(definition(Sorted(phase, rank))) for rank in (1, wanted, wanted + 1, _arms_left)]
    definitions.append(p.by(definition(Accepts(phase))))

    with p.suppose(_is_arm(i)):
        estimate = Estimate(i, phase)
        is_accurate = p.have(Abs(estimate - quantile(i)) < _phase_gap / 4, no_miss.at(i))
        separated = p.have(
            If(Good(i), estimate > below_good) & (Good(i) | (estimate < above_bad)), is_accurate, boundary(l=i)
        )
    with p.suppose(_is_wide_and_active(j)):
        is_clear = p.have(
            (Estimate(j, phase) > above_bad + _phase_gap / 2) | (Estimate(j, phase) < below_good - _phase_gap / 2),
            is_accurate(i=j),
            definition(Gap(j)),
        )
        for_this_phase = decision_is_right(
            D=Fn(i, Active(i, phase)),
            G=Fn(i, Good(i)),
            g=Fn(i, Estimate(i, phase)),
            last=K,
            size=_arms_left,
            l=wanted,
            r=Leaver(phase),
            x=below_good,
            y=above_bad,
            d=_phase_gap / 2,
        )
        is_right = p.by(for_this_phase, decided, separated, is_clear, *definitions, gaps_positive(j=_arms_left))
        given_wide_arm = p.have(p.goal, is_right, *definitions)
    p.qed(wide_arm, given_wide_arm.for_some(j))


@lemma(
    "a phase keeps the invariant",
    _UNIQUE_BEST,
    between(1, phase, K - 1),
    _invariant(phase),
    _no_miss,
    Phase(phase),
    shows=_invariant(phase + 1),
)
def one_phase(p: Proof) -> None:
    """Only the arm that leaves changes its state, and it is rightly judged."""
    _, _, invariant, _, follows_algorithm = p.given
    is_right = p.by(rightly_judged)
    updates = p.have(definition_body(Phase(phase)), follows_algorithm, definition(Phase(phase)))
    # `Phase` has two "for all" clauses: that only the leaver stops being active, and that only it may become accepted.
    next_active = p.by(updates.at(i))
    next_accepted = p.by(updates.at(i, which=1))

    # Apart from the arm that leaves, both counts stay as they are.
    same_counts = [
        p.by(counts_apart_from(Leaver(phase), how_many(phase), how_many(phase + 1)), updates, next_active)
        for how_many in (_active, _good_and_active)
    ]
    about_each_arm, *about_counts = conjuncts(p.goal)
    no_error_yet = p.have(about_each_arm, invariant, next_active, next_accepted, is_right)
    counts_in_step = p.have(Both(*about_counts), updates, is_right, next_active(i=Leaver(phase)), *same_counts)
    p.qed(no_error_yet, counts_in_step)


# The whole run


def _some_arm_misses(at: Symbol) -> Formula:
    return any_of(K, Fn(l, misses(l, at)))


ANY_MISS = any_of(K - 1, Fn(phase, _some_arm_misses(phase)))
"""The event that some estimate misses in some phase, which is the complement of ξ."""


@lemma("Q-SAR errs only outside ξ", _UNIQUE_BEST, Run(), shows=If(Wrong(), ANY_MISS))
def no_error(p: Proof) -> None:
    """On ξ the invariant holds at the start, and each phase keeps it. At the end it says that the answer is right."""
    _, is_run = p.given
    on_every_outcome = definition_body(Run())
    unfolded = p.have(on_every_outcome, is_run, definition(Run()))
    run = p.have(on_every_outcome.event, unfolded)

    # At the start all K arms are active, and m of them are good. Each equality of counts is two inequalities.
    all_start_active = p.by(run.at(i))
    equal_counts = [
        p.by(termwise((sign, at_start), (-sign, in_all)), all_start_active)
        for at_start, in_all in ((_active(1), _all_arms), (_good_and_active(1), _good_arms))
        for sign in (1, -1)
    ]
    about_each_arm, *about_counts = conjuncts(_invariant(1))
    no_error_at_start = p.have(about_each_arm, all_start_active)
    counts_at_start = p.have(Both(*about_counts), run, length_of_range(first=1, last=K), boundary, *equal_counts)

    with p.suppose(~ANY_MISS) as on_xi:
        with p.suppose(between(1, phase, K - 1), _invariant(phase)):
            none_misses = p.have(~_some_arm_misses(phase), on_xi, special_case(ANY_MISS, phase))
            p.have(_no_miss, none_misses, special_case(_some_arm_misses(phase), i))
            p.by(run.at(phase, which=1))
            step = p.by(one_phase)
        in_every_phase = p.induct(If(j <= K, _invariant(j)), j, 1, 1, no_error_at_start, counts_at_start, step(p=j - 1))

        # At the end one arm is active, and at least one good arm is. So the arms returned are just the good ones.
        at_end = p.have(_invariant(K), in_every_phase(j=K))
        with p.suppose(_is_arm(l), ~iff(Good(l), Accepted(l, K) | Active(l, K))):
            contradiction = p.have(
                False, at_end, at_end.at(l), counts_apart_from(l, _good_and_active(K), _active(K), equal=False)
            )
        is_right = p.have(~Wrong(), definition(Wrong()), contradiction.for_some(l))
    p.qed(is_right)


@lemma(
    "Q-SAR's error, from a bound on each estimate",
    _UNIQUE_BEST,
    Run(),
    c >= 0,
    for_all(phase, l, If(between(1, phase, K - 1) & _is_arm(l), P(misses(l, phase)) <= c)),
    shows=P(Wrong()) <= K**2 * c,
)
def error(p: Proof) -> None:
    """Use the union bound over the K arms, and then over the K − 1 phases."""
    *_, each_miss_is_unlikely = p.given
    with p.suppose(between(1, phase, K - 1)):
        in_one_phase = p.by(union_bound(A_=Fn(l, misses(l, phase)), last=K), each_miss_is_unlikely.at(phase))
    in_any_phase = p.by(
        union_bound(A_=Fn(phase, _some_arm_misses(phase)), last=K - 1, c=K * c), in_one_phase, over=[phase]
    )
    p.qed(in_any_phase, p.by(implies_event(Wrong(), ANY_MISS), no_error))
