"""Exact values, for settling equalities. What has none becomes a named unknown, so that linearity still shows."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import sympy as sp

from bounds.laws.certified.location_scale import PlacedLaw
from bounds.laws.certified.standardised import StandardLaw, z
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.hazard.analytic_pieces import PiecedLaw
from bounds.laws.law import Law
from bounds.order.integrand import formula
from bounds.order.integrand.formula import LawFunction, s, u, v
from bounds.symbols import x

LONGEST = 200
"""The most terms of a sum or a product that are written out."""

_MOST_POWER, _MOST_MIXED = 8, 60
_quantile, _below, _mean, _chance, _log, _harmonic, _laplace = sp.symbols(
    "quantile below mean chance log_of harmonic laplace", cls=sp.Function, real=True
)


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """SymPy would multiply out a millionth power."""
    large = exponent.is_Rational and max(abs(exponent.p), exponent.q) > LONGEST and not isinstance(base, sp.exp)
    return sp.exp(exponent * _log(base)) if large and base not in (0, 1) else base**exponent


def harmonic(m: sp.Expr, order: sp.Expr = sp.S.One) -> sp.Expr:
    return sp.harmonic(m, order) if m.is_Integer and m <= LONGEST and order.is_Integer else _harmonic(m, order)


def related(expr: sp.Expr) -> sp.Expr:
    """`expr` with each large harmonic number written through a close neighbour."""
    nodes = [node for node in expr.atoms(_harmonic) if node.args[0].is_Integer]
    known: dict[sp.Expr, sp.Expr] = {}
    for node in sorted(nodes, key=lambda node: node.args[0]):
        m, order = node.args
        near = next((other for other in known if other.args[1] == order and m - other.args[0] <= LONGEST), None)
        steps = range(near.args[0] + 1, m + 1) if near is not None else ()
        known[node] = known.get(near, node) + sp.Add(*(sp.Integer(i) ** -order for i in steps))
    return expr.xreplace(known)


class Exact:
    """One law. `ball` encloses a number, and only ever says which piece it lies in."""

    def __init__(self, law: Law, ball: Callable[[sp.Expr], Any]) -> None:
        self.base = law.placement[0]
        self.loc, self.scale = (law.loc, law.scale) if isinstance(law, PlacedLaw) else (sp.S.Zero, sp.S.One)
        self._ball, self._name = ball, sp.Symbol(self.base.name)
        base = self.base
        self._rate = base.L if isinstance(base, SymbolicLaw) and base.is_exponential else None
        self._flat = isinstance(base, StandardLaw) and base.pieces[0].formula(base.pieces[0].form.density) == 1
        self._symmetric = isinstance(base, StandardLaw) and base.shape.symmetric and not self._flat

    def quantile(self, p: sp.Expr) -> sp.Expr:
        if isinstance(p, _below):
            found = p.args[0]
        elif p == 0 and math.isfinite(self.base.ends[0]):
            found = sp.S.Zero
        elif self._rate is not None or self._flat:
            found = p if self._flat else -sp.log(1 - p) / self._rate
        elif (level := self._on_a_level_piece(-sp.log(1 - p))) is not None:
            found = level
        elif self._symmetric and p.is_Rational and 2 * p >= 1:
            found = -_quantile(1 - p) if 2 * p > 1 else sp.S.Zero
        else:
            found = _quantile(p)
        return self.loc + self.scale * found

    def _on_a_level_piece(self, y: sp.Expr) -> sp.Expr | None:
        """R(y), if the hazard is constant there."""
        if not isinstance(self.base, SymbolicLaw) or (ball := self._ball(y)) is None:
            return None
        piece, *others = self.base.pieces_at(self.base.ball_R(ball))
        rate = piece.formula(piece.form.hazard)
        return None if others or rate.has(x) else (y - piece.formula(piece.form.H).xreplace({x: sp.S.Zero})) / rate

    def _standard(self, point: sp.Expr) -> sp.Expr:
        return sp.expand((point - self.loc) / self.scale)

    def _piece(self, place: sp.Expr) -> Any:
        """The piece that a place is known to lie in, from the right; 0 or 1 if it is outside the support."""
        if not isinstance(self.base, PiecedLaw) or (ball := self._ball(place)) is None:
            return None
        low, high = self.base.ends
        if ball < low or ball >= high:
            return int(ball >= high)
        pieces = [piece for piece in self.base.pieces if piece.start == place] or self.base.pieces_at(ball)
        return pieces[0] if len(pieces) == 1 and low <= ball < high else None

    def F(self, point: sp.Expr) -> sp.Expr:
        place = self._standard(point)
        if isinstance(place, _quantile) or (self._symmetric and isinstance(-place, _quantile)):
            return place.args[0] if isinstance(place, _quantile) else 1 - (-place).args[0]
        if isinstance(piece := self._piece(place), int):
            return sp.Integer(piece)
        if self._flat and (piece or not place.is_number):
            return place if piece else _below(place)
        if piece and isinstance(self.base, SymbolicLaw):
            return 1 - piece.formula(piece.form.survival).xreplace({x: place})
        if self._symmetric and (place == 0 or place.could_extract_minus_sign()):
            return sp.S.Half if place == 0 else 1 - _below(-place)
        return _below(place)

    def h(self, point: sp.Expr) -> sp.Expr:
        if self._rate is not None and self._piece(self._standard(point)):
            return self._rate / self.scale
        return self.f(point) / (1 - self.F(point))

    def f(self, point: sp.Expr) -> sp.Expr:
        place = self._standard(point)
        if isinstance(piece := self._piece(place), int):
            return sp.S.Zero
        if piece is None:
            return sp.Function("density", real=True)(place)
        return piece.formula(piece.form.density).xreplace({x: place, z: place}) / self.scale

    def mean(self, n: int, rank: int, expr: sp.Expr) -> sp.Expr:
        """Of a formula in u, v and s whose constants are exact. `rank` is as in `bounds.order.means`."""
        lower, expr = rank + expr.has(v, s), self._written_out(expr)
        moved = {u: self.loc + self.scale * u, v: self.loc + self.scale * v, s: self.scale * s}
        held = {
            node: sp.Function(f"{node.func.__name__}_of", real=True)(*node.args) for node in expr.atoms(LawFunction)
        }
        expr = expr.xreplace({**held, **moved})
        closed = self._rate is not None or self._flat
        expr = expr.xreplace({v: u + s}) if closed else expr.xreplace({s: v - u})
        terms = (term.as_independent(u, v, s, as_Add=False) for term in sp.Add.make_args(sp.expand(expr)))
        return sp.Add(*(factor * self._moment(n, lower, rest) for factor, rest in terms))

    def _written_out(self, expr: sp.Basic) -> Any:
        """With an exponential law's functions of the draws as formulas."""
        if self._rate is None:
            return expr
        for draw in (u, v):
            above, level = sp.exp(-self._rate * self._standard(draw)), self._rate / self.scale
            known = {formula.h: level, formula.survival: above, formula.F: 1 - above, formula.f: level * above}
            expr = expr.xreplace({function(draw): value for function, value in known.items()})
        return expr

    def _moment(self, n: int, k: int, term: sp.Expr) -> sp.Expr:
        """Of a product in the standard coordinate, where u has the rank k."""
        if not term.has(u, v, s):
            return term
        (p, tilt), (q, rise) = _shape(term, u), _shape(term, s)
        plain = sp.powsimp(term / (u**p * s**q * sp.exp(tilt * u + rise * s))) == 1
        if plain and self._flat and tilt == rise == 0:  # a moment of a Dirichlet law
            return sp.rf(n - k + 1, p) * sp.factorial(q) / sp.rf(n + 1, p + q)
        if plain and self._rate is not None:  # the spacing is independent of what lies below it
            gap = _exponential_moment(k - 1, k - 1, q, rise / self._rate) if term.has(s) else 1
            return gap * _exponential_moment(n, k, p, tilt / self._rate) / self._rate ** (p + q)
        if term.has(v) and not term.has(u):
            return self._moment(n, k - 1, term.xreplace({v: u}))
        if n == 1 and term == u**2 and isinstance(self.base, StandardLaw) and self.base.shape.variance:
            return self.base.shape.variance
        mirrored = plain and self._symmetric and not term.has(s) and tilt == 0
        if mirrored and (2 * k > n + 1 or (2 * k == n + 1 and p % 2)):
            return (-1) ** p * _mean(self._name, n, n + 1 - k, term) * int(2 * k > n + 1)
        if self._symmetric or n > _MOST_MIXED or term.has(v, s):
            return _mean(self._name, n, k, term)
        # Through the maxima of smaller samples, so that identities between ranks show.
        shares = {n - k + j + 1: (-1) ** j * n * math.comb(n - 1, k - 1) * math.comb(k - 1, j) for j in range(k)}
        return sp.Add(*(sp.Rational(share, size) * _mean(self._name, size, 1, term) for size, share in shares.items()))

    def chance(self, n: int, rank: int, event: sp.Basic) -> sp.Expr:
        """Of an event whose constants are exact."""
        unknown = _chance(self._name, n, rank, sp.Symbol(sp.srepr(event)))
        if event.has(s):
            event = self._written_out(event)
        if not isinstance(event, sp.Ge | sp.Gt | sp.Le | sp.Lt) or event.has(v) or event.has(u) == event.has(s):
            return unknown
        excess, variable = event.gts - event.lts, u if event.has(u) else s
        if (slope := excess.diff(variable)).has(variable) or (ball := self._ball(slope)) is None or ball.contains(0):
            return unknown
        cut = -excess.xreplace({variable: sp.S.Zero}) / slope
        if variable == u:
            above = _at_least(n, rank, 1 - self.F(cut))
        elif (self._rate is not None or self._flat) and self._piece(cut / self.scale) is not None:
            above = power(1 - self.F(self.loc + cut), sp.Integer(n if self._flat else rank))
        else:
            return unknown
        return above if ball > 0 else 1 - above


def _at_least(n: int, k: int, p: sp.Expr) -> sp.Expr:
    """P(Binomial(n, p) >= k), from the shorter side."""
    if p == sp.S.Half and 2 * k == n + 1:
        return p
    if min(k, n - k + 1) > (LONGEST if n <= LONGEST else 1):
        return _chance(n, k, p)
    short = range(k, n + 1) if 2 * k > n else range(k)
    total = sp.Add(*(math.comb(n, i) * power(p, sp.Integer(i)) * power(1 - p, sp.Integer(n - i)) for i in short))
    return total if 2 * k > n else 1 - total


def _shape(term: sp.Expr, variable: sp.Symbol) -> tuple[int, sp.Expr]:
    """p and r, if all that depends on the variable is a factor variable^p·exp(r·variable); else zeros."""
    factor = sp.powsimp(term.as_independent(variable, as_Add=False)[1])
    rate = sp.Add(*(part.args[0].diff(variable) for part in sp.Mul.make_args(factor) if isinstance(part, sp.exp)))
    exponent = sp.powsimp(factor * sp.exp(-rate * variable)).as_coeff_exponent(variable)[1]
    fits = not rate.has(u, v, s) and exponent.is_Integer and 0 <= exponent <= _MOST_POWER
    return (int(exponent), rate) if fits else (0, sp.S.Zero)


def _exponential_moment(n: int, k: int, p: int, tilt: sp.Expr) -> sp.Expr:
    """E Y^p exp(tilt·Y) for Y = Y_(k), from the cumulants of the tilted law. It is taken to be finite."""
    if n - k < LONGEST:
        laplace = sp.Mul(*(i / (i - tilt) for i in range(k, n + 1)))
        sums = [sp.Add(*((i - tilt) ** -order for i in range(k, n + 1))) for order in range(1, p + 1)]
    else:
        laplace = _laplace(n, k, tilt) if tilt != 0 else sp.S.One
        if tilt.is_Integer and abs(tilt) < LONGEST:
            ratio = sp.rf(k, -tilt) / sp.rf(n + 1, -tilt)
            laplace = ratio if ratio.is_Rational else laplace
        ends = sp.Integer(n) - tilt, sp.Integer(k - 1) - tilt
        sums = [
            harmonic(ends[0], sp.Integer(order)) - harmonic(ends[1], sp.Integer(order)) for order in range(1, p + 1)
        ]
    cumulants = [math.factorial(index) * total for index, total in enumerate(sums)]

    def extended(moments: list[sp.Expr], m: int) -> list[sp.Expr]:
        return [*moments, sp.Add(*(math.comb(m, i) * cumulants[i] * moments[m - i] for i in range(m + 1)))]

    return laplace * reduce(extended, range(p), [sp.S.One])[p]
