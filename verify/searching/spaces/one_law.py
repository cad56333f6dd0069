"""The search space of a claim about one law: every law of its class, at every shape and value of the free parameters.

The *class* is the laws that meet the claim's assumptions. The *shape* is whichever of the sample size n, the rank k and
the quantile level τ the claim has, and the *free* parameters are the rest. `SampleSpace` decides what to change in a
point, and leaves the changes themselves to `LawProposals`, `ShapeProposals`, `FreeParameters`, `Edges` and
`Thresholds`. Its own concern is that the three components stay matched. When n changes, say, the order statistic moves
and narrows, so the law's *knots* (where its hazard jumps or bends) and a deviation ε must follow it, or the new point
would nearly always be worse.

Most proposals are then *repaired*: moved into the claim's *region*, where its conditions hold. A simplification is not,
nor is a point whose knot was moved last. That is safe, because the scorer tests the conditions at every point.

A *threshold* is a value of x at which the claim looks at the law. An *edge* is a boundary of the region, a pole, or a
*kink*, where a min, a max or an abs changes its branch.

The constants are tuning choices. Only the probability of finding a counterexample, and its looks, depend on them.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

import numpy as np
import sympy as sp

from bounds.errors import InputError
from bounds.laws import Law, distribution
from bounds.numbers import rounded
from bounds.order.spacings import MAX_N as LARGEST_N_FOR_TWO_RANKS
from bounds.symbols import b
from verify.checking.points import own_parameters
from verify.checking.request import Params
from verify.claims import Claim, terms
from verify.claims.assumptions import ASSUMPTION_1, CONTINUOUS, IHR, NONNEGATIVE
from verify.claims.definitions import unfolded
from verify.claims.quantities import Spacing
from verify.searching.laws.float_hazards import PiecewiseHazard
from verify.searching.laws.hazard_proposals import Rank, with_knots_following
from verify.searching.laws.proposals import LawProposals
from verify.searching.scoring.scorer import Scorer
from verify.searching.scoring.trial import Candidate
from verify.searching.spaces.base import Niche, Space
from verify.searching.spaces.edges import Edges
from verify.searching.spaces.repair import Repairer
from verify.searching.spaces.shapes import LARGEST_N, ShapeProposals
from verify.searching.spaces.thresholds import Thresholds

_LARGEST_N_FOR_A_CONSTANT = 10**12
"""The largest n in a search for a best constant (`tighten`). That is often a limit in n, and is approached slowly."""

_DRAWS_IN_THE_TAIL = 3
"""A claim about a quantile with no sample is given the rank of a sample with this many draws beyond the quantile."""

# Fresh points.
_LEAST_TURNS_ON_GRID = 8  # a short grid is repeated, with other free parameters
_GOLDEN_SECTION = 0.38  # a stride of this share of a list spreads its first few stops evenly
_PROBABILITY_OF_DEFAULT_LAW = 0.15
_PROBABILITY_OF_STARTING_ON_AN_EDGE = 0.5  # if the claim has a kink
_PROBABILITY_OF_KNOT_AT_THRESHOLD = 0.3
_PROBABILITY_OF_PIECEWISE_LAW = 0.75  # otherwise it is a member of a named family

# Mutations. One uniform number chooses the first that is possible and has a limit above it, and else a new shape.
_TO_AN_EDGE_BELOW = 0.12
_KNOT_TO_THRESHOLD_BELOW = 0.3
_NEW_LAW_IF_DEFAULT_BELOW, _NEW_LAW_BELOW = 0.4, 0.7  # from a default law, a new shape is the better bet
_PROBABILITY_OF_ADDING_THE_KNOT = 0.4  # otherwise a knot is moved to the threshold
_PROBABILITY_OF_KNOTS_FOLLOWING_RANK = 0.85
_PROBABILITY_OF_KNOT_FOLLOWING_THRESHOLD = 0.3
_FREE_MUTATIONS_IF_CHEAP, _FREE_MUTATIONS_IF_COSTLY = 2, 1

# Niches: the largest n of a small sample, and of a moderate one.
_SMALL_N, _MODERATE_N = 6, 500

# Shrinking.
_DIMENSIONS = {"epsilon": 1, "lambda": -1, "mu": -1}  # of the standard parameters: 1 for a length, and -1 for a rate
_DIGITS_AFTER_SCALING, _DIGITS_OF_LAMBDA = 4, 2


class SampleSpace(Space[Law]):
    """The points of a claim about one law, with or without a sample from it."""

    work = 11_000.0

    def __init__(self, claim: Claim, scorer: Scorer, rng: np.random.Generator, held: Params) -> None:
        super().__init__(claim, scorer, rng, held)
        sides = unfolded(sp.Tuple(*scorer.part.sides))

        # b bounds n times the bias of the empirical quantile. It is defined only under Assumption 1 (a hazard on [0, ∞)
        # that is positive and never falls), so a wider class is cut down to that.
        mentions_b = b in scorer.part.symbols
        has_wider_class = not {IHR, CONTINUOUS, NONNEGATIVE}.isdisjoint(claim.assumes)
        self.laws = LawProposals((ASSUMPTION_1,) if mentions_b and has_wider_class else claim.assumes, rng)

        largest_n = LARGEST_N_FOR_TWO_RANKS if _has_moment_of_two_ranks(sides) else LARGEST_N
        self.shapes = ShapeProposals(claim.setting, largest_n, rng)
        self.shapes.favours_simple_levels = mentions_b
        is_tightening = bool(held)
        if is_tightening and self.shapes.largest_drawn_n == LARGEST_N:
            self.shapes.largest_n = _LARGEST_N_FOR_A_CONSTANT

        self._edges = Edges(self, sides)
        self._thresholds = Thresholds(self, self.laws, sides)
        self._repairer = Repairer(self, self.laws)

    def repaired(self, population: Law, params: Params, keep: str = "") -> Candidate[Law] | None:
        return self._repairer.repaired(population, params, keep)

    def for_judge(self, population: Law) -> Law:
        return distribution(population.name) if isinstance(population, PiecewiseHazard) else population

    def _rank(self, law: Law, params: Params) -> Rank:
        """Return the order statistic that the point is mainly about, near which the law's features should lie."""
        if "n" in params:
            with suppress(InputError):
                model = self.scorer.sample_model(law, params)
                return Rank(model.n, model.k)
        if "tau" not in params:
            return Rank(n=1, k=1)
        tau = params["tau"]
        n = round(_DRAWS_IN_THE_TAIL / min(tau, 1 - tau))
        return Rank(n, k=max(round(n * (1 - tau)), 1))

    # Fresh points

    def random_points(self, turn: int) -> Iterator[Candidate[Law]]:
        """Yield points at a new shape and law. The shape is settled first, so that the law's knots can suit it."""
        rng = self.rng
        law = self.laws.draw_default()
        shape = self._shape_from_grid(turn)
        keeps_default_law = shape is not None
        if shape is None:
            shape = self.shapes.drawn()
            keeps_default_law = rng.random() < _PROBABILITY_OF_DEFAULT_LAW
        if not keeps_default_law:
            law = self.laws.draw_default()  # it serves to settle the shape, and is then replaced or given a knot

        settled = self._settled(law, shape)
        if settled is not None:
            law, shape = settled
        elif keeps_default_law or not self.region.is_about_law:  # no other law will be tried, or could help
            return

        may_add_knot = not keeps_default_law and bool(self._thresholds.formulas)
        adds_knot = may_add_knot and rng.random() < _PROBABILITY_OF_KNOT_AT_THRESHOLD
        is_piecewise = self.laws.has_piecewise_hazards and rng.random() < _PROBABILITY_OF_PIECEWISE_LAW
        if not (keeps_default_law or adds_knot):
            rank = self._rank(law, shape)
            law = self.laws.draw_piecewise(rank) if is_piecewise else self.laws.draw_member(rank)
        yield from self._points_at(law, shape, adds_knot=adds_knot)

    def _shape_from_grid(self, turn: int) -> Params | None:
        """Return this turn's special shape, or None if the turn is for a random one.

        Of every four turns, the first two take the next shapes of the grid until it is used up, whatever the seed. One
        run of the search has the even turns and another the odd. So each covers half of the grid, and alternates
        between special and random shapes.
        """
        grid = self.shapes.grid
        group, place_in_group = divmod(turn, 4)
        index = 2 * group + place_in_group
        if place_in_group >= 2 or index >= max(len(grid), _LEAST_TURNS_ON_GRID):
            return None
        return grid[index * _stride(len(grid)) % len(grid)]

    def _settled(self, law: Law, shape: Params) -> Candidate[Law] | None:
        """Return one point of the region near this law and shape, and sometimes on an edge. None if none is found."""
        params = self.free_parameters.drawn(law, shape | self.held, self.rng.random())
        point = self.repaired(law, params)
        if point and self._edges.kinks and self.rng.random() < _PROBABILITY_OF_STARTING_ON_AN_EDGE:
            return self._edges.moved_to_an_edge(*point) or point
        return point

    def _points_at(self, law: Law, shape: Params, *, adds_knot: bool) -> Iterator[Candidate[Law]]:
        """Yield points with several draws of the free parameters, and about one more that is moved to an edge.

        With `adds_knot`, each draw gets a law of its own, with a knot at one of the thresholds that the draw sets.
        """
        count = self.draws_per_shape(self.scorer.cost.is_cheap and not adds_knot)
        for position in self.stratified_positions(count):
            params = self.free_parameters.drawn(law, shape | self.held, position)
            point = self.repaired(law, params, keep="n")
            if point is None:
                continue
            yield self._with_knot_at_threshold(point, adds_knot=True) if adds_knot else point
            if self.rng.random() < 1 / count and (on_edge := self._edges.moved_to_an_edge(*point)):
                yield on_edge

    def _with_knot_at_threshold(self, point: Candidate[Law], *, adds_knot: bool) -> Candidate[Law]:
        """Return the point with a knot of its law at a threshold, or unchanged if that cannot be done."""
        law = self._thresholds.law_with_knot_at_one(*point, adds_knot=adds_knot)
        return Candidate(law, point.params) if law else point

    # Mutations

    def mutations(self, population: Law, params: Params) -> Iterator[Candidate[Law]]:
        """Yield one costly mutation, mostly of the law or the shape, and then cheap ones of its free parameters."""
        point = self._main_mutation(population, params)
        if point is None:
            return
        yield point
        if not self.free_parameters.names:
            return
        for _ in range(_FREE_MUTATIONS_IF_CHEAP if self.scorer.cost.is_cheap else _FREE_MUTATIONS_IF_COSTLY):
            mutation = self.free_parameters.mutated(*point)
            neighbour = self.repaired(point.population, mutation.params, keep=mutation.name)
            if neighbour is None:
                continue
            if self.rng.random() < _PROBABILITY_OF_KNOT_FOLLOWING_THRESHOLD and _has_knots(neighbour.population):
                neighbour = self._with_knot_at_threshold(neighbour, adds_knot=False)
            yield neighbour

    def _main_mutation(self, law: Law, params: Params) -> Candidate[Law] | None:
        """Move to an edge, or put a knot at a threshold, or mutate the law or the shape. None if the repair fails."""
        rng = self.rng
        choice = rng.random()
        scales_before = self.free_parameters.scales(law, params)

        if choice < _TO_AN_EDGE_BELOW and (on_edge := self._edges.moved_to_an_edge(law, params)):
            return self.repaired(*on_edge)
        if choice < _KNOT_TO_THRESHOLD_BELOW:
            adds_knot = rng.random() < _PROBABILITY_OF_ADDING_THE_KNOT
            new_law = self._thresholds.law_with_knot_at_one(law, params, adds_knot=adds_knot)
            return self.repaired(new_law or self._mutated_law(law, params), params)

        new_law_below = _NEW_LAW_IF_DEFAULT_BELOW if self.laws.is_default(law) else _NEW_LAW_BELOW
        if choice < new_law_below or not self.shapes.can_vary:
            law, keep = self._mutated_law(law, params), ""
        else:
            shape, keep = self.shapes.mutated(params)
            law, params = self._at_new_shape(law, params, shape, keep)
        params = self.free_parameters.rescaled(params, scales_before, self.free_parameters.scales(law, params))
        return self.repaired(law, params, keep)

    def _mutated_law(self, law: Law, params: Params) -> Law:
        return self.laws.mutated(law, self._rank(law, params)) or law

    def _at_new_shape(self, law: Law, params: Params, shape: Params, keep: str) -> Candidate[Law]:
        """Return the point with another shape. Usually the law's knots move with the order statistic."""
        if not (_has_knots(law) and self.rng.random() < _PROBABILITY_OF_KNOTS_FOLLOWING_RANK):
            return Candidate(law, params | shape)
        assert isinstance(law, PiecewiseHazard)
        point = self.repaired(law, params | shape, keep)  # a repair may change the rank, so it comes first
        new_params = point.params if point else params
        new_law = with_knots_following(law, self._rank(law, params), self._rank(law, new_params))
        return Candidate(new_law or law, params | new_params)

    def large_steps(self, population: Law, params: Params) -> Iterator[Candidate[Law]]:
        """Yield distant shapes, with the free parameters both kept and rescaled. A law with knots gets none."""
        if _has_knots(population):
            return
        scales_before = self.free_parameters.scales(population, params)
        for shape in self.shapes.large_steps(params):
            kept = params | shape
            rescaled = self.free_parameters.rescaled(kept, scales_before, self.free_parameters.scales(population, kept))
            versions = [kept] if rescaled == kept else [kept, rescaled]
            for version in versions:
                if point := self.repaired(population, version, keep="n"):
                    yield point

    # Shrinking

    def simplifications(self, population: Law, params: Params) -> Iterator[Candidate[Law]]:
        """Yield the point with a simpler law, then with a simpler shape, and then with simpler free parameters."""
        yield from self._with_simpler_law(population, params)
        yield from self._with_simpler_shape(population, params)
        yield from super().simplifications(population, params)

    def _with_simpler_law(self, law: Law, params: Params) -> Iterator[Candidate[Law]]:
        """Yield simpler laws. Where one has another scale, the free parameters that may have a unit follow it."""
        free = self.free_parameters
        own_names = [name for name in free.names if name in own_parameters(self.scorer.part)]
        for simpler, scale in self.laws.simplifications(law):
            if scale == 1:
                yield Candidate(simpler, dict(params))
                continue
            standard = {
                name: rounded(float(params[name]) * scale**dimension, _DIGITS_AFTER_SCALING)
                for name, dimension in _DIMENSIONS.items()
                if name in free.names
            }
            yield Candidate(simpler, params | standard)
            if own_names:
                for factor in (scale, 1 / scale):  # as lengths, and as rates
                    own = {name: free.nearest_allowed(name, float(params[name]) * factor) for name in own_names}
                    yield Candidate(simpler, params | own)

    def _with_simpler_shape(self, law: Law, params: Params) -> Iterator[Candidate[Law]]:
        """Yield simpler shapes: with the same free parameters, with λ in proportion to n, and with all rescaled."""
        free = self.free_parameters
        scales_before = free.scales(law, params)
        for simpler in self.shapes.simplifications(params):
            yield Candidate(law, simpler)
            if "n" not in simpler:
                continue
            if "lambda" in free.names:
                new_lambda = rounded(params["lambda"] * simpler["n"] / params["n"], _DIGITS_OF_LAMBDA)
                yield Candidate(law, simpler | {"lambda": new_lambda})
            if scales_before.defaults and simpler["n"] < params["n"]:
                yield Candidate(law, free.rescaled(simpler, scales_before, free.scales(law, simpler)))

    # Niches

    def niche(self, population: Law, params: Params) -> Niche:
        """Class a point by the form of its law and whether it is on a kink, and then by its sample size and rank."""
        rank = self._rank(population, params)
        if self.laws.is_default(population):
            form = "default"
        elif isinstance(population, PiecewiseHazard):
            form = "piecewise"
        else:
            form = "named"
        is_near_a_kink = self._edges.is_near_a_kink(population, params)
        return Niche(kind=(form, is_near_a_kink), detail=(size_class(rank), rank_class(rank)))


def size_class(rank: Rank) -> Literal["small", "moderate", "large"]:
    """Return the rough size of the sample."""
    if rank.n <= _SMALL_N:
        return "small"
    return "moderate" if rank.n <= _MODERATE_N else "large"


def rank_class(rank: Rank) -> Literal["top", "middle", "bottom"]:
    """Return whether the rank is within √n of the largest draw, or of the smallest. A small sample has one class."""
    n, k = rank
    if n <= _SMALL_N or k * k <= n:
        return "top"
    return "bottom" if (n - k) ** 2 < n else "middle"


def _has_knots(law: Law) -> bool:
    """Whether the law is a piecewise hazard with knots, which the search can move."""
    return isinstance(law, PiecewiseHazard) and bool(law.offsets)


def _has_moment_of_two_ranks(sides: sp.Tuple) -> bool:
    """Whether a mean or a variance involves two order statistics. That is slow to certify at large n."""
    moments = sides.atoms(terms.E, terms.Var)
    return any(moment.has(Spacing, terms.S) or len(moment.atoms(terms.X)) > 1 for moment in moments)


def _stride(length: int) -> int:
    """Return a step that visits every index of a list of this length, and spreads the first few over all of it."""
    steps = range(int(length * _GOLDEN_SECTION) + 1, length + 2)
    return next(step for step in steps if math.gcd(step, length) == 1)
