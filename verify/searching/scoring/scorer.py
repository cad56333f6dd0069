"""Scores points for one part of a claim, and keeps account of what has been tried.

A *part* is one inequality of the claim. A *point* is a *population* (a law, a set of bandit arms or a finite space)
with a value for each parameter. A point goes in, and a `Trial` comes out, whose `excess` is positive if the part seems
to fail there.

The *judge* (`verify.checking.judge`) decides a point rigorously. The sides are evaluated here by the judge's own
models, but in floats with no error bound, which is far quicker. They still come as Arb balls, whose exponents do not
underflow far out in a tail.

No verdict rests on a score. The constants here bear only on which points are passed to the judge.
"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from flint import arb

from bounds.errors import InputError, UndefinedTerm
from bounds.formulas.infinities import is_infinite
from bounds.laws import Law
from bounds.runtime.work import WorkMeter
from bounds.symbols import L, L_or_zero
from verify.checking.domains import domain_of
from verify.checking.models.base import Model
from verify.checking.models.roots import Root
from verify.checking.models.samples import SampleModel
from verify.checking.outcomes.comparison import is_vacuous
from verify.checking.populations import Population
from verify.checking.request import Params, Request
from verify.checking.work_limits import Allowance
from verify.claims import Bandits, Claim, Part
from verify.claims.quantities import Probability
from verify.searching.scoring import objective
from verify.searching.scoring.costs import CostEstimate
from verify.searching.scoring.trial import NEAR_TIE, Trial

WITHOUT_SIMULATION = Request(trials=0)
"""The request under which the search evaluates and judges its points."""

_MOST_FALLBACKS = 4
"""How many points `Scorer.fallbacks` keeps."""

_LEAST_GAIN = 1e-3
"""How much tighter a point must be to replace `Scorer.tightest`. Of points that are about as tight, the first stays."""

_DISCOUNT_WITHOUT_FLOOR = 1e-9
"""The error probability of Q-SAR, the bandit algorithm, is known only between two bounds.

Where the lower is not positive, this share of the upper is scored, to give a climb a slope.
"""

_GREATEST_DEPTH = 1e300
"""A cap that keeps a trial's depth finite."""


class Extent(NamedTuple):
    """The least and the greatest value that a quantity has had."""

    low: float
    high: float


@dataclass
class Tally:
    """What a search has covered. It counts only the points at which the two sides were compared."""

    points: int = 0
    population_names: set[str] = field(default_factory=set)
    extents: dict[str, Extent] = field(default_factory=dict)
    """The extent of each parameter, and of the law's least hazard rate L if the part mentions it."""

    def include(self, name: str, value: float) -> None:
        """Widen the extent of this quantity to hold the value."""
        low, high = self.extents.get(name, (math.inf, -math.inf))
        self.extents[name] = Extent(min(low, value), max(high, value))


class Scorer:
    """The objective function of one search, with its count of work and its notable points."""

    part: Part
    """The part that is searched, rewritten if need be so that its left side is the one claimed to be smaller."""
    meter: WorkMeter
    """Counts the integrators' actual steps, while the caller holds it open. See `bounds.runtime.work`."""
    tightest: Trial | None
    """The point that came closest to a violation without seeming to be one."""
    tightest_with_room: Trial | None
    """The closest point that is not a near tie, so that the judge can settle it quickly."""
    fallbacks: list[Trial]
    """The first few points, of different populations, that met the conditions, in case the judge settles no other."""
    latest_violation: Trial | None
    """The last apparent violation, which would otherwise be lost if the work ran out just after it."""

    def __init__(self, claim: Claim, part: Part) -> None:
        self.part = part.upward
        self.cost = CostEstimate(self.part, claim.setting)
        self.meter = WorkMeter()
        self.tally = Tally()
        self.tightest = None
        self.tightest_with_room = None
        self.fallbacks = []
        self.latest_violation = None

        self._domain = domain_of(claim.setting)
        self._is_about_bandits = isinstance(claim.setting, Bandits)
        self._mentions_L = not self.part.symbols.isdisjoint({L, L_or_zero})
        self._roots = part.condition.atoms(Root)
        self._work_per_metered_unit = 0.0

    # Work

    @property
    def work(self) -> float:
        """The work so far, in the units of `costs`: the estimate, or more if the meter shows the claim to be costly."""
        return max(self.cost.total, self.meter.spent * self._work_per_metered_unit)

    def set_budget(self, work: float, allowance: Allowance) -> None:
        """Arrange that this much `work` lasts no longer than the allowance, which is in the meter's units.

        The rate between the two units is set so that `work` is used up when the meter reaches the soft limit. At the
        hard limit, the meter raises `OutOfWork`.
        """
        self.meter.limit = allowance.hard
        self._work_per_metered_unit = work / allowance.soft

    # Values

    def model(self, population: Population, params: Params) -> Model:
        """Return the model that gives formulas their values at this point, in floats."""
        return self._domain.model(population, params, WITHOUT_SIMULATION, rough=True)

    def sample_model(self, law: Law, params: Params) -> SampleModel:
        """Return the `model` of a claim about one law, which also knows its order statistic."""
        model = self.model(law, params)
        assert isinstance(model, SampleModel)
        return model

    def trial(self, population: Population, params: Params) -> Trial:
        """Score a point. One at which the sides cannot be compared gets an excess of -inf, and is not counted."""
        self.cost.charge(population, params)
        part = self.part
        unscored = Trial(population, params)
        try:
            # b, the supremum over n of n·|bias of the empirical quantile|, is only bracketed, so the search takes its
            # lower end, `b_met`.
            model = self.model(population, params).at_b_met(part.symbols)
            if model.holds(part.condition) is False or model.holds(part.defined) is False:
                return replace(unscored, is_outside=True)
            if any(arb(model.value(root)).is_nan() for root in self._roots):  # an equality condition was not solved
                return unscored
            self._keep_as_fallback(unscored)
            sides = self._sides(model)
            if sides is None:
                return unscored
            left, right = sides
            excess = objective.excess(part, model, left, right)
        except (InputError, UndefinedTerm):
            return unscored
        both_are_infinite = is_infinite(left) and left == right
        trial = Trial(population, params, excess, self._depth(left, right), is_informative=not both_are_infinite)
        self._count(trial, model)
        self._keep_if_notable(trial)
        return trial

    def _sides(self, model: Model) -> tuple[arb, arb] | None:
        """Return the values of the smaller and the larger side. None if either is unknown, or the bound is vacuous.

        A bound is vacuous if no value of the other side could break it, as with a bound of 2 on a probability.
        """
        left_formula, right_formula = self.part.sides
        right = arb(model.value(right_formula))  # the bound comes first: if it is vacuous, the other side is spared
        if right.is_nan() or is_vacuous(self.part, arb.nan(), right):
            return None
        left = arb(model.value(left_formula))
        if left.is_nan() or is_vacuous(self.part, left, right):
            return None
        if self._is_about_bandits:  # Q-SAR's error is known only between two bounds, and only the lower can refute
            left = left.lower() if left > 0 else left.upper() * _DISCOUNT_WITHOUT_FLOOR
        return left, right

    def _depth(self, left: arb, right: arb) -> float:
        """Return -log of the side that bounds a probability. It is 0 if neither does, or if that is not in (0, 1)."""
        if self.part.bounds_probability:
            bound = right
        elif isinstance(self.part.right, Probability):
            bound = left
        else:
            return 0.0
        bound = bound.upper()  # far out in a tail, the ball contains 0 and so has no logarithm
        return min(-float(bound.log()), _GREATEST_DEPTH) if 0 < bound < 1 else 0.0

    # Keeping account

    def _keep_as_fallback(self, trial: Trial) -> None:
        if len(self.fallbacks) >= _MOST_FALLBACKS:
            return
        if all(trial.population.name != kept.population.name for kept in self.fallbacks):
            self.fallbacks.append(trial)

    def _count(self, trial: Trial, model: Model) -> None:
        self.tally.points += 1
        if trial.is_apparent_violation:
            self.latest_violation = trial
        self.tally.population_names.add(trial.population.name)
        least_hazard = {"L": model.L} if self._mentions_L and isinstance(model, SampleModel) else {}
        for name, value in (model.params | least_hazard).items():
            self.tally.include(name, float(value))

    def _keep_if_notable(self, trial: Trial) -> None:
        if trial.excess == -math.inf or not trial.seems_to_hold:
            return
        if self.tightest is None or trial.excess > self.tightest.excess + _LEAST_GAIN:
            self.tightest = trial
        has_room = trial.excess < NEAR_TIE
        if has_room and (self.tightest_with_room is None or trial.excess > self.tightest_with_room.excess):
            self.tightest_with_room = trial
