"""One analytic formula for a cumulative hazard H, and the functions that SymPy derives from it.

They are the hazard h = H', the survival function S = exp(-H), the distribution function F = 1 - S, the density
f = -S', and the score -f'/f. Each is derived when it is first needed, and compiled to a `Program`, a list of operations
that can run in floats or in balls (Arb's rigorous intervals). `crosscheck.py` compares the compiled H, h, S and f with
the formula as written, at some points. It does not check the score or h'.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import sympy as sp

from bounds.formulas.arithmetic import stable_logs
from bounds.formulas.program import Program
from bounds.formulas.reference.tree import Tree, from_sympy
from bounds.symbols import x


@dataclass(frozen=True)
class HazardFormulas:
    """A formula for H in `x`. Its parameters stay symbols, so that a whole family shares one compilation.

    `given_hazard` is h, if the user typed that and H was found by integrating it. For a family it is None.

    A program whose name starts with `exact_` compiles its formula as it stands, and is meant for ball arithmetic. One
    that starts with `float_` is rearranged so that doubles stay accurate far into the tail.
    """

    H: sp.Expr
    given_hazard: sp.Expr | None = None
    variable: ClassVar[sp.Symbol] = x

    @property
    def is_given_by_hazard(self) -> bool:
        """Whether this is a piece of a user's `hazard(FORMULA)`."""
        return self.given_hazard is not None

    # SymPy expressions

    @cached_property
    def hazard(self) -> sp.Expr:
        """The hazard h = H'."""
        return _derivative(self.H) if self.given_hazard is None else self.given_hazard

    @cached_property
    def survival(self) -> sp.Expr:
        """The survival function S = exp(-H)."""
        return sp.exp(-self.H)

    @cached_property
    def density(self) -> sp.Expr:
        """The density f = -S' = h·S."""
        density = self.hazard * self.survival if self.is_given_by_hazard else -self.survival.diff(x)
        return _with_powers_merged(density)

    @cached_property
    def score(self) -> sp.Expr:
        """The score -f'/f, or Glaser's function. It is the sum of -g'/g over the factors g of f, which simplifies."""
        factors = sp.Mul.make_args(sp.factor_terms(self.density))
        log_derivatives = [sp.powsimp(factor.diff(self.variable) / factor) for factor in factors]
        return -sp.Add(*log_derivatives)

    @cached_property
    def written(self) -> Tree:
        """H term for term as it was written, for the cross-check."""
        return from_sympy(self.H)

    # Programs for floats

    @cached_property
    def float_H(self) -> Program:
        """H, with each logarithm of a tail probability computed by a function that does not underflow."""
        return Program([stable_logs.with_stable_logs(self.H)], x)

    @cached_property
    def float_hazard(self) -> Program:
        """h, computed through its logarithm if it is a ratio of two terms that underflow."""
        if not self.is_given_by_hazard and stable_logs.underflows(self.hazard):
            # `log_of` splits products, powers and sums, which is exact only where their parts are positive. That is not
            # checked here. No enclosure uses this program.
            return Program([sp.exp(stable_logs.log_of(self.hazard), evaluate=False)], x)
        return self.exact_hazard

    # Programs for balls

    @cached_property
    def exact_H(self) -> Program:
        return Program([self.H], x)

    @cached_property
    def exact_hazard(self) -> Program:
        return Program([self.hazard], x)

    @cached_property
    def exact_slope(self) -> Program:
        """h', the slope of the hazard."""
        return Program([self.hazard.diff(x)], x)

    @cached_property
    def exact_density(self) -> Program:
        return Program([self.density], self.variable)

    @cached_property
    def exact_score(self) -> Program:
        return Program([self.score], self.variable)

    @cached_property
    def tails_and_density(self) -> Program:
        """F, S and f as one program, which computes what they share only once."""
        return Program([1 - self.survival, self.survival, self.density], x)

    @cached_property
    def survival_and_density(self) -> Program:
        """S and f as one program."""
        return Program([self.survival, self.density], x)


def _derivative(H: sp.Expr) -> sp.Expr:
    """Differentiate H, cancelling signs and merging powers of x so that the result can be evaluated at 0."""
    derivative = H.diff(x)
    if derivative.is_Mul:
        derivative = sp.Mul(*map(_with_common_factor_out, sp.Mul.make_args(derivative)))
    return _with_powers_merged(derivative)


def _with_common_factor_out(factor: sp.Expr) -> sp.Expr:
    """Take the common factor out of an expression. A sum is left alone unless all of its terms have a minus sign."""
    if factor.is_Add and not all(term.could_extract_minus_sign() for term in sp.Add.make_args(factor)):
        return factor
    return sp.factor_terms(factor)


def _with_powers_merged(expr: sp.Expr) -> sp.Expr:
    """Merge the powers of each base, so that (c·x)**a / x becomes c**a · x**(a - 1).

    The symbol x is declared positive, and without `force` SymPy rewrites only where the declared signs allow it.
    """
    return sp.powsimp(sp.expand_power_base(expr), combine="exp")
