"""Exact expressions for quantities, where a case has them: mostly wherever the hazard is constant."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import sympy as sp
from flint import arb

from bounds.balls import fraction
from bounds.formulas.deadline import Unfinished, within
from bounds.formulas.program import evaluate
from bounds.formulas.signs import vanishes
from bounds.laws import SymbolicLaw
from bounds.laws.form import Form
from bounds.order.spacings import terms_of
from bounds.symbols import L, tau, x
from verify import quantities as q
from verify.settings.sample_quantities import renyi_weights

if TYPE_CHECKING:
    from verify.settings.sample_model import SampleModel

_survival, _mgf = sp.symbols("survival mgf", cls=sp.Function)
_MOST_TERMS = 100


def closed_form(model: "SampleModel", quantity: sp.Expr) -> sp.Expr | None:
    law, n, k, args = model.subject, model.n, model.k, quantity.args
    if not isinstance(law, SymbolicLaw) or model.request.forced_floor:
        return None
    match quantity:
        case q.Above() if n <= _MOST_TERMS:
            return sum(
                math.comb(n, j) * _survival(*args) ** j * (1 - _survival(*args)) ** (n - j) for j in range(k, n + 1)
            )
        case q.RenyiAbove() if n <= _MOST_TERMS:
            return sum(sp.Rational(fraction(w)) * _survival(*args) ** i for i, w in renyi_weights(n, k).items())
        case q.RiseOfR() | q.HazardAtR():
            ends = [args[0], sum(args)]
            rate = _level_hazard(law, [law.ball_R(arb(evaluate(end, model.lookup))) for end in ends])
            return rate and (rate if isinstance(quantity, q.HazardAtR) else args[1] / rate)
        case q.SlopeOfR():  # the slope of an inverse is 1/H', with H' taken afresh from H
            near = law.pieces_at(law.ball_R(arb(evaluate(args[0], model.lookup))))
            hazard = closed_form(model, q.HazardAtR(*args)) or q.HazardAtR(*args)
            return 1 / hazard if all(_has_its_hazard(piece.form) for piece in near) else None
        case q.QuantileRight() | q.QuantileLeft():
            offset = quantity.sides[0] * args[0]
            if _level_hazard(law, [arb(0), model.quantile, model.quantile + evaluate(offset, model.lookup)]):
                return (q.WorstAbove if quantity.sides[0] > 0 else q.WorstBelow)(-sp.log(1 - tau) + L * offset)
        case q.LogMgfRight() | q.LogMgfLeft() if law.is_exponential:
            return q.WorstLogMgf(args[0] / L if isinstance(quantity, q.LogMgfRight) else -args[0] / L)
        case q.Spacing() if law.is_exponential:  # S_j is exponential with rate jL, and independent of X_(j+1)
            j, tilt, g = args
            mean = sum(c * math.factorial(p) * j * L / (j * L - r) ** (p + 1) for c, p, r in terms_of(g))
            return mean * (_mgf(j + 1, tilt) if tilt != 0 else 1)
    return None


@lru_cache(maxsize=256)
def _has_its_hazard(form: Form) -> bool:
    try:
        return within(10, vanishes, sp.expand_power_base(form.H.diff(x) - form.hazard).expand(power_exp=True))
    except Unfinished:
        return False


def _level_hazard(law: SymbolicLaw, points: list[arb]) -> sp.Expr | None:
    """The hazard, if the points all lie in one piece on which it is constant."""
    piece, *others = {piece for point in points for piece in law.pieces_at(point)}
    rate = piece.formula(piece.form.hazard)
    return None if others or rate.has(x) else rate
