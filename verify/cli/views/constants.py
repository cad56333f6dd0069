"""Show the result of `constants`: each constant of Zhang and Ong's paper, with its value, meaning and formula.

`_DESCRIPTIONS` says what each is. With --symbolic the result has `formulas`, which give a constant both in general and
*here*, that is, with the law and the numbers of this run put in.
"""

from bounds.bandit.complexity import TERMS
from bounds.constants import DEFINITIONS
from bounds.symbols import H
from verify.claims.wording.notation import CONSTANTS
from verify.claims.wording.text import text
from verify.cli.views.terminal import NO_VALUE, say, say_labelled, say_notes, under_one_label
from verify.results.values import Constants, Formula

_DESCRIPTIONS = {
    "cumulative_hazard": "the integral of the hazard rate h up to x",
    "k": "the rank, counted from the largest draw",
    "L": "the infimum of the hazard rate h",
    "quantile": "the distribution's tau-quantile",
    "mean": "the mean of X(k), the k-th largest of n draws",
    **CONSTANTS,
    "b": "the bias constant, a supremum over n",
    "b_at_n": "the n at which that value of b is met",
    "b_upper": "an upper bound on b, for every n",
    "H_tau": "the complexity of a bandit, in Theorem 4",
}
"""The constants, by their keys in the record and in the order in which they are shown."""

_GENERAL_FORMULAS = {
    "k": "floor(n*(1 - tau))",
    "b": "sup(n*abs(E(X(k)) - quantile))",
    **{symbol.name: text(formula) for symbol, formula in DEFINITIONS.items()},
    "H_tau": f"max({text(TERMS[H])})",
}
"""The formulas that are shown even without --symbolic. They use the syntax of users' claims, and not SymPy's."""

_ONLY_SYMBOLIC = ("cumulative_hazard", "H_tau")
"""The first is a function, and the second needs a set of arms. Having no value, they appear only with --symbolic."""

_MADE_FROM_B = ("b", "w_n", "beta", "beta_tilde")
"""These grow with the bias constant b. It is a supremum, so the value found may be only a lower estimate. They are
then lower estimates too."""

_NO_FORMULA = Formula(general=None, here=None)


def show_constants(constants: Constants) -> None:
    inputs = [constants.dist or "any distribution"]
    inputs += [f"{name} = {constants[name]}" for name in ("n", "tau") if constants[name]]
    say(f"{', '.join(inputs)} ({constants.evidence})", "bold", rest="  ")
    say()
    rows = []
    for name in _DESCRIPTIONS:
        rows += under_one_label(name, _lines_about(constants, name))
    say_labelled(rows, indent="")
    if constants.formulas or constants.notes:
        say()
    if constants.formulas:
        say("R is the inverse of the cumulative hazard.")
        say("In H_tau the maximum is over arms and over j, with Delta the j-th smallest gap.")
    say_notes(constants.notes)


def _lines_about(constants: Constants, name: str) -> list[str]:
    """Return a constant's value, what it is, and its formula here. No lines means that the constant is left out."""
    is_symbolic = bool(constants.formulas)
    if name in _ONLY_SYMBOLIC and not is_symbolic:
        return []
    value = constants.get(name)
    formula = (constants.formulas or {}).get(name, _NO_FORMULA)
    rank_was_given = name == "k" and constants.k and not constants.tau
    general = None if rank_was_given else _GENERAL_FORMULAS.get(name) or formula.general

    lines = []
    if value is not None:
        is_estimate = constants.b_is_lower_estimate and name in _MADE_FROM_B
        lines.append(f"{value} (lower estimate)" if is_estimate else str(value))
    elif not is_symbolic:
        lines.append(NO_VALUE)
    elif not general:
        return []
    lines.append(f"{_DESCRIPTIONS[name]}: {general}" if general else _DESCRIPTIONS[name])
    if formula.here and formula.here != str(value):
        lines.append(f"here: {formula.here}")
    return lines
