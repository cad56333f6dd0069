"""The arms that `bandit` and `plan` are given, and what a file of rewards shows before anything is simulated."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from bounds.balls import accuracy
from bounds.bandit import diagnostics
from bounds.bandit.environment import MAX_ARMS, Arm, Environment, Sample, read_arms, true_quantile
from bounds.bandit.separation import Ranking
from bounds.errors import InputError
from bounds.laws import LawLike
from bounds.numbers import Number, integer, level
from simulations.parallel.runner import Runner
from simulations.rewards import Options, Rewards, read_rewards
from simulations.rewards.columns import listed
from verify.checking.request import several
from verify.results.experiments import ArmSummary, Separation, Task
from verify.results.figures import figure, parameter_figure

DEFAULT_CONFIDENCE = "0.95"
_LARGE_FILE = 10**6


@dataclass(frozen=True)
class RewardFile(Rewards):
    """`path` is as the user gave it. It is None for a pipe, which cannot be read again."""

    path: str | None = None


@dataclass(frozen=True)
class Given:
    """Only recorded rewards have a `ranking`, and only their environment may have a tie."""

    environment: Environment
    notes: list[str]
    confidence: Fraction
    ranking: Ranking | None
    path: str | None = None

    @property
    def tied(self) -> list[int]:
        return self.ranking.tied if self.ranking else []


def read_task(
    arms: Iterable[LawLike] | None,
    data: Rewards | Path | str | None,
    m: Number,
    tau: Number,
    minimize: bool,
    confidence: Number,
    reading: dict[str, Any],
    runner: Runner,
    most: int = MAX_ARMS,
) -> Given:
    """The arms given as laws, or those of a reward file with notes on how it was read."""

    def too_many(count: int) -> InputError:
        if most < MAX_ARMS:
            return InputError(f"the planner takes at most {most} arms, not {count}: drop the hopeless ones")
        return InputError(f"there are more than {most} arms: use fewer")

    specs, options, sureness = several(arms), Options(**reading), level(confidence, "confidence")
    if bool(specs) == (data is not None):
        raise InputError("give the arms one way: --arms for laws, or --data for a file of rewards")
    if len(specs) > most:
        raise too_many(len(specs))
    quantile = level(tau)
    rewards = None if data is None else data if isinstance(data, Rewards) else read_data(data, options, runner)
    found, ranking = read_arms(rewards.arms if rewards else specs), None
    if len(found) > most:
        raise too_many(len(found))
    if len(samples := [arm for arm in found if isinstance(arm, Sample)]) == len(found):
        wanted = integer(m, f"with {len(found)} arms, m", most=len(found) - 1)
        ranking = Ranking(samples, wanted, quantile, sureness, minimize)
    if rewards and ranking:
        path = rewards.path if isinstance(rewards, RewardFile) else None
        return Given(Environment(found, wanted, quantile, minimize), list(rewards.notes), sureness, ranking, path)
    return Given(Environment.read(found, m, tau, minimize), [], sureness, ranking)


def read_data(path: Path | str, options: Options, runner: Runner) -> RewardFile:
    if _is_large(Path(path)):
        runner.begin("reading the rewards")
    rewards = read_rewards(path, options)
    is_stream = str(path) in ("-", "/dev/stdin") or not Path(path).is_file()
    return RewardFile(rewards.arms, rewards.notes, None if is_stream else str(path))


def _is_large(file: Path) -> bool:
    try:
        return file.stat().st_size > _LARGE_FILE
    except OSError:
        return False


def task_record(given: Given, estimator: str) -> Task:
    environment, ranking = given.environment, given.ranking
    best = set(ranking.top) - set(ranking.tied) if ranking else environment.best
    with accuracy():
        kinds = {arm: _about(arm, environment.tau, given.confidence) for arm in environment.kinds}
        arms = [
            ArmSummary(**kinds[arm], best=index in best, gap=figure(gap, 12), **_jointly(ranking, index))
            for index, (arm, gap) in enumerate(zip(environment.arms, environment.gaps(), strict=True))
        ]
    first: dict[str, Any] = (
        {"separated": not ranking.in_doubt, "separation": _separation(given, ranking)} if ranking else {}
    )
    return Task(
        **first,
        K=environment.K,
        m=environment.m,
        tau=parameter_figure(environment.tau),
        minimize=environment.minimize,
        arms=arms,
        estimator=estimator,
        notes=given.notes,
    )


def _about(arm: Arm, tau: Fraction, confidence: Fraction) -> dict[str, Any]:
    record: dict[str, Any] = {"name": arm.name, "quantile": figure(true_quantile(arm, tau))}
    if isinstance(arm, Sample):
        low, high = diagnostics.quantile_interval(arm, tau, float(confidence))
        record |= {"samples": len(arm.values), "missing": arm.missing}
        record |= {"low": low, "high": high, "confidence": float(confidence)}
        record |= {"hazard": diagnostics.hazard_shape(arm), "L_estimate": diagnostics.estimate_floor(arm)}
        record["quartiles"] = np.quantile(arm.values, [0, 0.25, 0.5, 0.75, 1]).tolist()
    return record


def _jointly(ranking: Ranking | None, index: int) -> dict[str, Any]:
    if ranking is None:
        return {}
    low, high = (end if math.isfinite(end) else None for end in ranking.bands[index].interval)
    return {"joint_low": low, "joint_high": high, "in_doubt": index in ranking.in_doubt}


def tie_in_words(ranking: Ranking) -> str:
    names, value = (
        listed(ranking.arms[i].name for i in ranking.tied),
        ranking.arms[ranking.tied[0]].quantile(ranking.tau),
    )
    return f"{names} tie in the file, each with a {parameter_figure(ranking.tau)}-quantile of {value:.15g}"


def _separation(given: Given, ranking: Ranking) -> Separation:
    arms, m = ranking.arms, given.environment.m
    doubtful = [arms[index] for index in ranking.in_doubt]
    each = ranking.samples_needed() if doubtful else None
    more = each and sum(max(each - len(arm.values), 0) for arm in doubtful)
    sure = f"at {float(100 * given.confidence):.12g}% confidence"
    ranked = f"the {'lowest' if given.environment.minimize else 'highest'} {parameter_figure(ranking.tau)}-quantile"
    if doubtful:
        which = "which arm has" if m == 1 else f"which {m} arms have"
        summary = [f"Not separated {sure}: the file does not show {which} {ranked}."]
        summary.append(f"In doubt: {listed(arm.name for arm in doubtful)}.")
    else:
        top = f"{listed(arms[index].name for index in ranking.top)} {'has' if m == 1 else 'have'}"
        summary = [f"Separated {sure}: {top} {ranked}, whatever the laws behind the file."]
    if each:
        summary.append(
            f"If the gap in the file is real, about {each:,} samples of each may settle it: {more:,} more in all."
        )
    elif ranking.tied:
        summary.append(f"Arms {tie_in_words(ranking)}. If the laws tie too, no number of samples will settle it.")
    elif doubtful:
        summary.append("No practical number of samples would settle it.")
    return Separation(
        confidence=float(given.confidence),
        in_doubt=[arm.name for arm in doubtful],
        tied=[arms[index].name for index in ranking.tied],
        samples_each=each,
        more_samples=more,
        summary=summary,
    )
