"""Whether a formula in any terms is exactly 0 at one point. This runs in the helper process, under a time limit."""

from functools import partial
from typing import Any

import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.formulas.arithmetic.operations import BALL
from bounds.formulas.program import Program, evaluate
from bounds.formulas.symbolic.signs import cannot_cancel, vanishes
from bounds.laws import SymbolicLaw, distribution
from bounds.order.integrand import closed_forms
from bounds.order.integrand.formula import is_pair, through_F, u
from bounds.symbols import L, L_or_zero, h_q, k, n, tau
from verify.checking.models.samples import SampleModel
from verify.claims import terms
from verify.claims.bodies import body_of
from verify.claims.definitions import unfolded


def is_zero(expr: sp.Expr, model: SampleModel) -> bool:
    """False means only that it was not shown."""
    with accuracy():
        found = closed_forms.related(_Exact(model).value(unfolded(expr.xreplace({h_q: terms.h(terms.quantile(tau))}))))
    if found.has(sp.zoo, sp.nan, sp.oo, -sp.oo) or cannot_cancel(found):
        return False
    return vanishes(found) or vanishes(sp.radsimp(sp.expand(found)))


def _ball(number: sp.Expr) -> arb | None:
    known = not number.free_symbols and Program([number]).operations <= {*BALL, "harmonic"}
    return arb(evaluate(number, lambda _: partial(terms.harmonic.value, None))) if known else None


class _Exact:
    def __init__(self, model: SampleModel) -> None:
        self.model, self.law = model, closed_forms.Exact(model.law, _ball)
        self.known = {n.name: model.n, k.name: model.k, **model.params}

    def value(self, expr: sp.Expr) -> sp.Expr:
        if expr in (L, L_or_zero):
            return self._floor()
        if expr.is_Symbol:
            return sp.Rational(self.known[expr.name]) if expr.name in self.known else expr
        if isinstance(expr, terms.Functional):
            return self._functional(expr)
        if expr in (terms.mean, terms.sd):
            first, second = (self.law.mean(1, 1, u**power) for power in (1, 2))
            return first if expr == terms.mean else sp.sqrt(sp.expand(second - first**2))
        if isinstance(expr, sp.Min | sp.Max | sp.Abs) and (branch := self._branch(expr)) is not None:
            return self.value(branch)
        args = [self.value(arg) for arg in expr.args]
        if isinstance(expr, terms.OfLaw):
            return getattr(self.law, type(expr).__name__)(*args)
        special: dict[Any, Any] = {sp.Pow: closed_forms.power, terms.harmonic: closed_forms.harmonic}
        return special.get(expr.func, expr.func)(*args) if args else expr

    def _branch(self, choice: sp.Expr) -> sp.Expr | None:
        """The argument that balls show to be taken, or any of some that are exactly equal."""
        options = (choice.args[0], -choice.args[0]) if isinstance(choice, sp.Abs) else choice.args
        sign = -1 if isinstance(choice, sp.Min) else 1
        values = {option: sign * arb(self.model.value(option)) for option in options}
        first, *rivals = (option for option in options if not any(other > values[option] for other in values.values()))
        return first if all(vanishes(self.value(first - rival)) for rival in rivals) else None

    def _floor(self) -> sp.Expr:
        base, least = self.law.base, self.model.L
        if not isinstance(least, arb):
            return sp.Rational(int(least.p), int(least.q))
        # A hazard that is 0 at 0 may stay so for a while, and then the support starts later.
        if isinstance(base, SymbolicLaw) and base.assumptions.monotone.holds and not base.L.is_zero:
            return base.L / self.law.scale
        return L

    def _functional(self, term: terms.Functional) -> sp.Expr:
        body, law = body_of(term.args[0], self.model.estimator), self.law
        expr, rank, size = body.expr, int(self.value(body.rank)), self.model.n
        if (uniform := through_F(expr)) is not None:
            # Any law will do, and logarithms of 1 - F have closed forms for the exponential.
            name, expr = ("exponential(1)", expr) if uniform.has(sp.log) else ("uniform(0,1)", uniform)
            law = closed_forms.Exact(distribution(name), _ball)
        was_pair = is_pair(expr)
        expr = expr.xreplace({sp.Symbol(f"c{i}", real=True): self.value(c) for i, c in enumerate(body.constants)})
        rank += was_pair and not is_pair(expr)
        if isinstance(term, terms.P):
            return law.chance(size, rank, expr)
        if isinstance(term, terms.Var):
            return law.mean(size, rank, expr**2) - law.mean(size, rank, expr) ** 2
        return law.mean(size, rank, expr) if isinstance(term, terms.E) else term
