"""The budget that Q-SAR needs for a target error, by four standards."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from flint import arb

from bounds.balls import accuracy, exact
from bounds.bandit.complexity import Complexity
from bounds.bandit.environment import Arm, Environment, Sample
from bounds.bandit.error import union_bound
from bounds.bandit.schedule import Q_SAR, log_bar
from bounds.bias_upper import b_upper
from bounds.errors import InputError
from bounds.laws import Law, LawLike
from bounds.numbers import Number, integer, level
from bounds.planning.budgets import certified_budget, least_budget
from bounds.planning.midpoint import midpoint_bound
from bounds.planning.profiles import Exact, Profile, WorstCase
from simulations.bandit import MAX_RUNS, simulate_policy
from simulations.intervals import FALSE_ALARM, clopper_pearson
from simulations.parallel import Runner
from verify.checking.models.bandits import why_no_complexity
from verify.checking.request import read_seed
from verify.claims import ASSUMPTION_1
from verify.claims.assumptions import proved_for, unmet_by
from verify.experiments.bandit import read_environment, task_record
from verify.results.experiments import Argument, Basis, Plan
from verify.results.figures import ceiling_figure, parameter_figure

MAX_PLANNED_ARMS = 200
_ERRORS_WANTED, _MOST_DEFAULT_RUNS = 1000, 200_000
_MOST_LOOKS = 60
_ARGUMENTS = ("midpoint", "crossing", "union")


@dataclass(frozen=True)
class _Job:
    environment: Environment
    delta: Fraction
    estimator: str
    standard: str
    argument: str


def plan(
    arms: Iterable[LawLike] | None = None,
    *,
    m: Number,
    tau: Number,
    delta: Number,
    data: Path | str | None = None,
    estimator: str = "paper",
    minimize: bool = False,
    runs: Number | None = None,
    seed: Number = 0,
    all_arguments: bool = False,
    runner: Runner | None = None,
    **reading: Any,
) -> Plan:
    """`budgets` holds `paper`, `sharp`, `exact` and `simulated`; `basis` says what each rests on, or why it is None.

    With `all_arguments`, `arguments` also gives the budgets of the weaker union and crossing bounds.
    """
    target, start = level(delta, "delta"), read_seed(seed)
    count = (
        min(math.ceil(_ERRORS_WANTED / target), _MOST_DEFAULT_RUNS)
        if runs is None
        else integer(runs, "runs", most=MAX_RUNS)
    )
    environment, notes = read_environment(arms, data, m, tau, minimize, reading)
    if environment.K > MAX_PLANNED_ARMS:
        raise InputError(
            f"the planner takes at most {MAX_PLANNED_ARMS} arms, not {environment.K}: drop the hopeless ones"
        )
    Q_SAR.least_budget(environment.K, environment.m, environment.tau, estimator)
    arguments = _ARGUMENTS if all_arguments else _ARGUMENTS[:1]
    jobs = [_Job(environment, target, estimator, s, argument) for argument in arguments for s in ("sharp", "exact")]
    proved = (runner or Runner()).map(_guarantee, jobs, "plan")
    basis = {"paper": _paper(environment, target, estimator), "sharp": proved[0], "exact": proved[1]}
    basis["simulated"] = _simulated(jobs[0], count, start, runner, basis["exact"].budget)
    return Plan(
        **task_record(environment, estimator, notes),
        delta=parameter_figure(target),
        budgets={name: found.budget for name, found in basis.items()},
        basis=basis,
        arguments=[
            Argument(argument=job.argument, standard=job.standard, budget=found.budget)
            for job, found in zip(jobs, proved, strict=True)
        ],
    )


def _none(reason: str) -> Basis:
    return Basis(budget=None, guarantee=False, rests_on=reason)


def _paper(environment: Environment, delta: Fraction, estimator: str) -> Basis:
    if reason := why_no_complexity(environment) or (
        "Theorem 4 is about the paper's estimator" * (estimator != "paper")
    ):
        return _none(reason)
    uppers = {law: b_upper(law, environment.tau) for law in environment.kinds if isinstance(law, Law)}
    known = {law: exact(most) for law, most in uppers.items() if most}
    sure = len(known) == len(uppers)
    with accuracy():
        budget = Complexity(environment, known.__getitem__ if sure else None).least_budget("theorem4", exact(delta))
    least = math.ceil(4 * environment.K * log_bar(environment.K) / (1 - environment.tau)) + environment.K
    rests_on = "Theorem 4: Assumptions 1 and 2, and each arm's L, b and gap" + "; b is a lower estimate" * (not sure)
    return Basis(
        budget=max(budget, least),
        guarantee=sure,
        evidence="certified" if sure else "numeric",
        rests_on=rests_on,
    )


def _guarantee(job: _Job) -> Basis:
    environment, laws = job.environment, [arm for arm in job.environment.kinds if isinstance(arm, Law)]
    recorded = len(laws) < len(environment.kinds)
    sure = all(law.certifiable for law in laws)
    with accuracy(32):
        if job.standard == "exact":
            profiles: Mapping[Arm, Profile] = {arm: Exact(arm) for arm in environment.kinds}
            rests_on = (
                "the file's empirical distribution, not the law behind it"
                if recorded
                else "the arms being exactly these laws"
            )
        elif recorded:
            return _none("recorded rewards have no density, so no L")
        elif reasons := [f"{reason} ({law.name})" for law in laws if (reason := unmet_by(law, [ASSUMPTION_1]))]:
            return _none(reasons[0])
        else:
            profiles = {law: WorstCase(law, environment.tau) for law in laws}
            rests_on, sure = (
                "Assumption 1, and each arm's L and gap",
                sure and all(proved_for(law, [ASSUMPTION_1]) for law in laws),
            )
        bound = _bound(job, profiles)
        least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, job.estimator)
        rough = least_budget(
            least, lambda budget: bool(bound(budget, False) < float(job.delta)), guess=100 * environment.K
        )
        budget = rough and certified_budget(rough, lambda budget: bool(bound(budget, True) <= exact(job.delta)))
        if budget is None:
            return _none("no budget up to 1e12 meets the target by this argument")
        ceiling = ceiling_figure(bound(budget, True))
    return Basis(
        budget=budget,
        guarantee=sure,
        evidence="certified" if sure else "numeric",
        error_at_most=ceiling,
        rests_on=rests_on,
    )


def _bound(job: _Job, profiles: Mapping[Arm, Profile]) -> Callable[[int, bool], Any]:
    def tail(arm: Arm, n: int, k: int, x: arb, upper: bool) -> arb:
        return profiles[arm].ball(n, k, x, upper)

    @cache
    def bound(budget: int, certified: bool) -> Any:
        if job.argument == "union":
            return union_bound(job.environment, budget, job.estimator, tail)
        crossing = job.argument == "crossing"
        return midpoint_bound(
            job.environment,
            budget,
            profiles,
            float(job.delta),
            estimator=job.estimator,
            crossing_only=crossing,
            certified=certified,
        )

    return bound


def _simulated(job: _Job, runs: int, seed: int, runner: Runner | None, guess: int | None) -> Basis:
    """Where the simulated error crosses delta, and where its interval does."""
    environment, delta = job.environment, float(job.delta)
    if clopper_pearson(0, runs, FALSE_ALARM / _MOST_LOOKS)[1] > delta / 2:
        return _none(f"{runs:,} runs cannot resolve so small an error: raise --runs")

    @cache
    def seen(budget: int) -> tuple[float, ...]:
        errors = simulate_policy(
            environment, Q_SAR, budget, runs=runs, seed=seed, estimator=job.estimator, runner=runner
        ).errors
        return errors / runs, *clopper_pearson(errors, runs, FALSE_ALARM / _MOST_LOOKS)

    least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, job.estimator)
    budget = least_budget(least, lambda size: seen(size)[0] <= delta, guess)
    if budget is None:
        return _none("the simulated error stays above the target at every budget up to 1e12")
    low = least_budget(least, lambda size: size >= budget or seen(size)[1] <= delta, guess)
    high = least_budget(least, lambda size: size >= budget and seen(size)[2] <= delta, guess)
    resampled = any(isinstance(arm, Sample) for arm in environment.kinds)
    rests_on = f"{runs:,} runs at each budget tried" + ", resampling the file" * resampled
    return Basis(
        budget=budget,
        guarantee=False,
        evidence="simulated",
        low=low,
        high=high,
        runs=runs,
        rests_on=rests_on,
    )
