"""Proposals that put a point of a claim about one law on an *edge*, where a bound is often at its worst.

A point is a law with a value for each parameter of the claim. An edge is the set where some formula in the parameters
is 0. There are three kinds:

- a *kink*, where a `min`, a `max` or an `abs` in the claim changes its branch;
- a boundary of the claim's *region*, the set where its conditions hold;
- a pole, which is a value at which a side is not defined.

A random point is seldom exactly on an edge, so one parameter is solved for. The constants are tuning choices: only the
probability of finding a counterexample depends on them.
"""

from fractions import Fraction
from functools import cached_property
from itertools import combinations

import sympy as sp
from flint import arb

from bounds.laws import Law
from bounds.numbers import rounded
from verify.checking.models.roots import Root
from verify.checking.regions.equalities import comparisons
from verify.checking.request import Params
from verify.claims.bodies import draws_in
from verify.searching.scoring.trial import Candidate
from verify.searching.spaces.base import Space

_WEIGHT_OF_A_KINK = 3  # a kink is picked this many times as often as another edge
_COST_OF_SOLVING = 3  # in the units of `verify.searching.scoring.costs`

_STEPS_FROM_EDGE = (0, 0, 0, 0, -1, -1, 1, -2, 2)  # drawn uniformly, so a repeat is a weight
_RELATIVE_STEP, _DIGITS = Fraction(1, 10**6), 12  # of a real parameter: a whole one takes steps of 1

_MOST_KINKS_TESTED = 6
_NEAR_A_KINK = 0.01  # the difference of two branches below which a point counts as being on their kink


class Edges:
    """The edges of one inequality. `sides` holds its sides, with built-in quantities replaced by their definitions."""

    def __init__(self, space: Space[Law], sides: sp.Tuple) -> None:
        self._space = space
        self._sides = sides

    @cached_property
    def kinks(self) -> list[sp.Expr]:
        """The differences between two branches of a `min`, a `max` or an `abs` that is not random."""
        differences: set[sp.Expr] = set()
        for node in self._sides.atoms(sp.Min, sp.Max, sp.Abs):
            if self._space.can_evaluate(node) and not draws_in(node):
                branches = (*node.args, 0) if isinstance(node, sp.Abs) else node.args
                differences |= {first - second for first, second in combinations(branches, 2)}
        return self._solvable(list(sp.ordered(differences)))

    @cached_property
    def _weighted_edges(self) -> list[sp.Expr]:
        """The formulas of all the edges, with the kinks repeated."""
        part = self._space.scorer.part
        poles = (comparison for comparison in comparisons(part.defined) if isinstance(comparison, sp.Ne))
        boundaries_and_poles = sp.ordered({*comparisons(part.condition), *poles})
        differences = [comparison.lhs - comparison.rhs for comparison in boundaries_and_poles]
        return _WEIGHT_OF_A_KINK * self.kinks + self._solvable(differences)

    def _solvable(self, formulas: list[sp.Expr]) -> list[sp.Expr]:
        """Keep the formulas that a parameter can change, unless each evaluation would itself solve an equation."""
        region = self._space.region
        return [edge for edge in map(region.in_parameters, formulas) if region.names_in(edge) and not edge.has(Root)]

    def moved_to_an_edge(self, law: Law, params: Params) -> Candidate[Law] | None:
        """Move one parameter onto a random edge, or just beside it. None if that gives no point in the region."""
        if not self._weighted_edges:
            return None
        region, rng = self._space.region, self._space.rng
        edge = self._weighted_edges[rng.integers(len(self._weighted_edges))]
        names = region.names_in(edge)
        name = names[rng.integers(len(names))]
        self._space.scorer.cost.total += _COST_OF_SOLVING
        root = region.root(edge, name, law, params)
        if root is None:
            return None
        steps = int(rng.choice(_STEPS_FROM_EDGE))
        value = root + steps if name in region.whole else rounded(root * (1 + steps * _RELATIVE_STEP), _DIGITS)
        low, high = region.limits(name)
        if not low <= value <= high:
            return None
        return self._space.repaired(law, params | {name: value}, keep=name)

    def is_near_a_kink(self, law: Law, params: Params) -> bool:
        """Whether the point is close to one of the first few kinks. One that depends on the law is too slow to test."""
        region = self._space.region
        # `is_plain` keeps the formulas that depend on the parameters alone.
        for kink in filter(region.is_plain, self.kinks[:_MOST_KINKS_TESTED]):
            value = region.value(kink, law, params)
            if value is not None and abs(arb(value)) < _NEAR_A_KINK:
                return True
        return False
