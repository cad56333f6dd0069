"""Symbolic proofs of the sign and monotonicity of a hazard that is analytic in pieces, on each piece and at each knot.

Here h is the hazard rate, H its integral, f the density, and a knot is where one piece ends and the next begins.
The score is -f'/f, which Glaser (1980) calls η.

Each criterion in the second half of this file is a sufficient condition that comes down to the sign of one formula on
one piece. `bounds.formulas.symbolic` proves such signs soundly but not completely, so False and None always mean "not
shown", and never "disproved". For a built-in family of distributions, a criterion is tried first with the parameters
left as symbols, which settles all members at once, and then with their values put in. A piece's `form` holds its
formulas. `form.is_given_by_hazard` means that a user typed h.

`certified/assumptions.py` puts these facts together into findings about the assumptions of Zhang and Ong's paper.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import pairwise

import sympy as sp

from bounds.errors import NotShown
from bounds.formulas.symbolic.sign_chart import reparametrised, sign_chart, sign_of_constant, value_at
from bounds.formulas.symbolic.signs import nonnegative, positive, vanishes
from bounds.formulas.symbolic.smooth_pieces import singular_parts
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.laws.hazard.analytic_pieces import Piece, PiecewiseAnalyticLaw
from bounds.laws.hazard.formula import HazardFormulas
from bounds.symbols import x

_SECONDS_PER_PROOF = 10
"""The processor time for one criterion on one piece of a user's formula. It affects only what can be proved."""

Criterion = Callable[[HazardFormulas, sp.Expr, sp.Expr], str | None]
"""Takes a piece's formula and its two ends. Returns why a property holds between them, or None if that is not shown."""

ProofCache = Callable[[object, Callable[[], str | None]], str | None]
"""Takes all that a proof depends on, and a call that attempts it. Returns its outcome, from now or an earlier run."""


def _no_cache(inputs: object, prove: Callable[[], str | None]) -> str | None:
    return prove()


_cached: ProofCache = _no_cache


def keep_proofs_in(cache: ProofCache) -> None:
    """Have the proofs about hazards go through a cache. This package touches no files, so it has none of its own."""
    global _cached
    _cached = cache


# Facts about the pieces


def why_no_piece_falls(law: PiecewiseAnalyticLaw) -> str | None:
    """Say why the hazard is non-decreasing inside every piece, or return None if that is not shown."""
    return _prove_on_each_piece(law, _non_decreasing)


def why_no_piece_rises(law: PiecewiseAnalyticLaw) -> str | None:
    """Say why the hazard is non-increasing inside every piece, or return None if that is not shown."""
    return _prove_on_each_piece(law, _non_increasing)


def is_analytic(law: PiecewiseAnalyticLaw) -> bool:
    """Whether each piece is shown to be free of singularities."""
    return _prove_on_each_piece(law, _free_of_singularities) is not None


def has_nonnegative_hazard(law: PiecewiseAnalyticLaw) -> bool:
    """Whether the hazard is shown to be at least 0 everywhere."""
    monotone = law.assumptions.monotone
    if monotone.evidence == "symbolic" and monotone.holds:
        return sign_if_known(law.L) in (0, 1)  # `law.L` is h(0)
    return _prove_on_each_piece(law, _nonnegative) is not None


def stays_below(law: PiecewiseAnalyticLaw, ceiling: sp.Expr) -> bool:
    """Whether the hazard is shown to be at most `ceiling` on the whole of the last piece."""
    return bool(_prove_on_piece(law, partial(_at_most, ceiling), law.pieces[-1], sp.oo))


def has_power_tail(law: PiecewiseAnalyticLaw) -> bool:
    """Whether x·h(x) is shown to be non-decreasing on the last piece. The tail then falls like a power, or faster."""
    return bool(_prove_on_piece(law, _x_times_hazard_non_decreasing, law.pieces[-1], sp.oo))


def corner_heights(law: PiecewiseAnalyticLaw) -> list[sp.Expr] | None:
    """Return the hazard at the finite ends of each piece, or None unless it is a straight line on every piece.

    The last piece cannot slope down, or the hazard would turn negative. So the least of these values is the infimum.
    """
    hazards = [piece.formula(piece.form.hazard) for piece in law.pieces]
    if any(hazard.diff(x).has(x) for hazard in hazards):
        return None
    heights = []
    for hazard, piece, end in zip(hazards, law.pieces, _piece_ends(law), strict=True):
        heights.append(hazard.subs(x, piece.start))
        if end is not sp.oo:
            heights.append(hazard.subs(x, end))
    return heights


# Facts about the knots


def jumps_at(law: PiecewiseAnalyticLaw) -> list[sp.Expr]:
    """Return the knots at which the hazard is not known to be continuous."""
    return [after.start for before, after in pairwise(law.pieces) if sign_of_jump(before, after) != 0]


def sign_of_jump(before: Piece, after: Piece, derivative: int = 0) -> int | None:
    """Return the sign of the jump of h, or of a derivative of h, between two pieces. None means it is not known."""

    def at_knot(piece: Piece) -> sp.Expr:
        return value_at(piece.formula(piece.form.hazard).diff(x, derivative), after.start)

    try:
        from_left, from_right = at_knot(before), at_knot(after)
    except NotShown:
        return None
    return sign_if_known(from_right - from_left)


def sign_if_known(number: sp.Expr) -> int | None:
    """Return the sign of a constant as -1, 0 or 1, or None if it is not shown."""
    try:
        return sign_of_constant(number)
    except NotShown:
        return None


# Applying a criterion


def _piece_ends(law: PiecewiseAnalyticLaw) -> list[sp.Expr]:
    return [*(piece.start for piece in law.pieces[1:]), sp.oo]


def _prove_on_each_piece(law: PiecewiseAnalyticLaw, criterion: Criterion) -> str | None:
    """Return the distinct reasons for all the pieces as one text, or None if some piece has none.

    It stops at the first failure, because each failure may take the whole time limit.
    """
    reasons = []
    for piece, end in zip(law.pieces, _piece_ends(law), strict=True):
        reason = _prove_on_piece(law, criterion, piece, end)
        if reason is None:
            return None
        reasons.append(reason)
    return "; ".join(dict.fromkeys(reasons))


def _prove_on_piece(law: PiecewiseAnalyticLaw, criterion: Criterion, piece: Piece, end: sp.Expr) -> str | None:
    """Apply a criterion to one piece. A user's formula gets a time limit, and a built-in family's does not."""
    is_of_a_family = bool(piece.values)  # a user's formula has no parameters
    if is_of_a_family and (reason := _for_family(criterion, piece.form)):
        return reason
    form = HazardFormulas(piece.formula(piece.form.H)) if is_of_a_family else piece.form
    inputs = (criterion, form, piece.start, end)
    try:
        if is_of_a_family:
            return _cached(inputs, lambda: criterion(form, piece.start, end))
        # This calls criterion(form, piece.start, end) in another process.
        return _cached(inputs, lambda: within(_SECONDS_PER_PROOF, *inputs, task="proving a hazard's shape"))
    except Unfinished as error:
        law.remember_time_limit(error)
        return None


@lru_cache(maxsize=256)
def _for_family(criterion: Criterion, form: HazardFormulas) -> str | None:
    """Apply a criterion on all of (0, ∞), for every value of the parameters that their symbols allow."""
    return _cached((criterion, form, sp.S.Zero, sp.oo), lambda: criterion(form, sp.S.Zero, sp.oo))


# The criteria
#
# Each returns the reason why its property holds, or None. A criterion about the density needs the density to integrate
# to 1, and looks at all of it to the right of x. So it is used only for a family, on a piece that reaches infinity.
# A user's formula is tested by its hazard alone. `reparametrised` maps x > 0 onto the piece.


def _non_decreasing(form: HazardFormulas, start: sp.Expr, end: sp.Expr) -> str | None:
    if form.is_given_by_hazard:
        return "h' ≥ 0" if _never_negative(form.hazard.diff(x), start, end) else None
    if _has_elementary_hazard(form) and nonnegative(reparametrised(form.hazard.diff(x), start, end)):
        return "h' ≥ 0"
    if end is not sp.oo:
        return None
    score = form.score
    # 1/h(x) is the integral over t > 0 of f(x + t)/f(x). That ratio falls with x if the score rises from x on, so h
    # rises there. That is the case of a log-concave density.
    # A convex score (Glaser, 1980) falls up to some point and rises after it. If it starts from 0, it is at most 0 up
    # to that point, and so h' = h (h - score) is not negative there either.
    score_starts_at_zero = start == 0 and vanishes(score.xreplace({x: sp.S.Zero}))
    if score_starts_at_zero and nonnegative(score.diff(x).diff(x)):
        return "-f'/f is convex and 0 at 0 (Glaser's theorem)"
    return "the density is log-concave" if nonnegative(reparametrised(score.diff(x), start, end)) else None


def _non_increasing(form: HazardFormulas, start: sp.Expr, end: sp.Expr) -> str | None:
    if form.is_given_by_hazard:
        return "h' ≤ 0" if _never_negative(-form.hazard.diff(x), start, end) else None
    if _has_elementary_hazard(form) and nonnegative(reparametrised(-form.hazard.diff(x), start, end)):
        return "h' ≤ 0"
    if end is not sp.oo:
        return None
    return "the density is log-convex" if nonnegative(reparametrised(-form.score.diff(x), start, end)) else None


def _x_times_hazard_non_decreasing(form: HazardFormulas, start: sp.Expr, end: sp.Expr) -> str | None:
    """x·h(x) is the hazard of log X at log x, so it is enough that log X has a log-concave density."""
    if form.is_given_by_hazard:
        # A hazard of 0 passes the test of the slope, but its tail does not fall at all.
        is_shown = form.hazard != 0 and _never_negative((x * form.hazard).diff(x), start, end)
        return "(x h)' ≥ 0" if is_shown else None
    if _has_elementary_hazard(form) and nonnegative(reparametrised((x * form.hazard).diff(x).expand(), start, end)):
        return "(x h)' ≥ 0"
    # The density of log X at log x is x·f(x), so its score is x·score(x) - 1.
    slope_of_score_of_log = (x * form.score).expand().diff(x)
    return "log X is log-concave" if nonnegative(reparametrised(slope_of_score_of_log, start, end)) else None


def _nonnegative(form: HazardFormulas, start: sp.Expr, end: sp.Expr) -> str | None:
    return "h ≥ 0" if _never_negative(form.hazard, start, end) else None


def _at_most(ceiling: sp.Expr, form: HazardFormulas, start: sp.Expr, end: sp.Expr) -> str | None:
    return "h is bounded" if _never_negative(ceiling - form.hazard, start, end) else None


def _free_of_singularities(form: HazardFormulas, start: sp.Expr, end: sp.Expr) -> str | None:
    must_avoid_zero = singular_parts(sp.Tuple(form.H, form.hazard))
    return "analytic" if all(positive(reparametrised(part, start, end)) for part in must_avoid_zero) else None


def _has_elementary_hazard(form: HazardFormulas) -> bool:
    """Whether h is free of the special functions for which a direct proof of the sign of h' is not worth trying."""
    return not form.hazard.has(sp.erfc, sp.uppergamma)


def _never_negative(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> bool:
    """Whether `expr` ≥ 0 is shown between the two ends: all at once, or else between each two of its roots."""
    try:
        if nonnegative(reparametrised(expr, start, end)):
            return True
        return all(sign_there >= 0 for _, _, sign_there in sign_chart(expr, start, end))
    except NotShown:
        return False
