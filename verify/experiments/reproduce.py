"""The paper's tables and figures, computed again.

The published numbers, here and in published_errors.csv (read from the vector plots of Figures 4 and 6), are
Zhang and Ong's, from Quantile Bandits for Best Arms Identification, ICML 2021.
"""

import csv
import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib.resources import files
from pathlib import Path

import numpy as np
from flint import arb

from bounds.balls import accuracy
from bounds.bandit.environment import Environment, Sample, true_quantile
from bounds.bandit.schedule import POLICIES
from bounds.errors import InputError
from bounds.laws import distribution
from bounds.numbers import Number, integer
from bounds.order import order_statistic
from simulations.bandit import MAX_RUNS, simulate_policy
from simulations.parallel import Runner
from simulations.rewards import read_rewards
from simulations.streams import stream
from verify.records import Record, Result, figure
from verify.request import read_seed
from verify.settings.bandits import A, B, C, paper_environment

PUBLISHED_RUNS = 5000
AGREEMENT = 4
"""A point agrees if it is within this many standard errors of the difference."""

WHERE_TO_GET = (
    "Figure 6 and the violin plot need the authors' vaccine rewards: download notebooks/rewards.npy "
    "from github.com/Mengyanz/QSAR and pass it as --data."
)
_VACCINE_SHA256 = "7200fba135a82c9d85f074baafdda90901569d294bdce1dfba4627add0cd61cd"
_TOY = {"A": "absgauss(3.5,1.5)", "B": C, "C": "absgauss(1,1.5)", "D": "exponential(0.4)"}
_ARMS = {"A": A, "B": B, "C": C}
_TABLES = {
    "Table 1": (
        _TOY,
        {
            "A": {"mean": 3.50, "0.5": 3.50},
            "B": {"mean": 4.00, "0.5": 2.80},
            "C": {"mean": 1.45, "0.8": 2.33},
            "D": {"mean": 2.50, "0.8": 4.00},
        },
    ),
    "Table 2": (
        _ARMS,
        {
            "A": {"mean": 1.60, "0.5": 1.35, "0.8": 2.55},
            "B": {"mean": 3.60, "0.5": 3.50, "0.8": 5.21},
            "C": {"mean": 4.00, "0.5": 2.76, "0.8": 6.42},
        },
    ),
}
_GAPS = (
    ("Table 1", "CD", "mean", 1.05),
    ("Table 1", "CD", "0.8", 1.67),
    ("Table 2", "ABC", "mean", 0.40),
    ("Table 2", "ABC", "0.5", 0.74),
    ("Table 2", "ABC", "0.8", 1.21),
)


@dataclass(frozen=True)
class _Point:
    name: str
    environment: Environment
    policy: str
    budget: int
    published: float
    runs: int
    seed: int

    @property
    def key(self) -> str:
        return repr(("reproduce", self.name, self.environment.m, self.policy, self.budget, self.runs, self.seed))


def is_vaccine(arms: Sequence[Sample]) -> bool:
    """Whether these are the authors' rewards, in whatever format they came."""
    digest = hashlib.sha256(b"".join(np.round(arm.values, 9).astype("<f8").tobytes() for arm in arms))
    return digest.hexdigest() == _VACCINE_SHA256


def reproduce(
    data: Path | str | None = None, *, runs: Number = PUBLISHED_RUNS, seed: Number = 0, runner: Runner | None = None
) -> Record:
    """Tables 1 and 2, the histograms, Figure 4 and, given the vaccine file, the violin plot and Figure 6."""
    count, start = integer(runs, "runs", most=MAX_RUNS), read_seed(seed)
    vaccine = read_rewards(data).arms if data is not None else ()
    if vaccine and not is_vaccine(vaccine):
        raise InputError(f"{data} is not the authors' vaccine file: use `bandit --data` for your own rewards")
    environments = {(name, m): paper_environment(name, m) for name in ("env1", "env2") for m in (1, 5)}
    environments |= {("vaccine", m): Environment.read(vaccine, m, "0.5") for m in (1, 3) if vaccine}
    tasks = [
        _Point(row["environment"], environment, row["policy"], int(row["budget"]), float(row["error"]), count, start)
        for row in published_points()
        if (environment := environments.get((row["environment"], int(row["m"]))))
    ]
    points = (runner or Runner()).map(_simulate, tasks, "reproduce", threads=True, key=lambda task: task.key)
    record = {
        "tables": _tables(),
        "histograms": [_histogram(title, laws, start) for title, laws in _panels()],
        "violins": _violins(vaccine) if vaccine else None,
        "points": points,
        "agreeing": sum(point["agrees"] for point in points),
        "agreement": AGREEMENT,
        "largest_z": max(abs(point["z"]) for point in points),
        "notes": [] if vaccine else [WHERE_TO_GET],
    }
    return Result(record)


def published_points() -> list[dict[str, str]]:
    return list(csv.DictReader(files(__package__).joinpath("published_errors.csv").read_text().splitlines()))


def _simulate(point: _Point) -> Record:
    environment, policy = point.environment, POLICIES[point.policy]

    def error(estimator: str) -> float:
        found = simulate_policy(
            environment, policy, point.budget, runs=point.runs, seed=point.seed, estimator=estimator
        )
        return found.errors / point.runs

    ours = error("linear")  # the estimator of the authors' code
    least = policy.least_budget(environment.K, environment.m, environment.tau, "paper")
    pooled = (ours * point.runs + point.published * PUBLISHED_RUNS) / (point.runs + PUBLISHED_RUNS)
    spread = math.sqrt(pooled * (1 - pooled) * (1 / point.runs + 1 / PUBLISHED_RUNS))
    z = (ours - point.published) / spread if spread else 0.0
    return {
        "environment": point.name,
        "m": environment.m,
        "policy": point.policy,
        "budget": point.budget,
        "pulls": policy.pulls(environment.K, environment.m, point.budget),
        "runs": point.runs,
        "error": ours,
        "published": point.published,
        "z": z,
        "agrees": abs(z) <= AGREEMENT,
        "error_paper_estimator": None if policy.by_mean or point.budget < least else error("paper"),
    }


def summary(law: str, statistic: str) -> arb:
    """The mean of a law, or its quantile at the level named."""
    found = distribution(law)
    return order_statistic(found, 1, 1).mean() if statistic == "mean" else true_quantile(found, Fraction(statistic))


def _tables() -> list[Record]:
    rows = []

    def add(table: str, arm: str, law: str, statistic: str, published: float, value: arb) -> None:
        name = statistic if statistic == "mean" else f"{statistic}-quantile"
        rows.append(
            {
                "table": table,
                "arm": arm,
                "law": law,
                "statistic": name,
                "published": published,
                "exact": figure(value, 6),
            }
        )

    with accuracy():
        for table, (laws, entries) in _TABLES.items():
            for arm, published in entries.items():
                for statistic, printed in published.items():
                    add(table, arm, laws[arm], statistic, printed, summary(laws[arm], statistic))
            for _, arms, statistic, printed in (gap for gap in _GAPS if gap[0] == table):
                values = {arm: summary(laws[arm], statistic) for arm in arms}
                second, best = sorted(values, key=lambda arm: values[arm].mid())[-2:]
                add(table, "gap", f"{best} − {second}", statistic, printed, values[best] - values[second])
    return rows


def _panels() -> list[tuple[str, dict[str, str]]]:
    toys = [(f"Toy example {number}", {arm: _TOY[arm] for arm in arms}) for number, arms in ((1, "AB"), (2, "CD"))]
    return [*toys, ("The arms of Environments I and II", _ARMS)]


def _histogram(title: str, laws: dict[str, str], seed: int, size: int = 10_000) -> Record:
    edges, series = np.linspace(0, 15, 61), []
    for arm, name in laws.items():
        law = distribution(name)
        counts = np.histogram(law.quantile(stream(seed, "histogram", name).random(size)), edges)[0]
        series.append(
            {
                "name": f"{arm}: {name}",
                "sampled": (counts / size / np.diff(edges)).tolist(),
                "density": law.density(edges).tolist(),
            }
        )
    return {"title": title, "edges": edges.tolist(), "series": series}


def _violins(arms: Sequence[Sample]) -> list[Record]:
    """Each arm's outline, as a Gaussian kernel estimate with Scott's bandwidth."""
    violins = []
    for arm in arms:
        points = np.linspace(arm.values[0], arm.values[-1], 80)
        width = arm.values.std() * len(arm.values) ** -0.2
        outline = np.exp(-0.5 * ((points[:, None] - arm.values) / width) ** 2).sum(axis=1)
        quartiles = np.quantile(arm.values, [0, 0.25, 0.5, 0.75, 1]).tolist()
        violins.append(
            {"name": arm.name, "quartiles": quartiles, "outline": np.round(outline / outline.max(), 3).tolist()}
        )
    return violins
