"""Adaptive importance sampling: fitting a proposal for every failure mode of a policy at one budget.

A bandit *policy* spends a *budget* of draws in phases. A *failure mode* is one way in which its first error can come,
and its *roles* are the one, three or four arms whose scores (estimates) decide that error. A *proposal* is the law from
which those scores are drawn.

`Proposal.fitted` does one round of fitting for some *blocks* of phases, and estimates the *mass* of each: roughly, the
probability of that failure mode in those phases. This module decides where to start from, and which blocks get rounds.

**Where to start.** At a large budget an error needs scores in a tiny region, which a wide proposal would never hit. So
the fit is found by continuation in the budget. It begins at the *base budget*, where errors start to be rare, and goes
up by factors of 4, each fit starting from the last. These budgets are fixed and their fits cached, so they are shared.

**Which blocks.** Log masses are negative and about proportional to the budget, so the largest mass soon dominates.
Rounds go to the blocks whose log mass is near the *best* one, or is rising fast enough to get there.

All of this is heuristic, and no decision or constant here can bias the estimate. That is made by `batch`, from fresh
draws of which every block gets some share. Each proposal is a Student's t, which is positive everywhere, and each
weight divides by the density that was used. But if the likeliest failure is missed, the estimate is nearly always too
low.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import MAX_BUDGET, Policy
from bounds.laws.arrays import Floats
from simulations.engine.batch import plan_for
from simulations.engine.layout import Plan
from simulations.rare.failure_modes import failure_modes_of, overlap_of_supports
from simulations.rare.proposal import Proposal
from simulations.streams import stream

_BUDGET_RATIO = 4
"""Each budget of the continuation is this many times the last."""

_RARE_LOG_MASS = -6
"""The base budget is the first doubling of the least budget at which the best one-role log mass is below this."""

_REUSABLE_LOG_MASS = -2
"""A fit serves for a budget r times as large if its best log mass is below r² times this."""

_MOST_ROUNDS = 25
"""The limit on the rounds of one fit. More would cost time, and could lower the variance."""

_PATIENCE_FROM_SCRATCH, _PATIENCE_FROM_PARENT, _PATIENCE_FROM_SMALLER_BUDGET = 10, 4, 3
"""For how many rounds a block that is near the best goes on without gaining, by what its fit started from."""

_NEAR_BEST = 5
"""A block is near the best if its log mass, or a neighbour's, is within this of the best."""

_BASE_MARGIN, _ARMS_PER_UNIT_OF_MARGIN, _MOST_ARMS_IN_MARGIN = 12, 3, 50
"""A block is given up once its log mass is behind the best by 12 + min(K, 50)/3, where there are K arms."""

_RATE_RATIO = 1.3
"""A mode's own best block is kept while its log mass is no worse than this multiple of the best, less the margin: it
may yet prove to fall more slowly with the budget."""

_SETTLED_LOG_MASS = -1000
"""Once the best log mass is below this, the order of the modes is taken as settled, and that exception ends."""

_SIGNIFICANT_GAIN, _GAINS_AHEAD = 1, 3
"""A log mass is rising if it gained more than 1 in two rounds. It is then credited with three more such gains."""

_ROUNDS_TO_FIND_WEIGHT = 2
"""A block whose draws all had weight 0 gets this many more rounds, unless no block at all has had any weight."""

_BLOCK_STRIDE = 3
"""A mode with several roles is costly, so it starts with only every third block."""

_FOUR_ROLES = 4

_PARENT_WIDENING, _LAST_GAP_BELOW_DISTANCE, _LAST_GAP_SCALE = 1.5, 2, 1.5
"""A four-role fit starts 1.5 times as wide as that of its parent, the three-role mode. Its coordinate 3 (a log gap, see
`proposal`) starts 2 below the parent's coordinate 1 (a log distance), with a scale of 1.5."""


@lru_cache(maxsize=64)
@np.errstate(all="ignore")
def fitted_proposals(environment: Environment, policy: Policy, estimator: str, budget: int) -> list[Proposal]:
    """A proposal for each failure mode, fitted at this budget. They do not depend on the user's seed."""
    base = _find_base(environment, policy, estimator)
    plan = plan_for(environment, policy, budget, estimator)
    rng = stream(0, "proposal", budget)
    if budget <= base.budget:
        return _fit_from_scratch(base.proposals, plan, rng)
    earlier = fitted_proposals(environment, policy, estimator, _previous_budget(base.budget, budget))
    best = _best_log_mass(earlier)
    fits = [_start_from_smaller_budget(proposal, best) for proposal in earlier]
    return _adapt(fits, plan, rng, _PATIENCE_FROM_SMALLER_BUDGET)


@np.errstate(all="ignore")
def fitted_or_reused_proposals(environment: Environment, policy: Policy, estimator: str, budget: int) -> list[Proposal]:
    """The proposals of the continuation's previous budget, if errors were rare enough there, or else a new fit.

    Scales shrink about as 1/√budget, so reused proposals are at most about twice too wide.
    """
    base = _find_base(environment, policy, estimator)
    if budget > base.budget:
        previous_budget = _previous_budget(base.budget, budget)
        earlier = fitted_proposals(environment, policy, estimator, previous_budget)
        if _best_log_mass(earlier) < _REUSABLE_LOG_MASS * (budget / previous_budget) ** 2:
            return earlier
    return fitted_proposals(environment, policy, estimator, budget)


def _previous_budget(base_budget: int, budget: int) -> int:
    """The largest budget of the continuation that is below `budget`, which must exceed the base."""
    previous = base_budget
    while previous * _BUDGET_RATIO < budget:
        previous *= _BUDGET_RATIO
    return previous


class _Base(NamedTuple):
    """The budget at which the continuation begins, and the proposals that a fit there starts from."""

    budget: int
    proposals: list[Proposal]


@lru_cache(maxsize=64)
def _find_base(environment: Environment, policy: Policy, estimator: str) -> _Base:
    """Double the budget from the least possible until the one-role modes are rare. Only those cheap modes are fitted.

    At the least budget errors are common, so a wide proposal finds them all, and the fit follows them from there.
    """
    ends = overlap_of_supports(environment) or (0, 0)  # `rare_error` does not get here if it is None
    modes = failure_modes_of(environment, policy.accepts, mixes=estimator == "linear")
    one_role = [Proposal.first(mode, ends) for mode in modes if mode.is_alone]
    unfitted = [Proposal.first(mode, ends) for mode in modes if not mode.is_alone]
    budget = policy.least_budget(environment.K, environment.m, environment.tau, estimator)
    while True:
        plan = plan_for(environment, policy, budget, estimator)
        rng = stream(0, "rung", budget)  # the key only names the stream, and another would give other draws
        one_role = _adapt([_start_afresh(proposal) for proposal in one_role], plan, rng, _PATIENCE_FROM_SCRATCH)
        if _best_log_mass(one_role) < _RARE_LOG_MASS or budget > MAX_BUDGET:
            return _Base(budget, one_role + unfitted)
        budget *= 2


def _fit_from_scratch(proposals: list[Proposal], plan: Plan, rng: np.random.Generator) -> list[Proposal]:
    """Fit the modes with up to three roles, and then use their fits to start those with four."""
    simpler = [proposal for proposal in proposals if proposal.mode.role_count < _FOUR_ROLES]
    four_role = [proposal for proposal in proposals if proposal.mode.role_count == _FOUR_ROLES]
    simpler = _adapt([_start_afresh(proposal) for proposal in simpler], plan, rng, _PATIENCE_FROM_SCRATCH)
    fits = [_start_from_parent(proposal, simpler) for proposal in four_role]
    return simpler + _adapt(fits, plan, rng, _PATIENCE_FROM_PARENT, best_elsewhere=_best_log_mass(simpler))


@dataclass
class _Fit:
    """One mode's proposal while it is being fitted. The other fields have an entry for each block."""

    proposal: Proposal
    is_candidate: np.ndarray
    """Whether the block may be fitted at all at this budget."""
    is_scheduled: np.ndarray
    """Whether it is in the next round."""
    is_good: np.ndarray
    """Whether its fit has been found good, so that it needs no more rounds."""
    one_round_ago: Floats
    """Its log mass before the last round."""
    two_rounds_ago: Floats

    @classmethod
    def start(cls, proposal: Proposal, *, candidates: np.ndarray, scheduled: np.ndarray) -> "_Fit":
        """Keep the proposal's centres and scales, but forget its masses."""
        unknown = np.full(proposal.block_count, -np.inf)
        none_is_good = np.zeros_like(candidates)
        return cls(replace(proposal, log_masses=unknown), candidates, scheduled, none_is_good, unknown, unknown)

    def do_round(self, plan: Plan, rng: np.random.Generator) -> None:
        self.two_rounds_ago = self.one_round_ago
        self.one_round_ago = self.proposal.log_masses
        self.proposal, was_good = self.proposal.fitted(plan, self.is_scheduled, rng)
        self.is_good |= was_good & self.is_scheduled

    def schedule_next_round(self, best: float, round_number: int, patience: int) -> None:
        """Choose the blocks of the next round, given the `best` log mass of any mode."""
        deserves_round = self.is_scheduled & self._may_catch_up(best, round_number)
        if round_number < patience:
            deserves_round |= self._is_near_best(best)
        self.is_scheduled = self.is_candidate & ~self.is_good & deserves_round
        self._restart_from_better_neighbours()

    def _may_catch_up(self, best: float, round_number: int) -> np.ndarray:
        """The blocks whose mass is rising fast enough to matter, and those that are still looking for any weight."""
        log_masses = self.proposal.log_masses
        gain = log_masses - self.two_rounds_ago
        is_rising = gain > _SIGNIFICANT_GAIN
        is_within_reach = best - log_masses < _margin(self.proposal) + _GAINS_AHEAD * gain
        may_catch_up = is_rising & is_within_reach
        if round_number < _ROUNDS_TO_FIND_WEIGHT or best == -np.inf:
            may_catch_up |= log_masses == -np.inf
        return may_catch_up

    def _is_near_best(self, best: float) -> np.ndarray:
        """The blocks that are at or beside a mass that matters."""
        log_masses = self.proposal.log_masses
        best_nearby = _with_neighbours(log_masses).max(axis=0)
        is_near = best - best_nearby < _NEAR_BEST
        if self.is_candidate.all():  # no block has been ruled out yet, so the mode also looks for its own best
            best_of_mode = log_masses.max()
            is_near |= log_masses == best_of_mode
            if best_of_mode > _RATE_RATIO * best - _margin(self.proposal):
                is_near |= best_nearby == best_of_mode
        return is_near

    def _restart_from_better_neighbours(self) -> None:
        """Give a scheduled block its neighbour's fit, if that has clearly more mass. A poor fit needs a larger lead."""
        log_masses = self.proposal.log_masses
        handicap = np.where(self.is_good, 0, _NEAR_BEST / 2)
        from_before, _, from_after = _with_neighbours(log_masses - handicap)
        merits = np.array([from_before, log_masses + _SIGNIFICANT_GAIN, from_after])
        offset_of_best = np.argmax(merits, axis=0) - 1
        may_restart = self.is_scheduled & np.isfinite(merits).any(axis=0)
        sources = np.arange(len(log_masses)) + np.where(may_restart, offset_of_best, 0)
        self.proposal = self.proposal.with_fits_of(sources)


def _start_afresh(proposal: Proposal) -> _Fit:
    """Start with every block as a candidate. Those that the first round skips join later if a neighbour matters."""
    every_block = np.ones(proposal.block_count, bool)
    if proposal.mode.is_alone:
        return _Fit.start(proposal, candidates=every_block, scheduled=every_block)
    distance_from_last = np.arange(proposal.block_count)[::-1]
    return _Fit.start(proposal, candidates=every_block, scheduled=distance_from_last % _BLOCK_STRIDE == 0)


def _start_from_parent(proposal: Proposal, fitted: list[Proposal]) -> _Fit:
    """Start a four-role mode from its parent: the three-role mode with the same type of error, among those `fitted`.

    The three arrangements differ only in where one arm lies, so their regions touch. The new mode is therefore fitted
    only in the blocks where its parent matters, and starts from the parent's first three coordinates.
    """
    parent = next(other for other in fitted if not other.mode.is_alone and other.mode.rejects == proposal.mode.rejects)
    best = _best_log_mass(fitted)
    log_masses = parent.log_masses
    is_close = log_masses > best - _BASE_MARGIN / 2
    may_overtake = (log_masses == log_masses.max()) & (log_masses > _RATE_RATIO * best - _margin(parent))
    matters = is_close | may_overtake

    centres, factors = proposal.centres.copy(), proposal.factors.copy()
    centres[matters, :3] = parent.centres[matters]
    factors[matters, :3, :3] = _PARENT_WIDENING * parent.factors[matters]
    parent_log_distance = parent.centres[matters, 1]
    centres[matters, 3] = parent_log_distance - _LAST_GAP_BELOW_DISTANCE
    factors[matters, 3, 3] = _LAST_GAP_SCALE
    return _Fit.start(replace(proposal, centres=centres, factors=factors), candidates=matters, scheduled=matters)


def _start_from_smaller_budget(proposal: Proposal, best: float) -> _Fit:
    """Start from the fit at the previous budget, where the best log mass of any mode was `best`.

    A block that was well behind would only fall further behind, and is dropped. The neighbours of those that are kept
    start from their fits, so that the likeliest phase can move as the budget grows.
    """
    log_masses, margin = proposal.log_masses, _margin(proposal)
    is_kept = log_masses >= best - margin
    if best > _SETTLED_LOG_MASS:
        is_kept |= (log_masses == log_masses.max()) & (log_masses >= _RATE_RATIO * best - margin)

    follows_kept = np.concatenate([[False], is_kept[:-1]])
    precedes_kept = np.concatenate([is_kept[1:], [False]])
    offsets = np.select([is_kept, follows_kept, precedes_kept], [0, -1, 1], default=0)
    candidates = is_kept | follows_kept | precedes_kept
    sources = np.arange(proposal.block_count) + offsets
    return _Fit.start(proposal.with_fits_of(sources), candidates=candidates, scheduled=candidates)


def _adapt(
    fits: list[_Fit], plan: Plan, rng: np.random.Generator, patience: int, best_elsewhere: float = -np.inf
) -> list[Proposal]:
    """Do rounds until no block deserves another. `best_elsewhere` is the best log mass of the modes not among these."""
    for round_number in range(_MOST_ROUNDS):
        for fit in fits:
            fit.do_round(plan, rng)
        best = max([best_elsewhere, *(float(fit.proposal.log_masses.max()) for fit in fits)])
        for fit in fits:
            fit.schedule_next_round(best, round_number, patience)
        if not any(fit.is_scheduled.any() for fit in fits):
            break
    return [fit.proposal for fit in fits]


def _best_log_mass(proposals: list[Proposal]) -> float:
    return max(float(proposal.log_masses.max()) for proposal in proposals)


def _margin(proposal: Proposal) -> float:
    """How far a block's log mass may be behind the best.

    It grows with the arms. The number of choices of which arms are active is a factor in a mass, and at small budgets
    it can hide a block whose mass falls more slowly.
    """
    return _BASE_MARGIN + min(len(proposal.mode.kinds), _MOST_ARMS_IN_MARGIN) / _ARMS_PER_UNIT_OF_MARGIN


def _with_neighbours(values: Floats) -> Floats:
    """Three rows: the value of the block before, the block's own, and that of the block after. Off the ends is -inf."""
    padded = np.concatenate([[-np.inf], values, [-np.inf]])
    return np.array([padded[:-2], values, padded[2:]])
