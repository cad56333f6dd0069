"""Establishing the paper's assumptions for a law: symbolically where possible, else by sampling."""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import Real, accuracy
from bounds.formulas.symbolic.signs import nonnegative, positive, vanishes
from bounds.formulas.symbolic.smooth_pieces import NotShown, at, on, sign, signs, singular_parts
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.laws.hazard.analytic_pieces import Piece, PiecedLaw
from bounds.laws.hazard.formula import Form
from bounds.laws.hazard.sampling import sharpened
from bounds.laws.law import Assumptions, Finding, Floats, Law
from bounds.symbols import x

_SECONDS = 10

Proof = Callable[[Form, sp.Expr, sp.Expr], str | None]
"""Given a form and the ends of its piece, the reason why a property holds there, or None."""

ProofCache = Callable[[object, Callable[[], str | None]], str | None]
"""Given all that a proof depends on, and a call that makes it, the outcome of that call: now or in an earlier run."""


def _no_cache(inputs: object, prove: Callable[[], str | None]) -> str | None:
    return prove()


_cached: ProofCache = _no_cache


def keep_proofs_in(cache: ProofCache) -> None:
    """Have the proofs about hazards go through a cache. This package touches no files, so it has none of its own."""
    global _cached
    _cached = cache


def establish(law: PiecedLaw, sampled: Finding | None = None) -> Assumptions:
    """The four findings for a law given by formulas. `sampled` says whether its hazard was seen to fall."""
    monotone = _monotone(law, sampled)
    support = Finding(True, "symbolic", "H(0) = 0 and H is finite on [0, ∞)")
    return Assumptions(support, monotone, _floor(law, monotone), _smooth(law))


def falling(law: PiecedLaw, sampled: Finding) -> Finding:
    """Whether the hazard never rises. `sampled` says whether it was seen to."""
    jumps = {after.start: _jump(before, after, 0) for before, after in pairwise(law.pieces)}
    for knot in (knot for knot, jump in jumps.items() if jump == 1):
        return Finding(False, "certified", f"the hazard rises, with a jump at x = {knot}")
    if sampled.holds and None not in jumps.values() and all(reasons := _on_each_piece(law, _sinking)):
        return Finding(True, "symbolic", "; ".join(dict.fromkeys(map(str, reasons))))
    return sampled


def corner_heights(law: PiecedLaw) -> list[sp.Expr] | None:
    """The hazard at both ends of each piece, if it is a straight line on all of them and ends level or rising."""
    hazards = [piece.formula(piece.form.hazard) for piece in law.pieces]
    if any(hazard.diff(x).has(x) for hazard in hazards):
        return None
    stretches = zip(hazards, law.pieces, _ends(law), strict=True)
    return [hazard.subs(x, at) for hazard, piece, end in stretches for at in (piece.start, end) if at is not sp.oo]


def is_analytic(law: PiecedLaw) -> bool:
    """Whether each piece was shown free of singularities. A family is so by construction; a formula must be shown."""
    return all(_on_each_piece(law, _no_singularity))


def is_a_rate(law: PiecedLaw) -> bool:
    """Whether the hazard was shown to be at least 0 everywhere."""
    if law.assumptions.monotone.evidence == "symbolic" and law.assumptions.monotone.holds:
        return _sign(law.L) in (0, 1)
    return all(_on_each_piece(law, _nonnegative))


def stays_below(law: PiecedLaw, ceiling: sp.Expr) -> bool:
    """Whether the hazard was shown to be at most `ceiling` on the whole of the last piece."""
    return bool(_attempt(law, partial(_below, ceiling), law.pieces[-1], sp.oo))


def falls_between(hazard: Callable[[Real], arb], first: Real, second: Real) -> Finding | None:
    """The finding that the hazard is not monotone, if it is certainly lower at the second point than at the first."""
    high, low = hazard(first), hazard(second)
    if not high > low:
        return None
    digits = 3 if high > 1.01 * low else 17

    def shown(value: Real) -> str:
        size = abs(arb(value).mid())
        return f"{float(value):.{digits}g}" if size == 0 or 1e-300 < size < 1e300 else _extreme(size)

    moves, (start, end), (left, right) = "falls", (high, low), (first, second)
    if first > second:
        moves, (start, end), (left, right) = "rises", (low, high), (second, first)
    before = f" at x = {shown(left)}" * (shown(left) != shown(right))
    if shown(start) == shown(end):
        size = (high - low).mid().str(3, radius=False)
        return Finding(False, "certified", f"the hazard {moves} by {size}, from {shown(start)} near x = {shown(left)}")
    reason = f"the hazard {moves}, from {shown(start)}{before} to {shown(end)} at x = {shown(right)}"
    return Finding(False, "certified", reason)


def falls_at_an_end(law: PiecedLaw) -> Finding | None:
    """The finding that the hazard falls next to 0 or far out, where there is too little mass for any quantile."""

    def hazard(point: Real) -> arb:
        return sharpened(lambda: law.ball_hazard(arb(point)))

    exponents = [(-400, -200)] * (law.ends[0] == 0) + [(100, 200)] * (law.ends[1] == np.inf)
    falls = (falls_between(hazard, arb((1, first)), arb((1, second))) for first, second in exponents)
    return next(filter(None, falls), None)


def _extreme(size: arb) -> str:
    return size.str(3, radius=False) if abs(size.log()) < 1e6 else "over 1e400000" if size > 1 else "about 0"


def sampled_monotone(law: Law, far: bool = True) -> tuple[Finding, tuple[float, float] | None]:
    """`monotone_across` a grid of quantiles.

    With `far`, the grid goes on well past the last quantile, which also exposes a pole that ends the support.
    """
    inner = law.r_transform(np.concatenate([np.geomspace(1e-9, 0.1, 300), np.linspace(0.1, 60, 1200)]))
    inner = np.append(inner, np.max(inner, initial=0, where=inner < 1e300) * np.geomspace(1.1, 1000, 60 * far))
    return monotone_across(
        law, np.unique(np.concatenate([inner[np.isfinite(inner)], law.knots, law.knots * (1 - 1e-9)]))
    )


def monotone_across(law: Law, points: Floats) -> tuple[Finding, tuple[float, float] | None]:
    """Whether the hazard rises along these points, and if not, two of them between which it falls."""
    hazards = np.minimum(np.nan_to_num(law.hazard(points), nan=1e300), 1e300)
    shortfall = 1 - hazards / np.maximum(np.maximum.accumulate(hazards), 1e-300)
    if np.all((shortfall <= 1e-7) | (np.maximum.accumulate(hazards) == 0)):
        return Finding(True, "numeric", f"the hazard never falls across {len(points)} points"), None
    low = int(np.argmax(np.where(np.maximum.accumulate(hazards) > 0, shortfall, 0)))
    high = int(np.argmax(hazards[:low]))
    reason = "the hazard falls, from {:.3g} at x = {:.3g} to {:.3g} at x = {:.3g}"
    finding = Finding(False, "numeric", reason.format(hazards[high], points[high], hazards[low], points[low]))
    return finding, (points[high], points[low])


def has_power_tail(law: PiecedLaw) -> bool:
    """Whether x h(x) was shown non-decreasing on the last piece, as it is when log X is log-concave."""
    last = law.pieces[-1]
    return bool(_attempt(law, _power_tail, last, sp.oo))


def _ends(law: PiecedLaw) -> list[sp.Expr]:
    return [*(piece.start for piece in law.pieces[1:]), sp.oo]


def _on_each_piece(law: PiecedLaw, proof: Proof) -> list[str | None]:
    """The reason on each piece, up to the first that has none. An attempt that fails may have taken its whole limit."""
    reasons: list[str | None] = []
    for piece, end in zip(law.pieces, _ends(law), strict=True):
        reasons.append(_attempt(law, proof, piece, end))
        if reasons[-1] is None:
            break
    return reasons


def _attempt(law: PiecedLaw, proof: Proof, piece: Piece, end: sp.Expr) -> str | None:
    """Try a proof for the whole family, then for this law. A user's formula gets a time limit."""
    form = piece.form
    if piece.values and (reason := _for_family(proof, form)):
        return reason
    concrete = Form(piece.formula(form.H)) if piece.values else form
    inputs = (proof, concrete, piece.start, end)
    try:
        if piece.values:
            return _cached(inputs, lambda: proof(concrete, piece.start, end))
        return _cached(inputs, lambda: within(_SECONDS, *inputs, task="proving a hazard's shape"))
    except Unfinished as error:
        law.remember_time_limit(error)
        return None


@lru_cache(maxsize=256)
def _for_family(proof: Proof, form: Form) -> str | None:
    return _cached((proof, form, sp.S.Zero, sp.oo), lambda: proof(form, sp.S.Zero, sp.oo))


def _never_negative(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> bool:
    try:
        return nonnegative(on(expr, start, end)) or all(side >= 0 for *_, side in signs(expr, start, end))
    except NotShown:
        return False


def _nonnegative(form: Form, start: sp.Expr, end: sp.Expr) -> str | None:
    return "h ≥ 0" if _never_negative(form.hazard, start, end) else None


def _below(ceiling: sp.Expr, form: Form, start: sp.Expr, end: sp.Expr) -> str | None:
    return "h is bounded" if _never_negative(ceiling - form.hazard, start, end) else None


def _rising(form: Form, start: sp.Expr, end: sp.Expr) -> str | None:
    """The criteria on the density need it to integrate to 1, which only a family is known to do."""
    if form.given_hazard is not None:
        return "h' ≥ 0" if _never_negative(form.hazard.diff(x), start, end) else None
    if not form.hazard.has(sp.erfc, sp.uppergamma) and nonnegative(on(form.hazard.diff(x), start, end)):
        return "h' ≥ 0"
    if end is not sp.oo:
        return None
    score = form.score
    # h' = h (h - score). With a convex score the hazard can only fall at the start (Glaser, 1980).
    if start == 0 and vanishes(score.xreplace({x: sp.S.Zero})) and nonnegative(score.diff(x).diff(x)):
        return "-f'/f is convex and 0 at 0 (Glaser's theorem)"
    return "the density is log-concave" if nonnegative(on(score.diff(x), start, end)) else None


def _sinking(form: Form, start: sp.Expr, end: sp.Expr) -> str | None:
    if form.given_hazard is not None:
        return "h' ≤ 0" if _never_negative(-form.hazard.diff(x), start, end) else None
    if not form.hazard.has(sp.erfc, sp.uppergamma) and nonnegative(on(-form.hazard.diff(x), start, end)):
        return "h' ≤ 0"
    return "the density is log-convex" if end is sp.oo and nonnegative(on(-form.score.diff(x), start, end)) else None


def _power_tail(form: Form, start: sp.Expr, end: sp.Expr) -> str | None:
    if form.given_hazard is not None:
        return "(x h)' ≥ 0" if form.hazard != 0 and _never_negative((x * form.hazard).diff(x), start, end) else None
    if not form.hazard.has(sp.erfc, sp.uppergamma) and nonnegative(on((x * form.hazard).diff(x).expand(), start, end)):
        return "(x h)' ≥ 0"
    return "log X is log-concave" if nonnegative(on((x * form.score).expand().diff(x), start, end)) else None


def _no_singularity(form: Form, start: sp.Expr, end: sp.Expr) -> str | None:
    inner = singular_parts(sp.Tuple(form.H, form.hazard))
    return "analytic" if all(positive(on(expr, start, end)) for expr in inner) else None


def _sign(number: sp.Expr) -> int | None:
    try:
        return sign(number)
    except NotShown:
        return None


def _jump(before: Piece, after: Piece, order: int) -> int | None:
    """The sign of the jump at a knot of the hazard (order 0) or of its slope (order 1); None if it is not known."""
    try:
        left, right = (at(p.formula(p.form.hazard).diff(x, order), after.start) for p in (before, after))
    except NotShown:
        return None
    return _sign(right - left)


def jumps_at(law: PiecedLaw) -> list[sp.Expr]:
    """The knots at which the hazard is not known to be continuous."""
    return [after.start for before, after in pairwise(law.pieces) if _jump(before, after, 0) != 0]


def _monotone(law: PiecedLaw, sampled: Finding | None) -> Finding:
    def hazard(point: Real) -> arb:
        return sharpened(lambda: law.ball_hazard(arb(point)))

    if sampled is None:
        sampled, witness = sampled_monotone(law)
        sampled = (witness and falls_between(hazard, *map(arb, witness))) or sampled
    if sampled.evidence == "certified":
        return sampled
    jumps = {after.start: _jump(before, after, 0) for before, after in pairwise(law.pieces)}
    for knot in (knot for knot, jump in jumps.items() if jump == -1):
        return Finding(False, "certified", f"the hazard falls, with a jump at x = {knot}")
    reasons = _on_each_piece(law, _rising)
    if all(reasons) and None not in jumps.values():
        return Finding(True, "symbolic", "; ".join(dict.fromkeys(map(str, reasons))))
    edges = np.union1d(law.r_transform([1e-3, 0.1, 1, 10]), [0, *law.knots, 2 * max(law.knots, default=0)])
    with accuracy(512):  # a fall too slight for doubles
        for point in (edges[:-1] + np.diff(edges) / 2)[np.isfinite(edges[1:])].tolist():
            if law.ball_slope(arb(point)) < 0:
                return Finding(False, "certified", f"the hazard falls, with a slope below 0 at x = {point:.3g}")
    return falls_at_an_end(law) or sampled


def _floor(law: PiecedLaw, monotone: Finding) -> Finding:
    if not monotone.holds:
        return Finding(False, monotone.evidence, "L is not the hazard at 0")
    side = _sign(law.L)
    if side == 0 or (side is None and law.L.is_zero):
        return Finding(False, "symbolic", "L = 0, as the hazard vanishes at 0")
    if side != 1:
        return Finding(False, "numeric", "the hazard at 0 is not known to be positive")
    return Finding(True, monotone.evidence, "L = h(0) > 0")


def _smooth(law: PiecedLaw) -> Finding:
    for before, after in pairwise(law.pieces):
        for order, fault in enumerate(("jumps", "has a corner")):
            if (jump := _jump(before, after, order)) != 0:
                reason = f"the density {fault if jump else 'was not shown to be smooth'} at x = {after.start}"
                return Finding(False, "symbolic" if jump else "numeric", reason)
    return Finding(True, "symbolic", "the density is continuously differentiable on (0, ∞)")
