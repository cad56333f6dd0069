"""A claim's notation for its page. The record spells each name as it is typed, and the page typesets its formulas."""

import re

from markupsafe import Markup

from reports.wording.text import Record, greek, mathml

_TYPESET = {
    "X(k)": "X_{(k)}",
    "X(r)": "X_{(r)}",
    "Y(k)": "Y_{(k)}",
    "Y(r)": "Y_{(r)}",
    "S(k)": "S_k",
    "S(r)": "S_r",
    "Q": r"Q^\tau",
    "Q_hat": r"\hat{Q}^\tau_n",
    "error": "e_N",
    "budget": "N",
    "log_bar": r"\overline{\log}(K)",
    "Delta": r"\Delta_{(j)}",
    "phi(x)": r"\phi(x)",
    "b_upper": r"b_{\mathrm{upper}}",
    "E_i": "E_i",
    "W_i": "W_i",
}
_DEFINED = {
    "v_r": "v^r",
    "v_l": "v^l",
    "c_r": "c^r",
    "w_n": "w_n",
    "alpha": r"\alpha",
    "beta": r"\beta",
    "alpha_tilde": r"\tilde{\alpha}",
    "beta_tilde": r"\tilde{\beta}",
}
"""Constants whose meaning starts with their formula. The page shows that typeset, so it keeps only the words."""

_COMPLEXITIES = {"H": r"H^\tau", "H_tilde": r"\tilde{H}^\tau", "C": "C"}


def symbols_of(claim: Record) -> list[tuple[Markup, str]]:
    """Each symbol, and what it means."""
    return [_symbol(entry["name"], entry["meaning"]) for entry in claim.get("notation") or ()]


def _symbol(name: str, meaning: str) -> tuple[Markup, str]:
    if name in _DEFINED:
        return mathml(_DEFINED[name]), meaning[meaning.find(", the ") + 1 :].strip()
    if name in _COMPLEXITIES:
        words = "how hard the problem is: a maximum over the arms i, each with its own L and b, and over j up to K"
        return mathml(_COMPLEXITIES[name]), words
    shown = mathml(_TYPESET[name]) if name in _TYPESET else Markup("<var>{}</var>").format(name)
    words = meaning.removesuffix(", also written N")  # said of `budget`, which the page shows as N
    return shown, re.sub(r"[a-z]+", lambda word: greek(word[0]), words)
