"""Whether a formula in any terms is exactly 0 at one point. This runs in a separate process, under a time limit.

Each parameter is replaced by its rational value, and each term (P, E, Var, or the law's distribution function, density,
hazard or quantile function) by its closed form from `bounds.order.integrand.closed_forms`. SymPy then has to reduce the
result to 0. Every step is an identity, and balls (rigorous intervals) are used only to choose a branch, so True is a
proof. What has no closed form stays an unknown.

Symbols: L is the least hazard rate, h_q the hazard at the τ-quantile, and u one draw. The *model* holds the point, and
gives the balls.
"""

from functools import partial

import sympy as sp
from flint import arb

from bounds.balls import accuracy
from bounds.formulas.arithmetic.operations import BALL
from bounds.formulas.program import Program, evaluate
from bounds.formulas.symbolic.signs import cannot_cancel, vanishes
from bounds.laws import SymbolicLaw, distribution
from bounds.order.integrand import closed_forms
from bounds.order.integrand.formula import in_uniform_draws, is_pair, u
from bounds.symbols import L, L_or_zero, h_q, k, n, tau
from verify.checking.models.samples import SampleModel
from verify.claims import terms
from verify.claims.bodies import body_of
from verify.claims.definitions import unfolded

_EXACT_OPERATIONS = {sp.Pow: closed_forms.power, terms.harmonic: closed_forms.harmonic}
"""The operations that are not rebuilt as they stand, and what builds them instead."""


def is_zero(expr: sp.Expr, model: SampleModel) -> bool:
    """Whether the formula is shown to be 0 at the model's point. False means only that it was not shown.

    The model must be `certified`, so that its balls hold the true values, and its L must be the law's own and not one
    that the user assumed. The caller, in `equality`, checks both.
    """
    with accuracy():
        in_plain_terms = unfolded(expr.xreplace({h_q: terms.h(terms.quantile(tau))}))
        value = closed_forms.with_related_harmonics(_ExactValues(model).value(in_plain_terms))
    # `cannot_cancel` is a cheap test that `vanishes`, which expands and cancels, would fail.
    if value.has(sp.zoo, sp.nan, sp.oo, -sp.oo) or cannot_cancel(value):
        return False
    return vanishes(value) or vanishes(sp.radsimp(sp.expand(value)))


def _ball_of(number: sp.Expr) -> arb | None:
    """Return an enclosure of an exact number, or None if it has an unknown or an operation that balls lack."""
    if number.free_symbols or not Program([number]).operations <= {*BALL, "harmonic"}:
        return None
    # The only name left to look up is `harmonic`, whose value needs no model.
    return arb(evaluate(number, lambda _: partial(terms.harmonic.value, None)))


class _ExactValues:
    """The symbolic counterpart of a model: it gives a formula an exact SymPy value."""

    def __init__(self, model: SampleModel) -> None:
        self._model = model
        self._law = closed_forms.ExactLaw(model.law, _ball_of)
        self._parameters = {n.name: model.n, k.name: model.k, **model.params}

    def value(self, expr: sp.Expr) -> sp.Expr:
        if expr in (L, L_or_zero):
            return self._least_hazard()
        if expr.is_Symbol:
            return sp.Rational(self._parameters[expr.name]) if expr.name in self._parameters else expr
        if isinstance(expr, terms.Functional):
            return self._functional(expr)
        if expr in (terms.mean, terms.sd):
            # The largest of one draw is a plain draw from the law.
            mean, mean_square = (self._law.mean(1, 1, u**power) for power in (1, 2))
            return mean if expr == terms.mean else sp.sqrt(sp.expand(mean_square - mean**2))
        if isinstance(expr, sp.Min | sp.Max | sp.Abs) and (branch := self._branch(expr)) is not None:
            return self.value(branch)

        arguments = [self.value(argument) for argument in expr.args]
        if isinstance(expr, terms.OfLaw):  # the exact law has a method of the same name as each of these terms
            return getattr(self._law, type(expr).__name__)(*arguments)
        if not arguments:
            return expr
        return _EXACT_OPERATIONS.get(expr.func, expr.func)(*arguments)

    def _branch(self, choice: sp.Min | sp.Max | sp.Abs) -> sp.Expr | None:
        """Return the option that a minimum, a maximum or an absolute value takes, or None if that is not shown.

        Balls rule out the options that are beaten. If several remain, they must be exactly equal.
        """
        if isinstance(choice, sp.Abs):
            (argument,) = choice.args
            options = (argument, -argument)
        else:
            options = choice.args
        sign = -1 if isinstance(choice, sp.Min) else 1
        scores = {option: sign * arb(self._model.value(option)) for option in options}
        first, *rivals = (option for option in options if not any(other > scores[option] for other in scores.values()))
        return first if all(vanishes(self.value(first - rival)) for rival in rivals) else None

    def _least_hazard(self) -> sp.Expr:
        """Return L exactly, or the symbol L if it has no closed form here."""
        standard_law = self._law.base
        # The model's L is an exact rational or a ball. The law is `standard_law` moved and scaled, and a scale divides
        # the hazard.
        least = self._model.L
        if not isinstance(least, arb):
            return sp.Rational(int(least.p), int(least.q))
        # A hazard that never falls is least at the start of the support. If it is 0 at 0, the support may start later,
        # with a positive hazard, so L stays unknown.
        if isinstance(standard_law, SymbolicLaw) and standard_law.assumptions.monotone.holds:
            return L if standard_law.L.is_zero else standard_law.L / self._law.scale
        return L

    def _functional(self, term: terms.Functional) -> sp.Expr:
        """Return the closed form of a P, an E or a Var. Any other term stays as it is."""
        # `body.expr` is what stands in the term's brackets, in one draw u, or in two neighbours u < v and their
        # spacing. Its parts that are not random are the symbols c0, c1, ..., which stand for `body.constants`.
        # `body.rank` is that of the larger draw, counted from the top, and `chance` and `mean` take it so too.
        body = body_of(term.body, self._model.estimator)
        rank = int(self.value(body.rank))
        size = self._model.n
        law, expr = self._law, body.expr

        uniform_form = in_uniform_draws(expr)
        if uniform_form is not None:
            # The draws enter only through the distribution function F, and F of a draw is uniform whatever the law. So
            # any law gives the same value. `uniform_form` has u in place of F(u), which suits the uniform law. With a
            # logarithm the exponential serves better, as there log(1 − F(u)) is −u.
            if uniform_form.has(sp.log):
                law = closed_forms.ExactLaw(distribution("exponential(1)"), _ball_of)
            else:
                law = closed_forms.ExactLaw(distribution("uniform(0,1)"), _ball_of)
                expr = uniform_form

        was_pair = is_pair(expr)
        constants = {sp.Symbol(f"c{i}", real=True): self.value(constant) for i, constant in enumerate(body.constants)}
        expr = expr.xreplace(constants)
        if was_pair and not is_pair(expr):  # a constant of 0 removed the larger draw, so only the next rank is left
            rank += 1

        if isinstance(term, terms.P):
            return law.chance(size, rank, expr)
        if isinstance(term, terms.Var):
            return law.mean(size, rank, expr**2) - law.mean(size, rank, expr) ** 2
        return law.mean(size, rank, expr) if isinstance(term, terms.E) else term
