"""Fitting the proposals of all ways as the budget rises by steps, and spending rounds only where they can matter."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import MAX_BUDGET, Policy
from bounds.laws import Law
from bounds.laws.law import Floats
from simulations.engine.batch import plan_for
from simulations.engine.layout import Plan
from simulations.rare.failure_modes import ways_of
from simulations.rare.proposal import Proposal
from simulations.streams import stream

_STEP, _MOST_ROUNDS = 4, 25
_ONSET, _STEADY = -6, -2
"""The log mass at which the error starts to be rare, and one past which a fit serves for a somewhat larger budget."""

_NEAR, _MARGIN = 5, 12
"""How far a log mass may be behind the lead, to be fitted with care and to be fitted at all."""

_ROOM, _SETTLED = 1.3, -1000
"""A way's best block may be this many times as deep as the lead, until the lead is as deep as the second."""


def meeting(environment: Environment) -> tuple[float, float] | None:
    """The rewards at which a bad arm can meet a good one."""
    ends = [(index in environment.best, arm.ends) for index, arm in enumerate(environment.arms) if isinstance(arm, Law)]
    low = min(low for good, (low, _) in ends if good != environment.minimize)
    high = max(high for good, (_, high) in ends if good == environment.minimize)
    return (low, high) if low < high else None


@lru_cache(maxsize=64)
@np.errstate(all="ignore")
def proposals_at(environment: Environment, policy: Policy, estimator: str, budget: int) -> list[Proposal]:
    """Fitted from those of a budget a step lower. The steps are fixed, so that budgets share them."""
    rung, first = _first_rung(environment, policy, estimator)
    plan, rng = plan_for(environment, policy, budget, estimator), stream(0, "proposal", budget)
    if budget <= rung:
        plainer = [each for each in first if len(each.way.form.sides) < 4]
        found = _adapted(list(map(_begun, plainer)), plan, rng, patience=10)
        rest = [_branched(each, found) for each in first if len(each.way.form.sides) == 4]
        return found + _adapted(rest, plan, rng, patience=4, least=_lead(found))
    before = proposals_at(environment, policy, estimator, _rung_below(rung, budget))
    return _adapted([_carried(each, _lead(before)) for each in before], plan, rng, patience=3)


@np.errstate(all="ignore")
def proposals_near(environment: Environment, policy: Policy, estimator: str, budget: int) -> list[Proposal]:
    """Those of the step below, where they will do: they are at most twice too wide, and cost nothing more."""
    first = _first_rung(environment, policy, estimator)[0]
    if budget > first:
        found = proposals_at(environment, policy, estimator, rung := _rung_below(first, budget))
        if _lead(found) < _STEADY * (budget / rung) ** 2:
            return found
    return proposals_at(environment, policy, estimator, budget)


def _rung_below(rung: int, budget: int) -> int:
    while rung * _STEP < budget:
        rung *= _STEP
    return rung


@lru_cache(maxsize=64)
def _first_rung(environment: Environment, policy: Policy, estimator: str) -> tuple[int, list[Proposal]]:
    """About where the simplest ways become rare, and what to start from there.

    Those ways are cheap, and are followed up from the least budget, where no deep valley parts two places.
    """
    budget, ends = policy.least_budget(environment.K, environment.m, environment.tau, estimator), meeting(environment)
    wide = [Proposal.first(way, ends or (0, 0)) for way in ways_of(environment, policy.accepts, estimator == "linear")]
    simplest = [each for each in wide if each.way.form.middle is None]
    while True:
        plan, rng = plan_for(environment, policy, budget, estimator), stream(0, "rung", budget)
        simplest = _adapted(list(map(_begun, simplest)), plan, rng, patience=10)
        if _lead(simplest) < _ONSET or budget > MAX_BUDGET:
            return budget, simplest + wide[len(simplest) :]
        budget *= 2


@dataclass
class _Fitting:
    """One way's blocks: those that may be fitted, those that are in the next round, and those whose fit is good."""

    proposal: Proposal
    live: np.ndarray
    chosen: np.ndarray
    good: np.ndarray
    earlier: tuple[Floats, Floats]

    @classmethod
    def of(cls, proposal: Proposal, live: np.ndarray, chosen: np.ndarray) -> "_Fitting":
        unseen = np.full(len(live), -np.inf)
        return cls(replace(proposal, log_masses=unseen), live, chosen, np.zeros_like(live), (unseen, unseen))

    def fit(self, plan: Plan, rng: np.random.Generator) -> None:
        self.earlier = self.earlier[1], self.proposal.log_masses
        self.proposal, good = self.proposal.fitted(plan, self.chosen, rng)
        self.good |= good & self.chosen

    def choose(self, lead: float, turn: int, patience: int) -> None:
        """A poor fit goes on while it gains fast enough to matter, and for a while if it is near a mass that does."""
        masses = self.proposal.log_masses
        gain, around, top = masses - self.earlier[0], _beside(masses).max(axis=0), masses.max()
        hopeful = (gain > 1) & (lead - masses < _margin(self.proposal) + 3 * gain)
        hopeful |= (masses == -np.inf) & (turn < 2 or lead == -np.inf)
        near = lead - around < _NEAR
        if self.live.all():  # nothing is ruled out yet, so each way looks for its own best block
            near |= (masses == top) | (around == top) & (top > _ROOM * lead - _margin(self.proposal))
        self.chosen = self.live & ~self.good & (hopeful & self.chosen | near & (turn < patience))
        # It starts again from a heavier neighbour's fit, if that one is good or far heavier.
        offers = _beside(masses - np.where(self.good, 0, _NEAR / 2))
        offers[1] = masses + 1
        steps = self.chosen * np.isfinite(offers).any(axis=0) * (np.argmax(offers, axis=0) - 1)
        self.proposal = self.proposal.with_fits_of(np.arange(len(masses)) + steps)


def _begun(proposal: Proposal) -> _Fitting:
    """A costly way starts with every third block, and spreads from those that matter."""
    places = np.arange(len(proposal.log_masses))[::-1]
    return _Fitting.of(proposal, places >= 0, (places % 3 == 0) | (proposal.way.form.middle is None))


def _branched(proposal: Proposal, fitted: list[Proposal]) -> _Fitting:
    """A way with a fellow among the top rivals borders on the one with none, and starts where that one matters."""
    parent = next(each for each in fitted if each.way.form.middle and each.way.rejects == proposal.way.rejects)
    lead, masses = _lead(fitted), parent.log_masses
    live = (masses > lead - _MARGIN / 2) | (masses == masses.max()) & (masses > _ROOM * lead - _margin(parent))
    centres, factors = proposal.centres.copy(), proposal.factors.copy()
    centres[live, :3], factors[live, :3, :3] = parent.centres[live], 1.5 * parent.factors[live]
    centres[live, 3], factors[live, 3, 3] = parent.centres[live, 1] - 2, 1.5
    return _Fitting.of(replace(proposal, centres=centres, factors=factors), live, live)


def _carried(proposal: Proposal, lead: float) -> _Fitting:
    """Log masses grow in step with the budget, so a block that is well behind is left behind.

    The neighbours of the others start from their fits, so that the phase which leads can move.
    """
    masses, margin = proposal.log_masses, _margin(proposal)
    kept = (masses >= lead - margin) | (masses == masses.max()) & (masses >= _ROOM * lead - margin) & (lead > _SETTLED)
    before, own, after = _beside(np.where(kept, 0.0, -np.inf)) == 0
    live = before | own | after
    return _Fitting.of(proposal.with_fits_of(np.arange(len(kept)) + ~own * live * np.where(before, -1, 1)), live, live)


def _adapted(
    fittings: list[_Fitting], plan: Plan, rng: np.random.Generator, patience: int, least: float = -np.inf
) -> list[Proposal]:
    """Some other way's log mass is known to be `least`."""
    for turn in range(_MOST_ROUNDS):
        for each in fittings:
            each.fit(plan, rng)
        lead = max([least, *(_lead([each.proposal]) for each in fittings)])
        for each in fittings:
            each.choose(lead, turn, patience)
        if not any(each.chosen.any() for each in fittings):
            break
    return [each.proposal for each in fittings]


def _lead(proposals: list[Proposal]) -> float:
    return max(float(each.log_masses.max()) for each in proposals)


def _margin(proposal: Proposal) -> float:
    """Among many arms, the number of ways to choose them can hide a better rate for longer."""
    return _MARGIN + min(len(proposal.way.kinds), 50) / 3


def _beside(values: Floats) -> Floats:
    """In three rows: each block's neighbour before, itself, and its neighbour after."""
    padded = np.concatenate([[-np.inf], values, [-np.inf]])
    return np.array([padded[:-2], values, padded[2:]])
