"""The formulas of the errata about the log-MGF of an order statistic: Theorem 3, its proof, and that of Lemma 1.

X_(k) is the k-th largest of n draws, and the log-MGF of a variable Z is ψ(t) = log E[exp(tZ)]. L is the least hazard
rate. `sides_of_case` computes both sides of a built-in claim, for one law and one set of values.

Each `Formula` is two sides in LaTeX, with a function that computes them at a *witness*, which is one choice of values.
What the paper prints or implies must fail there, and its repair must hold. docs/errata.md describes each erratum.
"""

from functools import partial

import sympy as sp
from flint import arb

from bounds.order.certified import exponential_tails
from bounds.symbols import L, c_r, gamma, k, n, t, v_r
from verify.library.errata.formulas.shared import EXPONENTIAL
from verify.library.errata.sides import AT_LEAST, Formula, Limit, Sides, sides_of_case, spelled, value_at
from verify.library.printed_proofs._common import h_1

# The left tail in Theorem 3 (the erratum `theorem3-left`). The false bound and the repaired one share a witness.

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

# The integrand in Herbst's argument (the erratum `herbst-integrand`)

_mgf = sp.exp(t / 2) * 2 / (2 + t)
"""The MGF of Z = 1/2 − X, where X is the lesser of two standard exponentials, which has the rate 2 and the mean 1/2."""

_psi = sp.log(_mgf)
_ENTROPY = r"\frac{\mathrm{Ent}[\exp(tZ)]}{t^2\,\mathbb{E}[\exp(tZ)]}"


def _integrands(first_term: sp.Expr) -> Sides:
    """Return the true integrand at t = 1, and (first_term − ψ(t))/t² there."""
    entropy = t * _mgf.diff(t) - _mgf * sp.log(_mgf)
    true_integrand = entropy / (t**2 * _mgf)
    rewritten = (first_term - _psi) / t**2
    return Sides(f"{EXPONENTIAL}, {spelled({n: 2, k: 2, t: 1})}", true_integrand.subs(t, 1), rewritten.subs(t, 1))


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

# The Legendre transform in Chernoff's method (the erratum `legendre-equality`)


def _transforms() -> Sides:
    """Return a lower bound on the true transform ψ*(γ), and the closed form that the paper sets it equal to.

    ψ*(γ) is the supremum of λγ − ψ(λ) over λ, so any one λ gives a lower bound.
    """
    point = {n: 2, k: 1, gamma: 1, L: 1}
    tilt = arb(0.25)  # this is that one λ
    # This `log_mgf` is ψ for X_(k) − E[X_(k)] under the standard exponential law, whose L is 1.
    lower_bound = tilt * point[gamma] - exponential_tails.log_mgf(point[n], point[k], tilt)
    printed = value_at(point, v_r / c_r**2 * h_1(c_r * gamma / v_r))
    return Sides(f"{EXPONENTIAL}, {spelled(point)}", Limit(AT_LEAST, lower_bound), printed)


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
