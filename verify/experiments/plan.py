"""The budget that Q-SAR needs for a target error, by each standard."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from bounds.bandit.schedule import MAX_BUDGET
from bounds.laws import LawLike
from bounds.numbers import Number, integer, level
from simulations.bandit import MAX_RUNS
from simulations.parallel.runner import Job, Runner
from simulations.rewards import Rewards
from simulations.rewards.columns import listed
from verify.checking.request import read_seed
from verify.experiments.guarantees import Question, guarantee, no_budget
from verify.experiments.simulated_budget import simulated_budget
from verify.experiments.task import DEFAULT_CONFIDENCE, Given, read_task, task_record, tie_in_words
from verify.results.experiments import Basis, Plan, Task
from verify.results.figures import parameter_figure

MAX_PLANNED_ARMS = 200
_ERRORS_WANTED, _MOST_DEFAULT_RUNS = 1000, 200_000
_OF_LAWS = ("paper", "sharp", "exact", "simulated")
ROUNDING_UP = (
    "ranks are rounded, so a larger budget can err more often than the one given. To round up, start at “safe from”, "
    "where that is known: every budget from there on meets the target"
)


def plan(
    arms: Iterable[LawLike] | None = None,
    *,
    m: Number,
    tau: Number,
    delta: Number,
    data: Rewards | Path | str | None = None,
    estimator: str = "paper",
    minimize: bool = False,
    confidence: Number = DEFAULT_CONFIDENCE,
    runs: Number | None = None,
    seed: Number = 0,
    all_arguments: bool = False,
    runner: Runner | None = None,
    **reading: Any,
) -> Plan:
    """`budgets` holds `paper`, `sharp`, `exact` and `simulated`; `basis` says what each rests on, or why it is None.

    Each is for exactly that budget, as a larger one can err more often. To round up, start from the `safe_from` of its
    basis: every budget from there on has the guarantee.

    For recorded rewards they are about the file itself, and `population` is the budget for the laws behind it.
    With `all_arguments`, `arguments` gives the budget of every argument, and not only of the best.
    """
    target, start, runner = level(delta, "delta"), read_seed(seed), runner or Runner()
    default = min(math.ceil(_ERRORS_WANTED / target), _MOST_DEFAULT_RUNS)
    count = default if runs is None else integer(runs, "runs", most=MAX_RUNS)
    given = read_task(arms, data, m, tau, minimize, confidence, reading, runner, MAX_PLANNED_ARMS)
    question = Question(given, target, estimator, "exact", all_arguments, and_larger=True)
    question.least  # noqa: B018  (refuses an unknown estimator)
    if (K := given.environment.K) >= 8:
        runner.begin("plan")
    standards = [*_OF_LAWS, *["population"] * bool(given.ranking)]
    basis = _ruled_out(given, standards)
    open_ = [name for name in ("exact", "population", "sharp", "paper") if name in standards and name not in basis]
    efforts = {name: 1 if given.ranking and name in ("sharp", "paper") else 40 * K for name in open_}
    jobs = [Job(guarantee, replace(question, standard=name), effort=effort) for name, effort in efforts.items()]
    proved = [found for _, found in sorted(runner.each(jobs, "plan"))]
    basis |= {name: found for name, (found, _) in zip(open_, proved, strict=True)}
    basis["exact"] = _least_for_the_laws(basis)
    if "simulated" not in basis:
        basis["simulated"] = simulated_budget(question, count, start, runner, basis["exact"].budget)
    task = task_record(given, estimator)
    if any(basis[name].budget != basis[name].safe_from for name in standards):
        task = Task(**{**task, "notes": [*task.notes, ROUNDING_UP]})
    return Plan(
        **task,
        delta=parameter_figure(target),
        budgets={name: basis[name].budget for name in standards},
        basis={name: basis[name] for name in standards},
        arguments=sorted((row for _, rows in proved for row in rows), key=lambda row: standards.index(row.standard)),
    )


def _ruled_out(given: Given, standards: list[str]) -> dict[str, Basis]:
    """The standards that the file alone denies a budget."""
    if not (ranking := given.ranking) or not ranking.in_doubt:
        return {}
    doubt = no_budget(
        f"the arms are not separated: {listed(ranking.arms[i].name for i in ranking.in_doubt)} are in doubt"
    )
    ties = {name: no_budget(f"no best set: arms {tie_in_words(ranking)}") for name in standards if ranking.tied}
    return ties | {"population": doubt}


def _least_for_the_laws(basis: dict[str, Basis]) -> Basis:
    """A guarantee that assumes less of the laws holds for the laws themselves too."""
    weaker = [basis[name] for name in ("sharp", "paper") if basis[name].guarantee]
    candidates = [basis["exact"], *(other for other in weaker if other.budget and other.budget <= MAX_BUDGET)]
    best = min(candidates, key=lambda candidate: candidate.budget or math.inf)
    safe_from = min((candidate.safe_from for candidate in candidates if candidate.safe_from), default=None)
    return Basis(**{**best, "safe_from": safe_from})
