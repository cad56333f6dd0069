"""Quantities of a law by itself, with no sample.

    F  the distribution function
    H  the cumulative hazard, -log(1 - F)
    h  the hazard rate, H'
    R  the inverse of H, which the paper calls the R-transform: R(t) is the quantile at the level 1 - exp(-t)
    Q  the tau-quantile

Proposition 3 of the paper (Zhang and Ong, 2021) says that R has the slope 1/h(R), and so is concave if h never falls.
The first three quantities are its sides. The other two are for the bounds from other authors that count how many draws
exceed a point.

The values come through `model.statistic`, which has the law's functions in the arithmetic of the model (the point being
checked): balls, which are rigorous intervals, or floats. Closed forms are known where h is constant, since R is linear
there. A *piece* of a law is an interval on which one formula gives h.
"""

import sympy as sp
from flint import arb
from sympy.printing.printer import Printer

from bounds.balls import Real, wanted_bits
from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.time_limits import Unfinished, cache_with_time_limits, within
from bounds.laws import SymbolicLaw
from bounds.laws.hazard.formula import HazardFormulas
from bounds.symbols import x
from verify.claims.base import Quantity
from verify.claims.model_protocols import Model, Sample, SymbolicSample
from verify.claims.terms import F, Q, h, quantile

_FLOAT_STEP_BITS = 14
"""In floats, the chords of R have the length t/2^14. A much shorter one would lose its slope to rounding."""

_FLOAT_SLOPE_ERROR = 1e-7
"""The relative error allowed for that rounding. It is an estimate, and only `numeric` outcomes rest on it."""

_SECONDS_TO_COMPARE = 10
"""The processor time that SymPy gets to show H' = h. If it runs out, a tie stays undecided."""


class RiseOfR(Quantity):
    """RiseOfR(t, step) is R(t + step) - R(t)."""

    template = r"R(#0 + #1) - R(#0)"

    @property
    def t(self) -> sp.Expr:
        """Where the rise starts."""
        return self.args[0]

    @property
    def step(self) -> sp.Expr:
        """How far past t it ends."""
        return self.args[1]

    def definition(self) -> sp.Expr:
        return _R(self.t + self.step) - _R(self.t)

    @classmethod
    def value(cls, model: Sample, t: Real, step: Real) -> arb:
        return model.statistic.r_transform(arb(t + step)) - model.statistic.r_transform(arb(t))

    def closed_form(self, model: SymbolicSample) -> sp.Expr | None:
        """Return step/h if the hazard is a positive constant h all the way, and else None."""
        rate = _constant_hazard_along_R(model, self.t, self.step)
        return self.step / rate if rate else None


class HazardAtR(Quantity):
    """HazardAtR(t) is h(R(t))."""

    template = r"h(R(#0))"

    @property
    def t(self) -> sp.Expr:
        """The argument of R."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return h(_R(self.t))

    @classmethod
    def value(cls, model: Sample, t: Real) -> arb:
        return model.statistic.hazard(model.statistic.r_transform(arb(t)))

    def closed_form(self, model: SymbolicSample) -> sp.Expr | None:
        return _constant_hazard_along_R(model, self.t, step=sp.S.Zero)


class SlopeOfR(Quantity):
    """SlopeOfR(t) is R'(t), from the right. It is computed without h, so that R' = 1/h(R) is a real test."""

    template = r"R'(#0)"

    @property
    def t(self) -> sp.Expr:
        """The argument of R."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, t: Real) -> arb:
        """Return a ball around the slopes of the two chords that meet at t.

        Under the paper's Assumption 1 the hazard never falls, so R is concave, and R'(t) lies between the two slopes
        whatever the chords' length. For any other law the ball need not contain R'(t).
        """
        step_bits = wanted_bits() if model.certified else _FLOAT_STEP_BITS
        step = t / 2**step_bits
        slope_after = RiseOfR.value(model, t, step) / step
        slope_before = RiseOfR.value(model, t - step, step) / step
        slopes = slope_after.union(slope_before)
        return slopes if model.certified else slopes * arb(1, _FLOAT_SLOPE_ERROR)

    def closed_form(self, model: SymbolicSample) -> sp.Expr | None:
        """Return 1/h(R(t)), or None unless differentiating the law's H near R(t) is shown to give its h.

        R is the inverse of H, so its slope is 1/H'.
        """
        pieces = model.law.pieces_at(_enclosure_of_R(model, self.t))
        if not all(_hazard_is_derivative_of_H(piece.form) for piece in pieces):
            return None
        hazard = HazardAtR(self.t)
        return 1 / (hazard.closed_form(model) or hazard)


class SurvivalPast(Quantity):
    """SurvivalPast(offset) is 1 - F(Q + offset): the probability that one draw exceeds Q + offset."""

    @property
    def offset(self) -> sp.Expr:
        """The distance beyond the quantile. It may be negative."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return 1 - F(Q + self.offset)

    @classmethod
    def value(cls, model: Sample, offset: Real) -> arb:
        return (-model.statistic.cumulative_hazard(model.quantile + offset)).exp()

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        latex = f"S({printer._print(sp.Symbol('Q') + self.offset)})"
        return latex if exp is None else f"{latex}^{{{exp}}}"


class Divergence(Quantity):
    """Divergence(observed, reference) is the Kullback-Leibler divergence between two Bernoulli laws."""

    template = r"\mathrm{KL}\left(#0 \,\|\, #1\right)"

    @property
    def observed(self) -> sp.Expr:
        """The probability of success under the first law. In a Chernoff bound it is the observed frequency."""
        return self.args[0]

    @property
    def reference(self) -> sp.Expr:
        """The probability of success under the second law."""
        return self.args[1]

    def definition(self) -> sp.Expr:
        p, q = self.observed, self.reference
        return p * sp.log(p / q) + (1 - p) * sp.log((1 - p) / (1 - q))

    @classmethod
    def value(cls, model: Model, seen: Real, chance: Real) -> arb:
        """`seen` is the value of `observed`, strictly between 0 and 1. `chance` is that of `reference`."""
        if chance == 0:
            return arb.pos_inf()
        of_successes = seen * (seen / arb(chance)).log()
        of_failures = (1 - seen) * ((1 - seen) / (1 - arb(chance))).log()
        return of_successes + of_failures


def _R(t: sp.Expr) -> sp.Expr:
    """Return R(t) as a term of the language."""
    return quantile(1 - sp.exp(-t))


def _enclosure_of_R(model: SymbolicSample, t: sp.Expr) -> arb:
    return model.law.ball_R(arb(model.value(t)))


def constant_hazard(law: SymbolicLaw, points: list[arb]) -> sp.Expr | None:
    """Return the hazard rate if the points all lie in one piece on which it is constant, and else None."""
    piece, *other_pieces = {piece for point in points for piece in law.pieces_at(point)}
    rate = piece.formula(piece.form.hazard)
    return None if other_pieces or rate.has(x) else rate


def _constant_hazard_along_R(model: SymbolicSample, t: sp.Expr, step: sp.Expr) -> sp.Expr | None:
    """Return the hazard rate if it is one constant from R(t) to R(t + step), and else None."""
    return constant_hazard(model.law, [_enclosure_of_R(model, t), _enclosure_of_R(model, t + step)])


@cache_with_time_limits(maxsize=256)
def _hazard_is_derivative_of_H(form: HazardFormulas) -> bool:
    """Whether SymPy shows, in the time allowed, that the formulas of one piece have H' = h."""
    task = "comparing a hazard with the derivative of its integral"
    try:
        difference = sp.expand_power_base(form.H.diff(x) - form.hazard).expand(power_exp=True)
        return within(_SECONDS_TO_COMPARE, vanishes, difference, task=task)
    except Unfinished:
        return False
