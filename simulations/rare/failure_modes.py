"""The ways in which a first error can come, and each one's chance given the levels at which it comes.

A way is written for a *culprit* that sinks to the score x. Its *fellows* are the arms on its own side of the boundary,
and its *rivals* those on the other. For a bad arm that is accepted, scores are mirrored. A few arms have *roles*, at
known scores, and every other active arm is *inside* an interval that those scores fix. docs/rare-errors.md shows that
each first error has exactly one way. All this is about one phase, whose estimates are independent order statistics.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from bounds.bandit.environment import Environment
from bounds.laws.law import Floats, Law
from bounds.order.floats.many_ranks import Ranked
from bounds.order.floats.statistic import log_odds, log_sum
from bounds.runtime.threads import exclusive
from simulations.engine.layout import Plan

LAWS = exclusive
"""Batches run in threads, and some laws get their floats from Arb, whose precision is shared."""

_HALVINGS = 5


class Form(NamedTuple):
    """`sides` says which roles are fellows, by rising score from the culprit. The other fields are places in it.

    Other rivals lie between x and the `second`. Other fellows lie above the `floor`, and below the `middle` two less x.
    """

    sides: tuple[bool, ...]
    second: int | None = None
    floor: int | None = None
    middle: tuple[int, int] | None = None


_ALONE = Form((True,))
_IN_COMPANY = (
    Form((True, False, False), 1, 2, (1, 2)),
    Form((True, False, True, False), 1, 2, (1, 2)),
    Form((True, True, False, False), 2, 1, (2, 2)),
)
"""The lowest fellow lies above the top two rivals, between them, or below them."""

_IN_ANY_COMPANY = (Form((True, False, False), 1, None, (1, 2)),)
"""An estimate that mixes two ranks is known from one side only, so its fellows cannot be put in order."""


class Tilted(NamedTuple):
    """One row for each draw of levels, and where there are columns, one for each kind of arm.

    `log_mass` is Chernoff's bound, at the `tilt`, on the way's density there. `roles` are the kinds that have them,
    with z at `pins`. The `free` others are inside if their normal score is between `low` and `high`.
    """

    phases: np.ndarray
    log_mass: Floats
    tilt: Floats
    roles: np.ndarray
    pins: Floats
    free: np.ndarray
    low: Floats
    high: Floats
    odds: Floats

    def rows(self, chosen: np.ndarray) -> "Tilted":
        return Tilted(*(field[chosen] for field in self))


class Start(NamedTuple):
    """Each arm's order statistic in the phase of the error: its rank from the bottom, and -log S there."""

    phases: np.ndarray
    ranks: np.ndarray
    pins: Floats
    roles: np.ndarray
    inside: np.ndarray
    log_weights: Floats


@dataclass(frozen=True)
class Way:
    """`rejects` says whether the culprit is a good arm. Scores are rewards times `direction`."""

    rejects: bool
    form: Form
    direction: int
    phases: range
    laws: tuple[Law, ...]
    copies: np.ndarray
    fellows: np.ndarray
    kinds: np.ndarray
    m: int

    @property
    def lacks_company(self) -> bool:
        """Whether the form needs an active fellow, and has no role for one."""
        return self.form.middle is not None and sum(self.form.sides) == 1

    def needed(self, plan: Plan, phases: np.ndarray) -> np.ndarray:
        """How many arms must be inside."""
        return len(self.kinds) - phases - (len(self.form.sides) if plan.accepts else self.m)

    def _ranks(self, plan: Plan, phases: np.ndarray, fellows: np.ndarray) -> np.ndarray:
        """An estimate that mixes two ranks is bounded by the one that makes an error more likely."""
        return plan.ranks[phases, None] + ((plan.weights[phases, None] > 0) & (fellows != (self.direction > 0)))

    def _ranked(self, plan: Plan, phases: np.ndarray, fellows: bool) -> Ranked:
        sizes = plan.sizes[phases, None]
        return Ranked(sizes, sizes - self._ranks(plan, phases, np.array(fellows)))

    def _each(self, fellows: bool, method: Callable[[Law, Floats], Floats], scores: Floats) -> Floats:
        """A column for each kind on one side. Columns are whole in memory, which makes sums along rows quick."""
        laws = (law for law, fellow in zip(self.laws, self.fellows, strict=True) if fellow == fellows)
        with LAWS:
            return np.array([method(law, self.direction * scores) for law in laws]).T

    def _log_densities(self, fellows: bool, ranked: Ranked, scores: Floats, y: Floats) -> Floats:
        hazards = self._each(fellows, lambda law, x: law.hazard(x), scores)
        found = ranked.log_density(log_odds(y)) + np.log(hazards) - np.log(-np.expm1(-y))
        return np.where((y > 0) & (y < np.inf) & (found < np.inf), found, -np.inf)

    def tilted(self, plan: Plan, phases: np.ndarray, scores: Floats, rng: np.random.Generator) -> Tilted:
        """Give out the roles at these scores, which have a row for each."""
        form, fellows, needed, rows = self.form, self.fellows, self.needed(plan, phases), np.arange(len(phases))
        ranked = {side: self._ranked(plan, phases, side) for side in (True, False)}

        @cache
        def y_at(side: bool, role: int | None) -> Floats:
            """With no role, at the top of the fellows' interval."""
            score = scores[role] if role is not None else scores[list(form.middle or ())].sum(axis=0) - scores[0]
            return self._each(side, lambda law, x: law.cumulative_hazard(x), score)

        def normal(side: bool, role: int | None) -> Floats:
            return self.direction * ranked[side].score(log_odds(y_at(side, role)))

        low, high = np.full((2, len(fellows), len(rows)), -np.inf).transpose(0, 2, 1)
        low[:, ~fellows], high[:, ~fellows] = normal(False, 0), normal(False, form.second) if form.second else np.inf
        if form.middle:
            low[:, fellows], high[:, fellows] = normal(True, form.floor) if form.floor else -np.inf, normal(True, None)
        places = [
            (fellows == side, y_at(side, role), self._log_densities(side, ranked[side], scores[role], y_at(side, role)))
            for role, side in enumerate(form.sides)
        ]
        inside, outside = _log_inside_and_outside(low, high)
        free = np.tile(self.copies[:, None], len(rows)).T
        # An arm with a role is not counted as inside, which matters as much as the tilt will be.
        price = np.clip(-_ranked_odds(inside - outside, free, needed + len(places)), 0, 1e290)
        worth, log_mass, roles, pins = np.logaddexp(outside, inside + price[:, None]), np.zeros(len(rows)), [], []
        for side, y, density in places:
            density = density + np.log(free[:, side])
            shares = np.logaddexp(_normalised(density), _normalised(density - worth[:, side])) - np.log(2)
            pick = np.argmax(shares + rng.gumbel(size=shares.T.shape).T, axis=1)
            log_mass += density[rows, pick] - shares[rows, pick]
            roles.append(np.flatnonzero(side)[pick])
            pins.append(log_odds(y[rows, pick]))
            free[rows, roles[-1]] = np.maximum(free[rows, roles[-1]] - 1, 0)
        tilt = _tilt(inside - outside, free, needed)
        log_mass += np.sum(free * np.logaddexp(outside, inside + tilt[:, None]), axis=1) - tilt * needed
        log_mass = np.where(np.isnan(log_mass), -np.inf, log_mass)
        odds = inside - outside + tilt[:, None]
        return Tilted(phases, log_mass, tilt, np.column_stack(roles), np.column_stack(pins), free, low, high, odds)

    def counted(self, plan: Plan, draws: Tilted, rng: np.random.Generator) -> tuple[np.ndarray, Floats]:
        """Draw how many of each kind are inside. The log of the exact weight goes with it."""
        counts = rng.binomial(draws.free, np.nan_to_num(special.expit(draws.odds)))
        spare = counts.sum(axis=1) - self.needed(plan, draws.phases)
        possible = (spare >= 0) & (counts[:, self.fellows].any(axis=1) | (not self.lacks_company))
        return counts, np.where(possible, draws.log_mass - draws.tilt * spare, -np.inf)

    def start(self, plan: Plan, draws: Tilted, counts: np.ndarray, rng: np.random.Generator) -> Start:
        """Place every arm. Copies are alike, so the first of a kind take the roles, and the next are inside."""
        kinds, rows = self.kinds, np.arange(len(counts))
        order = np.argsort(kinds, kind="stable")
        first, place = np.cumsum(self.copies) - self.copies, np.empty_like(kinds)
        place[order] = np.arange(len(kinds)) - first[kinds[order]]
        taken = (self.copies - draws.free)[:, kinds]
        inside, low, high = place < taken + counts[:, kinds], draws.low[:, kinds], draws.high[:, kinds]
        under = rng.random(low.shape) < special.expit(special.log_ndtr(low) - special.log_ndtr(-high))
        ends = (
            np.where(inside, low, np.where(under, -np.inf, high)),
            np.where(inside, high, np.where(under, low, np.inf)),
        )
        scores = np.where(place < taken, 0, _normal_between(*ends, rng))
        sizes, ranks = plan.sizes[draws.phases, None], self._ranks(plan, draws.phases, self.fellows[kinds])
        ranked = Ranked(sizes, sizes - ranks)
        z = ranked.at_score(self.direction * scores)
        log_weights = np.sum(np.where(place < taken, 0, ranked.log_over_normal(z)), axis=1)
        places = first[draws.roles] + np.tril(draws.roles[:, :, None] == draws.roles[:, None], -1).sum(axis=2)
        z[rows[:, None], order[places]] = draws.pins
        return Start(draws.phases, ranks, np.logaddexp(0, z), order[places], inside, log_weights)


def ways_of(environment: Environment, accepts: bool, mixes: bool) -> list[Way]:
    """Every first error comes in exactly one of these."""
    K, m, sign = environment.K, environment.m, -1 if environment.minimize else 1
    arms = [(arm, index in environment.best) for index, arm in enumerate(environment.arms)]
    copies = Counter(arms)
    numbers = {kind: number for number, kind in enumerate(copies)}
    laws, good = zip(*copies, strict=True)
    shared = np.array(list(copies.values())), np.array([numbers[arm] for arm in arms])
    spans = {(True, _ALONE): range(m - 1, K - 1) if accepts else range(K - m)}
    if accepts:
        spans[False, _ALONE] = range(K - m - 1, K - 2)
        forms = () if m in (1, K - 1) else _IN_ANY_COMPANY if mixes else _IN_COMPANY
        spans |= {(rejects, form): range(K - 3) for rejects in (True, False) for form in forms}
    return [
        Way(rejects, form, sign if rejects else -sign, phases, laws, shared[0], np.equal(good, rejects), shared[1], m)
        for (rejects, form), phases in spans.items()
        if phases
    ]


def _log_inside_and_outside(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The logs of the chances that a standard normal lies between them, and that it does not."""
    near, far = np.minimum(high, -low), special.log_ndtr(np.minimum(low, -high))
    inside = special.log_ndtr(near)
    inside = np.where(inside > far, inside + np.log(-np.expm1(far - inside)), -np.inf)
    return inside, np.logaddexp(far, special.log_ndtr(-near))


def _normal_between(low: Floats, high: Floats, rng: np.random.Generator) -> Floats:
    upper, share = low > -high, rng.random(low.shape)
    near, far = special.log_ndtr(np.where(upper, -low, high)), special.log_ndtr(np.where(upper, -high, low))
    return np.where(upper, -1, 1) * special.ndtri_exp(np.logaddexp(near + np.log1p(-share), far + np.log(share)))


def _normalised(logs: Floats) -> Floats:
    return logs - log_sum(logs, axis=1)[:, None]


def _ranked_odds(odds: Floats, copies: np.ndarray, rank: np.ndarray) -> Floats:
    """The log odds of the arm that is the rank-th most likely to be inside."""
    order = np.argsort(-odds, axis=1)
    reached = np.cumsum(np.take_along_axis(copies, order, axis=1), axis=1)
    rows, place = np.arange(len(odds)), np.sum(reached < np.minimum(rank[:, None], reached[:, -1:]), axis=1)
    return odds[rows, order[rows, place]]


def _tilt(odds: Floats, copies: np.ndarray, needed: np.ndarray) -> Floats:
    """What to add to the log odds for about so many arms to be inside. Any value is valid."""
    reach = np.log(copies.sum(axis=1) + 1) + 1.5
    tilt = np.clip(-_ranked_odds(odds, copies, needed), -1e13, 1e13)
    for _ in range(_HALVINGS):
        reach /= 2
        tilt += np.where(np.sum(copies * special.expit(odds + tilt[:, None]), axis=1) < needed - 0.1, reach, -reach)
    return np.maximum(tilt, 0)
