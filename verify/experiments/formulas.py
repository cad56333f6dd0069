"""The paper's constants as formulas: in general, and with whatever is known of one case put in."""

from collections.abc import Set
from fractions import Fraction

import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.bandit.complexity import TERMS
from bounds.bandit.environment import true_quantile
from bounds.constants import DEFINITIONS
from bounds.formulas.program import evaluate
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.laws import Law, SymbolicLaw
from bounds.symbols import H, L, k, n, tau, x
from verify.checking.request import Params
from verify.results.values import Formula

_h, _R, _sup, _max = sp.symbols("h R sup max", cls=sp.Function)
_y, _i, _mean, _quantile = sp.symbols("y i mean quantile")
_GENERAL = {
    "k": sp.floor(n * (1 - tau)),
    "cumulative_hazard": sp.Integral(_h(_y), (_y, 0, x)),
    "L": _h(0),
    "quantile": _R(-sp.log(1 - tau)),
    "mean": sp.Integral(
        _R(_y) * k * sp.binomial(n, k) * sp.exp(-k * _y) * (1 - sp.exp(-_y)) ** (n - k), (_y, 0, sp.oo)
    ),
    **{symbol.name: formula for symbol, formula in DEFINITIONS.items()},
    "b": _sup(n * sp.Abs(_mean - _quantile)),
    "H_tau": _max(TERMS[H]),
}


def formulas(law: Law | None, params: Params, forced: Fraction | None, missing: Set[str]) -> dict[str, Formula]:
    """R is the inverse of the cumulative hazard. b has no closed form, and stays a symbol."""
    values = {symbol: sp.Rational(params[symbol.name]) for symbol in (n, k, tau) if symbol.name in params}
    here: dict[str, sp.Expr] = {"k": values[k]} if k in values else {}
    if forced:
        here["L"] = values[L] = sp.Rational(forced)
    if isinstance(law, SymbolicLaw):
        here["cumulative_hazard"] = law.H
        if "L" not in missing and not forced:
            here["L"] = values[L] = law.L
        if law.is_exponential:
            here["mean"] = sp.Sum(1 / (_i * law.L), (_i, values.get(k, k), values.get(n, n)))
        if tau in values and (closed := _closed_quantile(law, params["tau"])) is not None:
            here["quantile"] = closed
    here |= {s.name: formula.xreplace(values) for s, formula in DEFINITIONS.items() if values and s.name not in missing}
    found = {
        name: Formula(general=sp.sstr(formula), here=sp.sstr(here[name]) if name in here else None)
        for name, formula in _GENERAL.items()
    }
    # Release 0.1 had the cumulative hazard under this key.
    return found | ({"H": Formula(general=None, here=sp.sstr(law.H))} if isinstance(law, SymbolicLaw) else {})


def _closed_quantile(law: SymbolicLaw, level: Fraction) -> sp.Expr | None:
    try:
        roots = within(3, sp.solve, law.H + sp.log(1 - sp.Rational(level)), x)
        with accuracy():
            return next((root for root in roots if arb(evaluate(root)).overlaps(true_quantile(law, level))), None)
    except (Unfinished, KeyError):
        return None
