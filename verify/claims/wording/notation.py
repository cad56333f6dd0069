"""What the names in a statement mean, for a reader who knows probability and has not read the paper."""

import re
from collections.abc import Iterable

import sympy as sp

from bounds import symbols
from bounds.bandit.complexity import TERMS
from bounds.constants import DEFINITIONS
from verify.claims.claim import Claim
from verify.claims.settings import Bandits, FiniteSpaces, Levels
from verify.claims.wording.text import text

CONSTANTS = {
    "v_r": "the variance factor of the right tail",
    "v_l": "the variance factor of the left tail",
    "c_r": "the scale factor of the right tail",
    "w_n": "the bound on the bias of the empirical quantile",
    "alpha": "the variance term of Lemma 3",
    "beta": "the scale term of Lemma 3",
    "alpha_tilde": "the variance term of Lemma 4",
    "beta_tilde": "the scale term of Lemma 4",
}
"""The constants that the paper defines by a formula, in words."""

_OF_A_SAMPLE = {
    "X(r)": "the r-th largest of n independent draws",
    "S(r)": "the spacing X(r) - X(r + 1)",
    "Q": "the distribution's tau-quantile",
    "X_1": "one of the independent draws X_1, X_2, ...",
    "Y(r)": "the r-th largest of n independent standard exponentials",
    "E_i": "one of n independent standard exponentials",
    "mean": "the mean of one draw",
    "sd": "the standard deviation of one draw",
    "quantile(p)": "the distribution's p-quantile",
    "F(x)": "the distribution function",
    "f(x)": "the density",
    "R(t)": "the quantile at the level 1 - exp(-t)",
    "R'(t)": "the derivative of R, from the right",
    "h(x)": "the hazard rate: the density at x, over the chance of exceeding x",
    "h_q": "the hazard rate at the tau-quantile",
    "L": "the infimum of the hazard rate",
    "b": "the bias constant: the supremum over n of n times the absolute bias of the paper's empirical tau-quantile",
    "b_upper": "an upper bound on b that is computed without knowing n",
}
_OF_A_BANDIT = {
    "error": "the chance that Q-SAR, the paper's algorithm, does not return the m arms with the highest tau-quantiles",
    "K": "the number of arms",
    "budget": "the total number of pulls, also written N",
    "log_bar": "1/2 + (1/2 + 1/3 + ... + 1/K)",
    "Delta": "the j-th smallest gap. An arm's gap is how far its quantile is from changing sides in the best m",
}
_OF_A_FINITE_SPACE = {
    "X": "a vector of independent variables",
    "W": "any function of independent variables",
    "W_i": "any function of all those variables but the i-th",
    "sum_i(...)": "the sum over the variables",
    "f(X)": "a function that is non-increasing in each variable",
    "g(X)": "a function that is non-decreasing in each variable",
    "phi(x)": "exp(x) - x - 1",
}
_FUNCTIONS = {
    "Ent(Z)": "the entropy E(Z*log(Z)) - E(Z)*log(E(Z))",
    "KL(p, q)": "the Kullback-Leibler divergence between coins of chances p and q",
    "harmonic(m)": "1 + 1/2 + ... + 1/m. With a second argument p, the sum of 1/i**p",
    "zeta(s)": "Riemann's zeta function",
    "sum(t, i, a, z)": "the sum of t over i from a to z",
    "product(t, i, a, z)": "the product of t over i from a to z",
}
_ESTIMATES = {
    "paper": "the empirical tau-quantile: the k-th largest of n independent draws",
    "inverse-cdf": "the empirical tau-quantile: the k-th largest of n independent draws",
    "linear": "the empirical tau-quantile of n independent draws, interpolated between neighbours as NumPy does",
}
_NAME = re.compile(r"[^\W\d]\w*'?\(?")
"""A function's name is taken with its opening bracket, which tells it from a variable of the same name."""


def notation(claim: Claim, formulas: Iterable[str]) -> dict[str, str]:
    """Each name in these formulas of the claim that needs explaining, with its meaning."""
    formulas = list(formulas)
    known = _meanings(claim)
    used = {name for formula in formulas for name in _NAME.findall(formula)} - _own_names(claim)
    if any("hazard" in assumption.text for assumption in claim.assumes):
        used.add("h(")
    if "S(" in used:
        used.add("X(")
    # A constant's formula may use others. Those of the complexities come first, as they use the paper's constants.
    for symbol, formula in (*TERMS.items(), *DEFINITIONS.items()):
        if symbol.name in used and symbol.name in known:
            used |= {inner.name for inner in formula.free_symbols}
    found = {entry: meaning for entry, meaning in known.items() if _NAME.findall(entry)[0] in used}
    if any(re.search(r"\b[XSY]\(k\b", formula) for formula in formulas):
        return {_at_rank_k(entry): _at_rank_k(meaning) for entry, meaning in found.items()}
    return found


def _at_rank_k(words: str) -> str:
    return re.sub(r"\br\b", "k", words)


def _meanings(claim: Claim) -> dict[str, str]:
    setting = claim.setting
    if isinstance(setting, FiniteSpaces):
        return _OF_A_FINITE_SPACE | _FUNCTIONS
    defined = {symbol.name: f"{text(formula)}, {CONSTANTS[symbol.name]}" for symbol, formula in DEFINITIONS.items()}
    if isinstance(setting, Bandits):
        maxima = {
            symbol.name: f"the maximum over the arms, each with its own L and b, and over j up to K, of {text(term)}"
            for symbol, term in TERMS.items()
        }
        return _OF_A_BANDIT | maxima | defined | _OF_A_SAMPLE
    estimate = {"Q_hat": _ESTIMATES[setting.estimator if isinstance(setting, Levels) else "paper"]}
    return estimate | _OF_A_SAMPLE | defined | _FUNCTIONS


def _own_names(claim: Claim) -> set[str]:
    """A user's parameter may be called alpha, and is not the paper's alpha."""
    papers = {symbol for symbol in vars(symbols).values() if isinstance(symbol, sp.Symbol)}
    return {symbol.name for part in claim.parts for symbol in part.symbols - papers}
