"""From a tail bound for one empirical quantile to Q-SAR's probability of error: what Theorems 4 and 8 share.

By `elimination.py`, the error is at most K² times the largest probability that an arm's estimate, in some phase, is off
by a quarter of that phase's gap. In the phase with j arms left, each has had n draws, where n·j ≥ (budget − K)/log_bar.
At that deviation the tail bound has the rate n·j/T, for a term T that depends on the arm and on j. The paper's
complexity is the maximum of T over both. So one rate, (budget − K)/(log_bar·complexity), serves for every arm and
phase.

In this file l is an arm, and `verify/proofs/theory/q_sar.py` defines the algorithm's names.

Q-SAR is the paper's bandit algorithm, which looks for the m of K arms with the highest τ-quantiles, and accepts or
rejects one arm in each phase. An arm's gap is how far its quantile is from the nearest on the other side of the m-th
place, and the gap of the phase with j arms left is the j-th smallest. log_bar is 1/2 + (1/2 + 1/3 + … + 1/K). The
*rate* of a bound c·exp(−r) is r.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Symbol, floor

from bounds.symbols import K, budget, log_bar, tau
from verify.library.derivations.general.elimination import error, gaps_positive, misses
from verify.library.derivations.general.goals import event_in, rate_in
from verify.library.derivations.general.means import implies_event
from verify.library.derivations.general.ranks import below_first
from verify.proofs.formulas import Both, Fn
from verify.proofs.tactics.lemmas import Lemma, lemma
from verify.proofs.tactics.writing import Proof, definition
from verify.proofs.theory.q_sar import ArmB, ArmL, Estimate, Samples, SmallGap, maximand, phase
from verify.proofs.theory.rules import f
from verify.proofs.theory.terms import Largest, P, a, between, family_of, i, j, l, u, v, w
from verify.proofs.theory.theorem import Instance

ARM_IN_PHASE = Both(between(1, phase, K - 1), between(1, l, K))
ARMS_LEFT = K + 1 - phase
_draws = Samples(phase)
RANK = floor(_draws * (1 - tau))
OF_THE_ARM = {"law": l, "L": ArmL(l), "b": ArmB(l), "n": _draws, "k": RANK, "epsilon": SmallGap(ARMS_LEFT) / 4}
"""The values that make a bound on the empirical quantile one about arm l in this phase."""


@lemma(
    "each phase has its share of the budget",
    Both(tau < 1, Samples(1) * (1 - tau) >= 1),
    between(1, phase, K - 1),
    shows=Both(_draws >= 1, RANK >= 1, budget > K, _draws * ARMS_LEFT >= (budget - K) / log_bar),
)
def schedule(p: Proof) -> None:
    """The number of draws is a share of the budget rounded up, and no phase has fewer than the first."""
    p.qed(definition(_draws), definition(Samples(1)))


_max_over_ranks = Fn(l, Largest(family_of(j, f(l, j), 1, K), 1))
_double_maximum = Largest(family_of(l, _max_over_ranks(l), 1, K), 1)


@lemma("a double maximum is at least each term", between(1, l, K), between(1, j, K), shows=f(l, j) <= _double_maximum)
def at_most_maximum(p: Proof) -> None:
    """f(l, j) is at most the maximum over j, which is at most the maximum of those over l."""
    whole_range = {"D": Fn(i, True), "first": 1, "last": K}
    p.qed(below_first(**whole_range, g=Fn(i, f(l, i)), l=j), below_first(**whole_range, g=_max_over_ranks))


def _term_is_at_most(constant: Symbol) -> Instance:
    """Cite that a constant of Theorem 4 or 8 is at least its term for arm l and the gap of this phase."""
    return at_most_maximum(f=Fn(l, Fn(j, maximand(constant, l, j))), j=ARMS_LEFT)


def conclude_from_tail(p: Proof, tail: Lemma, complexity: Symbol, excess: Symbol | None = None) -> None:
    """Prove a bound on Q-SAR's error from a two-sided tail bound for the empirical quantile.

    At a quarter of the j-th smallest gap, the tail's rate must be n·j over a term of `complexity`. If there is an
    `excess`, the rate may be less than that by a term of `excess`.
    """
    assumptions_on_arms, *_ = p.given
    # `error` turns a bound c on every miss (an estimate off by a quarter of the gap) into K²·c on Q-SAR's error.
    bound_per_miss = p.goal.right / K**2
    with p.suppose(ARM_IN_PHASE):
        # Apply the tail bound to this arm's estimate in this phase.
        enough_draws = p.by(schedule)
        gap_is_positive = p.by(gaps_positive(j=ARMS_LEFT))
        arm_qualifies = p.by(assumptions_on_arms.at(l))
        tail_bound = p.by(tail(**OF_THE_ARM), enough_draws, gap_is_positive, arm_qualifies)
        miss_is_in_tail = p.by(
            implies_event(misses(l, phase), event_in(tail_bound.formula)), definition(Estimate(l, phase))
        )

        # The tail's rate is at least the theorem's. `maximand` is the term T for arm l and j = ARMS_LEFT. From
        # 0 < T ≤ complexity and n·j ≥ (budget − K)/log_bar comes n·j/T ≥ (budget − K)/(log_bar·complexity).
        term = maximand(complexity, l, ARMS_LEFT)
        term_bound = p.have(Both(term > 0, term <= complexity), gap_is_positive, _term_is_at_most(complexity))
        quotients = p.by(
            larger_divisor(a=term, v=complexity, u=(budget - K) / log_bar, w=_draws * ARMS_LEFT),
            enough_draws,
            term_bound,
        )
        excess_bounds = [] if excess is None else [_term_is_at_most(excess)]
        rate_bound = p.have(rate_in(tail_bound.formula) >= rate_in(p.goal), gap_is_positive, quotients, *excess_bounds)
        each_miss = p.have(
            P(misses(l, phase)) <= bound_per_miss, tail_bound, miss_is_in_tail, rate_bound, gap_is_positive
        )
    p.qed(p.by(error(c=bound_per_miss), each_miss, over=[phase, l]))


@lemma("a larger divisor gives less", Both(a > 0, a <= v, u >= 0, u <= w), shows=w / a >= u / v)
def larger_divisor(p: Proof) -> None:
    """This is plain arithmetic, in single letters so that Z3 need not look inside the long terms put for them."""
    p.qed()
