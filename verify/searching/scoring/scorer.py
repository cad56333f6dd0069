"""How close one point comes to breaking a claim, in floats."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp
from flint import arb

from bounds.errors import InputError, UndefinedTerm
from bounds.formulas.infinities import is_infinite
from bounds.laws import Law
from bounds.numbers import spelled
from bounds.runtime.work import WorkMeter
from bounds.symbols import L, L_or_zero
from verify.checking.domains import domain_of
from verify.checking.models.base import HOLDING_B
from verify.checking.outcomes.comparison import is_vacuous
from verify.checking.regions.roots import EVALUATIONS, Root
from verify.checking.request import Params, Request
from verify.checking.work_limits import Allowance
from verify.claims import Bandits, Claim, Part, terms
from verify.claims.quantities import Probability, Spacing
from verify.searching.laws.float_hazards import Sketch
from verify.searching.scoring import objective

MARGIN = 1e-6
"""An excess above this is a suspect. Below it, floats cannot tell a violation from an equality."""

CLEAR_OF_A_TIE = -0.01
"""An excess below this leaves room that coarse enclosures can show."""

ROUGH = Request(trials=0)
_KEPT = 4


@dataclass(frozen=True)
class Trial:
    """`excess` is about the log of the smaller side over the larger. `depth` is -log of a probability's bound, or 0.

    `is_outside` is set if floats show that the point breaks `where`, or a condition for the sides to be defined.
    The claim `says_something` if floats gave two sides that can be compared, and the bound is not vacuous. Even then
    `excess` is -inf if the smaller side is 0.
    """

    population: Any
    params: Params
    excess: float = -math.inf
    depth: float = 0.0
    is_outside: bool = False
    says_something: bool = False

    @property
    def promise(self) -> float:
        """Deep in a tail, a bound that is nearly wrong is still loose by a huge factor, so compare exponents."""
        return self.excess / (1 + self.depth)

    @property
    def is_remote(self) -> bool:
        return self.depth > 1e9

    @property
    def length(self) -> int:
        return len(self.population.name) + sum(len(spelled(value)) for value in self.params.values())


@dataclass
class Tally:
    """What was tried. `clear` is the tightest point that is no tie, and `kept` has the first few that met the
    conditions, in case the judge can settle neither.
    """

    points: int = 0
    populations: set[str] = field(default_factory=set)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    tightest: Trial | None = None
    clear: Trial | None = None
    kept: list[Trial] = field(default_factory=list)


class Scorer:
    """`work` counts what the trials so far have cost, in units of the cheapest, so no result depends on a clock.

    It is the `estimated_work`, which goes by the kinds of term, unless the `meter` shows the formula to be costlier.
    """

    def __init__(self, claim: Claim, part: Part) -> None:
        self.domain, self.part, self.tally = domain_of(claim.setting), part.upward, Tally()
        self.estimated_work, self.meter, self._work_per_metered_unit = 0.0, WorkMeter(), 0.0
        self.latest_suspect: Trial | None = None
        self._floor_only = isinstance(claim.setting, Bandits)
        self._last: tuple[Any, ...] = ()
        self._laws: set[str] = set()
        linear = getattr(claim.setting, "estimator", None) == "linear"
        costs = {term: _cost(term, linear) for term in self.part.quantities}
        self._roots = part.condition.atoms(Root)
        costs |= {root: _cost(root, linear) for root in self._roots}
        self._each = 1 + sum(cost for term, cost in costs.items() if not term.free_symbols.isdisjoint(part.ranges))
        self.cost_of_shape = 2 + sum(cost for term, cost in costs.items() if term.free_symbols.isdisjoint(part.ranges))
        self._bias = 40 * bool(part.symbols & HOLDING_B)
        self.is_cheap = self._each < 3
        """Whether a new value of a free parameter costs little beside a new shape."""

    @property
    def work(self) -> float:
        return max(self.estimated_work, self.meter.spent * self._work_per_metered_unit)

    def pace(self, work: float, allowance: Allowance) -> None:
        """Have this much `work` last no longer than the allowance does.

        `work` is in trials, and the allowance is in the units of `bounds.runtime.work`. The rate between them
        is set so that
        the `work` is used up when the meter reaches the soft limit.
        """
        self.meter.limit, self._work_per_metered_unit = allowance.hard, work / allowance.soft

    def model(self, population: Any, params: Params) -> Any:
        return self.domain.model(population, params, ROUGH, rough=True)

    def trial(self, population: Any, params: Params) -> Trial:
        self._charge(population, params)
        part, missed = self.part, Trial(population, params)
        try:
            model = self.model(population, params).at_b_met(part.symbols)
            if model.holds(part.condition) is False or model.holds(part.defined) is False:
                return replace(missed, is_outside=True)
            if any(arb(model.value(root)).is_nan() for root in self._roots):
                return missed
            if len(kept := self.tally.kept) < _KEPT and all(population.name != trial.population.name for trial in kept):
                kept.append(missed)
            right = arb(model.value(part.sides[1]))
            if right.is_nan() or is_vacuous(part, arb.nan(), right):
                return missed
            left = arb(model.value(part.sides[0]))
            if left.is_nan() or is_vacuous(part, left, right):
                return missed
            if self._floor_only:  # of Q-SAR's error, only the certified floor can refute
                left = left.lower() if left > 0 else left.upper() * 1e-9
            excess = objective.excess(part, model, left, right)
        except (InputError, UndefinedTerm):
            return missed
        bound = right if part.bounds_probability else left if isinstance(part.right, Probability) else arb(1)
        bound = bound.upper()  # far enough out, the ball holds 0
        depth = min(-float(bound.log()), 1e300) if 0 < bound < 1 else 0.0
        both_are_infinite = is_infinite(left) and left == right
        trial = Trial(population, params, excess, depth, says_something=not both_are_infinite)
        self._record(trial, model)
        return trial

    def _charge(self, population: Any, params: Params) -> None:
        key = population, *(params.get(name) for name in ("tau", "n", "k"))
        slower = 1 if isinstance(population, Sketch) else 2  # a family's quantiles are found by iteration
        self.estimated_work += self._each + slower * self.cost_of_shape * (key != self._last)
        self.estimated_work += self._bias * (key[:2] != self._last[:2])
        if not isinstance(population, Sketch) and population.name not in self._laws:
            self._laws.add(population.name)
            self.estimated_work += 25
        self._last = key

    def _record(self, trial: Trial, model: Any) -> None:
        tally = self.tally
        tally.points += 1
        if trial.excess > MARGIN:
            self.latest_suspect = trial
        tally.populations.add(trial.population.name)
        mentions_L = not self.part.symbols.isdisjoint({L, L_or_zero})
        floor = {"L": model.L} if isinstance(trial.population, Law) and mentions_L else {}
        for name, value in (model.params | floor).items():
            low, high = tally.ranges.get(name, (math.inf, -math.inf))
            tally.ranges[name] = min(low, float(value)), max(high, float(value))
        if -math.inf < trial.excess <= MARGIN and (
            tally.tightest is None or trial.excess > tally.tightest.excess + 1e-3
        ):
            tally.tightest = trial
        if (tally.clear.excess if tally.clear else -math.inf) < trial.excess < CLEAR_OF_A_TIE:
            tally.clear = trial


def _cost(term: sp.Expr, linear: bool) -> float:
    if isinstance(term, Root):
        inner = term.args[0].atoms(terms.Functional, terms.OfLaw)
        return 2.5 + EVALUATIONS * sum(_cost(each, linear) for each in inner)
    pair = isinstance(term, Spacing) or term.has(terms.S) or len(term.atoms(terms.X)) > 1
    if isinstance(term, terms.Functional | Spacing | Probability) and (pair or linear):
        return 14
    return 0.5 if isinstance(term, Probability | terms.OfLaw | terms.harmonic) else 2.5 + 2 * (term == terms.sd)
