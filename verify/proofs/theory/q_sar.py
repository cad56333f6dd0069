"""The paper's Algorithm 1 (Q-SAR) as a formula, and the constants of its Theorems 4 and 8. This file is trusted.

The paper is Zhang and Ong's. Q-SAR looks for the m of K arms (laws) whose quantiles at the level tau are highest,
within a budget of draws. It has K - 1 phases. In phase p it estimates the quantile of each active arm by the
⌊n_p·(1 - tau)⌋-th largest of

    n_p = ceil((budget - K)/(log_bar·(K + 1 - p)))

draws. Let l arms still be wanted, and let q_1 ≥ q_2 ≥ … ≥ q_last be the estimates. If q_1 - q_(l+1) > q_l - q_last, the
arm with the highest estimate is accepted. Otherwise the one with the lowest is rejected. Either way, that arm stops
being active. `Accepts` departs from the printed algorithm in one case that only ties can cause.

The state of a run is given by four random names: `Active`, `Accepted`, `Wanted` and `Leaver`. `Run` says that they
follow the algorithm, and `Wrong` is the event that it returns the wrong arms. Arm i has the law numbered i. An arm's
estimate in a phase uses its first n_p draws, whether or not it is still active. Nothing but `Run` is assumed of the
four names, so what follows from it holds for every run, however ties are broken. A name made by `define` only
abbreviates its body. The symbols K, m and budget range over the positive integers, and tau over the positive reals.

An arm's L is a positive lower bound on its hazard rate, and its b bounds n times the bias of its empirical quantile for
every n. Theorems 4 and 8 bound the probability of `Wrong`, with constants made from those and from the gaps.

The docstrings of the public classes here are printed with a derivation, as the meanings of their names.
"""

import sympy as sp

from bounds import symbols
from bounds.bandit.complexity import TERMS
from bounds.constants import expanded
from bounds.symbols import Delta, K, L, b, budget, log_bar, m, tau
from verify.proofs.formulas import Both, Equal, If, Named, Predicate, Surely, Term, TermLike, When, substituted
from verify.proofs.theory.names import define
from verify.proofs.theory.terms import (
    H_at_Q,
    Largest,
    Order,
    Transform,
    between,
    exists,
    family_of,
    for_all,
    i,
    iff,
    j,
    l,
)

phase = sp.Symbol("p", integer=True)


# The state of a run


class _OfTheRun(Named):
    """A name whose value depends on the draws, and on the inputs of the algorithm."""

    is_random = True
    # `about` lists the variables that a name depends on besides its arguments, so that a substitution for one of them
    # is not taken to leave the name unchanged.
    about = (K, m, tau, budget, log_bar)


class Active(_OfTheRun, Predicate):
    """Of i and p: arm i is in the active set at the start of phase p."""


class Accepted(_OfTheRun, Predicate):
    """Of i and p: arm i was accepted before phase p."""


class Wanted(_OfTheRun, Term):
    """The number of arms left to find in phase p, which is the paper's l_p."""

    is_integer = True


class Leaver(_OfTheRun, Term):
    """The arm that leaves in phase p. Ties may be broken in any way."""

    is_integer = True


# The arms


class ArmL(Term):
    """The L of an arm."""

    is_positive = True


class ArmB(Term):
    """The b of an arm."""

    is_nonnegative = True
    about = (tau,)


def quantile(arm: TermLike) -> sp.Expr:
    """Return the true quantile of an arm, at the level tau."""
    # `Transform(arm, t)` inverts the arm's cumulative hazard -log(1 - F), and `H_at_Q` is -log(1 - tau). So this is the
    # point at which F = tau.
    return Transform(arm, H_at_Q)


# `family_of(i, x, 1, K, condition)` has x for each i from 1 to K that meets the condition, if one is given.
# `Largest(family, j)` is its j-th largest member.
Best = define("Best", (j,), Largest(family_of(i, quantile(i), 1, K), j))
"""The j-th highest true quantile."""

Good = define("Good", (i,), quantile(i) >= Best(m))
"""Arm i is one of the best m."""

Gap = define("Gap", (i,), When(Good(i), quantile(i) - Best(m + 1), Best(m) - quantile(i)))
"""The paper's Δ_i: how far the quantile of arm i is from the nearest on the other side of the best m."""

SmallGap = define("SmallGap", (j,), Largest(family_of(i, Gap(i), 1, K), K + 1 - j))
"""The paper's Δ_(j), the j-th smallest gap."""


# The algorithm

Samples = define("Samples", (phase,), sp.ceiling((budget - K) / (log_bar * (K + 1 - phase))))
"""The paper's n_p: how many draws each active arm has had by the end of phase p."""

# `Order(i, n, k)` is the k-th largest of the first n draws of arm i.
Estimate = define("Estimate", (i, phase), Order(i, Samples(phase), sp.floor(Samples(phase) * (1 - tau))))
"""The empirical quantile of arm i in phase p."""

Sorted = define("Sorted", (phase, j), Largest(family_of(i, Estimate(i, phase), 1, K, Active(i, phase)), j))
"""The j-th highest estimate among the arms that are active in phase p."""

_active_count = K + 1 - phase
_wanted = Wanted(phase)
_gap_of_highest = Sorted(phase, 1) - Sorted(phase, _wanted + 1)
_gap_of_lowest = Sorted(phase, _wanted) - Sorted(phase, _active_count)

# The ranks l and l + 1 exist whenever the gaps decide. The first test leaves only l below the number of active arms.
# And l never falls to 0: at l = 1 the second test is q_1 - q_2 > q_1 - q_last, which is false.
Accepts = define("Accepts", (phase,), (_wanted >= _active_count) | (_gap_of_highest > _gap_of_lowest))
"""Phase p accepts its highest arm, and does not reject its lowest. This is step 3 of the algorithm.

Ties can leave as many arms wanted as are active. The printed step then names an arm that does not exist (the erratum
`algorithm1-ties`). Here those arms are all accepted.
"""

_leaver = Leaver(phase)
_leaves = Equal(i, _leaver)

Phase = define(
    "Phase",
    (phase,),
    Both(
        between(1, _leaver, K) & Active(_leaver, phase),
        Equal(Estimate(_leaver, phase), When(Accepts(phase), Sorted(phase, 1), Sorted(phase, _active_count))),
        Equal(Wanted(phase + 1), When(Accepts(phase), _wanted - 1, _wanted)),
        for_all(i, iff(Active(i, phase + 1), Active(i, phase) & ~_leaves)),
        for_all(i, iff(Accepted(i, phase + 1), Accepted(i, phase) | (_leaves & Accepts(phase)))),
    ),
)
"""Phase p follows the algorithm: an active arm with the highest or lowest estimate leaves, and the state moves on."""

Run = define(
    "Run",
    (),
    Surely(
        Both(
            Equal(Wanted(1), m),
            for_all(i, Active(i, 1) & ~Accepted(i, 1)),
            for_all(phase, If(between(1, phase, K - 1), Phase(phase))),
        )
    ),
)
"""On every outcome, all arms start active with m wanted, and each of the K - 1 phases follows the algorithm."""

Wrong = define("Wrong", (), exists(i, between(1, i, K) & ~iff(Good(i), Accepted(i, K) | Active(i, K))))
"""The event that the arms returned, which are those accepted and the last active one, are not the best m."""

SETTING = (tau < 1, m < K, Best(m + 1) < Best(m), Samples(1) * (1 - tau) >= 1, Run())
"""What every claim about Q-SAR is given, besides the assumptions on its arms.

The best m arms are unique, and the first phase has an estimate. Any positive number will do for `log_bar`, which in the
paper is 1/2 + Σ 1/i over i from 2 to K.
"""


# The constants of Theorems 4 and 8. Each is the maximum, over arms and ranks, of a term in `bounds.bandit.complexity`.


def maximand(constant: sp.Symbol, arm: TermLike, rank: TermLike) -> sp.Expr:
    """Return the term of which the constant is the maximum, for one arm and for the gap of one rank."""
    values = {L: ArmL(arm), b: ArmB(arm), Delta: SmallGap(rank), symbols.j: rank}
    return substituted(expanded(TERMS[constant]), values)


def maximum(constant: sp.Symbol) -> sp.Expr:
    """Return the value of the constant: the maximum of its term over all arms l and ranks j."""
    over_ranks = Largest(family_of(j, maximand(constant, l, j), 1, K), 1)
    return Largest(family_of(l, over_ranks, 1, K), 1)
