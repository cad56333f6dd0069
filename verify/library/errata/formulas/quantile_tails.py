"""The formulas of the errata about where the tail bounds of Corollary 1 and Theorem 2 apply.

Both bound how far the empirical quantile, the k-th largest of n draws, lies from the true quantile at the level τ.
Theorem 2 gives each γ a *radius*, which is a distance that is passed with a probability of at most exp(−γ). L is the
least hazard rate, and w_n = b/n bounds the bias.

Each `Formula` is two sides in LaTeX, with a function that computes them at a *witness*, which is one choice of values.
What the paper prints or implies must fail there, and its repair must hold. docs/errata.md describes each erratum.
"""

from fractions import Fraction
from functools import partial

import sympy as sp
from flint import arb

from bounds.balls import exact
from bounds.constants import DEFINITIONS
from bounds.estimators import rank
from bounds.order.certified import exponential_tails
from bounds.symbols import L, epsilon, gamma, k, n, tau, v_l
from verify.library.errata.formulas.shared import EXPONENTIAL, EXPONENTIAL_MEDIAN, HALF
from verify.library.errata.sides import Formula, Point, Sides, sides_of_case, spelled, value_at
from verify.library.paper import corollary1, theorem2

# Corollary 1 is used for deviations ε below its range (the erratum `corollary1-range`)

# `EXPONENTIAL_MEDIAN` is τ = 1/2, L = 1 and b = 4, which bounds the bias constant of exponential(1) at its median. Here
# k = 50, so the term √(2v^r) = √(4/50) alone exceeds ε, whatever b is.
_SMALL_DEVIATION: Point = {n: 100, k: rank(100, HALF), epsilon: Fraction(1, 4), **EXPONENTIAL_MEDIAN}


def _deviation_and_least() -> Sides:
    """Return ε, and the least deviation that Corollary 1 covers on the right."""
    point = _SMALL_DEVIATION
    return Sides(spelled(point), point[epsilon], value_at(point, corollary1.LEAST_RIGHT))


def _right_tail_and_bound() -> Sides:
    """Return the true right tail at that ε, and Corollary 1's bound on it."""
    point = _SMALL_DEVIATION
    # The law is exponential(1), and `above(n, k, x)` is the probability that the k-th largest of n draws is above x.
    # `RIGHT` is the corollary's inequality for the right tail, and its `.right` is its right-hand side, the bound.
    median = arb.const_log2()
    tail = exponential_tails.above(int(point[n]), int(point[k]), median + exact(point[epsilon]))
    return Sides(f"{EXPONENTIAL}, {spelled(point)}", tail, value_at(point, corollary1.RIGHT.right))


EVERY_EPSILON = Formula(
    r"\epsilon",
    "≥",
    r"\sqrt{2v^r} + c^r + w_n",
    _deviation_and_least,
    where=r"for every $\epsilon > 0$, with $v^r = 2/(kL^2)$, $c^r = 2/(kL)$ and $w_n = b/n$. "
    r"That is what $\gamma \ge 1$ asks of the right tail",
)
EVERY_EPSILON_REPAIRED = Formula(
    r"\mathbb{P}(\hat{Q}^\tau_n - Q^\tau \ge \epsilon)",
    "≤",
    r"\exp\left(-\frac{\epsilon^2}{2(v^r + (c^r + w_n)\epsilon)}\right)",
    _right_tail_and_bound,
    where=r"for every $\epsilon > 0$, and likewise on the left",
)

# Theorem 2's left radius divides by k − 1 (the erratum `theorem2-rank-one`)

_LEFT_TAIL = r"\mathbb{P}\left(Q^\tau - \hat{Q}^\tau_n \ge \sqrt{2v^l\gamma} + w_n\right)"


def _left_tail(size: int) -> Sides:
    """Return Theorem 2's left tail and its bound at this sample size. If the radius is undefined, so is the tail."""
    point: Point = {n: size, k: rank(size, HALF), gamma: 1, tau: HALF}
    at = f"{EXPONENTIAL}, {spelled(point)}"
    # v_l divides by (k − 1)², so at k = 1 it is `zoo`, which is SymPy's value for a division by 0.
    variance_factor = value_at({**point, L: 1}, DEFINITIONS[v_l])
    if variance_factor is sp.zoo:
        return Sides(at, sp.zoo, value_at(point, theorem2.LEFT.right))
    return sides_of_case(at, "theorem2", part="left", dist="exponential(1)", n=size, tau=HALF, gamma=point[gamma])


RANK_ONE = Formula(
    _LEFT_TAIL,
    "≤",
    r"\exp(-\gamma)",
    partial(_left_tail, size=2),
    where=r"with $v^l = \frac{2(n-k+1)}{(k-1)^2 L^2}$, $w_n = b/n$ and $k = \lfloor n(1-\tau) \rfloor$",
    is_quoted=True,
)
RANK_ONE_REPAIRED = Formula(_LEFT_TAIL, "≤", r"\exp(-\gamma)", partial(_left_tail, size=100), where="for $k > 1$")
