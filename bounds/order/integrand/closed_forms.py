"""Exact values of quantiles, means and probabilities, as SymPy expressions, for settling equalities.

Overlapping numerical enclosures do not show that a claim's two sides are equal. The sides are equal if the difference
of their exact values cancels. A value with no closed form becomes a call of an unknown function, such as mean(law, n,
k, u²), that is the same wherever the value is. So identities that come from linearity or symmetry still show. Closed
forms come from these standard facts:

- Order statistics of the uniform law have a Dirichlet law of spacings.
- Those of the exponential law are sums of independent exponentials (Rényi's representation).
- The law of X_(k), the k-th largest of n draws, is a signed mixture of the laws of maxima of smaller samples.
- For a law that is symmetric about 0, X_(k) has the law of -X_(n+1-k).

Formulas are in the draws, two neighbouring order statistics u < v, and their spacing s = v - u (see `formula`). A law
is that of loc + scale·Z, and z = (x - loc)/scale is the standard coordinate. A *piece* is an interval on which the law
has one formula, and pieces meet at *knots*. Every mean is taken to be finite, which is not checked here.

The size limits in this file say when to give an unknown in place of a long expression. They can make an equality go
unproved, but never make a false one cancel.
"""

import math
from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple

import sympy as sp
from flint import arb

from bounds.laws.certified.location_scale import LocationScaleLaw
from bounds.laws.certified.standardised import StandardisedLaw, z
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.hazard.analytic_pieces import Piece, PiecewiseAnalyticLaw
from bounds.laws.law import Law
from bounds.order.integrand import formula
from bounds.order.integrand.formula import LawFunction, argument_of, s, u, v
from bounds.symbols import x

LONGEST = 200
"""The most terms of a sum or a product that are written out."""

_HIGHEST_MOMENT = 8
"""The highest power of a draw whose mean is written out."""

_LARGEST_MIXED_SAMPLE = 60
"""The largest n for which a mean is written through those of maxima."""

# The unknown functions. Those that take no law's name are of the standard law at hand.
_quantile = sp.Function("quantile", real=True)
_below = sp.Function("below", real=True)  # the distribution function
_density = sp.Function("density", real=True)  # the density of X at this z, so it includes the factor 1/scale
_mean = sp.Function("mean", real=True)
_probability = sp.Function("chance", real=True)
_log = sp.Function("log_of", real=True)
_harmonic = sp.Function("harmonic", real=True)
_laplace = sp.Function("laplace", real=True)  # the moment generating function of an exponential order statistic


def unknown_function(call: sp.Expr, args: Sequence[sp.Expr]) -> sp.Expr:
    """A call's function on these arguments, under a name that SymPy does not know, so that it decides nothing."""
    return sp.Function(f"{type(call).__name__}_of", real=True)(*args)


def exact_placement(law: Law) -> tuple[sp.Expr, sp.Expr]:
    """The law's location and scale, as exact expressions."""
    return (law.loc, law.scale) if isinstance(law, LocationScaleLaw) else (sp.S.Zero, sp.S.One)


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """base^exponent. A long rational exponent goes through an unknown logarithm, or SymPy would multiply it out."""
    is_long = exponent.is_Rational and max(abs(exponent.p), exponent.q) > LONGEST
    if is_long and not isinstance(base, sp.exp) and base not in (0, 1):
        return sp.exp(exponent * _log(base))
    return base**exponent


def harmonic(m: sp.Expr, order: sp.Expr = sp.S.One) -> sp.Expr:
    """The sum of 1/i^order for i from 1 to m. It is an unknown unless it is short."""
    is_short = m.is_Integer and m <= LONGEST and order.is_Integer
    return sp.harmonic(m, order) if is_short else _harmonic(m, order)


class _HarmonicNumber(NamedTuple):
    m: sp.Expr
    order: sp.Expr


def with_related_harmonics(expr: sp.Expr) -> sp.Expr:
    """The expression with each unknown harmonic number written as a close smaller one, plus the terms between them.

    >>> with_related_harmonics(harmonic(sp.Integer(1001)) - harmonic(sp.Integer(1000)))
    1/1001
    """
    numbers = [_HarmonicNumber(*call.args) for call in expr.atoms(_harmonic)]
    values: dict[_HarmonicNumber, sp.Expr] = {}
    for number in sorted((number for number in numbers if number.m.is_Integer), key=lambda number: number.m):
        close = (smaller for smaller in values if smaller.order == number.order and number.m - smaller.m <= LONGEST)
        smaller = next(close, None)
        if smaller is None:
            values[number] = _harmonic(*number)
        else:
            terms_between = (sp.Integer(i) ** -number.order for i in range(smaller.m + 1, number.m + 1))
            values[number] = values[smaller] + sp.Add(*terms_between)
    return expr.xreplace({_harmonic(*number): value for number, value in values.items()})


class _Outside(Enum):
    """A side of the support."""

    LEFT = "left"
    RIGHT = "right"


class ExactLaw:
    """The exact values for one law.

    `ball` encloses an exact number, or gives None if it cannot. It is used only to see which piece of the law a number
    lies in, or which sign it has, so no ball enters a result.
    """

    def __init__(self, law: Law, ball: Callable[[sp.Expr], arb | None]) -> None:
        base, _, _ = law.placement
        self.base = base
        self.loc, self.scale = exact_placement(law)
        self._ball = ball
        self._name = sp.Symbol(base.name)
        # L is the hazard at 0, and so the rate of an exponential law.
        self._exponential_rate = base.L if isinstance(base, SymbolicLaw) and base.is_exponential else None
        self._is_uniform = (
            isinstance(base, StandardisedLaw) and base.pieces[0].formula(base.pieces[0].form.density) == 1
        )
        # The standard uniform law is symmetric about 1/2. All the others that are symmetric are so about 0.
        self._is_symmetric = isinstance(base, StandardisedLaw) and base.shape.symmetric and not self._is_uniform

    def quantile(self, p: sp.Expr) -> sp.Expr:
        """The p-quantile."""
        return self.loc + self.scale * self._standard_quantile(p)

    def _standard_quantile(self, p: sp.Expr) -> sp.Expr:
        # The quantile of F(z) is z if z is in the support, and F is not flat just to the left of z. That is taken on
        # trust, since `F` gives an unknown also for a z that it cannot locate.
        if isinstance(p, _below):
            return argument_of(p)
        lower_end, _ = self.base.ends
        # For every law with exact formulas, a finite lower end of the support is z = 0.
        if p == 0 and math.isfinite(lower_end):
            return sp.S.Zero
        if self._is_uniform:
            return p
        if self._exponential_rate is not None:
            return -sp.log(1 - p) / self._exponential_rate
        on_linear_piece = self._inverse_of_linear_H(-sp.log(1 - p))
        if on_linear_piece is not None:
            return on_linear_piece
        if self._is_symmetric and p.is_Rational and 2 * p >= 1:
            return -_quantile(1 - p) if 2 * p > 1 else sp.S.Zero
        return _quantile(p)

    def _inverse_of_linear_H(self, y: sp.Expr) -> sp.Expr | None:
        """The z at which the cumulative hazard H is y, if the hazard is constant on that piece. Otherwise None."""
        if not isinstance(self.base, SymbolicLaw) or (ball := self._ball(y)) is None:
            return None
        piece, *other_pieces = self.base.pieces_at(self.base.ball_R(ball))
        rate = piece.formula(piece.form.hazard)
        if other_pieces or rate.has(x):
            return None
        # On this piece H(z) = H0 + rate·z, where H0 is the value of its formula at 0.
        return (y - piece.formula(piece.form.H).xreplace({x: sp.S.Zero})) / rate

    def _standard(self, point: sp.Expr) -> sp.Expr:
        """The standard coordinate of a point."""
        return sp.expand((point - self.loc) / self.scale)

    def _locate(self, place: sp.Expr) -> Piece | _Outside | None:
        """The piece that holds a value of z, or the side of the support that it lies on. None if that is not known.

        A knot belongs to the piece on its right.
        """
        if not isinstance(self.base, PiecewiseAnalyticLaw) or (ball := self._ball(place)) is None:
            return None
        low, high = self.base.ends
        if ball < low:
            return _Outside.LEFT
        if ball >= high:
            return _Outside.RIGHT
        pieces = [piece for piece in self.base.pieces if piece.start == place] or self.base.pieces_at(ball)
        return pieces[0] if len(pieces) == 1 and low <= ball < high else None

    def F(self, point: sp.Expr) -> sp.Expr:
        """The distribution function."""
        place = self._standard(point)
        if isinstance(place, _quantile):
            return argument_of(place)
        if self._is_symmetric and isinstance(-place, _quantile):
            return 1 - argument_of(-place)

        location = self._locate(place)
        if isinstance(location, _Outside):
            return sp.S.Zero if location is _Outside.LEFT else sp.S.One
        if location is not None and self._is_uniform:
            return place
        if location is not None and isinstance(self.base, SymbolicLaw):
            return 1 - location.formula(location.form.survival).xreplace({x: place})
        if self._is_symmetric and place == 0:
            return sp.S.Half
        if self._is_symmetric and place.could_extract_minus_sign():
            return 1 - _below(-place)
        return _below(place)

    def h(self, point: sp.Expr) -> sp.Expr:
        """The hazard."""
        if self._exponential_rate is not None and isinstance(self._locate(self._standard(point)), Piece):
            return self._exponential_rate / self.scale
        return self.f(point) / (1 - self.F(point))

    def f(self, point: sp.Expr) -> sp.Expr:
        """The density."""
        place = self._standard(point)
        location = self._locate(place)
        if isinstance(location, _Outside):
            return sp.S.Zero
        if location is None:
            return _density(place)
        return location.formula(location.form.density).xreplace({x: place, z: place}) / self.scale

    def mean(self, n: int, rank: int, expr: sp.Expr) -> sp.Expr:
        """The mean of a formula whose constants are exact. `rank` is that of v if it has two draws, and else of u."""
        rank_of_u = rank + 1 if expr.has(v, s) else rank
        expr = self._with_exponential_formulas(expr)
        # `xreplace` does not look inside what it has replaced, so an unknown keeps its arguments in the law's own
        # coordinate. It only names a function of the draws, and s = v - u holds in both coordinates.
        unknowns = {call: unknown_function(call, call.args) for call in expr.atoms(LawFunction)}
        in_standard_draws = {u: self.loc + self.scale * u, v: self.loc + self.scale * v, s: self.scale * s}
        expr = expr.xreplace({**unknowns, **in_standard_draws})

        has_known_spacings = self._exponential_rate is not None or self._is_uniform
        expr = expr.xreplace({v: u + s}) if has_known_spacings else expr.xreplace({s: v - u})
        terms = (term.as_independent(u, v, s, as_Add=False) for term in sp.Add.make_args(sp.expand(expr)))
        return sp.Add(*(coefficient * self._mean_of_term(n, rank_of_u, term) for coefficient, term in terms))

    def _with_exponential_formulas(self, expr: sp.Basic) -> sp.Basic:
        """The expression with the law's functions of each draw written out, if the law is exponential."""
        if self._exponential_rate is None:
            return expr
        hazard = self._exponential_rate / self.scale
        for draw in (u, v):
            survival = sp.exp(-self._exponential_rate * self._standard(draw))
            values = {
                formula.h(draw): hazard,
                formula.survival(draw): survival,
                formula.F(draw): 1 - survival,
                formula.f(draw): hazard * survival,
            }
            expr = expr.xreplace(values)
        return expr

    def _mean_of_term(self, n: int, k: int, term: sp.Expr) -> sp.Expr:
        """The mean of a product in the standard coordinate, where u has the rank k."""
        if not term.has(u, v, s):
            return term
        in_u, in_s = _tilted_power_in(term, u), _tilted_power_in(term, s)
        both = u**in_u.power * s**in_s.power * sp.exp(in_u.tilt * u + in_s.tilt * s)
        is_tilted_power = sp.powsimp(term / both) == 1

        if is_tilted_power and self._is_uniform and in_u.tilt == in_s.tilt == 0:
            # u is the sum of the lowest n - k + 1 of the n + 1 uniform spacings, and s is the next. So (u, s, the rest)
            # is Dirichlet(n - k + 1, 1, k - 1), and this is its moment. `rf` is the rising factorial.
            return sp.rf(n - k + 1, in_u.power) * sp.factorial(in_s.power) / sp.rf(n + 1, in_u.power + in_s.power)
        if is_tilted_power and (rate := self._exponential_rate) is not None:
            # The spacing is independent of u, and has the law of the least of k - 1 draws.
            of_spacing = _exponential_moment(k - 1, k - 1, in_s.power, in_s.tilt / rate) if term.has(s) else 1
            of_u = _exponential_moment(n, k, in_u.power, in_u.tilt / rate)
            return of_spacing * of_u / rate ** (in_u.power + in_s.power)
        if term.has(v) and not term.has(u):
            return self._mean_of_term(n, k - 1, term.xreplace({v: u}))
        # Only laws that are symmetric about 0 record a variance, so it is the mean of the square.
        if n == 1 and term == u**2 and isinstance(self.base, StandardisedLaw) and self.base.shape.variance:
            return self.base.shape.variance

        if self._is_symmetric and is_tilted_power and not term.has(s) and in_u.tilt == 0:
            mirrored_rank = n + 1 - k
            if mirrored_rank < k:
                return (-1) ** in_u.power * _mean(self._name, n, mirrored_rank, term)
            if mirrored_rank == k and in_u.power % 2 == 1:
                return sp.S.Zero
        if self._is_symmetric or n > _LARGEST_MIXED_SAMPLE or term.has(v, s):
            return _mean(self._name, n, k, term)
        return self._through_maxima(n, k, term)

    def _through_maxima(self, n: int, k: int, term: sp.Expr) -> sp.Expr:
        """A mean at rank k as a sum of unknown means of maxima, so that identities between ranks show.

        In the density of X_(k), expand (1 - F)^(k-1). Each F^(size-1) f is 1/size times the density of a maximum.
        """
        parts = []
        for j in range(k):
            size = n - k + j + 1
            coefficient = (-1) ** j * n * math.comb(n - 1, k - 1) * math.comb(k - 1, j)
            parts.append(sp.Rational(coefficient, size) * _mean(self._name, size, 1, term))
        return sp.Add(*parts)

    def chance(self, n: int, rank: int, event: sp.Basic) -> sp.Expr:
        """The probability of an event whose constants are exact. `rank` is as for `mean`.

        It has a closed form only if the event is one inequality that is linear in u alone, or in s alone.
        """
        unknown = _probability(self._name, n, rank, sp.Symbol(sp.srepr(event)))
        if event.has(s):
            event = self._with_exponential_formulas(event)
        is_inequality = isinstance(event, sp.Ge | sp.Gt | sp.Le | sp.Lt)
        has_one_variable = not event.has(v) and event.has(u) != event.has(s)
        if not (is_inequality and has_one_variable):
            return unknown

        variable = u if event.has(u) else s
        excess = event.gts - event.lts
        slope = excess.diff(variable)
        slope_ball = None if slope.has(variable) else self._ball(slope)
        if slope_ball is None or slope_ball.contains(0):
            return unknown
        threshold = -excess.xreplace({variable: sp.S.Zero}) / slope

        if variable == u:
            # The draw of this rank is above the threshold exactly if at least `rank` of the n draws are.
            above = _binomial_tail(n, rank, 1 - self.F(threshold))
        else:
            above = self._spacing_tail(n, rank, threshold)
        if above is None:
            return unknown
        # The laws are continuous, so it does not matter whether the inequality is strict.
        return above if slope_ball > 0 else 1 - above

    def _spacing_tail(self, n: int, j: int, threshold: sp.Expr) -> sp.Expr | None:
        """P(X_(j) - X_(j+1) > threshold), or None if it has no closed form.

        A spacing has the law of the least of n draws for the uniform law, and of j draws for the exponential law.
        """
        if (self._exponential_rate is None and not self._is_uniform) or self._locate(threshold / self.scale) is None:
            return None
        draws = n if self._is_uniform else j
        # A spacing has no location. So F is taken at loc + threshold, where z is threshold/scale.
        return power(1 - self.F(self.loc + threshold), sp.Integer(draws))


def _binomial_tail(n: int, k: int, p: sp.Expr) -> sp.Expr:
    """P(Binomial(n, p) >= k), summed on its shorter side. For a large n it is an unknown, unless it is one term."""
    if p == sp.S.Half and 2 * k == n + 1:
        return p
    if n > LONGEST and min(k, n - k + 1) > 1:
        return _probability(n, k, p)

    def probability_of(counts: range) -> sp.Expr:
        return sp.Add(*(math.comb(n, i) * power(p, sp.Integer(i)) * power(1 - p, sp.Integer(n - i)) for i in counts))

    return probability_of(range(k, n + 1)) if 2 * k > n else 1 - probability_of(range(k))


class _TiltedPower(NamedTuple):
    """variable^power·exp(tilt·variable)."""

    power: int
    tilt: sp.Expr


def _tilted_power_in(term: sp.Expr, variable: sp.Symbol) -> _TiltedPower:
    """A guess at how a product depends on a variable, which the caller checks. It is 1 if the form plainly differs."""
    _, dependent = term.as_independent(variable, as_Add=False)
    dependent = sp.powsimp(dependent)
    exponentials = (factor for factor in sp.Mul.make_args(dependent) if isinstance(factor, sp.exp))
    tilt = sp.Add(*(exponential.exp.diff(variable) for exponential in exponentials))
    _, exponent = sp.powsimp(dependent * sp.exp(-tilt * variable)).as_coeff_exponent(variable)
    fits = not tilt.has(u, v, s) and exponent.is_Integer and 0 <= exponent <= _HIGHEST_MOMENT
    return _TiltedPower(int(exponent), tilt) if fits else _TiltedPower(0, sp.S.Zero)


def _exponential_moment(n: int, k: int, p: int, tilt: sp.Expr) -> sp.Expr:
    """E Y^p exp(tilt·Y), where Y is the k-th largest of n standard exponentials. It is taken to be finite.

    Y is a sum of independent exponentials with the rates k, ..., n, and tilting lowers each rate by the tilt. So this
    is the moment generating function times the tilted law's moment, which follows from its cumulants.
    """
    cumulants = [math.factorial(order - 1) * _sum_of_inverse_rates(n, k, tilt, order) for order in range(1, p + 1)]
    moments = [sp.S.One]
    for m in range(p):
        moments.append(sp.Add(*(math.comb(m, i) * cumulants[i] * moments[m - i] for i in range(m + 1))))
    return _exponential_mgf(n, k, tilt) * moments[p]


def _exponential_mgf(n: int, k: int, tilt: sp.Expr) -> sp.Expr:
    """The product of i/(i - tilt) for i from k to n. If that is long, it is an unknown unless it telescopes."""
    if n - k < LONGEST:
        return sp.Mul(*(i / (i - tilt) for i in range(k, n + 1)))
    if tilt.is_Integer and abs(tilt) < LONGEST:
        # The product is Γ(n + 1)·Γ(k - tilt)/(Γ(k)·Γ(n + 1 - tilt)), and rf(a, b) is Γ(a + b)/Γ(a).
        telescoped = sp.rf(k, -tilt) / sp.rf(n + 1, -tilt)
        if telescoped.is_Rational:
            return telescoped
    return sp.S.One if tilt == 0 else _laplace(n, k, tilt)


def _sum_of_inverse_rates(n: int, k: int, tilt: sp.Expr, order: int) -> sp.Expr:
    """The sum of 1/(i - tilt)^order for i from k to n."""
    if n - k < LONGEST:
        return sp.Add(*((i - tilt) ** -order for i in range(k, n + 1)))
    return harmonic(sp.Integer(n) - tilt, sp.Integer(order)) - harmonic(sp.Integer(k - 1) - tilt, sp.Integer(order))
