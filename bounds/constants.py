"""The paper's constants, each written once and as printed."""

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
    """The paper's φ."""
    return sp.exp(x) - x - 1


def zeta(x: sp.Expr) -> sp.Expr:
    """The paper's ζ."""
    return 1 + (x - 1) * sp.exp(x)


@lru_cache(maxsize=4096)
def expanded(expr: sp.Basic) -> sp.Basic:
    """`expr` with each constant replaced by its definition."""
    return expr.xreplace(DEFINITIONS)
