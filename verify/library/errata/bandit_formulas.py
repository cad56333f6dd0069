"""The formulas of the errata about Q-SAR and its bounds, each beside the computation of its sides."""

import math
from fractions import Fraction
from functools import partial, reduce

from flint import arb

from bounds.balls import exact
from bounds.bandit.complexity import TERMS, Complexity
from bounds.bandit.environment import Environment
from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import Q_SAR, log_bar
from bounds.bias.upper_bound import b_upper
from bounds.estimators import rank
from bounds.order.certified import exponential_tails
from bounds.symbols import Delta, H, K, L, b, budget, epsilon, j, m, n, tau
from simulations.policies import Phase, eliminate
from verify.library.errata.sides import AT_LEAST, AT_MOST, Formula, Limit, Point, Sides, spelled, value_at
from verify.library.errata.tail_formulas import EXPONENTIAL, HALF, TILDES
from verify.library.paper import lemma4
from verify.library.published import published_points

_TWO_ARMS = ["exponential(1)", "exponential(2)"]
_OF_TWO_ARMS = "two exponential arms of rates 1 and 2"
_THEOREM_4 = r"2K^2 \exp\left(-\frac{N-K}{\overline{\log}(K) H^\tau}\right)"
_PRINTED_BUDGETS = r"$N \ge \frac{4}{1-\tau} \overline{\log}(K) + K$"
_FIRST_PHASE = r"$n_1 = \left\lceil \frac{N-K}{K \overline{\log}(K)} \right\rceil$"
_LOG_BAR = r"$\overline{\log}(K) = 1/2 + (1/2 + 1/3 + \ldots + 1/K)$"

# The budget of Theorems 4 and 8.

_ENOUGH = 4 / (1 - HALF)
"""The samples that Lemma 3 needs."""


def least_budget(arms: int, factor: int = 1) -> int:
    """The least budget that meets Theorem 4's condition at τ = 1/2, with its first term multiplied by `factor`."""
    return math.ceil(factor * _ENOUGH * log_bar(arms) + arms)


def first_phase(arms: int, total: int) -> int:
    return Q_SAR.schedule(arms, 1, total)[0]


def _first_phase_and_need() -> Sides:
    total = least_budget(2)
    return Sides(spelled({K: 2, tau: HALF, budget: total}), first_phase(2, total), _ENOUGH)


def _bound_at_the_least_budget() -> Sides:
    """The bound grows with b, so its value at the largest b met is a floor."""
    total = least_budget(2)
    bound = Complexity(Environment.read(_TWO_ARMS, 1, HALF)).bound("theorem4", total)
    return Sides(f"{_OF_TWO_ARMS}, {spelled({m: 1, tau: HALF, budget: total})}", Limit(AT_LEAST, bound), 1)


FIRST_PHASE = Formula(
    "n_1",
    "≥",
    r"\frac{4}{1-\tau}",
    _first_phase_and_need,
    where=f"whenever {_PRINTED_BUDGETS}. Here each of the $K$ arms has {_FIRST_PHASE} samples in the first phase, "
    f"and {_LOG_BAR}",
)
FIRST_PHASE_REPAIRED = Formula(_THEOREM_4, "≥", "1", _bound_at_the_least_budget, where=r"whenever $n_1 < 4/(1-\tau)$")

_FIRST_RANK = r"\lfloor n_1 (1-\tau) \rfloor"


def _first_rank(is_repaired: bool) -> Sides:
    """With the fewest arms at which the printed condition admits rank 0."""
    arms = next(arms for arms in range(2, 100) if first_phase(arms, least_budget(arms)) * (1 - HALF) < 1)
    total = least_budget(arms, arms if is_repaired else 1)
    return Sides(spelled({K: arms, tau: HALF, budget: total}), math.floor(first_phase(arms, total) * (1 - HALF)), 1)


FIRST_RANK = Formula(
    _FIRST_RANK,
    "≥",
    "1",
    partial(_first_rank, False),
    where=f"whenever {_PRINTED_BUDGETS}. The left side is the rank of an estimate from the first phase's "
    f"{_FIRST_PHASE} samples",
)
FIRST_RANK_REPAIRED = Formula(
    _FIRST_RANK,
    "≥",
    "1",
    partial(_first_rank, True),
    where=r"whenever $N \ge \frac{4K}{1-\tau} \overline{\log}(K) + K$",
)

# Theorem 8's union bound.

_ONE_TERM: Point = {n: 10_000, epsilon: Fraction(1, 8), tau: HALF, L: 1, b: 4}


def _with_and_without_two() -> Sides:
    bound = value_at(_ONE_TERM, lemma4.BOTH.right)
    return Sides(spelled(_ONE_TERM), bound, bound / 2)


def _two_tails_and_bound() -> Sides:
    size, median, deviation = int(_ONE_TERM[n]), arb.const_log2(), exact(_ONE_TERM[epsilon])
    place = rank(size, HALF)
    both = exponential_tails.above(size, place, median + deviation) + exponential_tails.below(
        size, place, median - deviation
    )
    return Sides(f"{EXPONENTIAL}, {spelled(_ONE_TERM)}", both, value_at(_ONE_TERM, lemma4.BOTH.right))


FACTOR_TWO = Formula(
    r"2\exp(-u)",
    "≤",
    r"\exp(-u)",
    _with_and_without_two,
    where=r"where $u = \frac{(n(1-\tau) - 1) L^2 \epsilon^2}{2(\tilde{\alpha} + \tilde{\beta}\epsilon)}$, "
    f"with {TILDES}. "
    r"The proof takes $n$ as the sample size of a phase, and $\epsilon$ as a quarter of a gap",
)
FACTOR_TWO_REPAIRED = Formula(
    r"\mathbb{P}\left(\left|\hat{Q}^\tau_n - Q^\tau\right| \ge \epsilon\right)", "≤", r"2\exp(-u)", _two_tails_and_bound
)

# The decisions of Algorithm 1.

_WANTED = 2
_ALL_TIED = (1, 1, 1)
_TIED = f"{spelled({K: len(_ALL_TIED), m: _WANTED})} and equal estimates"


def run_on(estimates: tuple[int, ...], wanted: int) -> tuple[frozenset[int], list[Phase]]:
    """Q-SAR on arms whose estimates never change."""
    return eliminate(lambda arm, size: estimates[arm], range(len(estimates)), wanted, range(1, len(estimates)))


def empirical_gaps(estimates: tuple[int, ...], wanted: int) -> tuple[int, int]:
    """Step 3's gaps, of the best arm and of the worst."""
    ranked = sorted(estimates, reverse=True)
    return ranked[0] - ranked[wanted], ranked[wanted - 1] - ranked[-1]


def _place_and_arms_left() -> Sides:
    _, (first, *_) = run_on(_ALL_TIED, _WANTED)
    still_wanted = _WANTED - first.accepted
    return Sides(f"{_TIED}, in phase $p = 2$", still_wanted + 1, len(first.estimates) - 1)


def _arms_returned() -> Sides:
    chosen, _ = run_on(_ALL_TIED, _WANTED)
    return Sides(_TIED, len(chosen), _WANTED)


TIES = Formula(
    "l_p + 1",
    "≤",
    r"\left|A_p\right|",
    _place_and_arms_left,
    where="in every phase $p$, where $l_p$ arms are still wanted and $A_p$ is the set of active arms",
)
TIES_REPAIRED = Formula(
    r"\left|M_p\right| + \left|A_p\right|",
    "=",
    "m",
    _arms_returned,
    where=r"if it stops when $l_p = \left|A_p\right|$, and returns the active arms with the accepted ones, $M_p$",
)


def _gaps_of_a_decision(accepts: bool) -> Sides:
    """The first of two phases in which Q-SAR is seen to take this decision."""
    estimates = next(one for one in ((9, 4, 3, 2), (5, 4, 3, 0)) if run_on(one, _WANTED)[1][0].accepted == accepts)
    at = (
        f"the estimates {', '.join(map(str, estimates))} with $l = {_WANTED}$, "
        f"where Algorithm 1 {'accepts the best' if accepts else 'rejects the worst'} arm"
    )
    return Sides(at, *empirical_gaps(estimates, _WANTED))


_BEST_GAP, _WORST_GAP = r"\hat{\Delta}_{\mathrm{best}}", r"\hat{\Delta}_{\mathrm{worst}}"
TO_ACCEPT = Formula(
    _BEST_GAP,
    "≤",
    _WORST_GAP,
    partial(_gaps_of_a_decision, True),
    where=r"whenever an arm is accepted. With $l$ arms still wanted and the estimates sorted from the top, "
    r"the left side is the first less that in place $l + 1$, and the right is that in place $l$ less the last",
    is_quoted=True,
)
TO_REJECT = Formula(
    _BEST_GAP, "≤", _WORST_GAP, partial(_gaps_of_a_decision, False), where="whenever an arm is rejected"
)

# The complexity.

_LOW = Fraction(1, 10)
_LEVELS = rf"$\tau_1 = {_LOW}$, $\tau_2 = {HALF}$"


def _complexities() -> Sides:
    """H grows with b, so the largest b met gives a floor, and b_upper a ceiling."""
    low, high = (Environment.read(_TWO_ARMS, 1, level) for level in (_LOW, HALF))
    floor = Complexity(low).maximum(H).value
    ceiling = Complexity(high, lambda law: exact(b_upper(law, HALF) or Fraction(10**9))).maximum(H).value
    return Sides(f"{_OF_TWO_ARMS}, $m = 1$, {_LEVELS}", Limit(AT_LEAST, floor), Limit(AT_MOST, ceiling))


def _complexities_with_the_rest_fixed() -> Sides:
    fixed: Point = {Delta: Fraction(1, 4), L: 1, b: 4}
    low, high = (value_at({**fixed, j: 2, tau: level}, TERMS[H]) for level in (_LOW, HALF))
    return Sides(f"two arms, each with {spelled(fixed)}, and {_LEVELS}", low, high)


SMALLER_TAU = Formula(
    r"H^{\tau_1}", "≤", r"H^{\tau_2}", _complexities, where=r"for the same arms at levels $\tau_1 < \tau_2$"
)
SMALLER_TAU_REPAIRED = Formula(
    r"H^{\tau_1}",
    "≤",
    r"H^{\tau_2}",
    _complexities_with_the_rest_fixed,
    where=r"for $\tau_1 < \tau_2$, if each arm has the same gap $\Delta$, $L$ and $b$ at both levels",
)


def _least_bound_in_figure_4() -> Sides:
    """The bound grows with b, so its value at the largest b met is a floor."""
    points = {(row["environment"], int(row["m"]), int(row["budget"])) for row in published_points()}
    panels = {(name, wanted) for name, wanted, _ in points if name != "vaccine"}
    complexities = {panel: Complexity(paper_environment(*panel)) for panel in panels}
    bounds = [complexities[name, wanted].bound("theorem4", N) for name, wanted, N in points if (name, wanted) in panels]
    return Sides(
        f"the least bound in the {len(panels)} panels of Figure 4", Limit(AT_LEAST, reduce(arb.min, bounds)), 1
    )


SAYS_SOMETHING = Formula(_THEOREM_4, "<", "1", _least_bound_in_figure_4, where="at some budget $N$ of Figure 4")
