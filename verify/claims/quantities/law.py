"""Quantities of the law itself."""

from typing import Any

import sympy as sp
from flint import arb

from bounds.balls import Real, wanted_bits
from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.time_limits import Unfinished, cache_with_time_limits, within
from bounds.laws import SymbolicLaw
from bounds.laws.hazard.formula import Form
from bounds.symbols import x
from verify.claims.base import Quantity, Sample
from verify.claims.terms import F, Q, h, quantile


class RiseOfR(Quantity):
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
        t, step = self.args
        return _R(t + step) - _R(t)

    @classmethod
    def value(cls, model: Sample, t: Real, step: Real) -> arb:
        return model.statistic.r_transform(arb(t + step)) - model.statistic.r_transform(arb(t))

    def closed_form(self, model: Sample) -> sp.Expr | None:
        rate = _level_between(model, *self.args)
        return rate and self.args[1] / rate


class HazardAtR(Quantity):
    template = r"h(R(#0))"

    @property
    def t(self) -> sp.Expr:
        """The argument of R."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return h(_R(self.args[0]))

    @classmethod
    def value(cls, model: Sample, t: Real) -> arb:
        return model.statistic.hazard(model.statistic.r_transform(arb(t)))

    def closed_form(self, model: Sample) -> sp.Expr | None:
        return _level_between(model, self.args[0], sp.S.Zero)


class SlopeOfR(Quantity):
    template = r"R'(#0)"

    @property
    def t(self) -> sp.Expr:
        """The argument of R."""
        return self.args[0]

    @classmethod
    def value(cls, model: Sample, t: Real) -> arb:
        """From chords of R, so that the hazard plays no part. As R is concave, R'(t) lies between them."""
        step = t / 2 ** (wanted_bits() if model.certified else 14)
        after, before = (RiseOfR.value(model, start, step) / step for start in (t, t - step))
        return after.union(before) if model.certified else after.union(before) * arb(1, 1e-7)

    def closed_form(self, model: Any) -> sp.Expr | None:
        """The slope of an inverse is 1/H', with H' taken afresh from H."""
        near = model.law.pieces_at(model.law.ball_R(arb(model.value(self.args[0]))))
        hazard = HazardAtR(*self.args)
        return 1 / (hazard.closed_form(model) or hazard) if all(_has_its_hazard(p.form) for p in near) else None


class SurvivalPast(Quantity):
    """The law's survival function, this far beyond the quantile."""

    @property
    def offset(self) -> sp.Expr:
        """The distance beyond the quantile."""
        return self.args[0]

    def definition(self) -> sp.Expr:
        return 1 - F(Q + self.args[0])

    @classmethod
    def value(cls, model: Sample, offset: Real) -> arb:
        return (-model.statistic.cumulative_hazard(model.quantile + offset)).exp()

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = f"S({printer._print(sp.Symbol('Q') + self.args[0])})"
        return text if exp is None else f"{text}^{{{exp}}}"


class Divergence(Quantity):
    """The Kullback-Leibler divergence between two coins."""

    template = r"\mathrm{KL}\left(#0 \,\|\, #1\right)"

    @property
    def observed(self) -> sp.Expr:
        """The probability of success under the first law."""
        return self.args[0]

    @property
    def reference(self) -> sp.Expr:
        """The probability of success under the second law."""
        return self.args[1]

    def definition(self) -> sp.Expr:
        seen, chance = self.args
        return seen * sp.log(seen / chance) + (1 - seen) * sp.log((1 - seen) / (1 - chance))

    @classmethod
    def value(cls, model: Sample, seen: Real, chance: Real) -> arb:
        if chance == 0:
            return arb.pos_inf()
        return seen * (seen / arb(chance)).log() + (1 - seen) * ((1 - seen) / (1 - arb(chance))).log()


def _R(t: sp.Expr) -> sp.Expr:
    return quantile(1 - sp.exp(-t))


def level_hazard(law: SymbolicLaw, points: list[arb]) -> sp.Expr | None:
    """The hazard, if the points all lie in one piece on which it is constant."""
    piece, *others = {piece for point in points for piece in law.pieces_at(point)}
    rate = piece.formula(piece.form.hazard)
    return None if others or rate.has(x) else rate


def _level_between(model: Any, t: sp.Expr, step: sp.Expr) -> sp.Expr | None:
    return level_hazard(model.law, [model.law.ball_R(arb(model.value(end))) for end in (t, t + step)])


@cache_with_time_limits(maxsize=256)
def _has_its_hazard(form: Form) -> bool:
    try:
        difference = sp.expand_power_base(form.H.diff(x) - form.hazard).expand(power_exp=True)
        return within(10, vanishes, difference, task="comparing a hazard with the derivative of its integral")
    except Unfinished:
        return False
