"""The paper's tables and figures, computed again."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from flint import arb

from bounds.balls import accuracy
from bounds.bandit.environment import Environment, Sample
from bounds.bandit.paper import paper_environment
from bounds.bandit.schedule import POLICIES
from bounds.errors import InputError
from bounds.laws import distribution
from bounds.numbers import Number, integer
from simulations.bandit import MAX_RUNS, simulate_policy
from simulations.parallel.runner import Runner
from simulations.rewards import read_rewards
from simulations.streams import stream
from verify.checking.request import read_seed
from verify.library.published import ARMS, GAPS, PUBLISHED_RUNS, TABLES, TOY, published_points, true_statistic
from verify.results.experiments import Histogram, ReproducedPoint, Reproduction, Series, TableEntry, Violin
from verify.results.figures import figure

AGREEMENT = 4
"""A point agrees if it is within this many standard errors of the difference."""

WHERE_TO_GET = (
    "The other {missing} of the {published} published points, in Figure 6, and the violin plot need the authors' "
    "vaccine rewards: download notebooks/rewards.npy from github.com/Mengyanz/QSAR and pass it as --data."
)
_VACCINE_SHA256 = "7200fba135a82c9d85f074baafdda90901569d294bdce1dfba4627add0cd61cd"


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
) -> Reproduction:
    """Tables 1 and 2, the histograms, Figure 4 and, given the vaccine file, the violin plot and Figure 6."""
    count, start = integer(runs, "runs", most=MAX_RUNS), read_seed(seed)
    return reproduction(read_vaccine(data), count, start, runner or Runner())


def read_vaccine(data: Path | str | None) -> Sequence[Sample]:
    """The arms of the authors' file, or none if there is no file."""
    vaccine = read_rewards(data).arms if data is not None else ()
    if vaccine and not is_vaccine(vaccine):
        raise InputError(f"{data} is not the authors' vaccine file: use `bandit --data` for your own rewards")
    return vaccine


def reproduction(vaccine: Sequence[Sample], runs: int, seed: int, runner: Runner) -> Reproduction:
    """`reproduce`, for input that has been read."""
    environments = {(name, m): paper_environment(name, m) for name in ("env1", "env2") for m in (1, 5)}
    environments |= {("vaccine", m): Environment.read(vaccine, m, "0.5") for m in (1, 3) if vaccine}
    tasks = [
        _Point(row["environment"], environment, row["policy"], int(row["budget"]), float(row["error"]), runs, seed)
        for row in published_points()
        if (environment := environments.get((row["environment"], int(row["m"]))))
    ]
    done = runner.map(_simulate, tasks, "reproduce", threads=True, key=lambda task: task.key)
    points = [ReproducedPoint(**point) for point in done]
    published = len(published_points())
    return Reproduction(
        tables=_tables(),
        histograms=[_histogram(title, laws, seed) for title, laws in _panels()],
        violins=_violins(vaccine) if vaccine else None,
        points=points,
        points_left_out=published - len(points),
        agreeing=sum(point.agrees for point in points),
        agreement=AGREEMENT,
        largest_z=max(abs(point.z) for point in points),
        notes=[] if vaccine else [WHERE_TO_GET.format(missing=published - len(points), published=published)],
    )


def _simulate(point: _Point) -> ReproducedPoint:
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
    return ReproducedPoint(
        environment=point.name,
        m=environment.m,
        policy=point.policy,
        budget=point.budget,
        pulls=policy.pulls(environment.K, environment.m, point.budget),
        runs=point.runs,
        error=ours,
        published=point.published,
        z=z,
        agrees=abs(z) <= AGREEMENT,
        error_paper_estimator=None if policy.by_mean or point.budget < least else error("paper"),
    )


def _tables() -> list[TableEntry]:
    rows = []

    def add(table: str, arm: str, law: str, statistic: str, published: float, value: arb) -> None:
        name = statistic if statistic == "mean" else f"{statistic}-quantile"
        rows.append(
            TableEntry(
                table=table,
                arm=arm,
                law=law,
                statistic=name,
                published=published,
                exact=figure(value, 6),
            )
        )

    with accuracy():
        for table, (laws, entries) in TABLES.items():
            for arm, published in entries.items():
                for statistic, printed in published.items():
                    add(table, arm, laws[arm], statistic, printed, true_statistic(laws[arm], statistic))
            for _, arms, statistic, printed in (gap for gap in GAPS if gap[0] == table):
                values = {arm: true_statistic(laws[arm], statistic) for arm in arms}
                second, best = sorted(values, key=lambda arm: values[arm].mid())[-2:]
                add(table, "gap", f"{best} − {second}", statistic, printed, values[best] - values[second])
    return rows


def _panels() -> list[tuple[str, dict[str, str]]]:
    toys = [(f"Toy example {number}", {arm: TOY[arm] for arm in arms}) for number, arms in ((1, "AB"), (2, "CD"))]
    return [*toys, ("The arms of Environments I and II", ARMS)]


def _histogram(title: str, laws: dict[str, str], seed: int, size: int = 10_000) -> Histogram:
    edges, series = np.linspace(0, 15, 61), []
    for arm, name in laws.items():
        law = distribution(name)
        counts = np.histogram(law.quantile(stream(seed, "histogram", name).random(size)), edges)[0]
        series.append(
            Series(
                name=f"{arm}: {name}",
                sampled=(counts / size / np.diff(edges)).tolist(),
                density=law.density(edges).tolist(),
            )
        )
    return Histogram(title=title, edges=edges.tolist(), series=series)


def _violins(arms: Sequence[Sample]) -> list[Violin]:
    """Each arm's outline, as a Gaussian kernel estimate with Scott's bandwidth."""
    violins = []
    for arm in arms:
        points = np.linspace(arm.values[0], arm.values[-1], 80)
        width = arm.values.std() * len(arm.values) ** -0.2
        outline = np.exp(-0.5 * ((points[:, None] - arm.values) / width) ** 2).sum(axis=1)
        quartiles = np.quantile(arm.values, [0, 0.25, 0.5, 0.75, 1]).tolist()
        violins.append(
            Violin(name=arm.name, quartiles=quartiles, outline=np.round(outline / outline.max(), 3).tolist())
        )
    return violins
