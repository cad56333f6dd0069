"""The formulas of the errata about Theorems 4 and 8, which bound the probability that Q-SAR returns the wrong arms.

Q-SAR looks for the m best of K arms, by their quantiles at the level τ, within a budget of N draws. H is the paper's
complexity of the arms. It grows with each arm's bias constant b, a supremum over all sample sizes of which only bounds
are known. So the largest n·|bias| that was found gives a lower bound on H and on the theorem's bound, and `b_upper`
gives an upper one. A side that is known only by such a bound is a `Limit`. H also depends on each arm's least hazard
rate L, and on the gaps Δ between the arms' quantiles. Lemmas 3 and 4 bound the probability that an empirical quantile
of n draws is off by ε.

Each `Formula` is two sides in LaTeX, with a function that computes them at a *witness*, which is one choice of values.
What the paper prints or implies, or for a remark what a reader might wrongly infer, must fail there, and its repair
must hold. docs/errata.md describes each erratum.
"""

import math
from fractions import Fraction
from functools import partial, reduce

from flint import arb

from bounds.balls import Real, exact
from bounds.bandit.complexity import TERMS, Complexity
from bounds.bandit.environment import Environment
from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import Q_SAR, log_bar
from bounds.bias.upper_bound import b_upper
from bounds.estimators import rank
from bounds.laws import Law
from bounds.order.certified import exponential_tails
from bounds.symbols import Delta, H, K, L, b, budget, epsilon, j, m, n, tau
from verify.library.errata.formulas.shared import EXPONENTIAL, EXPONENTIAL_MEDIAN, HALF, TILDES
from verify.library.errata.sides import AT_LEAST, AT_MOST, Formula, Limit, Point, Sides, spelled, value_at
from verify.library.paper import lemma4
from verify.library.published import published_points

_TWO_ARMS = ["exponential(1)", "exponential(2)"]
_OF_TWO_ARMS = "two exponential arms of rates 1 and 2"
_THEOREM_4 = r"2K^2 \exp\left(-\frac{N-K}{\overline{\log}(K) H^\tau}\right)"
_PRINTED_BUDGETS = r"$N \ge \frac{4}{1-\tau} \overline{\log}(K) + K$"
_FIRST_PHASE = r"$n_1 = \left\lceil \frac{N-K}{K \overline{\log}(K)} \right\rceil$"
_LOG_BAR = r"$\overline{\log}(K) = 1/2 + (1/2 + 1/3 + \ldots + 1/K)$"

# The first phase has too few draws for Lemma 3 (the erratum `theorem4-budget`)

LEMMA_3_SAMPLES = 4 / (1 - HALF)
"""The sample size that Lemma 3 needs at τ = 1/2."""


def least_budget(arms: int, factor: int = 1) -> int:
    """Return the least budget that Theorem 4 admits at τ = 1/2, if its first term is multiplied by `factor`."""
    return math.ceil(factor * LEMMA_3_SAMPLES * log_bar(arms) + arms)


def first_phase(arms: int, total: int) -> int:
    """Return n₁: how many draws Q-SAR gives each arm in its first phase, out of this total budget."""
    return Q_SAR.schedule(arms, 1, total)[0]


def _first_phase_and_need() -> Sides:
    """Return n₁ for two arms at the least budget, and what Lemma 3 needs."""
    total = least_budget(2)
    return Sides(spelled({K: 2, tau: HALF, budget: total}), first_phase(2, total), LEMMA_3_SAMPLES)


def _bound_at_the_least_budget() -> Sides:
    """Return a lower bound on Theorem 4's bound for two arms at the least budget, and 1."""
    total = least_budget(2)
    # Unless it is given a b for each arm, `Complexity` takes the largest n·|bias| that was found.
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

# The first phase can have too few draws for any estimate (the erratum `rank-zero`)

_FIRST_RANK = r"\lfloor n_1 (1-\tau) \rfloor"


def _rank_in_first_phase(arms: int, total: int) -> int:
    """Return the rank of the first phase's estimate of a median. If it is 0, there is no estimate."""
    return math.floor(first_phase(arms, total) * (1 - HALF))


def _first_rank(is_repaired: bool) -> Sides:
    """Return that rank at the least budget, and 1, for the fewest arms at which the printed condition admits rank 0."""
    arms = next(arms for arms in range(2, 100) if _rank_in_first_phase(arms, least_budget(arms)) < 1)
    total = least_budget(arms, factor=arms if is_repaired else 1)
    return Sides(spelled({K: arms, tau: HALF, budget: total}), _rank_in_first_phase(arms, total), 1)


FIRST_RANK = Formula(
    _FIRST_RANK,
    "≥",
    "1",
    partial(_first_rank, is_repaired=False),
    where=f"whenever {_PRINTED_BUDGETS}. The left side is the rank of an estimate from the first phase's "
    f"{_FIRST_PHASE} samples",
)
FIRST_RANK_REPAIRED = Formula(
    _FIRST_RANK,
    "≥",
    "1",
    partial(_first_rank, is_repaired=True),
    where=r"whenever $N \ge \frac{4K}{1-\tau} \overline{\log}(K) + K$",
)

# One term of Theorem 8's union bound loses a factor 2 (the erratum `theorem8-factor`)

# `EXPONENTIAL_MEDIAN` is τ = 1/2, L = 1 and b = 4, which bounds the bias constant of exponential(1) at its median.
_ONE_TERM: Point = {n: 10_000, epsilon: Fraction(1, 8), **EXPONENTIAL_MEDIAN}


def _with_and_without_two() -> Sides:
    """Return Lemma 4's two-sided bound, and half of it."""
    bound = value_at(_ONE_TERM, lemma4.BOTH.right)
    return Sides(spelled(_ONE_TERM), bound, bound / 2)


def _two_tails_and_bound() -> Sides:
    """Return the true probability that the empirical median is off by ε, and Lemma 4's two-sided bound on it."""
    size = int(_ONE_TERM[n])
    median = arb.const_log2()
    deviation = exact(_ONE_TERM[epsilon])
    rank_of_median = rank(size, HALF)
    too_high = exponential_tails.above(size, rank_of_median, median + deviation)
    too_low = exponential_tails.below(size, rank_of_median, median - deviation)
    return Sides(f"{EXPONENTIAL}, {spelled(_ONE_TERM)}", too_high + too_low, value_at(_ONE_TERM, lemma4.BOTH.right))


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

# The complexity need not fall with τ (the erratum `smaller-tau`)

_LOW_LEVEL = Fraction(1, 10)
_LEVELS = rf"$\tau_1 = {_LOW_LEVEL}$, $\tau_2 = {HALF}$"

_FALLBACK_B = Fraction(10**9)
"""What is put for b if `b_upper` finds no bound on it.

It is not a proved bound. It only makes the right side so large that the comparison stays undecided.
"""


def _upper_bound_on_b(law: Law) -> Real:
    return exact(b_upper(law, HALF) or _FALLBACK_B)


def _complexities() -> Sides:
    """Return a lower bound on H at the lower level, and an upper bound on H at τ = 1/2, for the same two arms."""
    at_low_level = Environment.read(_TWO_ARMS, 1, _LOW_LEVEL)
    at_median = Environment.read(_TWO_ARMS, 1, HALF)
    lower_bound = Complexity(at_low_level).maximum(H).value
    upper_bound = Complexity(at_median, _upper_bound_on_b).maximum(H).value
    return Sides(f"{_OF_TWO_ARMS}, $m = 1$, {_LEVELS}", Limit(AT_LEAST, lower_bound), Limit(AT_MOST, upper_bound))


def _complexities_with_the_rest_fixed() -> Sides:
    """Return H at the two levels, for two arms whose gap, L and b are the same at both."""
    fixed: Point = {Delta: Fraction(1, 4), L: 1, b: 4}
    at_low_level = value_at({**fixed, j: 2, tau: _LOW_LEVEL}, TERMS[H])
    at_median = value_at({**fixed, j: 2, tau: HALF}, TERMS[H])
    return Sides(f"two arms, each with {spelled(fixed)}, and {_LEVELS}", at_low_level, at_median)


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

# Theorem 4's bound is above 1 in the paper's experiments (the remark `theorem4-vacuous`)


def _least_bound_in_figure_4() -> Sides:
    """Return a lower bound on Theorem 4's bound over all the points of the paper's Figure 4, and 1."""
    budgets_of_plot: dict[tuple[str, int], set[int]] = {}
    for row in published_points():
        if row["environment"] != "vaccine":  # those points are in Figure 6
            plot = (row["environment"], int(row["m"]))
            budgets_of_plot.setdefault(plot, set()).add(int(row["budget"]))

    bounds = []
    for (environment, wanted), budgets in budgets_of_plot.items():
        complexity = Complexity(paper_environment(environment, wanted))
        bounds += [complexity.bound("theorem4", total) for total in budgets]
    at = f"the least bound in the {len(budgets_of_plot)} panels of Figure 4"
    return Sides(at, Limit(AT_LEAST, reduce(arb.min, bounds)), 1)


SAYS_SOMETHING = Formula(_THEOREM_4, "<", "1", _least_bound_in_figure_4, where="at some budget $N$ of Figure 4")
