"""Establishing the paper's assumptions for a law: symbolically where possible, else by sampling."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.formulas.deadline import Unfinished, within
from bounds.formulas.program import holds
from bounds.formulas.signs import nonnegative, positive, vanishes
from bounds.laws.form import Form
from bounds.laws.law import Assumptions, Finding, Law
from bounds.symbols import x

if TYPE_CHECKING:
    from bounds.laws.symbolic import Piece, SymbolicLaw

_SECONDS = 10

Proof = Callable[[Form, sp.Expr, sp.Expr], str | None]
"""Given a form and the ends of its piece, the reason why a property holds there, or None."""


def establish(law: "SymbolicLaw") -> Assumptions:
    """The four findings for a law given by formulas."""
    monotone = _monotone(law)
    support = Finding(True, "symbolic", "H(0) = 0 and H is finite on [0, ∞)")
    return Assumptions(support, monotone, _floor(law, monotone), _smooth(law))


def is_analytic(law: "SymbolicLaw") -> bool:
    """Whether each piece was shown free of singularities. A family is so by construction; a formula must be shown."""
    return all(_attempt(_no_singularity, piece, end) for piece, end in zip(law.pieces, _ends(law), strict=True))


def sampled_monotone(law: Law, far: bool = True) -> tuple[Finding, tuple[float, float] | None]:
    """Whether the hazard rises along a grid of quantiles, and if not, two points between which it falls.

    With `far`, the grid goes on well past the last quantile, which also exposes a pole that ends the support.
    """
    inner = law.r_transform(np.concatenate([np.geomspace(1e-9, 0.1, 300), np.linspace(0.1, 60, 1200)]))
    inner = np.append(inner, inner[np.isfinite(inner)].max() * np.geomspace(1.1, 1000, 60 * far))
    points = np.unique(np.concatenate([inner[np.isfinite(inner)], law.knots, law.knots * (1 - 1e-9)]))
    hazards = np.nan_to_num(law.hazard(points), nan=np.inf, posinf=1e300)
    shortfall = 1 - hazards / np.maximum(np.maximum.accumulate(hazards), 1e-300)
    if np.all((shortfall <= 1e-7) | (np.maximum.accumulate(hazards) == 0)):
        return Finding(True, "numeric", f"the hazard never falls across {len(points)} quantiles"), None
    low = int(np.argmax(np.where(np.maximum.accumulate(hazards) > 0, shortfall, 0)))
    high = int(np.argmax(hazards[:low]))
    reason = "the hazard falls, from {:.3g} at x = {:.3g} to {:.3g} at x = {:.3g}"
    finding = Finding(False, "numeric", reason.format(hazards[high], points[high], hazards[low], points[low]))
    return finding, (points[high], points[low])


def has_power_tail(law: "SymbolicLaw") -> bool:
    """Whether x h(x) was shown non-decreasing on the last piece, as it is when log X is log-concave."""
    last = law.pieces[-1]
    return bool(_attempt(_power_tail, last, sp.oo))


def _ends(law: "SymbolicLaw") -> list[sp.Expr]:
    return [*(piece.start for piece in law.pieces[1:]), sp.oo]


def _attempt(proof: Proof, piece: "Piece", end: sp.Expr) -> str | None:
    """Try a proof for the whole family, then for this law. A user's formula gets a time limit."""
    form = piece.form
    if piece.values and (reason := _for_family(proof, form)):
        return reason
    concrete = Form(piece.formula(form.H)) if piece.values else form
    try:
        if piece.values:
            return proof(concrete, piece.start, end)
        return within(_SECONDS, proof, concrete, piece.start, end)
    except Unfinished:
        return None


@lru_cache(maxsize=256)
def _for_family(proof: Proof, form: Form) -> str | None:
    return proof(form, sp.S.Zero, sp.oo)


def _on(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """`expr` reparametrised so that x > 0 covers the open interval from `start` to `end`."""
    return expr.xreplace({x: start + (x if end is sp.oo else (end - start) * x / (1 + x))})


def _score(form: Form) -> sp.Expr:
    """Glaser's function, -f'/f."""
    factors = sp.Mul.make_args(sp.factor_terms(form.density))
    return -sp.Add(*(sp.powsimp(factor.diff(x) / factor) for factor in factors))


def _rising(form: Form, start: sp.Expr, end: sp.Expr) -> str | None:
    if not form.hazard.has(sp.erfc, sp.uppergamma) and nonnegative(_on(form.hazard.diff(x), start, end)):
        return "h' ≥ 0"
    if end is not sp.oo:
        return None
    score = _score(form)
    if nonnegative(_on(score.diff(x), start, end)):
        return "the density is log-concave"
    # h' = h (h - score). With a convex score the hazard can only fall at the start (Glaser, 1980).
    if start == 0 and vanishes(score.xreplace({x: sp.S.Zero})) and nonnegative(score.diff(x).diff(x)):
        return "-f'/f is convex and 0 at 0 (Glaser's theorem)"
    return None


def _power_tail(form: Form, start: sp.Expr, end: sp.Expr) -> str | None:
    return "log X is log-concave" if nonnegative(_on((x * _score(form)).expand().diff(x), start, end)) else None


def _no_singularity(form: Form, start: sp.Expr, end: sp.Expr) -> str | None:
    both = sp.Tuple(form.H, form.hazard)
    inner = [atom.args[0] for atom in both.atoms(sp.log)]
    inner += [power.base for power in both.atoms(sp.Pow) if not (power.exp.is_Integer and power.exp > 0)]
    return "analytic" if all(positive(_on(expr, start, end)) for expr in inner) else None


def _jump(before: "Piece", after: "Piece", order: int) -> sp.Expr:
    """The jump at a knot of the hazard (order 0) or of its slope (order 1)."""
    left, right = (p.formula(p.form.hazard).diff(x, order).xreplace({x: after.start}) for p in (before, after))
    return right - left


def jumps_at(law: "SymbolicLaw") -> list[sp.Expr]:
    """The knots at which the hazard is not known to be continuous."""
    return [after.start for before, after in pairwise(law.pieces) if not vanishes(_jump(before, after, 0))]


def _monotone(law: "SymbolicLaw") -> Finding:
    sampled, witness = sampled_monotone(law)
    with accuracy():
        if witness is not None:
            certain = law.ball_hazard(arb(witness[0])) > law.ball_hazard(arb(witness[1]))
            if certain:
                return Finding(False, "certified", sampled.reason)
        reasons = [_attempt(_rising, piece, end) for piece, end in zip(law.pieces, _ends(law), strict=True)]
        jumps = [_jump(before, after, 0) for before, after in pairwise(law.pieces)]
        if all(reasons) and all(vanishes(jump) or holds(jump > 0) for jump in jumps):
            return Finding(True, "symbolic", "; ".join(dict.fromkeys(map(str, reasons))))
    return sampled


def _floor(law: "SymbolicLaw", monotone: Finding) -> Finding:
    if not monotone.holds:
        return Finding(False, monotone.evidence, "L is not the hazard at 0")
    if law.L.is_zero:
        return Finding(False, "symbolic", "L = 0, as the hazard vanishes at 0")
    with accuracy():
        shown = not law.L.has(sp.nan, sp.zoo) and law.hazard_floor() > 0
    if not shown:
        return Finding(False, "numeric", "the hazard at 0 is not known to be positive")
    return Finding(True, monotone.evidence, "L = h(0) > 0")


def _smooth(law: "SymbolicLaw") -> Finding:
    for before, after in pairwise(law.pieces):
        for order, fault in enumerate(("jumps", "has a corner")):
            if not vanishes(_jump(before, after, order)):
                return Finding(False, "symbolic", f"the density {fault} at x = {after.start}")
    return Finding(True, "symbolic", "the density is continuously differentiable on (0, ∞)")
