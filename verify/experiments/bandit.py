"""Policies on one environment, beside what the theorems say about it."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import sympy as sp
from flint import fmpq

from bounds.balls import Real, accuracy, to_digits
from bounds.bandit.complexity import BOUNDS, TERMS, Complexity, Maximum
from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Q_SAR, Policy, get_policy
from bounds.bias.upper_bound import is_lower_estimate
from bounds.constants import expanded
from bounds.laws import LawLike, SymbolicLaw
from bounds.numbers import MAX_DIGITS, Number, integer
from bounds.symbols import L, j
from bounds.symbols import tau as tau_symbol
from simulations.bandit import MAX_RUNS, simulate_policy
from simulations.engine.batch import plan_for
from simulations.intervals import FALSE_ALARM, clopper_pearson
from simulations.parallel.runner import Runner
from simulations.rare import affordable_runs, check_rare
from simulations.rewards import Rewards
from verify.checking.models.bandits import why_no_complexity
from verify.checking.request import read_seed, several
from verify.experiments.rare import rare_row
from verify.experiments.task import DEFAULT_CONFIDENCE, read_task, task_record
from verify.results.experiments import Attained, Complexities, Experiment, PolicyError
from verify.results.figures import Figure, decimal, figure
from verify.results.record import Json

DEFAULT_RUNS = 5000


def bandit(
    arms: Iterable[LawLike] | None = None,
    *,
    m: Number,
    tau: Number,
    budget: Number | Iterable[Number],
    data: Rewards | Path | str | None = None,
    policy: str | Iterable[str] = "q-sar",
    estimator: str = "paper",
    runs: Number | None = None,
    minimize: bool = False,
    confidence: Number = DEFAULT_CONFIDENCE,
    seed: Number = 0,
    digits: Number = 15,
    symbolic: bool = False,
    rare: bool = False,
    runner: Runner | None = None,
    **reading: Any,
) -> Experiment:
    """Each policy's error at each budget, the arms, and the complexities. `reading` holds the file's `Options`.

    For recorded rewards, `separated` says whether they show the best arms of the laws behind them, at `confidence`.
    With `rare`, an error is estimated however small it is.
    """
    count, start = integer(DEFAULT_RUNS if runs is None else runs, "runs", most=MAX_RUNS), read_seed(seed)
    wanted = integer(digits, "digits", most=MAX_DIGITS)
    points = list(product(map(get_policy, several(policy)), [integer(value, "budget") for value in several(budget)]))
    runner = runner or Runner()
    given = read_task(arms, data, m, tau, minimize, confidence, reading, runner)
    environment, notes = given.environment, given.notes
    count = affordable_runs(environment.K, count) if rare and runs is None else count
    for rule, _ in points if rare else ():
        check_rare(environment, rule)
    if given.tied:
        for rule, size in points:
            rule.check_budget(environment.K, environment.m, environment.tau, estimator, size)
        points = []
        notes.append("with a tie there is no best set to measure errors against, so nothing was simulated")
    for rule, size in points:
        plan_for(environment, rule, size, estimator)
    if rare or len(environment.kinds) >= 10 or count * environment.K >= 10**6:
        runner.begin("bandit")
    theory = complexity_record(environment, wanted, symbolic)
    if theory.b_is_lower_estimate:
        notes.append("an arm's b is a lower estimate, and H, H_tilde, C and the bounds are made from it")
    results = []
    for rule, size in points:
        measure = partial(rare_row if rare else _plain_row, runs=count, seed=start, estimator=estimator, runner=runner)
        results.append(
            PolicyError(
                policy=rule.name,
                budget=size,
                schedule=rule.schedule(environment.K, environment.m, size),
                pulls=rule.pulls(environment.K, environment.m, size),
                **measure(environment, rule, size, FALSE_ALARM / len(points)),
                **_bounds(environment, rule, size, estimator),
            )
        )
    source: Json = {} if data is None else {"file": given.path}
    return Experiment(**task_record(given, estimator), **theory, **source, results=results)


def _plain_row(environment: Environment, rule: Policy, budget: int, alpha: float, **options: Any) -> Json:
    found = simulate_policy(environment, rule, budget, **options)
    low, high = clopper_pearson(found.errors, found.runs, alpha)
    counted = {"runs": found.runs, "errors": found.errors, "error": found.errors / found.runs}
    return counted | {"low": low, "high": high, "chosen": list(found.chosen)}


def complexity_record(environment: Environment, digits: int = 15, symbolic: bool = False) -> Complexities:
    """H, H-tilde and C with what attains each, and the budget at which each theorem begins to bite."""
    if reason := why_no_complexity(environment):
        return Complexities(H=None, H_tilde=None, C=None, why_no_H=reason, b_is_lower_estimate=False)
    certified = all(isinstance(arm, SymbolicLaw) and arm.certifiable for arm in environment.kinds)
    digits = digits if certified else min(digits, 6)

    def shown(symbol: sp.Symbol, pick: Callable[[Maximum], Real]) -> Figure:
        return decimal(to_digits(lambda: pick(Complexity(environment).maximum(symbol)), digits), digits)

    with accuracy():
        complexity = Complexity(environment)
        places = {symbol: complexity.maximum(symbol) for symbol in TERMS}
        bites = {theorem: complexity.least_budget(theorem, fmpq(1)) for theorem in BOUNDS}
    attained = {}
    for symbol, place in places.items():
        arm = environment.arms[place.arm]
        formulas = {}
        if symbolic:
            known = {j: place.j, tau_symbol: sp.Rational(environment.tau)}
            known |= {L: arm.L} if isinstance(arm, SymbolicLaw) else {}
            formulas = {"general": str(TERMS[symbol]), "here": str(expanded(TERMS[symbol]).subs(known))}
        gap = shown(symbol, lambda found: found.gap)
        attained[symbol.name] = Attained(arm=place.arm, name=arm.name, j=place.j, gap=gap, **formulas)
    values: dict[str, Any] = {symbol.name: shown(symbol, lambda found: found.value) for symbol in TERMS}
    return Complexities(
        **values,
        attained=attained,
        bites_at=bites,
        b_is_lower_estimate=any(is_lower_estimate(law, environment.tau) for law in complexity.laws),
    )


def _bounds(environment: Environment, rule: Policy, budget: int, estimator: str) -> dict[str, Any]:
    """The theorems speak only of Q-SAR with the paper's estimator."""
    if rule is not Q_SAR or estimator != "paper" or why_no_complexity(environment):
        return {"bound": None, "bound_theorem8": None, "vacuous": None}
    with accuracy():
        fourth, eighth = map(partial(Complexity(environment).bound, at=budget), BOUNDS)
        return {"bound": figure(fourth), "bound_theorem8": figure(eighth), "vacuous": not fourth < 1}
