"""One analytic formula for H, and all that is compiled from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import sympy as sp

from bounds.formulas.arithmetic import stable_logs
from bounds.formulas.program import Program
from bounds.formulas.reference.tree import Tree, from_sympy
from bounds.symbols import x


@dataclass(frozen=True)
class Form:
    """A cumulative hazard in `x` and in parameters, so that a whole family shares one compilation."""

    H: sp.Expr
    given_hazard: sp.Expr | None = None
    variable: ClassVar[sp.Symbol] = x

    @cached_property
    def hazard(self) -> sp.Expr:
        """H'."""
        return _derivative(self.H) if self.given_hazard is None else self.given_hazard

    @cached_property
    def survival(self) -> sp.Expr:
        """exp(-H)."""
        return sp.exp(-self.H)

    @cached_property
    def density(self) -> sp.Expr:
        """The derivative of the distribution function."""
        slope = -self.survival.diff(x) if self.given_hazard is None else self.hazard * self.survival
        return sp.powsimp(sp.expand_power_base(slope), combine="exp")

    @cached_property
    def score(self) -> sp.Expr:
        """Glaser's function, -f'/f."""
        factors = sp.Mul.make_args(sp.factor_terms(self.density))
        return -sp.Add(*(sp.powsimp(factor.diff(self.variable) / factor) for factor in factors))

    @cached_property
    def exact_score(self) -> Program:
        return Program([self.score], self.variable)

    @cached_property
    def written(self) -> Tree:
        """H term for term, for the cross-check."""
        return from_sympy(self.H)

    @cached_property
    def float_H(self) -> Program:
        return Program([stable_logs.with_stable_logs(self.H)], x)

    @cached_property
    def float_hazard(self) -> Program:
        if self.given_hazard is None and stable_logs.underflows(self.hazard):
            return Program([sp.exp(stable_logs.log_of(self.hazard), evaluate=False)], x)
        return self.exact_hazard

    @cached_property
    def exact_H(self) -> Program:
        return Program([self.H], x)

    @cached_property
    def exact_hazard(self) -> Program:
        return Program([self.hazard], x)

    @cached_property
    def exact_slope(self) -> Program:
        return Program([self.hazard.diff(x)], x)

    @cached_property
    def exact_density(self) -> Program:
        return Program([self.density], self.variable)

    @cached_property
    def tails_and_density(self) -> Program:
        return Program([1 - self.survival, self.survival, self.density], x)

    @cached_property
    def survival_and_density(self) -> Program:
        return Program([self.survival, self.density], x)


def _derivative(H: sp.Expr) -> sp.Expr:
    """H' with signs cancelled and powers of x merged, so that it can be evaluated at 0."""
    slope = H.diff(x)
    if slope.is_Mul:
        factors = [factor if factor.is_Add and _mixed(factor) else sp.factor_terms(factor) for factor in slope.args]
        slope = sp.Mul(*factors)
    return sp.powsimp(sp.expand_power_base(slope), combine="exp")


def _mixed(total: sp.Add) -> bool:
    return not all(term.could_extract_minus_sign() for term in total.args)
