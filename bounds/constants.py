"""The constants that Zhang and Ong define by a formula, each written once and as the paper prints it.

Statements are written with the constants' symbols, so that they read like the paper, and `expanded` puts the formulas
in when a value is needed. Here n is the sample size, k a rank from the top, tau the quantile level, L the infimum of
the hazard rate, and b the bias constant of Theorem 1: the supremum over n of n·|bias| of the empirical tau-quantile.

v_r and v_l are the variance factors in the bounds on the right and left tails of the k-th largest draw, and c_r is the
right tail's scale factor. w_n bounds the bias. The alphas and betas are the variance and scale terms once those bounds
are written in n and tau. The comments say which statement of the paper defines each.
"""

from functools import lru_cache

import sympy as sp

from bounds.symbols import L, alpha, alpha_tilde, b, beta, beta_tilde, c_r, k, n, tau, v_l, v_r, w_n

DEFINITIONS: dict[sp.Symbol, sp.Expr] = {
    v_r: 2 / (k * L**2),  # Lemma 1
    c_r: 2 / (k * L),
    v_l: 2 * (n - k + 1) / ((k - 1) ** 2 * L**2),  # Lemma 2
    w_n: b / n,  # Theorem 1
    alpha: 4 * (1 + tau) / (1 - tau),  # Lemma 3
    beta: sp.Rational(4, 3) * (2 * L + b * (1 - tau) * L**2),
    alpha_tilde: 2 * (tau + 2) / (1 - tau),  # Lemma 4
    beta_tilde: 2 * L + b * (1 - tau) * L**2,
}


def phi(x: sp.Expr) -> sp.Expr:
    """The paper's φ(x) = exp(x) - x - 1."""
    return sp.exp(x) - x - 1


def zeta(x: sp.Expr) -> sp.Expr:
    """The paper's ζ(x) = 1 + (x - 1)·exp(x), which is not Riemann's zeta function."""
    return 1 + (x - 1) * sp.exp(x)


@lru_cache(maxsize=4096)
def expanded(expr: sp.Basic) -> sp.Basic:
    """Replace each of the paper's constants in `expr` by its definition."""
    return expr.xreplace(DEFINITIONS)
