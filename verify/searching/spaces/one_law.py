"""The space of a claim about one law: every law of its class, at every size, rank and level inside its region."""

import math
from collections.abc import Hashable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import numpy as np
import sympy as sp
from flint import arb

from bounds.errors import InputError, UndefinedTerm
from bounds.formulas.symbolic.smooth_pieces import NotShown
from bounds.laws import Law, distribution
from bounds.numbers import rounded
from bounds.order.integrand import events
from bounds.order.spacings import MAX_N
from bounds.symbols import b, h_q
from verify.checking.points import own_parameters
from verify.checking.regions import emptiness
from verify.checking.regions.equalities import comparisons
from verify.checking.regions.region import is_about_existence, is_costly
from verify.checking.regions.roots import Root
from verify.checking.request import Params
from verify.claims import Claim, terms
from verify.claims.assumptions import ASSUMPTION_1, CONTINUOUS, IHR, NONNEGATIVE, unmet_by
from verify.claims.bodies import draws_in
from verify.claims.definitions import unfolded
from verify.claims.quantities import Spacing
from verify.searching.laws import hazard_moves
from verify.searching.laws.float_hazards import Sketch
from verify.searching.laws.proposals import Laws
from verify.searching.scoring.scorer import Scorer
from verify.searching.spaces.base import Point, Space
from verify.searching.spaces.ranks import FARTHEST_N, LARGEST_N, Shapes

_VALUES_IN_A_MOVE = 30
_UNITS = {"epsilon": 1, "lambda": -1, "mu": -1}
_STANDARDISED = ("normal(0,1)", "uniform(-sqrt(3),sqrt(3))", "shifted(exponential(1),-1)", "laplace(0,1/sqrt(2))")
"""Each has mean 0 and variance 1, and exact values that show it."""


class SampleSpace(Space):
    work = 11_000.0

    def __init__(self, claim: Claim, scorer: Scorer, rng: np.random.Generator, held: Params) -> None:
        super().__init__(claim, scorer, rng, held)
        self._sides = unfolded(sp.Tuple(*scorer.part.sides))
        means = self._sides.atoms(terms.E, terms.Var)
        products = any(term.has(Spacing, terms.S) or len(term.atoms(terms.X)) > 1 for term in means)
        needs_b = b in scorer.part.symbols and {IHR, CONTINUOUS, NONNEGATIVE} & set(claim.assumes)
        self.laws = Laws((ASSUMPTION_1,) if needs_b else claim.assumes, rng)
        self.shapes = Shapes(claim.setting, MAX_N if products else LARGEST_N, rng)
        self.shapes.simple_levels = b in scorer.part.symbols
        if held and self.shapes.most == LARGEST_N:  # a best constant is often a limit in n, and is neared slowly
            self.shapes.farthest = FARTHEST_N
        self._known: list[Params] = []
        self._misses = 0

    def _rank(self, population: Law, params: Params) -> hazard_moves.Rank:
        """For a claim about a quantile alone, a rank that lies there."""
        with suppress(InputError):
            if "n" in params:
                return (model := self.scorer.model(population, params)).n, model.k
        size = round(3 / min(tau := params.get("tau", Fraction(1, 2)), 1 - tau))
        return (size, max(round(size * (1 - tau)), 1)) if "tau" in params else (1, 1)

    def draw(self, turn: int) -> Point:
        """Every other turn takes the next shape of the grid, so its corners are tried whatever the seed."""
        grid, law = self.shapes.grid, self.laws.plain()
        if turn % 4 < 2 and (place := turn // 4 * 2 + turn % 2) < max(len(grid), 8):
            return law, grid[place * _stride(len(grid)) % len(grid)]
        shape = self.shapes.drawn()
        return law if self.rng.random() < 0.15 else None, shape

    def scatter(self, turn: int) -> Iterator[Point]:
        """A law is drawn once the shape is settled, so that its knots lie where they matter."""
        (law, shape), rng = self.draw(turn), self.rng
        plain = law or self.laws.plain()
        first = self.inside(plain, self.dials.drawn(plain, shape | self.held, rng.random()))
        if first and self._kinks and rng.random() < 0.5:
            first = self._snapped(*first) or first
        if first is None and (law or not self.region.is_about_law):
            return
        plain, shape = first or (plain, shape)
        anchored = law is None and bool(self._landmarks) and rng.random() < 0.3
        choose = self.laws.shaped if self.laws.can_shape and rng.random() < 0.75 else self.laws.member
        law = plain if law or anchored else choose(self._rank(plain, shape))
        count = (6 if self.scorer.is_cheap and not anchored else 3) if self.dials.names else 1
        for step in range(count):
            params = self.dials.drawn(law, shape | self.held, (step + rng.random()) / count)
            if point := self.inside(law, params, "n"):
                yield (self._anchored(*point, True) or point[0], point[1]) if anchored else point
                if rng.random() < 1 / count and (moved := self._snapped(*point)):
                    yield moved

    def inside(self, law: Law, params: Params, keep: str = "") -> Point | None:
        """The point itself, or one close to it that is inside the region. After many failures Z3 suggests some."""
        region = self.region
        if (clause := region.failing(law, params)) is None:
            return law, params
        self.scorer.estimated_work += 4
        if is_costly(clause):
            will_move = region.names_in(clause) and not is_about_existence(clause)
            self.scorer.estimated_work += self.scorer.cost_of_shape * (_VALUES_IN_A_MOVE if will_move else 1)
        if region.is_about_law and clause.is_Relational and (not region.names_in(clause) or self.rng.random() < 0.3):
            law = self._fitted(clause, law, params) or law
        if (found := region.entered(law, params, self.rng, keep)) is not None:
            self._known = [*self._known[-30:], found]
            return law, found
        self.scorer.estimated_work += 30
        self._misses += 1
        if self._misses == 8 and not self._known:
            self._known = emptiness.suggestions(region, self.held)
            self.scorer.estimated_work += 10 * self.work * emptiness.is_empty(region, self.held)
        if self._known and not keep:
            return self.inside(law, params | self._known[self.rng.integers(len(self._known))] | self.held, "n")
        return None

    def _fitted(self, clause: sp.Basic, law: Law, params: Params) -> Law | None:
        """The law stretched until a comparison turns, or a little further."""

        def excess(power: float) -> float:
            other = self.laws.stretched(law, math.exp(power))
            value = None if other is None else self.region.value(clause.lhs - clause.rhs, other, params)
            return math.nan if value is None else float(value)

        self.scorer.estimated_work += 20
        if clause.rel_op == "==" and self.rng.random() < 0.3:
            standard = distribution(str(self.rng.choice(_STANDARDISED)))
            return None if unmet_by(standard, self.claim.assumes) else standard
        for reach in (2, -2, 14, -14) if isinstance(law, Sketch) else ():
            if excess(0) * excess(reach) < 0:
                from scipy.optimize import brentq  # slow to load, and seldom needed

                with suppress(ValueError, RuntimeError):
                    beyond = np.sign(reach) * self.rng.exponential(0.3) * (clause.rel_op != "==")
                    return self.laws.stretched(law, hazard_moves.cut(math.exp(brentq(excess, 0, reach) + beyond), 9))
        return None

    def moves(self, population: Law, params: Params) -> Iterator[Point]:
        """One costly move, of the law or the shape, and then cheap ones of the free parameters."""
        rng, law, moved, keep = self.rng, population, params, ""
        kind, before = rng.random(), self.dials.frame(population, params)
        if kind < 0.12 and (snapped := self._snapped(population, params)):
            law, moved = snapped
        elif kind < 0.3 and (anchored := self._anchored(population, params, rng.random() < 0.4)):
            law = anchored
        elif not (self.shapes.sized or self.shapes.levelled) or kind < (0.4 if self.laws.is_plain(population) else 0.7):
            law = self.laws.varied(population, self._rank(population, params)) or population
        else:
            shape, keep = self.shapes.moved(params)
            if isinstance(law, Sketch) and law.places and rng.random() < 0.85:
                shape = (self.inside(law, params | shape, keep) or (law, params))[1]
                law = hazard_moves.carried(law, self._rank(law, params), self._rank(law, shape)) or law
            moved = params | shape
        if kind >= 0.3:
            moved = self.dials.carried(moved, before, self.dials.frame(law, moved))
        if point := self.inside(law, moved, keep):
            yield point
            for _ in range((2 if self.scorer.is_cheap else 1) * bool(self.dials.names)):
                if other := self.inside(point[0], *self.dials.jolted(*point)):
                    if rng.random() < 0.3 and isinstance(other[0], Sketch) and other[0].places:
                        other = self._anchored(*other, False) or other[0], other[1]
                    yield other

    def leaps(self, population: Law, params: Params) -> Iterator[Point]:
        """To other shapes, for a law with no knots that would have to follow."""
        if isinstance(population, Sketch) and population.places:
            return
        before = self.dials.frame(population, params)
        for shape in self.shapes.leaps(params):
            kept = params | shape
            carried = self.dials.carried(kept, before, self.dials.frame(population, kept))
            for moved in [kept] + [carried] * (carried != kept):
                if point := self.inside(population, moved, "n"):
                    yield point

    @cached_property
    def _kinks(self) -> list[sp.Expr]:
        """What is 0 where a `min`, a `max` or an `abs` changes its branch."""
        found = set()
        for node in filter(self.is_known, self._sides.atoms(sp.Min, sp.Max, sp.Abs)):
            branches = (*node.args, 0) if isinstance(node, sp.Abs) else node.args
            found |= set() if draws_in(node) else {a - b for a, b in combinations(branches, 2)}
        return [kink for kink in map(self.region.in_parameters, sp.ordered(found)) if self._can_snap_to(kink)]

    @cached_property
    def _edges(self) -> list[sp.Expr]:
        """The kinks, and less often the boundaries of the region and the poles."""
        part = self.scorer.part
        poles = (each for each in comparisons(part.defined) if isinstance(each, sp.Ne))
        limits = (each.lhs - each.rhs for each in sp.ordered({*comparisons(part.condition), *poles}))
        return 3 * self._kinks + [edge for edge in map(self.region.in_parameters, limits) if self._can_snap_to(edge)]

    def _can_snap_to(self, edge: sp.Expr) -> bool:
        """Not if each step toward it would solve an equation."""
        return bool(self.region.names_in(edge)) and not edge.has(Root)

    def _snapped(self, law: Law, params: Params) -> Point | None:
        """One parameter goes to a kink or a boundary, or next to it."""
        if not self._edges:
            return None
        rng = self.rng
        names = self.region.names_in(edge := self._edges[rng.integers(len(self._edges))])
        name = names[rng.integers(len(names))]
        self.scorer.estimated_work += 3
        if (root := self.region.root(edge, name, law, params)) is None:
            return None
        step = rng.choice([0, 0, 0, 0, -1, -1, 1, -2, 2])
        value = root + int(step) if name in self.region.whole else rounded(root * (1 + Fraction(int(step), 10**6)), 12)
        low, high = self.region.limits(name)
        return self.inside(law, params | {name: value}, name) if low <= value <= high else None

    def _thresholds(self, law: Law, params: Params) -> list[float]:
        """The values of x at which an event begins, or at which the claim looks at the law."""
        found: list[object] = []
        with suppress(InputError, UndefinedTerm, NotShown):
            model = self.scorer.model(law, params).at_b_met(self.scorer.part.symbols)
            for term in self._landmarks:
                if isinstance(term, terms.P):
                    event = model.formula(term.args[0])[1]
                    stretches = (events.bands if event.is_pair else events.intervals)(model.pointwise, event)
                    found += [end for stretch in stretches for end in stretch[:2] if end is not None]
                else:
                    found.append(model.value(term))
        return [place for place in (float(arb(end)) for end in found) if law.ends[0] < place < law.ends[1]]

    @cached_property
    def _landmarks(self) -> list[sp.Expr]:
        sides = self._sides.xreplace({h_q: terms.h(terms.Q)})
        places = {term.args[0] for term in sides.atoms(terms.F, terms.survival, terms.f, terms.h)} | sides.atoms(
            terms.quantile
        )
        landmarks = sides.atoms(terms.P) | {place for place in places if not draws_in(place)}
        return list(filter(self.is_known, sp.ordered(landmarks)))

    def is_known(self, expr: sp.Basic) -> bool:
        """Whether a part of a formula has a value. Inside an equality that was solved, it may hold the unknown."""
        solved = {name for name, formula in self.scorer.part.fixed if formula.has(Root)}
        return solved.isdisjoint(symbol.name for symbol in expr.free_symbols)

    def _anchored(self, law: Law, params: Params, fresh: bool) -> Law | None:
        """A knot goes to a threshold of the claim. That moves the threshold, so the knot follows it."""
        if not (self._landmarks and (places := self._thresholds(law, params))):
            return None
        rng, index = self.rng, int(self.rng.integers(len(places)))
        gap = float(self.scorer.model(law, params).spread) * float(
            rng.choice([1e-4, 1e-4, 1e-2, -1e-4, 0.3 * rng.normal()])
        )
        if fresh or not (isinstance(law, Sketch) and law.places):
            found = self.laws.with_knot(law, places[index] + gap)
        else:
            found = hazard_moves.knot_moved(law, places[index] + gap)
        for _ in range(2):
            self.scorer.estimated_work += self.scorer.cost_of_shape
            if isinstance(found, Sketch) and index < len(places := self._thresholds(found, params)):
                found = hazard_moves.knot_moved(found, places[index] + gap)
        return found

    def plainer(self, population: Law, params: Params) -> Iterator[Point]:
        own = [name for name in self.dials.names if name in own_parameters(self.scorer.part)]
        for law, factor in self.laws.plainer(population):
            units = {name: power for name, power in _UNITS.items() if name in self.dials.names and factor != 1}
            yield law, params | {name: rounded(float(params[name]) * factor**power, 4) for name, power in units.items()}
            for scale in (factor, 1 / factor) if own and factor != 1 else ():  # as a length, or as a rate
                yield law, params | {name: self.dials.tidy(name, float(params[name]) * scale) for name in own}
        before = self.dials.frame(population, params)
        for shape in self.shapes.plainer(params):
            yield population, shape
            if "lambda" in self.dials.names and "n" in shape:
                yield population, shape | {"lambda": rounded(params["lambda"] * shape["n"] / params["n"], 2)}
            if before.scales and shape.get("n", 0) < params.get("n", 0):
                yield population, self.dials.carried(shape, before, self.dials.frame(population, shape))
        yield from super().plainer(population, params)

    def niche(self, population: Law, params: Params) -> tuple[Hashable, ...]:
        n, k = self._rank(population, params)
        kind = 0 if self.laws.is_plain(population) else 1 if isinstance(population, Sketch) else 2
        kinks = (self.region.value(kink, population, params) for kink in self._kinks[:6] if self.region.is_plain(kink))
        on_kink = any(value is not None and abs(arb(value)) < 0.01 for value in kinks)
        return (kind, on_kink), (n > 6) + (n > 500), 0 if n <= 6 else (k * k > n) + ((n - k) ** 2 < n)

    def real(self, population: Law) -> Law:
        return distribution(population.name) if isinstance(population, Sketch) else population


def _stride(count: int) -> int:
    """A step that visits every place of a list, and spreads any first few of them over all of it."""
    return next(step for step in range(int(count * 0.38) + 1, count + 2) if math.gcd(step, count) == 1)
