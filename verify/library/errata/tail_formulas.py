"""The formulas of the errata about order statistics and quantiles, each beside the computation of its sides."""

from fractions import Fraction
from functools import partial

import sympy as sp
from flint import arb

from bounds.balls import exact
from bounds.constants import DEFINITIONS
from bounds.estimators import rank
from bounds.formulas.symbolic.time_limits import within
from bounds.laws import distribution
from bounds.order.certified import exponential_tails
from bounds.symbols import L, b, c_r, epsilon, gamma, k, n, t, tau, v_l, v_r, x
from simulations.policies import estimate
from verify.library.errata.sides import AT_LEAST, Formula, Limit, Point, Sides, sides_of_case, spelled, value_at
from verify.library.ours import sharp_closed_form
from verify.library.paper import corollary1, lemma4, theorem2
from verify.library.printed_proofs._common import h_1

HALF = Fraction(1, 2)
EXPONENTIAL = "the exponential distribution of rate 1"

# Theorem 3, left side.

_LEFT_LOG_MGF = r"\log\,\mathbb{E}\left[\exp\left(\lambda (\mathbb{E}[X_{(k)}] - X_{(k)})\right)\right]"
_counterexample = partial(
    sides_of_case,
    r"$X = \left|Y\right|$ with $Y$ normal of mean 9 and variance 1, $n = k = 6$, $\lambda = 10$",
    dist="absgauss(9,1)",
    n=6,
    k=6,
    lam=10,
)

THEOREM_3 = Formula(
    _LEFT_LOG_MGF,
    "≤",
    r"\frac{\lambda^2 (n-k+1)}{2} \mathbb{E}[S_{k-1}^2]",
    partial(_counterexample, "theorem3", part="left"),
    where=r"for $\lambda \ge 0$ and $1 < k \le n$, with the spacing $S_{k-1} = X_{(k-1)} - X_{(k)}$. "
    r"The paper writes the left side as $\psi_{Z'_k}(\lambda)$",
    is_quoted=True,
)
THEOREM_3_REPAIRED = Formula(
    _LEFT_LOG_MGF,
    "≤",
    r"\frac{\lambda^2 (n-k+1)}{2} \mathbb{E}\left[\min(X_1, \ldots, X_{k-1})^2\right]",
    partial(_counterexample, "theorem3-repaired"),
)

# Equation 3, and the direction of the ranks.

_SAMPLE = (1, 2)
_OF_THE_SAMPLE = f"the sample {', '.join(map(str, _SAMPLE))}"
_INVERSE = r"\inf\{x\,:\,\hat{F}_n(x) \ge \tau\}"


def _inverse_and_estimate(estimator: str) -> Sides:
    inverse = min(value for value in _SAMPLE if sum(other <= value for other in _SAMPLE) >= HALF * len(_SAMPLE))
    return Sides(f"{_OF_THE_SAMPLE} and {spelled({tau: HALF})}", inverse, Fraction(estimate(_SAMPLE, HALF, estimator)))


INVERSE = Formula(
    _INVERSE,
    "=",
    r"X_{(\lfloor n(1-\tau) \rfloor)}",
    partial(_inverse_and_estimate, "paper"),
    where=r"where $\hat{F}_n$ is the empirical distribution function of $n$ draws",
    is_quoted=True,
)
INVERSE_REPAIRED = Formula(
    _INVERSE, "=", r"X_{(\lfloor n(1-\tau) \rfloor + 1)}", partial(_inverse_and_estimate, "inverse-cdf")
)


def _means_of_uniform_ranks() -> Sides:
    """By the formula for E U_(k) that the same remark goes on to use."""
    first, second = (value_at({n: 2, k: place}, (n - k + 1) / (n + 1)) for place in (1, 2))
    return Sides(spelled({n: 2, k: 1}), first, second)


_THIS_RANK, _NEXT_RANK = r"\mathbb{E}[U_{(k)}]", r"\mathbb{E}[U_{(k+1)}]"
RANKS_RISE = Formula(
    _THIS_RANK,
    "≤",
    _NEXT_RANK,
    _means_of_uniform_ranks,
    where=r"for the order statistics of $n$ uniform draws, whose means the same remark gives as $(n-k+1)/(n+1)$",
)
RANKS_FALL = Formula(_THIS_RANK, "≥", _NEXT_RANK, _means_of_uniform_ranks)

# Lemma 4. Its steps are algebra in n, τ, ε, L and b. At τ = 1/2 the exponential of rate 1 has L = 1 and b below 4.

_CONSTANTS: Point = {tau: HALF, L: 1, b: 4}
_SQUARE = r"L^2 \epsilon^2"
_LEFT_BOUND = (
    rf"\exp\left(-\frac{{n(1-\tau) {_SQUARE}}}{{2\left(\frac{{2(2+\tau)}}{{1-\tau}} + b(1-\tau) L^2 \epsilon\right)}}"
    rf" + \frac{{{_SQUARE}}}{{2\left(\frac{{\tau}}{{2(1-\tau)}} + \frac{{1}}{{4}} b(1-\tau) L^2 \epsilon\right)}}"
    r"\right)"
)
_HALF_OF_TWO_SIDED = (
    rf"\exp\left(-\frac{{n(1-\tau) {_SQUARE}}}{{2(\tilde{{\alpha}} + \tilde{{\beta}} \epsilon)}}"
    rf" + \frac{{{_SQUARE}}}{{2(\tilde{{\alpha}} + \tilde{{\beta}} \epsilon)}}\right)"
)
_FREE_OF_B = rf"\exp\left(-\frac{{n(1-\tau) {_SQUARE}}}{{2\tau}}\right)"
_BOUNDS_THE_LEFT_TAIL = r"where the left side bounds $\mathbb{P}(Q^\tau - \hat{Q}^\tau_n \ge \epsilon)$ for every $n$"
TILDES = r"$\tilde{\alpha} = 2(\tau+2)/(1-\tau)$ and $\tilde{\beta} = 2L + b(1-\tau)L^2$"

_BIAS = r"\frac{bL^2}{n}\epsilon"
_EQUATION_94 = rf"\exp\left(-\frac{{{_SQUARE}}}{{2\left(\frac{{2(n\tau+2)}}{{(r-2)^2}} + {_BIAS}\right)}}\right)"
_EQUATION_95 = rf"\exp\left(-\frac{{{_SQUARE}}}{{2\left(\frac{{2(n\tau+2)}}{{r(r-4)}} + {_BIAS}\right)}}\right)"
_EQUATION_96 = rf"\exp\left(-\frac{{r(r-4) {_SQUARE}}}{{2\left(2(n\tau+2) + n(1-\tau)^2 bL^2\epsilon\right)}}\right)"
_r, _square = n * (1 - tau), L**2 * epsilon**2
_line_94 = sp.exp(-_square / (2 * (2 * (n * tau + 2) / (_r - 2) ** 2 + b * L**2 / n * epsilon)))
_line_95 = sp.exp(-_square / (2 * (2 * (n * tau + 2) / (_r * (_r - 4)) + b * L**2 / n * epsilon)))
_line_96 = sp.exp(-_r * (_r - 4) * _square / (2 * (2 * (n * tau + 2) + n * (1 - tau) ** 2 * b * L**2 * epsilon)))


def _algebra(size: int, deviation: int, left: sp.Expr, right: sp.Expr) -> Sides:
    point: Point = {n: size, epsilon: deviation, **_CONSTANTS}
    return Sides(spelled(point), value_at(point, left), value_at(point, right))


TWO_SIDED = Formula(
    _LEFT_BOUND,
    "≤",
    _HALF_OF_TWO_SIDED,
    partial(_algebra, 100, 1, lemma4.LEFT.right, lemma4.BOTH.right / 2),
    where=f"with {TILDES}. The left side is the lemma's left bound, and the right is half its two-sided bound",
)
TWO_SIDED_REPAIRED = Formula(
    _FREE_OF_B,
    "≤",
    _HALF_OF_TWO_SIDED,
    partial(_algebra, 100, 1, sharp_closed_form.LEFT.right, lemma4.BOTH.right / 2),
    where=_BOUNDS_THE_LEFT_TAIL,
)
SIGN = Formula(
    _EQUATION_94,
    "≤",
    _EQUATION_95,
    partial(_algebra, 6, 6, _line_94, _line_95),
    where=r"where we write $r$ for $n(1-\tau)$",
    is_quoted=True,
)
SIGN_REPAIRED = Formula(
    _FREE_OF_B,
    "≤",
    _LEFT_BOUND,
    partial(_algebra, 6, 6, sharp_closed_form.LEFT.right, lemma4.LEFT.right),
    where=f"{_BOUNDS_THE_LEFT_TAIL}, and the right side is the lemma's left bound",
)
_clearing = partial(_algebra, 10, 1, _line_95, _line_96)
CLEARING = Formula(
    _EQUATION_95, "=", _EQUATION_96, _clearing, where=r"where we write $r$ for $n(1-\tau)$", is_quoted=True
)
CLEARING_REPAIRED = Formula(_EQUATION_95, "≤", _EQUATION_96, _clearing, where="for $r > 4$")

# Corollary 1 and Theorem 2.

_SMALL_DEVIATION: Point = {n: 100, k: rank(100, HALF), epsilon: Fraction(1, 4), **_CONSTANTS}


def _deviation_and_least() -> Sides:
    point = _SMALL_DEVIATION
    return Sides(spelled(point), point[epsilon], value_at(point, corollary1.LEAST_RIGHT))


def _right_tail_and_bound() -> Sides:
    point = _SMALL_DEVIATION
    tail = exponential_tails.above(int(point[n]), int(point[k]), arb.const_log2() + exact(point[epsilon]))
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

_LEFT_TAIL = r"\mathbb{P}\left(Q^\tau - \hat{Q}^\tau_n \ge \sqrt{2v^l\gamma} + w_n\right)"


def _left_tail(size: int) -> Sides:
    """Where the radius is undefined, so is the probability."""
    point: Point = {n: size, k: rank(size, HALF), gamma: 1, tau: HALF}
    at = f"{EXPONENTIAL}, {spelled(point)}"
    if value_at({**point, L: 1}, DEFINITIONS[v_l]) is sp.zoo:
        return Sides(at, sp.zoo, value_at(point, theorem2.LEFT.right))
    return sides_of_case(at, "theorem2", part="left", dist="exponential(1)", n=size, tau=HALF, gamma=point[gamma])


RANK_ONE = Formula(
    _LEFT_TAIL,
    "≤",
    r"\exp(-\gamma)",
    partial(_left_tail, 2),
    where=r"with $v^l = \frac{2(n-k+1)}{(k-1)^2 L^2}$, $w_n = b/n$ and $k = \lfloor n(1-\tau) \rfloor$",
    is_quoted=True,
)
RANK_ONE_REPAIRED = Formula(_LEFT_TAIL, "≤", r"\exp(-\gamma)", partial(_left_tail, 100), where="for $k > 1$")

# The entropy method. The lesser of two exponential draws has rate 2, and _mgf is that of its mean minus itself.

_mgf = sp.exp(t / 2) * 2 / (2 + t)
_psi = sp.log(_mgf)
_ENTROPY = r"\frac{\mathrm{Ent}[\exp(tZ)]}{t^2\,\mathbb{E}[\exp(tZ)]}"


def _integrands(first_term: sp.Expr) -> Sides:
    entropy = t * _mgf.diff(t) - _mgf * sp.log(_mgf)
    left, right = entropy / (t**2 * _mgf), (first_term - _psi) / t**2
    return Sides(f"{EXPONENTIAL}, {spelled({n: 2, k: 2, t: 1})}", left.subs(t, 1), right.subs(t, 1))


INTEGRAND = Formula(
    _ENTROPY,
    "=",
    r"\frac{\mathbb{E}[tZ] - \psi(t)}{t^2}",
    lambda: _integrands(t * _mgf.diff(t).subs(t, 0)),
    where=r"under the integral sign, with $Z = \mathbb{E}[X_{(k)}] - X_{(k)}$, $\psi(t) = \log\,\mathbb{E}[\exp(tZ)]$ "
    r"and $\mathrm{Ent}[W] = \mathbb{E}[W\,\log\,W] - \mathbb{E}[W]\,\log\,\mathbb{E}[W]$",
    is_quoted=True,
)
INTEGRAND_REPAIRED = Formula(_ENTROPY, "=", r"\frac{t\psi'(t) - \psi(t)}{t^2}", lambda: _integrands(t * _psi.diff(t)))


def _transforms() -> Sides:
    """ψ* is a supremum over λ, so its term at one λ is a floor."""
    point, tilt = {n: 2, k: 1, gamma: 1, L: 1}, arb(0.25)
    floor = tilt * point[gamma] - exponential_tails.log_mgf(point[n], point[k], tilt)
    printed = value_at(point, v_r / c_r**2 * h_1(c_r * gamma / v_r))
    return Sides(f"{EXPONENTIAL}, {spelled(point)}", Limit(AT_LEAST, floor), printed)


_TRANSFORM = r"\frac{v^r}{(c^r)^2} h_1\left(\frac{c^r \gamma}{v^r}\right)"
LEGENDRE = Formula(
    r"\psi^*(\gamma)",
    "=",
    _TRANSFORM,
    _transforms,
    where=r"where $\psi^*$ is the Legendre transform of the log-MGF of $X_{(k)} - \mathbb{E}[X_{(k)}]$, "
    r"$h_1(u) = 1 + u - \sqrt{1+2u}$, $v^r = 2/(kL^2)$ and $c^r = 2/(kL)$",
    is_quoted=True,
)
LEGENDRE_REPAIRED = Formula(r"\psi^*(\gamma)", "≥", _TRANSFORM, _transforms)

# Two statements without Assumption 1.

ASSOCIATION = Formula(
    r"\mathbb{E}[f_1(X_{(k)}) f_2(S_{k-1})]",
    "≤",
    r"\mathbb{E}[f_1(X_{(k)})]\,\mathbb{E}[f_2(S_{k-1})]",
    partial(
        sides_of_case,
        r"a hazard rate that falls from 2 to 1 at $x = 1$, $n = k = 2$, $f_1(x) = f_2(x) = \exp(-x)$",
        "proposition4",
        dist="steps(2,1,1)",
        n=2,
        k=2,
        lam=1,
        mu=1,
        assume_L=1,
    ),
    where="for non-increasing $f_1$ and $f_2$, and any distribution at all",
)


def _bias_of_a_heavy_tail() -> Sides:
    """The larger of two draws has at least the mean of one, and the median is finite."""
    law = distribution("lomax(1,1)")
    survival = sp.exp(-getattr(law, "H", 0))
    mean = within(10, sp.integrate, survival, (x, 0, sp.oo))
    at = rf"the smooth distribution with $\mathbb{{P}}(X > x) = 1/(1+x)$, {spelled({n: 2, tau: HALF})}"
    return Sides(at, mean, sp.oo)


FINITE_BIAS = Formula(
    r"\left|\mathbb{E}[X_{(\lfloor n(1-\tau) \rfloor)}] - Q^\tau\right|",
    "<",
    r"\infty",
    _bias_of_a_heavy_tail,
    where="for every distribution that meets Assumption 2",
)
