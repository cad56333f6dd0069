"""The failure modes of a policy, and how to draw every arm's estimate in the phase of a first error of each mode.

A *policy*, such as Q-SAR, should choose the m *good* arms of a bandit, and accepts or rejects one arm in each phase. A
failure mode is a type of error (a good arm is rejected, or a bad arm accepted) with one of the `arrangements`. The arm
that wrongly leaves is *misjudged*. Its *own side* is the good arms if it is good, and otherwise the bad ones. Up to
four arms, that one included, have *roles*: given their scores, the error needs only that every other active arm lie
*inside* an interval. A *score* is an estimate, with its sign set so that the misjudged arm is lowest. Arms with the
same law and on the same side are of one *kind*.

Imagine that every arm is pulled in every phase, active or not. The estimates of one phase are then independent order
statistics with known laws. Given the scores of the roles, which a `proposal` supplies, they are drawn in three steps:

1. `tilted` picks the kind of arm that takes each role, and tilts the odds that each other arm is inside.
2. `counted` draws how many arms of each kind are inside. There must be enough to make up the active arms.
3. `start` draws each arm's order statistic, inside its interval or outside it.

These steps give only what the error needs of its own phase. `runs` then draws the earlier phases, and a run counts only
if its first error is the one drawn, with every role active and the other active arms in place. The steps can draw every
such run, and each gives the log of its exact likelihood ratio, so no choice made here can bias the estimate.

An order statistic x of a law with distribution function F and S = 1 - F is held as y = -log S(x), as z = log(F/S), or
as its *normal score*: an increasing function of z that is nearly standard normal (see `OrderStatistics`). Steps 1 and 2
treat it as exactly normal, and the weight of step 3 corrects for that.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np
from scipy import special

from bounds.bandit.environment import Environment
from bounds.laws.arrays import Floats
from bounds.laws.law import Law
from bounds.order.floats.density import log_odds
from bounds.order.floats.log_space import log_sum
from bounds.order.floats.many_ranks import OrderStatistics
from bounds.runtime.threads import exclusive
from simulations.engine.layout import Plan
from simulations.rare.arrangements import ALONE, NOT_ALONE, NOT_ALONE_INTERPOLATED, Arrangement
from simulations.rare.tilting import log_tilt_factors, rough_tilt, tilt_for_count
from simulations.rare.truncated_normal import draw_inside_or_outside, log_inside_and_outside


class TiltedDraws(NamedTuple):
    """Draws after step 1. Every field has a row for each draw."""

    phases: np.ndarray
    """The phase of the error, counted from 0."""
    log_mass: Floats
    """The log of the roles' joint density, times Chernoff's bound on enough other arms being inside. It is divided by
    the probability of the random choices made so far, so it is the draw's weight at this stage."""
    tilt: Floats
    """What has been added to the log odds of being inside."""
    roles: np.ndarray
    """By role: the kind of the arm that has it."""
    pins: Floats
    """By role: z of that arm's order statistic."""
    free: np.ndarray
    """By kind: how many arms have no role."""
    low: Floats
    """By kind: the normal score at the bottom of its interval."""
    high: Floats
    """By kind: the normal score at the top of its interval."""
    odds: Floats
    """By kind: the tilted log odds that an arm is inside."""

    def rows(self, chosen: np.ndarray) -> "TiltedDraws":
        """The draws at these indices."""
        return TiltedDraws(*(field[chosen] for field in self))


class ErrorPhase(NamedTuple):
    """Every arm's order statistic in the phase of the error. Every field has a row for each run."""

    phases: np.ndarray
    """The phase of the error, counted from 0."""
    ranks: np.ndarray
    """By arm: the rank of the order statistic, from the bottom."""
    pins: Floats
    """By arm: its value, as y. The arm's earlier phases are conditioned on this."""
    roles: np.ndarray
    """By role: the arm that has it."""
    inside: np.ndarray
    """By arm: whether it has a role or is inside its interval."""
    log_weights: Floats
    """The log likelihood ratio of step 3."""

    def rows(self, chosen: slice) -> "ErrorPhase":
        """The runs in this range."""
        return ErrorPhase(*(field[chosen] for field in self))


@dataclass(frozen=True)
class FailureMode:
    """One of the disjoint events into which a first error is split, in one environment."""

    rejects: bool
    """Whether the error is that a good arm is rejected. Otherwise a bad arm is accepted."""
    form: Arrangement
    """How the scores are arranged."""
    direction: int
    """Scores are rewards times this, which is 1 or -1."""
    phases: range
    """The phases in which this error can come."""
    laws: tuple[Law, ...]
    """By kind: the law."""
    copies: np.ndarray
    """By kind: the number of arms."""
    fellows: np.ndarray
    """By kind: whether it is on the misjudged arm's own side."""
    kinds: np.ndarray
    """By arm: the kind."""
    m: int
    """How many arms are good."""

    @property
    def role_count(self) -> int:
        return len(self.form.sides)

    @property
    def is_alone(self) -> bool:
        """Whether the misjudged arm is the only active arm of its side. It then has the only role."""
        return self.form.middle is None

    @property
    def lacks_company(self) -> bool:
        """Whether the misjudged arm's own side must have a second active arm, though no role provides one."""
        # `form.sides` is true for each role on the own side, so a sum of 1 is the misjudged arm's role alone.
        return not self.is_alone and sum(self.form.sides) == 1

    def needed(self, plan: Plan, phases: np.ndarray) -> np.ndarray:
        """How many arms must be inside in each of these phases.

        They are the active arms that have no role. For a policy that never accepts, they are the active bad arms.
        """
        active = len(self.kinds) - phases
        return active - (self.role_count if plan.accepts else self.m)

    def drawn_ranks(self, plan: Plan, phases: np.ndarray, is_own_side: np.ndarray) -> np.ndarray:
        """The rank, from the bottom, of the order statistic that is drawn for an arm on either side.

        Where an estimate lies between two order statistics, it is the one that makes an error more likely: the lower
        score on the own side, and the higher on the other. So every error is still covered.
        """
        # A phase's estimate is the order statistic at `plan.ranks`, with `plan.weights` on the next rank up.
        is_interpolated = plan.weights[phases, None] > 0
        takes_higher_reward = is_own_side != (self.direction > 0)
        return plan.ranks[phases, None] + np.where(is_interpolated & takes_higher_reward, 1, 0)

    def tilted(self, plan: Plan, phases: np.ndarray, scores: Floats, rng: np.random.Generator) -> TiltedDraws:
        """Step 1: pick a kind for each role, and tilt the odds of the other arms. `scores[role, draw]` is given."""
        at_roles = _LawsAtRoles(self, plan, phases, scores)
        low, high = at_roles.intervals()
        log_inside, log_outside = log_inside_and_outside(low, high)
        untilted_odds = log_inside - log_outside
        needed = self.needed(plan, phases)
        free = np.tile(self.copies[:, None], len(phases)).T

        # The tilt depends on who has the roles, and the best choice of them on the tilt. So a rough one comes first.
        first_tilt = rough_tilt(untilted_odds, free, needed + self.role_count)
        log_factors = log_tilt_factors(log_inside, log_outside, first_tilt)

        rows = np.arange(len(phases))
        log_mass = np.zeros(len(phases))
        role_kinds, role_log_odds = [], []
        for role, is_own_side in enumerate(self.form.sides):
            is_eligible = self.fellows == is_own_side
            log_densities = at_roles.log_densities(role) + np.log(free[:, is_eligible])
            column, log_weight = _pick_kind(log_densities, log_factors[:, is_eligible], rng)
            kind = np.flatnonzero(is_eligible)[column]
            log_mass += log_weight
            free[rows, kind] = np.maximum(free[rows, kind] - 1, 0)
            role_kinds.append(kind)
            role_log_odds.append(log_odds(at_roles.cumulative_hazards(is_own_side, role)[rows, column]))

        # For an arm that is inside with probability p, the factor is 1 - p + p·exp(tilt). If c arms are then inside,
        # the likelihood ratio is the product of the factors times exp(-tilt·c). At c = needed that is Chernoff's bound.
        tilt = tilt_for_count(untilted_odds, free, needed)
        log_chernoff_bound = np.sum(free * log_tilt_factors(log_inside, log_outside, tilt), axis=1) - tilt * needed
        log_mass += log_chernoff_bound
        return TiltedDraws(
            phases=phases,
            log_mass=np.where(np.isnan(log_mass), -np.inf, log_mass),  # NaN comes of scores that no arm can have
            tilt=tilt,
            roles=np.column_stack(role_kinds),
            pins=np.column_stack(role_log_odds),
            free=free,
            low=low,
            high=high,
            odds=untilted_odds + tilt[:, None],
        )

    def counted(self, plan: Plan, draws: TiltedDraws, rng: np.random.Generator) -> tuple[np.ndarray, Floats]:
        """Step 2: draw how many arms of each kind are inside. Return those counts, and each draw's new log weight."""
        counts = rng.binomial(draws.free, np.nan_to_num(special.expit(draws.odds)))
        surplus = counts.sum(axis=1) - self.needed(plan, draws.phases)
        is_possible = surplus >= 0
        if self.lacks_company:
            is_possible &= counts[:, self.fellows].any(axis=1)
        # `log_mass` has the tilt's likelihood ratio for exactly the number needed. Each arm more costs exp(-tilt).
        return counts, np.where(is_possible, draws.log_mass - draws.tilt * surplus, -np.inf)

    def start(self, plan: Plan, draws: TiltedDraws, counts: np.ndarray, rng: np.random.Generator) -> ErrorPhase:
        """Step 3: draw every arm's order statistic, given the `counts` of step 2. A whole run is built from these.

        Arms of one kind are exchangeable. So the first of a kind take its roles, and the next are those inside.
        """
        kinds = self.kinds
        arms_by_kind = np.argsort(kinds, kind="stable")
        first_of_kind = np.cumsum(self.copies) - self.copies  # as positions in `arms_by_kind`
        number_in_kind = np.empty_like(kinds)
        number_in_kind[arms_by_kind] = np.arange(len(kinds)) - first_of_kind[kinds[arms_by_kind]]

        roles_of_kind = (self.copies - draws.free)[:, kinds]
        has_role = number_in_kind < roles_of_kind
        inside = number_in_kind < roles_of_kind + counts[:, kinds]
        # An arm with a role gets a placeholder here, and its given value at the end.
        drawn_scores = draw_inside_or_outside(draws.low[:, kinds], draws.high[:, kinds], inside, rng)
        normal_scores = np.where(has_role, 0, drawn_scores)

        sizes = plan.sizes[draws.phases, None]
        ranks = self.drawn_ranks(plan, draws.phases, self.fellows[kinds])
        # `ranks` count from 0 at the bottom, and `OrderStatistics` counts from 1 at the top. The normal scores were
        # drawn as exactly normal, so each arm without a role is weighted by their true density over the normal one.
        statistics = OrderStatistics(sizes, sizes - ranks)
        z = statistics.at_score(self.direction * normal_scores)
        log_weights = np.sum(np.where(has_role, 0, statistics.log_over_normal(z)), axis=1)

        # A role goes to the first arm of its kind that no earlier role has taken.
        is_same_kind = draws.roles[:, :, None] == draws.roles[:, None]
        earlier_roles_of_kind = np.tril(is_same_kind, -1).sum(axis=2)
        role_arms = arms_by_kind[first_of_kind[draws.roles] + earlier_roles_of_kind]
        z[np.arange(len(counts))[:, None], role_arms] = draws.pins
        # 1/S = 1 + F/S, so y = log(1 + exp(z)).
        y = np.logaddexp(0, z)
        return ErrorPhase(draws.phases, ranks, y, role_arms, inside, log_weights)


class _LawsAtRoles:
    """The laws of the arms' order statistics, evaluated at the roles' scores.

    Results have a row for each draw and a column for each kind on one side. Each column is contiguous in memory, which
    makes sums along the short rows fast.
    """

    def __init__(self, mode: FailureMode, plan: Plan, phases: np.ndarray, scores: Floats) -> None:
        self._mode = mode
        self._scores = scores
        sizes = plan.sizes[phases, None]
        self._statistic_of_side = {
            is_own_side: OrderStatistics(sizes, sizes - mode.drawn_ranks(plan, phases, np.array(is_own_side)))
            for is_own_side in (True, False)
        }
        self._known_cumulative_hazards: dict[tuple[bool, int], Floats] = {}

    def intervals(self) -> tuple[Floats, Floats]:
        """The normal scores at the bottom and the top of each kind's interval, with columns for both sides.

        Roles are numbered by rising score, so role 0 is the misjudged arm, with the score x. The other side's interval
        runs from x to the role `form.second`, its second highest active score. The own side's runs from the role
        `form.floor` to a + b - x, where a and b are the scores of the two roles `form.middle`. That top comes from
        Q-SAR's rule: the lowest arm leaves only if x plus the highest score is at most the sum of the two scores on
        either side of the cut between the wanted arms and the rest. `arrangements` finds those two in each case.

        If `second` or `floor` is None, that end is infinite. If `middle` is None, the own side's interval stays empty.
        """
        form, own_side = self._mode.form, self._mode.fellows
        draw_count = self._scores.shape[1]
        low, high = np.full((2, len(own_side), draw_count), -np.inf).transpose(0, 2, 1)  # every interval starts empty

        low[:, ~own_side] = self._normal_scores_at_role(False, 0)
        high[:, ~own_side] = np.inf if form.second is None else self._normal_scores_at_role(False, form.second)
        if form.floor is not None:
            low[:, own_side] = self._normal_scores_at_role(True, form.floor)
        if form.middle is not None:
            top = self._scores[list(form.middle)].sum(axis=0) - self._scores[0]
            y_at_top = self._evaluate(True, lambda law, x: law.cumulative_hazard(x), top)
            high[:, own_side] = self._normal_scores(True, y_at_top)
        return low, high

    def log_densities(self, role: int) -> Floats:
        """The log density of each kind's order statistic at the role's score, for the kinds on the role's side."""
        is_own_side = self._mode.form.sides[role]
        y = self.cumulative_hazards(is_own_side, role)
        hazards = self._evaluate(is_own_side, lambda law, x: law.hazard(x), self._scores[role])
        # The density of z, times dz/dx = hazard/F.
        log_density_of_z = self._statistic_of_side[is_own_side].log_density(log_odds(y))
        log_densities = log_density_of_z + np.log(hazards) - np.log(-np.expm1(-y))
        is_in_support = (y > 0) & (y < np.inf)
        return np.where(is_in_support & (log_densities < np.inf), log_densities, -np.inf)

    def cumulative_hazards(self, is_own_side: bool, role: int) -> Floats:
        """y at the role's score, for the kinds on one side."""
        known = self._known_cumulative_hazards
        if (is_own_side, role) not in known:
            scores = self._scores[role]
            known[is_own_side, role] = self._evaluate(is_own_side, lambda law, x: law.cumulative_hazard(x), scores)
        return known[is_own_side, role]

    def _normal_scores_at_role(self, is_own_side: bool, role: int) -> Floats:
        return self._normal_scores(is_own_side, self.cumulative_hazards(is_own_side, role))

    def _normal_scores(self, is_own_side: bool, y: Floats) -> Floats:
        """The normal scores of y, with the sign that makes them rise with the mode's scores."""
        return self._mode.direction * self._statistic_of_side[is_own_side].score(log_odds(y))

    def _evaluate(self, is_own_side: bool, function: Callable[[Law, Floats], Floats], scores: Floats) -> Floats:
        """`function` of each law on one side, at the rewards that have these scores."""
        mode = self._mode
        laws = [law for law, side in zip(mode.laws, mode.fellows, strict=True) if side == is_own_side]
        with exclusive:  # batches run in threads, and some laws compute with Arb, whose precision is shared
            return np.array([function(law, mode.direction * scores) for law in laws]).T


def _pick_kind(log_densities: Floats, log_factors: Floats, rng: np.random.Generator) -> tuple[np.ndarray, Floats]:
    """Draw the column that takes a role, in each row. Return it, and the log of its density over its probability.

    An arm that takes a role drops out of Chernoff's bound, so the best choice goes by density over the arm's factor in
    that bound. The factors are only rough, so half of the probability goes by density alone.
    """
    by_density = _log_normalised(log_densities)
    by_density_over_factor = _log_normalised(log_densities - log_factors)
    log_probabilities = np.logaddexp(by_density, by_density_over_factor) - np.log(2)
    gumbel_noise = rng.gumbel(size=log_probabilities.T.shape).T
    column = np.argmax(log_probabilities + gumbel_noise, axis=1)  # the Gumbel-max trick
    rows = np.arange(len(column))
    return column, log_densities[rows, column] - log_probabilities[rows, column]


def _log_normalised(log_values: Floats) -> Floats:
    return log_values - log_sum(log_values, axis=1)[:, None]


def failure_modes_of(environment: Environment, accepts: bool, mixes: bool) -> list[FailureMode]:
    """The failure modes of a policy, of which every first error has exactly one.

    `accepts` says whether the policy may accept arms, and `mixes` whether its estimator interpolates between two ranks.
    """
    K, m = environment.K, environment.m
    arms = [(arm, index in environment.best) for index, arm in enumerate(environment.arms)]
    copies_of_kind = Counter(arms)
    number_of_kind = {kind: number for number, kind in enumerate(copies_of_kind)}
    laws = tuple(cast(Law, arm) for arm, _ in copies_of_kind)  # `check_rare` refuses recorded rewards
    is_good = [good for _, good in copies_of_kind]
    copies = np.array(list(copies_of_kind.values()))
    kinds = np.array([number_of_kind[arm] for arm in arms])
    sign = -1 if environment.minimize else 1

    def mode(form: Arrangement, phases: range, *, rejects: bool) -> FailureMode:
        direction = sign if rejects else -sign
        return FailureMode(rejects, form, direction, phases, laws, copies, np.equal(is_good, rejects), kinds, m)

    if not accepts:
        return [mode(ALONE, range(K - m), rejects=True)]

    # An arm is alone once the rest of its side has left, at one arm a phase. The last phase never accepts.
    modes = [mode(ALONE, range(m - 1, K - 1), rejects=True), mode(ALONE, range(K - m - 1, K - 2), rejects=False)]
    # Any other error takes two active arms on each side, and so four in all.
    if 1 < m < K - 1:
        forms = NOT_ALONE_INTERPOLATED if mixes else NOT_ALONE
        modes += [mode(form, range(K - 3), rejects=rejects) for rejects in (True, False) for form in forms]
    return [candidate for candidate in modes if candidate.phases]


def overlap_of_supports(environment: Environment) -> tuple[float, float] | None:
    """The interval of rewards in which a good arm and a bad arm can change places.

    It runs from the lowest reward of the arms that should rank higher to the highest of those that should rank lower.
    None means that it is empty, so that no error is possible.
    """
    bottoms_of_higher, tops_of_lower = [], []
    for index, arm in enumerate(environment.arms):
        if not isinstance(arm, Law):
            continue
        bottom, top = arm.ends
        has_higher_quantile = (index in environment.best) != environment.minimize
        if has_higher_quantile:
            bottoms_of_higher.append(bottom)
        else:
            tops_of_lower.append(top)
    low, high = min(bottoms_of_higher), max(tops_of_lower)
    return (low, high) if low < high else None
