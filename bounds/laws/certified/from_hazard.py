"""`hazard(FORMULA)`: the law (distribution) on [0, ∞) with any hazard rate h that a user types.

There are two routes to it. The numeric route, `numeric/typed_hazard.py`, works on the text as typed and always runs.
The symbolic route, `antiderivative.py`, cuts the formula into analytic pieces and integrates each exactly. If that
succeeds, the law has rigorous enclosures as well, so that results can be certified, and the two routes are checked
against each other at some points.

The floats of the law come from the numeric route in either case. So a simulation shares no rewrite with a certified
value, and is an independent witness to it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.errors import NotShown
from bounds.formulas.program import evaluate
from bounds.formulas.reference.tree import Tree, from_sympy
from bounds.formulas.symbolic.sign_chart import value_at
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.laws import crosscheck
from bounds.laws.arrays import Floats
from bounds.laws.certified.antiderivative import integrate_hazard
from bounds.laws.certified.assumptions import check_never_rises, establish
from bounds.laws.certified.hazard_proofs import has_nonnegative_hazard, stays_below
from bounds.laws.certified.symbolic import SymbolicLaw, TailKind
from bounds.laws.findings import AssumptionCheck, Assumptions
from bounds.laws.hazard.analytic_pieces import Piece
from bounds.laws.hazard.formula import HazardFormulas
from bounds.laws.law import COST_OF_ITERATION, Law
from bounds.laws.numeric.typed_hazard import TypedHazardLaw

_SECONDS_TO_INTEGRATE = 5
"""The processor time that the symbolic route gets. It decides only whether evidence about the law can be certified."""

_SMALLEST_KNOT, _LARGEST_KNOT = 1e-280, 1e280
_LEAST_KNOT_RATIO = 1 + 1e-12
"""The certified integrals identify a knot, where two pieces meet, by its value as a double. They would be wrong if
two knots shared one, so a law is certifiable only if its knots lie in this range and are this far apart."""


def from_hazard(name: str, hazard: sp.Expr | Tree) -> Law:
    """Return the law with this hazard: a symbolic one if its integral is found and proved in time, else numeric."""
    tree = hazard if isinstance(hazard, tuple) else from_sympy(hazard)
    typed = TypedHazardLaw(name, tree)
    is_bounded_at_zero = typed.at_zero < math.inf
    try:
        integrated = within(
            _SECONDS_TO_INTEGRATE, integrate_hazard, tree, is_bounded_at_zero, task="integrating a hazard exactly"
        )
    except Unfinished as error:  # this includes a step that was not shown
        typed.remember_time_limit(error)
        return typed
    # SymPy's integrator is not trusted. Each H was shown to have the derivative h, to be analytic inside its piece and
    # continuous at the ends, and was shifted to start from 0 or from where the last one ended. So it is h's integral.
    return AntiderivativeLaw(typed, [Piece(start, HazardFormulas(H, h)) for start, H, h in integrated])


class AntiderivativeLaw(SymbolicLaw):
    """A user's hazard with an exact antiderivative on each piece. `typed` is the same law by the numeric route.

    A built-in family is trusted to be a distribution, and a user's formula is not. So before it certifies anything,
    this class asks for more proof than `SymbolicLaw` does.
    """

    quantile_cost = COST_OF_ITERATION

    def __init__(self, typed: TypedHazardLaw, pieces: Sequence[Piece]) -> None:
        super().__init__(typed.name, pieces)
        self._typed = typed
        self._in_floats = typed
        self.digits = typed.digits
        self.far_hazard = typed.far_hazard
        self.relative_error = typed.relative_error
        crosscheck.check_formula(self, typed, typed.rate)

    # What comes from the numeric route

    def error_of_hazard(self, points: Floats) -> Floats:
        return self._typed.error_of_hazard(points)

    @cached_property
    def tail_indices(self) -> list[list[float]]:
        return self._typed.tail_indices

    @cached_property
    def _estimated_infimum(self) -> arb:
        return arb(self._typed.least_hazard(certified=False))

    @property
    def defect(self) -> str | None:
        return self._typed.defect

    # What is proved

    @cached_property
    def assumptions(self) -> Assumptions:
        sampled = self._typed.assumptions
        if not sampled.support.holds:
            return sampled
        established = establish(self, sampled.monotone)
        # `establish` takes it for granted that the formula defines a law, which needs an infinite integral. A hazard
        # that never falls and is somewhere positive has one, and the evidence is `symbolic` only if it was proved never
        # to fall. For any other hazard, that integral is known only from samples.
        if established.monotone.evidence == "symbolic":
            return established
        return replace(established, support=sampled.support)

    def _check_never_rises(self) -> AssumptionCheck:
        return check_never_rises(self, sampled=self._typed.falling)

    @cached_property
    def tail_kind(self) -> TailKind | None:
        """As for `SymbolicLaw`, but None unless the hazard is also proved nonnegative and its knots lie apart.

        None means that no bound on the tail is proved, and makes the law not certifiable.
        """
        points = np.array([_SMALLEST_KNOT, *self.knots, _LARGEST_KNOT])
        are_knots_apart = np.all(points[1:] > points[:-1] * _LEAST_KNOT_RATIO)
        if are_knots_apart and not self.defect and has_nonnegative_hazard(self):
            return super().tail_kind
        return None

    @cached_property
    def hazard_limit(self) -> sp.Expr | None:
        """SymPy's limit of the hazard. A finite one is believed only if the last piece is shown to stay below it.

        A finite limit c is used to show that a mean of exp(t·X) is infinite for t > c. If h <= c, the tail is at least
        a multiple of exp(-c·x), so that conclusion stands even if SymPy's limit is wrong.
        """
        limit = super().hazard_limit
        if limit is None or limit is sp.oo:
            return limit
        return limit if stays_below(self, limit) else None

    def least_hazard(self, certified: bool) -> Real:
        """Return the infimum of the hazard. Pieces on which it is still 0 lie before the support, and do not count."""
        first_with_mass = next(piece for piece in self.pieces if piece.form.hazard != 0)
        if not certified or first_with_mass is self.pieces[0]:
            return super().least_hazard(certified)
        try:
            at_start = value_at(first_with_mass.form.hazard, first_with_mass.start)
        except NotShown:
            return arb.nan()
        # The infimum is the hazard at the start of the support if that is 0, or if the hazard never falls. Otherwise it
        # is known only if the hazard tends to 0. NaN means that it is not known.
        if at_start.is_zero or self.assumptions.monotone.holds:
            return evaluate(at_start)
        return fmpq(0) if self.hazard_limit == 0 else arb.nan()
