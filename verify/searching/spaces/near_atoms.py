"""The search space of a claim about one law, cut down to the laws that are close to two, three or four points.

A bound by moments and quantiles is usually at its worst at such a law, and the general space seldom finds one. Here a
law is described by the weights and positions of its *atoms* (see `verify.searching.laws.near_atoms`). A weight may be
tied to one of the claim's *levels*: the level of a quantile in the claim, or the value of the distribution function F
at which one of its order statistics lies. The weight then follows that level, so that a good law stays good when the
*shape* (the sample size n, the rank k or the quantile level τ) changes. The few numbers that describe such a law also
suit a simplex search.

A *repair* moves a point into the claim's *region*, where its conditions hold. The constants are tuning choices. Only
the probability of finding a counterexample depends on them.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from bounds.laws import Law, distribution
from bounds.order.location import mode_and_spread
from bounds.symbols import b, h_q, k, tau
from verify.checking.request import Params
from verify.claims import Assumption, Claim, Laws, Levels, Part, Ranks, terms
from verify.claims.assumptions import CONTINUOUS, NONNEGATIVE, ListedLaws, first_unmet_assumption
from verify.claims.bodies import draws_in
from verify.claims.definitions import unfolded
from verify.searching.laws.near_atoms import Atoms, CumulativeWeight, Level, NearAtoms, law_near
from verify.searching.random_steps import normal_step, random_sign
from verify.searching.scoring.trial import Candidate
from verify.searching.spaces.base import Coordinates, Niche, Stage
from verify.searching.spaces.one_law import SampleSpace, rank_class, size_class

# New atoms. A pair named LOG10 is an interval from which a power of ten is drawn uniformly.
_ODDS_BY_ATOM_COUNT = {2: 0.35, 3: 0.55, 4: 0.1}
_ODDS_IF_SHIFTED = 0.2  # a factor of those odds, for a law whose first atom is not at 0
_PROBABILITY_OF_SYMMETRY = 0.5  # for three atoms whose weights are tied to no level
_SCALES_OF_LOG_GAPS = (0, 0.5, 2)
_PROBABILITY_OF_RANDOM_SPAN = 0.25  # otherwise it is 1
_LOG10_SPAN = (-2, 2)
_PROBABILITY_OF_SHIFT_WITHIN_SPAN = 0.7
_LOG10_SHIFT = (-2, 2)

# New weights.
_PROBABILITY_OF_UNTIED_WEIGHT = 0.25
_PROBABILITY_OF_UNTIED_IF_LEVELS_ARE_TAKEN = 0.7
_SCALES_OF_UNTIED_WEIGHT = (1.5, 5)  # in log odds
_SCALES_OF_WEIGHT_AT_RANK = (1, 3)  # in spreads of the order statistic
_PROBABILITY_OF_BESIDE_QUANTILE = 0.85
_LOG_DISTANCE_BESIDE_QUANTILE = -11.0
_LOG_DISTANCES_FROM_QUANTILE = (-8, 0)

# New points.
_PROBABILITY_OF_GRID_SHAPE = 0.5
_EXTRA_DRAWS_IF_CHEAP, _EXTRA_DRAWS_IF_COSTLY = 4, 2  # of the free parameters
_PROBABILITY_OF_PARAMETER_AT_AN_ATOM = 0.4
_BESIDE_AN_ATOM = 1e-3  # in spans, which is enough to clear the atom's width

# Mutations of a point. One uniform number chooses the shape or a free parameter, and else the atoms change.
_NEW_SHAPE_BELOW = 0.3
_NEW_PARAMETER_ABOVE = 0.75

# Mutations of the atoms. One uniform number chooses the first whose limit is above it, and else moves a coordinate.
_SCALE_BELOW, _SHIFT_BELOW, _NEW_WEIGHT_BELOW = 0.08, 0.16, 0.3
_STEP_SCALES = (0.03, 0.3, 1.5)

_LARGEST_LOG_FACTOR = 50
"""How far a simplex search may move the logarithm of a free parameter."""


class _Layout(NamedTuple):
    """A number of atoms, and the sign of the first one's position."""

    atom_count: int
    sign: int


def has_laws_near_atoms(claim: Claim, part: Part) -> bool:
    """Whether the part (one inequality of the claim) is claimed of some laws that are close to a few points.

    The answer is no if it mentions b, the bound on n times the bias of the empirical quantile. That is defined only for
    a hazard that never falls, and the hazard of such a law falls after each atom.
    """
    setting = claim.setting
    is_about_a_class = isinstance(setting, Laws | Levels) or (isinstance(setting, Ranks) and not setting.only)
    return is_about_a_class and b not in part.symbols and bool(_allowed_layouts(claim.assumes))


@lru_cache(maxsize=64)
def _allowed_layouts(assumes: tuple[Assumption, ...]) -> list[_Layout]:
    """Return the layouts that a class allows, by testing one law of each. A monotone or smooth hazard allows none."""
    for assumption in assumes:
        if not (assumption in (CONTINUOUS, NONNEGATIVE) or isinstance(assumption, ListedLaws)):
            return []
    layouts = []
    for atom_count in _ODDS_BY_ATOM_COUNT:
        weights = tuple(CumulativeWeight(log_odds) for log_odds in range(atom_count - 1))
        for sign in (0, 1, -1):
            example = law_near(Atoms(weights, log_gaps=(0,) * (atom_count - 2), start=sign))
            if example and not first_unmet_assumption(distribution(example.name), assumes):
                layouts.append(_Layout(atom_count, sign))
    return layouts


class AtomSpace(SampleSpace):
    """The points whose laws are close to a few atoms.

    A law that has been scaled by a repair, or shrunk, no longer remembers its atoms. It is then mutated as any other
    law of a `SampleSpace` is.
    """

    work = 9000.0
    stages = (Stage(climbs=8, share=0.25), Stage(climbs=3, share=0.2), Stage(climbs=1, share=0.15))

    # From atoms to a point

    @cached_property
    def _level_terms(self) -> list[terms.quantile | terms.X]:
        """The quantiles and the order statistics that the claim mentions. Each gives one level."""
        part = self.scorer.part
        formulas = unfolded(sp.Tuple(*part.sides, part.condition))
        formulas = formulas.xreplace({h_q: terms.quantile(tau)})  # h_q is the hazard at this quantile
        quantiles = {term for term in formulas.atoms(terms.quantile) if not draws_in(term)}
        # X(r) and the spacing S(r) have the rank r. The other random term is the empirical quantile, whose rank is k.
        ranks = (draw.rank if isinstance(draw, terms.X | terms.S) else k for draw in formulas.atoms(terms.Random))
        order_statistics = set(map(terms.X, ranks))
        return list(filter(self.can_evaluate, sp.ordered(quantiles | order_statistics)))

    def _levels(self, law: Law, params: Params) -> tuple[Level, ...]:
        """Return the level of each of those terms at this point. The median stands in for one that is undefined."""

        def value_of(formula: sp.Expr) -> float:
            value = self.region.value(formula, law, params)
            return math.nan if value is None else float(arb(value))

        n = int(params.get("n", 1))
        levels = []
        for term in self._level_terms:
            if isinstance(term, terms.quantile):
                levels.append(_level_of_quantile(value_of(term.level)))
            else:
                levels.append(_level_of_rank(n, value_of(term.rank)))
        return tuple(levels)

    def _point_with(self, atoms: Atoms, previous_law: Law, params: Params, keep: str = "") -> Candidate[Law] | None:
        """Return a point of the region with these atoms and about these parameters, or None if none is found.

        The law depends on the levels, which depend on the parameters, which a repair may change. So the law is built
        again afterwards. `previous_law` serves for evaluating the levels the first time. `keep` names a parameter that
        the repair moves only as a last resort.
        """
        first_law = law_near(atoms, self._levels(previous_law, params))
        point = self.repaired(first_law or previous_law, params, keep)
        if point is None:
            return None
        repair_changed_the_law = first_law is not None and point.population is not first_law
        if repair_changed_the_law:
            return point
        final_law = law_near(atoms, self._levels(*point))
        return Candidate(final_law, point.params) if final_law else None

    # Fresh points

    def random_points(self, turn: int) -> Iterator[Candidate[Law]]:
        """Yield points with new atoms and a new shape, at several draws of the free parameters."""
        rng, free = self.rng, self.free_parameters
        atoms = self._draw_atoms()
        stand_in = self.laws.draw_default()
        grid = self.shapes.grid
        shape = grid[rng.integers(len(grid))] if rng.random() < _PROBABILITY_OF_GRID_SHAPE else self.shapes.drawn()
        first = self._point_with(atoms, stand_in, free.drawn(stand_in, shape | self.held, rng.random()))
        if first is None:
            return
        yield first
        if not free.names:
            return
        law, params = first
        for _ in range(_EXTRA_DRAWS_IF_CHEAP if self.scorer.cost.is_cheap else _EXTRA_DRAWS_IF_COSTLY):
            params = free.drawn(law, params, rng.random())
            if rng.random() < _PROBABILITY_OF_PARAMETER_AT_AN_ATOM:
                params = self._with_parameter_at_an_atom(atoms, params)
            if point := self._point_with(atoms, law, params, keep="n"):
                yield point

    def _draw_atoms(self) -> Atoms:
        rng = self.rng
        atom_count, sign = self._draw_layout()
        weights: list[CumulativeWeight] = []
        for _ in range(atom_count - 1):
            weights.append(self._draw_weight(others=weights))
        are_untied = all(weight.level_index is None for weight in weights)
        if atom_count == 3 and are_untied and rng.random() < _PROBABILITY_OF_SYMMETRY:
            weights[1] = CumulativeWeight(-weights[0].coordinate)  # the outer atoms then weigh the same

        log_gaps = rng.normal(size=atom_count - 2) * rng.choice(_SCALES_OF_LOG_GAPS)
        span = 10 ** rng.uniform(*_LOG10_SPAN) if rng.random() < _PROBABILITY_OF_RANDOM_SPAN else 1
        if rng.random() < _PROBABILITY_OF_SHIFT_WITHIN_SPAN:
            shift = rng.choice([0.5, 1, rng.random()])  # to the left, this puts 0 midway, at the last atom, or anywhere
        else:
            shift = 10 ** rng.uniform(*_LOG10_SHIFT)
        return Atoms(tuple(weights), tuple(log_gaps.tolist()), span, start=float(sign * shift))

    def _draw_layout(self) -> _Layout:
        layouts = _allowed_layouts(self.claim.assumes)
        odds = np.array([_ODDS_BY_ATOM_COUNT[count] * (_ODDS_IF_SHIFTED if sign else 1) for count, sign in layouts])
        return layouts[self.rng.choice(len(layouts), p=odds / odds.sum())]

    def _draw_weight(self, others: Sequence[CumulativeWeight]) -> CumulativeWeight:
        """Draw a weight, which is usually tied to a level that none of the others is tied to."""
        rng = self.rng
        all_levels = range(len(self._level_terms))
        taken = {other.level_index for other in others}
        unused = [index for index in all_levels if index not in taken]
        probability_of_untied = _PROBABILITY_OF_UNTIED_WEIGHT if unused else _PROBABILITY_OF_UNTIED_IF_LEVELS_ARE_TAKEN
        if not all_levels or rng.random() < probability_of_untied:
            return CumulativeWeight(normal_step(rng, _SCALES_OF_UNTIED_WEIGHT))

        index = int(rng.choice(unused or all_levels))
        if not isinstance(self._level_terms[index], terms.quantile):
            return CumulativeWeight(normal_step(rng, _SCALES_OF_WEIGHT_AT_RANK), index)
        if rng.random() < _PROBABILITY_OF_BESIDE_QUANTILE:
            log_distance = _LOG_DISTANCE_BESIDE_QUANTILE
        else:
            log_distance = rng.uniform(*_LOG_DISTANCES_FROM_QUANTILE)
        return CumulativeWeight(log_distance, index, side=random_sign(rng))

    def _with_parameter_at_an_atom(self, atoms: Atoms, params: Params) -> Params:
        """Put one free parameter just beside the distance between two atoms, or beside the position of one."""
        rng = self.rng
        name = str(rng.choice(self.free_parameters.names))
        offset, other_offset = rng.choice(atoms.offsets, 2, replace=False)
        value = abs(offset - other_offset) if rng.random() < 0.5 else offset + atoms.start * atoms.span
        value += _BESIDE_AN_ATOM * atoms.span * random_sign(rng)
        return params | {name: self.free_parameters.nearest_allowed(name, value)}

    # Mutations

    def mutations(self, population: Law, params: Params) -> Iterator[Candidate[Law]]:
        """Yield at most one point, with a mutation of the shape, of a free parameter or of the atoms."""
        if not isinstance(population, NearAtoms):
            yield from super().mutations(population, params)
            return
        atoms, keep = population.atoms, ""
        choice = self.rng.random()
        if choice < _NEW_SHAPE_BELOW and self.shapes.can_vary:
            shape, keep = self.shapes.mutated(params)
            params = params | shape
        elif choice > _NEW_PARAMETER_ABOVE and self.free_parameters.names:
            params, keep = self.free_parameters.mutated(population, params)
        else:
            atoms = self._mutated_atoms(atoms)
        if point := self._point_with(atoms, population, params, keep):
            yield point

    def _mutated_atoms(self, atoms: Atoms) -> Atoms:
        """Scale or shift the atoms, or draw one weight anew, or move one weight or one gap."""
        rng = self.rng
        choice = rng.random()
        step = normal_step(rng, _STEP_SCALES)
        if choice < _SCALE_BELOW:
            return replace(atoms, span=atoms.span * math.exp(step))
        if choice < _SHIFT_BELOW:
            start = atoms.start + step * max(abs(atoms.start), 1)
            layout = _Layout(atom_count=len(atoms.weights) + 1, sign=int(np.sign(start)))
            return replace(atoms, start=start) if layout in _allowed_layouts(self.claim.assumes) else atoms
        if choice < _NEW_WEIGHT_BELOW:
            weights = list(atoms.weights)
            del weights[rng.integers(len(weights))]
            return replace(atoms, weights=(*weights, self._draw_weight(others=weights)))
        coordinates = atoms.coordinates
        coordinates[rng.integers(len(coordinates))] += step
        return atoms.with_coordinates(coordinates)

    def large_steps(self, population: Law, params: Params) -> Iterator[Candidate[Law]]:
        """Yield distant shapes, with the weights following their levels."""
        if isinstance(population, NearAtoms):
            for shape in self.shapes.large_steps(params):
                if point := self._point_with(population.atoms, population, params | shape, keep="n"):
                    yield point

    def coordinates(self, population: Law, params: Params) -> Coordinates[Law] | None:
        """Return as coordinates those of the atoms, and the logarithm of each real free parameter that is not 0."""
        if not isinstance(population, NearAtoms):
            return None
        atoms, free = population.atoms, self.free_parameters
        count = len(atoms.coordinates)
        names = [name for name in free.names if name not in self.region.whole and params[name] != 0]

        def point_at(offsets: Sequence[float]) -> Candidate[Law] | None:
            new_atoms = atoms.with_coordinates(np.add(atoms.coordinates, offsets[:count]).tolist())
            factors = np.exp(np.clip(offsets[count:], -_LARGEST_LOG_FACTOR, _LARGEST_LOG_FACTOR)).tolist()
            new_params = dict(params)
            for name, factor in zip(names, factors, strict=True):
                new_params[name] = free.nearest_allowed(name, float(params[name]) * factor)
            law = law_near(new_atoms, self._levels(population, new_params))
            return Candidate(law, new_params) if law else None

        return Coordinates(count + len(names), point_at)

    # Shrinking, and niches

    def simplifications(self, population: Law, params: Params) -> Iterator[Candidate[Law]]:
        """Yield simpler shapes first, while the law still has weights that can follow them, and then all the rest."""
        if isinstance(population, NearAtoms):
            for simpler in self.shapes.simplifications(params):
                if law := law_near(population.atoms, self._levels(population, simpler)):
                    yield Candidate(law, simpler)
        yield from super().simplifications(population, params)

    def niche(self, population: Law, params: Params) -> Niche:
        """Class a point by its number of atoms and its sample size, and then by its tied weights and its rank."""
        weights = population.atoms.weights if isinstance(population, NearAtoms) else ()
        ties = frozenset((weight.level_index, weight.side) for weight in weights if weight.level_index is not None)
        rank = self._rank(population, params)
        return Niche(kind=(len(weights), size_class(rank)), detail=(ties, rank_class(rank)))


def _level_of_quantile(probability: float) -> Level:
    return Level(math.log(probability / (1 - probability)) if 0 < probability < 1 else 0)


def _level_of_rank(n: int, rank: float) -> Level:
    if not 1 <= rank <= n:
        return Level(log_odds=0, spread=1)
    mode, spread = mode_and_spread(n, rank)
    return Level(float(mode), float(spread))
