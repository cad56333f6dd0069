"""The names that a typed claim may use, and what each stands for.

These tables are the whitelist of `verify.claims.parsing`. `verify.claims.terms` explains the terms, and
docs/claims.md lists the language for users. The symbols follow Zhang and Ong's paper:

    n, k, tau            the number of draws, a rank counted from the largest, and a quantile level
    gamma, epsilon, lam  free parameters, usually the γ of a bound exp(-γ), a deviation, and the λ of an MGF
    L, h_q               the infimum of the hazard rate, and its value at the tau-quantile
    b, w_n               the constant in the bias of the empirical quantile, and the bound on that bias
    v_r, v_l, c_r        the variance factors of the right and the left tail, and the scale factor of the right
"""

from collections.abc import Mapping

import sympy as sp

from bounds.formulas.parse import UNARY
from bounds.symbols import L, L_or_zero, b, c_r, epsilon_or_zero, gamma, h_q, k, lam, n, tau, v_l, v_r, w_n
from verify.claims import terms
from verify.claims.base import Typeset

SYMBOLS: Mapping[str, sp.Expr] = {
    "n": n,
    "k": k,
    "tau": tau,
    "gamma": gamma,
    "epsilon": epsilon_or_zero,
    "lam": lam,
    "L": L,
    "b": b,
    "w_n": w_n,
    "v_r": v_r,
    "v_l": v_l,
    "c_r": c_r,
    "h_q": h_q,
    "Q_hat": terms.Q_hat,
    "Q": terms.Q,
    "mean": terms.mean,
    "sd": terms.sd,
}
"""The names that stand alone, with no brackets after them."""

BEYOND_ASSUMPTION_1: Mapping[str, sp.Expr] = {"L": L_or_zero, "h_q": terms.h(terms.Q)}
"""What two of those names mean for a class of laws whose hazard may be 0, which the paper's Assumption 1 forbids.

The paper's own symbols are declared positive, and SymPy would simplify with that.
"""

FUNCTIONS: Mapping[str, type[Typeset]] = {
    "P": terms.P,
    "E": terms.E,
    "Var": terms.Var,
    "X": terms.X,
    "S": terms.S,
    "quantile": terms.quantile,
    "F": terms.F,
    "f": terms.f,
    "h": terms.h,
    "harmonic": terms.harmonic,
}
"""The functions that only claims have."""

ELEMENTARY = (*UNARY, "min", "max")
"""The names of the functions that any typed formula has, such as sqrt and exp."""

GREEK = {"τ": "tau", "γ": "gamma", "ε": "epsilon", "λ": "lam"}
"""The Greek letters that may be typed, each with its name in `SYMBOLS`."""
