"""The constants of Zhang and Ong's paper as formulas: in general, and with a given law, n, k and tau put in.

They are for `constants(symbolic=True)` to show, and nothing is computed from them. In them h is the hazard rate, L is
its infimum, and R is the inverse of the cumulative hazard. The k-th largest of n draws is R(y), where y is the k-th
largest of n standard exponentials, and that gives the integral for its mean. The bias constant b, the supremum over n
of n·|mean - quantile|, has no closed form, and stays a symbol.
"""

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

_SOLVING_SECONDS = 3
"""How long SymPy may look for a closed form of the quantile. If it finds none, only the general formula is shown."""

_h, _R, _sup, _max = sp.symbols("h R sup max", cls=sp.Function)
_y, _i, _mean, _quantile = sp.symbols("y i mean quantile")
_GENERAL = {
    "k": sp.floor(n * (1 - tau)),
    "cumulative_hazard": sp.Integral(_h(_y), (_y, 0, x)),
    "L": _h(0),  # by the paper's Assumption 1 the hazard never falls
    "quantile": _R(-sp.log(1 - tau)),
    "mean": sp.Integral(
        _R(_y) * k * sp.binomial(n, k) * sp.exp(-k * _y) * (1 - sp.exp(-_y)) ** (n - k), (_y, 0, sp.oo)
    ),
    **{symbol.name: formula for symbol, formula in DEFINITIONS.items()},
    "b": _sup(n * sp.Abs(_mean - _quantile)),
    "H_tau": _max(TERMS[H]),
}
"""Each constant's formula for any law, by name. H_tau is the complexity of Theorem 4."""


def formulas(law: Law | None, params: Params, assumed_L: Fraction | None, undefined: Set[str]) -> dict[str, Formula]:
    """Return each constant's formulas, by name.

    `params` has whichever of n, k and tau are known. `undefined` names the constants that do not exist in this case.
    """
    specialised = _specialised(law, params, assumed_L, undefined)
    records = {
        name: Formula(general=sp.sstr(formula), here=sp.sstr(specialised[name]) if name in specialised else None)
        for name, formula in _GENERAL.items()
    }
    if isinstance(law, SymbolicLaw):  # earlier releases gave the cumulative hazard under the key `H`
        records["H"] = Formula(general=None, here=sp.sstr(law.H))
    return records


def _specialised(
    law: Law | None, params: Params, assumed_L: Fraction | None, undefined: Set[str]
) -> dict[str, sp.Expr]:
    """Return the formulas into which something of this case can be put, by name."""
    known = {symbol: sp.Rational(params[symbol.name]) for symbol in (n, k, tau) if symbol.name in params}
    if assumed_L:
        known[L] = sp.Rational(assumed_L)
    elif isinstance(law, SymbolicLaw) and "L" not in undefined:
        known[L] = law.L
    specialised = {symbol.name: known[symbol] for symbol in (k, L) if symbol in known}

    if isinstance(law, SymbolicLaw):
        specialised["cumulative_hazard"] = law.H
        if law.is_exponential:  # by Rényi's representation, the mean is the sum of 1/(i·L) for i from k to n
            specialised["mean"] = sp.Sum(1 / (_i * law.L), (_i, known.get(k, k), known.get(n, n)))
        quantile = _closed_quantile(law, params["tau"]) if tau in known else None
        if quantile is not None:
            specialised["quantile"] = quantile
    if known:
        for symbol, formula in DEFINITIONS.items():
            if symbol.name not in undefined:
                specialised[symbol.name] = formula.xreplace(known)
    return specialised


def _closed_quantile(law: SymbolicLaw, level: Fraction) -> sp.Expr | None:
    """Return a closed form of the quantile, or None if SymPy finds none that agrees with its enclosure."""
    try:
        roots = within(_SOLVING_SECONDS, sp.solve, law.H + sp.log(1 - sp.Rational(level)), x)
        with accuracy():
            return next((root for root in roots if arb(evaluate(root)).overlaps(true_quantile(law, level))), None)
    except (Unfinished, KeyError):  # out of time, or a root with something in it that cannot be evaluated
        return None
