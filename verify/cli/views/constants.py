"""The paper's constants in the terminal: each with its value, its name in words and its formula."""

from collections.abc import Iterator

from bounds.bandit.complexity import TERMS
from bounds.constants import DEFINITIONS
from bounds.symbols import H
from verify.claims.wording.notation import CONSTANTS
from verify.claims.wording.text import text
from verify.cli.views.terminal import say, say_labelled
from verify.results.record import Json

_NAMES = {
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
_FORMULAS = {
    "k": "floor(n*(1 - tau))",
    "b": "sup(n*abs(E(X(k)) - quantile))",
    **{symbol.name: text(formula) for symbol, formula in DEFINITIONS.items()},
    "H_tau": f"max({text(TERMS[H])})",
}
_ONLY_FORMULAS = ("cumulative_hazard", "H_tau")
_FROM_B = ("b", "w_n", "beta", "beta_tilde")


def show_constants(body: Json) -> None:
    given = [f"{name} = {body[name]}" for name in ("n", "tau") if body[name]]
    say(", ".join([body["dist"] or "any distribution", *given]) + f" ({body['evidence']})", "bold", rest="  ")
    say()
    say_labelled((row for name in _NAMES for row in _rows(body, name)), indent="")
    if body.get("formulas") or body["notes"]:
        say()
    if body.get("formulas"):
        say("R is the inverse of the cumulative hazard.")
        say("In H_tau the maximum is over arms and over j, with Delta the j-th smallest gap.")
    for note in body["notes"]:
        say(f"note: {note}", rest="  ")


def _rows(body: Json, name: str) -> Iterator[tuple[str, str]]:
    """The value, if there can be one, and under it what the constant is."""
    symbolic = body.get("formulas")
    if not symbolic and name in _ONLY_FORMULAS:
        return
    formulas = (symbolic or {}).get(name, {})
    general = _FORMULAS.get(name) or formulas.get("general")
    if name == "k" and body["k"] and not body["tau"]:  # the rank was given
        general = None
    lines = [f"{_NAMES[name]}: {general}" if general else _NAMES[name]]
    if formulas.get("here") and formulas["here"] != str(body.get(name)):
        lines.append(f"here: {formulas['here']}")
    if body.get(name) is not None:
        is_estimate = body["b_is_lower_estimate"] and name in _FROM_B
        lines.insert(0, f"{body[name]} (lower estimate)" if is_estimate else str(body[name]))
    elif not symbolic:
        lines.insert(0, "–")
    elif not general:
        return
    yield name, lines[0]
    yield from (("", line) for line in lines[1:])
