"""The list of symbols beside a claim's statement.

The claim's `notation` gives each name as a user would type it in a claim, with its meaning in plain text, as the
terminal shows them. The page typesets the statement, so the names are typeset here to match, and the meanings are
trimmed of what the page already shows. The LaTeX here follows the notation of Zhang and Ong's paper. A name that is in
none of the tables is shown as it is.
"""

import re
from typing import NamedTuple

from markupsafe import Markup

from reports.records import Record
from reports.typesetting.markup import mathml
from reports.wording.text import greek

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
"""The LaTeX of each name whose meaning is shown whole."""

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
"""The paper's measures of how hard a bandit problem is. The page typesets their formulas, and gives one meaning."""


class Symbol(NamedTuple):
    html: Markup
    meaning: str


def symbols_of(claim: Record) -> list[Symbol]:
    """Return each symbol of the claim's statement, with what it means."""
    return [_symbol(entry["name"], entry["meaning"]) for entry in claim.get("notation") or ()]


def _symbol(name: str, meaning: str) -> Symbol:
    if name in _DEFINED:
        after_formula = meaning.find(", the ") + 1  # it reads "FORMULA, the ...", or else is kept whole
        return Symbol(mathml(_DEFINED[name]), meaning[after_formula:].strip())
    if name in _COMPLEXITIES:
        words = "how hard the problem is: a maximum over the arms i, each with its own L and b, and over j up to K"
        return Symbol(mathml(_COMPLEXITIES[name]), words)
    html = mathml(_TYPESET[name]) if name in _TYPESET else Markup("<var>{}</var>").format(name)
    words = meaning.removesuffix(", also written N")  # said of `budget`, which the page shows as N
    return Symbol(html, re.sub(r"[a-z]+", lambda word: greek(word[0]), words))
