"""Moves a proposed point of a claim about one law into the claim's *region*, the set where its conditions hold.

A point is a law with a value for each parameter. Rejecting every point outside would waste most proposals, and all of
them under an equality such as n == 3*k + 7. So a point is repaired, in up to three ways:

1. If a comparison such as mean <= 2 fails, another law may be tried: always if no parameter could help, and otherwise
   at random. A law with a piecewise hazard is scaled to meet the comparison, if a scale is found. No other law is
   scaled, but for an equality any law may be swapped for one with mean 0 and variance 1.
2. `Region.entered` moves the parameters, by local search.
3. If that fails, it starts again from parameters that worked before, or that the SMT solver Z3 suggests.

`verify.checking.judge` tests the conditions again before a violation counts, so only the probability of finding a
counterexample depends on this file and its constants.
"""

import math
from contextlib import suppress

import numpy as np
import sympy as sp

from bounds.laws import Law, distribution
from verify.checking.regions import emptiness
from verify.checking.regions.clauses import is_about_existence, is_costly
from verify.checking.request import Params
from verify.claims.assumptions import first_unmet_assumption
from verify.searching.laws.float_hazards import PiecewiseHazard, round_float
from verify.searching.laws.proposals import LawProposals
from verify.searching.scoring.trial import Candidate
from verify.searching.spaces.base import Space

# What the steps cost, in the units of `verify.searching.scoring.costs`.
_COST_OF_A_REPAIR = 4
_COST_OF_SCALING = 20
_COST_OF_A_FAILURE = 30
_EVALUATIONS_IN_A_REPAIR = 30  # of a costly condition, each at the price of a new shape
_BUDGETS_FOR_AN_EMPTY_REGION = 10  # this many times the run's whole budget is charged, which ends the run

_MOST_REMEMBERED = 30  # successful repairs, apart from the latest
_FAILURES_BEFORE_ASKING_Z3 = 8

_PROBABILITY_OF_SCALING = 0.3  # if a parameter could be moved instead
_LOG_SCALE_BRACKETS = (2, -2, 14, -14)  # a root is sought between 0 and each in turn
_MEAN_OVERSHOOT = 0.3  # how far past the edge of an inequality the logarithm of the scale goes
_SCALE_DIGITS = 9

_PROBABILITY_OF_STANDARDISED_LAW = 0.3
_STANDARDISED_LAWS = ("normal(0,1)", "uniform(-sqrt(3),sqrt(3))", "shifted(exponential(1),-1)", "laplace(0,1/sqrt(2))")
"""Each has mean 0 and variance 1 exactly, so it may meet an equality about the law that no rounded scale would."""


class Repairer:
    """Repairs the points of one space, and remembers the parameters that have worked."""

    def __init__(self, space: Space[Law], laws: LawProposals) -> None:
        self._space = space
        self._laws = laws
        self._known_params: list[Params] = []
        self._failures = 0

    def repaired(self, law: Law, params: Params, keep: str = "") -> Candidate[Law] | None:
        """Return the point if it is inside the region, or else another that is. None if none is found.

        The first move of the local search avoids the parameter named `keep`, if it has a choice. Later moves may
        change it. Naming one also rules out starting again (step 3 above).
        """
        space = self._space
        clause = space.region.failing(law, params)
        if clause is None:
            return Candidate(law, params)

        self._charge_for_repair(clause)
        if self._should_change_law(clause):
            law = self._law_that_meets(clause, law, params) or law
        entered = space.region.entered(law, params, space.rng, keep)
        if entered is not None:
            self._known_params = [*self._known_params[-_MOST_REMEMBERED:], entered]
            return Candidate(law, entered)

        self._note_failure()
        if keep or not self._known_params:
            return None
        known = self._known_params[space.rng.integers(len(self._known_params))]
        # `keep` is set in this call, so it does not recurse again.
        return self.repaired(law, params | known | space.held, keep="n")

    def _charge_for_repair(self, clause: sp.Basic) -> None:
        cost = self._space.scorer.cost
        cost.total += _COST_OF_A_REPAIR
        if is_costly(clause):
            will_be_solved = self._space.region.names_in(clause) and not is_about_existence(clause)
            cost.total += cost.per_shape * (_EVALUATIONS_IN_A_REPAIR if will_be_solved else 1)

    def _note_failure(self) -> None:
        """Count a failed repair. If the first several have all failed, ask Z3 for points, and whether there are any."""
        space = self._space
        space.scorer.cost.total += _COST_OF_A_FAILURE
        self._failures += 1
        if self._failures == _FAILURES_BEFORE_ASKING_Z3 and not self._known_params:
            self._known_params = emptiness.suggestions(space.region, space.held)
            if emptiness.is_empty(space.region, space.held):
                space.scorer.cost.total += _BUDGETS_FOR_AN_EMPTY_REGION * space.work

    def _should_change_law(self, clause: sp.Basic) -> bool:
        """Decide whether to try another law for this clause: at random, or always if no parameter can help."""
        region = self._space.region
        if not (region.is_about_law and clause.is_Relational):
            return False
        return not region.names_in(clause) or self._space.rng.random() < _PROBABILITY_OF_SCALING

    def _law_that_meets(self, comparison: sp.Rel, law: Law, params: Params) -> Law | None:
        """Return a law at which the comparison may hold, or None if none is found."""
        space = self._space
        space.scorer.cost.total += _COST_OF_SCALING
        if comparison.rel_op == "==" and space.rng.random() < _PROBABILITY_OF_STANDARDISED_LAW:
            standardised = distribution(str(space.rng.choice(_STANDARDISED_LAWS)))
            return None if first_unmet_assumption(standardised, space.claim.assumes) else standardised
        if not isinstance(law, PiecewiseHazard):  # a named law is too slow to build at each step of a root finder
            return None
        return self._scaled_to_meet(comparison, law, params)

    def _scaled_to_meet(self, comparison: sp.Rel, law: PiecewiseHazard, params: Params) -> Law | None:
        """Find the scale at which the two sides are equal, by Brent's method. For an inequality, go past it."""
        space = self._space

        def difference(log_scale: float) -> float:
            scaled = self._laws.scaled(law, math.exp(log_scale))
            value = None if scaled is None else space.region.value(comparison.lhs - comparison.rhs, scaled, params)
            return math.nan if value is None else float(value)

        for far_end in _LOG_SCALE_BRACKETS:
            changes_sign = difference(0) * difference(far_end) < 0
            if not changes_sign:
                continue
            from scipy.optimize import brentq  # slow to load, and seldom needed

            overshoot = np.sign(far_end) * space.rng.exponential(_MEAN_OVERSHOOT)
            with suppress(ValueError, RuntimeError):
                log_scale = brentq(difference, 0, far_end)
                if comparison.rel_op != "==":
                    log_scale += overshoot
                return self._laws.scaled(law, round_float(math.exp(log_scale), _SCALE_DIGITS))
        return None
