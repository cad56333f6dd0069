"""`Root`, the term that stands for the solution of an equality that has no closed form.

If `where`, the condition of a claim, says γ·exp(γ) == k, then `regions.equalities` writes a `Root` in the place of γ
throughout the inequality. From then on it is a quantity like any other, whose value at a point is the enclosure that
`models.root_finding` gives.
"""

from functools import lru_cache

import sympy as sp
from flint import ctx
from sympy.printing import StrPrinter

from bounds.balls import Real
from bounds.runtime.work import remembered
from verify.checking.models.root_finding import Equation
from verify.checking.models.samples import SampleModel
from verify.claims import terms
from verify.claims.base import Quantity
from verify.claims.definitions import unfolded

EVALUATIONS_PER_ROOT = 40
"""About how many values of the formula one root takes. It goes into estimates of cost, and into no value."""


class Root(Quantity):
    """`Root(equation, condition, last)` is a zero of one `Lambda` at which another is true. It is NaN if none is found.

    Zeros are taken in order of size, the positive ones before the negative. The value is the first zero found if `last`
    is 0, and else the last. A monotone equation gives its zero even where the condition is false, which shows that
    there is no other.
    """

    template = r"\mathrm{root}\left(#0\right)"

    @property
    def equation(self) -> sp.Lambda:
        equation, _, _ = self.args
        return equation

    @property
    def unknown(self) -> sp.Symbol:
        (symbol,) = self.equation.variables
        return symbol

    @property
    def effort(self) -> float:  # type: ignore[override]
        """About how many milliseconds it takes. One evaluation counts as a quarter of the effort of its terms."""
        return 5 + EVALUATIONS_PER_ROOT / 4 * sum(term.effort for term in self.equation.atoms(Quantity))

    @classmethod
    def value(cls, model: SampleModel, equation: sp.Lambda, condition: sp.Lambda, last: Real) -> Real:
        wants_last = last != 0

        def solve() -> Real:
            return Equation(model, equation).root(condition.expr, wants_last)

        if model.depends_on_b:  # the cache key below lacks the value given to the bias constant b
            return solve()
        # It is cached, as one point asks for its root once for each place where the parameter stood.
        params = () if _is_about_law_alone(equation, condition) else tuple(model.params.items())
        point = model.law, params, model.estimator, model.forced_floor
        return remembered(("root", equation, condition, wants_last, point, model.certified, ctx.prec), solve)

    def _sympystr(self, printer: StrPrinter) -> str:
        return f"root in {printer._print(self.unknown)} of ({printer._print(self.equation.expr)})"


@lru_cache(maxsize=256)
def _is_about_law_alone(*formulas: sp.Lambda) -> bool:
    """Whether no parameter enters the formulas, so that all the cases of one law share their root."""
    # A `Functional` is a P, E or Var of order statistics, so it depends on n even with no symbol in it.
    return not any(formula.free_symbols or formula.has(terms.Functional) for formula in map(unfolded, formulas))
