"""Say what the names in a statement mean, for a reader who knows probability and has not read the paper.

The tables here are a glossary, from an entry such as `h(x)` to its meaning. A name can mean different things in
different settings (what a claim ranges over): `f(` is the density of a law, but a monotone function on a finite space.
`notation` takes the glossary of a claim's setting, and keeps the entries whose names occur in the text of its formulas.

The meanings of the constants are taken from Zhang and Ong's paper, and their formulas are printed from the tables that
the checker evaluates (`DEFINITIONS` and `TERMS`). The other entries restate `verify.claims.terms` and
`verify.claims.quantities` in words, and must be kept in step with them.
"""

import re
from collections.abc import Iterable, Mapping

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
_Q_HAT_BY_ESTIMATOR = {
    "paper": "the empirical tau-quantile: the k-th largest of n independent draws",
    "inverse-cdf": "the empirical tau-quantile: the k-th largest of n independent draws",
    "linear": "the empirical tau-quantile of n independent draws, interpolated between neighbours as NumPy does",
}
_NAME = re.compile(r"[^\W\d]\w*'?\(?")
"""A name, with any prime. A function's is taken with its opening bracket, to tell it from a variable of that name."""

_DRAW_AT_RANK_K = re.compile(r"\b[XSY]\(k\b")
"""The start of an order statistic or a spacing whose rank begins with k, such as X(k) or S(k - 1)."""


def notation(claim: Claim, formulas: Iterable[str]) -> dict[str, str]:
    """Return the glossary entries, with their meanings, that a reader needs for these formulas of the claim.

    >>> from verify import claim_from
    >>> notation(claim_from("E(X(k)) <= n*mean", laws="nonnegative"), ["E(X(k)) <= n*mean"])
    {'X(k)': 'the k-th largest of n independent draws', 'mean': 'the mean of one draw'}
    """
    formulas = list(formulas)
    glossary = _glossary(claim)
    names = _names_to_explain(claim, formulas, glossary)
    needed = {entry: meaning for entry, meaning in glossary.items() if _name_of(entry) in names}
    if any(_DRAW_AT_RANK_K.search(formula) for formula in formulas):
        return {_at_rank_k(entry): _at_rank_k(meaning) for entry, meaning in needed.items()}
    return needed


def _names_to_explain(claim: Claim, formulas: Iterable[str], glossary: Mapping[str, str]) -> set[str]:
    """Return the names in the formulas, and those that their explanations bring in."""
    names = {name for formula in formulas for name in _NAME.findall(formula)} - _own_names(claim)
    if any("hazard" in assumption.text for assumption in claim.assumes):
        names.add("h(")
    if "S(" in names:  # a spacing is explained in terms of X
        names.add("X(")
    # A constant's formula may use others. The bandit complexities come first, since they use the paper's constants.
    for symbol, formula in (*TERMS.items(), *DEFINITIONS.items()):
        if symbol.name in names and symbol.name in glossary:
            names |= {inner.name for inner in formula.free_symbols}
    return names


def _name_of(entry: str) -> str:
    """Return the name that an entry explains, such as `h(` for `h(x)`."""
    return _NAME.findall(entry)[0]


def _at_rank_k(words: str) -> str:
    """Return an entry or a meaning with the general rank r replaced by k."""
    return re.sub(r"\br\b", "k", words)


def _glossary(claim: Claim) -> dict[str, str]:
    """Return every entry that applies in the claim's setting, in the order in which they are shown."""
    setting = claim.setting
    if isinstance(setting, FiniteSpaces):
        return _OF_A_FINITE_SPACE | _FUNCTIONS
    constants = {symbol.name: f"{text(formula)}, {CONSTANTS[symbol.name]}" for symbol, formula in DEFINITIONS.items()}
    if isinstance(setting, Bandits):
        complexities = {
            symbol.name: f"the maximum over the arms, each with its own L and b, and over j up to K, of {text(term)}"
            for symbol, term in TERMS.items()
        }
        return _OF_A_BANDIT | complexities | constants | _OF_A_SAMPLE
    estimator = setting.estimator if isinstance(setting, Levels) else "paper"
    return {"Q_hat": _Q_HAT_BY_ESTIMATOR[estimator]} | _OF_A_SAMPLE | constants | _FUNCTIONS


def _own_names(claim: Claim) -> set[str]:
    """Return the names of the claim's own parameters. One that is called alpha is not the paper's alpha."""
    papers_symbols = {symbol for symbol in vars(symbols).values() if isinstance(symbol, sp.Symbol)}
    return {symbol.name for part in claim.parts for symbol in part.symbols - papers_symbols}
