"""The space of a claim about one law, cut to the laws of its class that are close to two, three or four points."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np
import sympy as sp
from flint import arb

from bounds.laws import Law, distribution
from bounds.order.location import mode_and_spread
from bounds.symbols import b, h_q, k, tau
from verify.checking.request import Params
from verify.claims import Assumption, Claim, Laws, Levels, Part, Ranks, terms
from verify.claims.assumptions import CONTINUOUS, NONNEGATIVE, Listed, unmet_by
from verify.claims.bodies import draws_in
from verify.claims.definitions import unfolded
from verify.searching.laws.near_atoms import Atoms, Boundary, Level, NearAtoms, law_near
from verify.searching.spaces.base import Chart, Point
from verify.searching.spaces.one_law import SampleSpace

_SHARE_OF_DRAWS = {2: 0.35, 3: 0.55, 4: 0.1}
"""By the number of atoms."""

_BESIDE = -11.0
"""The coordinate of a boundary that lies right beside a quantile's level."""


def has_atoms(claim: Claim, part: Part) -> bool:
    """Whether the claim is made of some laws that are close to a few points. b is defined for none of them."""
    setting = claim.setting
    about_any_law = isinstance(setting, Laws | Levels) or (isinstance(setting, Ranks) and not setting.only)
    return about_any_law and b not in part.symbols and bool(_kinds_in(claim.assumes))


@lru_cache(maxsize=64)
def _kinds_in(assumes: tuple[Assumption, ...]) -> list[tuple[int, int]]:
    """Each number of atoms, with each sign of the first one's position, that the class allows."""
    if not all(each in (CONTINUOUS, NONNEGATIVE) or isinstance(each, Listed) for each in assumes):
        return []
    kinds = []
    for count in _SHARE_OF_DRAWS:
        for sign in (0, 1, -1):
            example = law_near(Atoms(tuple(map(Boundary, range(count - 1))), (0,) * (count - 2), start=sign))
            if example and not unmet_by(distribution(example.name), assumes):
                kinds.append((count, sign))
    return kinds


class AtomSpace(SampleSpace):
    """Weights follow the claim's own quantiles and ranks, so a law keeps its meaning when n or a level moves.

    A law that was stretched into the region, or made plainer, has no atoms to follow, and moves as any other does.
    """

    work = 9000.0
    rounds = ((8, 0.25), (3, 0.2), (1, 0.15))

    @cached_property
    def _level_terms(self) -> list[sp.Expr]:
        """The quantiles and the order statistics that the claim mentions."""
        part = self.scorer.part
        everything = unfolded(sp.Tuple(*part.sides, part.condition)).xreplace({h_q: terms.quantile(tau)})
        quantiles = {term for term in everything.atoms(terms.quantile) if not draws_in(term)}
        draws = {terms.X(*draw.args or (k,)) for draw in everything.atoms(terms.Random)}
        return list(filter(self.is_known, sp.ordered(quantiles | draws)))

    def _levels(self, law: Law, params: Params) -> tuple[Level, ...]:
        """One for each of those terms. Where a term has no level, the median stands in."""
        levels, size = [], int(params.get("n", 1))
        for term in self._level_terms:
            (argument,) = term.args
            exact = self.region.value(argument, law, params)
            value = math.nan if exact is None else float(arb(exact))
            if isinstance(term, terms.quantile):
                levels.append(Level(math.log(value / (1 - value)) if 0 < value < 1 else 0))
            else:
                levels.append(Level(*map(float, mode_and_spread(size, value))) if 1 <= value <= size else Level(0, 1))
        return tuple(levels)

    def _placed(self, atoms: Atoms, law: Law, params: Params, keep: str = "") -> Point | None:
        """A point inside the region with these atoms. `law` serves until the parameters, and so the weights, settle."""
        first = law_near(atoms, self._levels(law, params))
        if (point := self.inside(first or law, params, keep)) is None:
            return None
        if first and point[0] is not first:  # it was stretched into the region
            return point
        settled = law_near(atoms, self._levels(*point))
        return (settled, point[1]) if settled else None

    def scatter(self, turn: int) -> Iterator[Point]:
        atoms, plain, rng = self._drawn_atoms(), self.laws.plain(), self.rng
        grid = self.shapes.grid
        shape = grid[rng.integers(len(grid))] if rng.random() < 0.5 else self.shapes.drawn()
        if not (first := self._placed(atoms, plain, self.dials.drawn(plain, shape | self.held, rng.random()))):
            return
        yield first
        law, params = first
        for _ in range((4 if self.scorer.is_cheap else 2) * bool(self.dials.names)):
            params = self.dials.drawn(law, params, rng.random())
            if rng.random() < 0.4:
                params = self._at_an_atom(atoms, params)
            if point := self._placed(atoms, law, params, "n"):
                yield point

    def _drawn_atoms(self) -> Atoms:
        rng, kinds = self.rng, _kinds_in(self.claim.assumes)
        shares = np.array([_SHARE_OF_DRAWS[count] * (0.2 if sign else 1) for count, sign in kinds])
        count, sign = kinds[rng.choice(len(kinds), p=shares / shares.sum())]
        boundaries: list[Boundary] = []
        for _ in range(count - 1):
            boundaries.append(self._drawn_boundary(boundaries))
        if count == 3 and all(boundary.level is None for boundary in boundaries) and rng.random() < 0.5:
            boundaries[1] = Boundary(-boundaries[0].coordinate)  # symmetric weights
        log_gaps = rng.normal(size=count - 2) * rng.choice([0, 0.5, 2])
        span = 10 ** rng.uniform(-2, 2) if rng.random() < 0.25 else 1
        start = sign * (rng.choice([0.5, 1, rng.random()]) if rng.random() < 0.7 else 10 ** rng.uniform(-2, 2))
        return Atoms(tuple(boundaries), tuple(log_gaps.tolist()), span, float(start))

    def _drawn_boundary(self, others: Sequence[Boundary]) -> Boundary:
        """Mostly at a level of the claim that no other boundary has."""
        rng, taken = self.rng, {other.level for other in others}
        unused = [index for index in range(len(self._level_terms)) if index not in taken]
        if not self._level_terms or rng.random() < (0.25 if unused else 0.7):
            return Boundary(rng.normal() * rng.choice([1.5, 5]))
        index = int(rng.choice(unused or len(self._level_terms)))
        if isinstance(self._level_terms[index], terms.quantile):
            return Boundary(_BESIDE if rng.random() < 0.85 else rng.uniform(-8, 0), index, int(rng.choice([-1, 1])))
        return Boundary(rng.normal() * rng.choice([1, 3]), index)

    def _at_an_atom(self, atoms: Atoms, params: Params) -> Params:
        """One parameter goes next to the position of an atom, or to the distance between two."""
        rng, name = self.rng, str(self.rng.choice(self.dials.names))
        here, other = rng.choice(atoms.positions, 2, replace=False)
        value = abs(here - other) if rng.random() < 0.5 else here + atoms.start * atoms.span
        return params | {name: self.dials.tidy(name, value + 1e-3 * atoms.span * rng.choice([-1, 1]))}

    def moves(self, population: Law, params: Params) -> Iterator[Point]:
        if not isinstance(population, NearAtoms):
            yield from super().moves(population, params)
            return
        atoms, keep, kind = population.atoms, "", self.rng.random()
        if kind < 0.3 and (self.shapes.sized or self.shapes.levelled):
            shape, keep = self.shapes.moved(params)
            params = params | shape
        elif kind > 0.75 and self.dials.names:
            params, keep = self.dials.jolted(population, params)
        else:
            atoms = self._varied(atoms)
        if point := self._placed(atoms, population, params, keep):
            yield point

    def _varied(self, atoms: Atoms) -> Atoms:
        """A weight or a position moves, or a boundary is drawn anew, or the law is scaled or shifted."""
        rng, kind = self.rng, self.rng.random()
        step = rng.normal() * rng.choice([0.03, 0.3, 1.5])
        if kind < 0.08:
            return replace(atoms, span=atoms.span * math.exp(step))
        if kind < 0.16:
            start = atoms.start + step * max(abs(atoms.start), 1)
            allowed = (len(atoms.positions), np.sign(start)) in _kinds_in(self.claim.assumes)
            return replace(atoms, start=start) if allowed else atoms
        if kind < 0.3:
            boundaries = list(atoms.boundaries)
            del boundaries[rng.integers(len(boundaries))]
            return replace(atoms, boundaries=(*boundaries, self._drawn_boundary(boundaries)))
        coordinates = atoms.coordinates
        coordinates[rng.integers(len(coordinates))] += step
        return atoms.at(coordinates)

    def leaps(self, population: Law, params: Params) -> Iterator[Point]:
        if isinstance(population, NearAtoms):
            for shape in self.shapes.leaps(params):
                if point := self._placed(population.atoms, population, params | shape, "n"):
                    yield point

    def chart(self, population: Law, params: Params) -> Chart | None:
        """The weights and positions, and the log of each real parameter."""
        if not isinstance(population, NearAtoms):
            return None
        atoms, count = population.atoms, len(population.atoms.coordinates)
        names = [name for name in self.dials.names if name not in self.region.whole and params[name]]

        def point_at(offsets: Sequence[float]) -> Point | None:
            moved = atoms.at(np.add(atoms.coordinates, offsets[:count]).tolist())
            factors = np.exp(np.clip(offsets[count:], -50, 50)).tolist()
            values = {
                name: self.dials.tidy(name, float(params[name]) * factor)
                for name, factor in zip(names, factors, strict=True)
            }
            law = law_near(moved, self._levels(population, params | values))
            return (law, params | values) if law else None

        return Chart(count + len(names), point_at)

    def plainer(self, population: Law, params: Params) -> Iterator[Point]:
        """The size is made plainer first, while the weights can still follow it."""
        if isinstance(population, NearAtoms):
            for shape in self.shapes.plainer(params):
                if law := law_near(population.atoms, self._levels(population, shape)):
                    yield law, shape
        yield from super().plainer(population, params)

    def niche(self, population: Law, params: Params) -> tuple[Hashable, ...]:
        boundaries = population.atoms.boundaries if isinstance(population, NearAtoms) else ()
        followed = frozenset((each.level, each.side) for each in boundaries if each.level is not None)
        _, size, rank = super().niche(population, params)
        return (len(boundaries), size), followed, rank
