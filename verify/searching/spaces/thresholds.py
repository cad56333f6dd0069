"""Proposals that put a knot of the hazard at one of a claim's *thresholds*.

A threshold is a value of x at which the claim looks at the law: an end of an event such as X(k) > mean + ε, a quantile,
or the argument of the distribution function F, the density f or the hazard rate h. X(k) is the k-th largest draw. A
*knot* is an x at which a piecewise hazard changes. The worst law for such a claim often has a hazard that jumps just
there, and a random knot would almost never be close enough.

The constants are tuning choices. Only the probability of finding a counterexample depends on them.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import sympy as sp
from flint import arb

from bounds.balls import Real
from bounds.errors import InputError, NotShown, UndefinedTerm
from bounds.laws import Law
from bounds.order.integrand import events
from bounds.symbols import h_q
from verify.checking.models.samples import SampleModel
from verify.checking.request import Params
from verify.claims import terms
from verify.claims.bodies import draws_in
from verify.searching.laws.float_hazards import PiecewiseHazard
from verify.searching.laws.hazard_proposals import with_nearest_knot_at
from verify.searching.laws.proposals import LawProposals
from verify.searching.spaces.base import Space

_CLOSE_OFFSETS = (1e-4, 1e-4, 1e-2, -1e-4)
_SD_OF_RANDOM_OFFSET = 0.3
"""A knot lies beyond its threshold by one of the close offsets, or by a random one.

The unit is the spread of the claim's order statistic, which is about its standard deviation.
"""

_CORRECTIONS = 2
"""Moving a knot changes the law, and so may move the threshold. The knot follows it this many times."""


class Thresholds:
    """The thresholds of one inequality. `sides` holds its sides, with built-in quantities written out in full."""

    def __init__(self, space: Space[Law], laws: LawProposals, sides: sp.Tuple) -> None:
        self._space = space
        self._laws = laws
        self._sides = sides

    @cached_property
    def formulas(self) -> list[sp.Expr]:
        """The terms that give the thresholds: probabilities of events, and values of x that are not random."""
        sides = self._sides.xreplace({h_q: terms.h(terms.Q)})  # h_q is the hazard at the τ-quantile
        arguments = {term.argument for term in sides.atoms(terms.F, terms.survival, terms.f, terms.h)}
        positions = {x for x in arguments | sides.atoms(terms.quantile) if not draws_in(x)}
        return list(filter(self._space.can_evaluate, sp.ordered(sides.atoms(terms.P) | positions)))

    def law_with_knot_at_one(self, law: Law, params: Params, *, adds_knot: bool) -> Law | None:
        """Return the law with a knot next to a random threshold. None if it has no threshold, or that fails.

        The law's nearest knot is moved there, unless it has none or the caller asks to add one.
        """
        thresholds = self._values(law, params) if self.formulas else []
        if not thresholds:
            return None
        rng, scorer = self._space.rng, self._space.scorer
        index = int(rng.integers(len(thresholds)))
        spread = float(scorer.sample_model(law, params).spread)
        offset = spread * float(rng.choice([*_CLOSE_OFFSETS, _SD_OF_RANDOM_OFFSET * rng.normal()]))

        proposal: Law | None
        if isinstance(law, PiecewiseHazard) and law.offsets and not adds_knot:
            proposal = with_nearest_knot_at(law, thresholds[index] + offset)
        else:
            proposal = self._laws.with_knot_at(law, thresholds[index] + offset)
        for _ in range(_CORRECTIONS):
            scorer.cost.total += scorer.cost.per_shape
            if isinstance(proposal, PiecewiseHazard):
                thresholds = self._values(proposal, params)
                if index < len(thresholds):
                    proposal = with_nearest_knot_at(proposal, thresholds[index] + offset)
        return proposal

    def _values(self, law: Law, params: Params) -> list[float]:
        """Return the thresholds that lie inside the law's support, up to the first term that cannot be evaluated."""
        scorer = self._space.scorer
        values: list[Real] = []
        with suppress(InputError, UndefinedTerm, NotShown):
            model = scorer.sample_model(law, params).at_b_met(scorer.part.symbols)
            for formula in self.formulas:
                if isinstance(formula, terms.P):
                    values += _ends_of_event(model, formula)
                else:
                    values.append(model.value(formula))
        lower_end, upper_end = law.ends
        return [x for x in (float(arb(value)) for value in values) if lower_end < x < upper_end]


def _ends_of_event(model: SampleModel, probability: terms.P) -> Iterator[Real]:
    """Yield the ends of the intervals of a draw on which the event happens. For two draws, they are the first one's."""
    _rank, event = model.formula(probability.event)
    find_intervals = events.bands if event.is_pair else events.intervals
    for interval in find_intervals(model.pointwise, event):
        yield from (end for end in (interval.low, interval.high) if end is not None)
