"""Planning for the kernel, and one batch of runs."""

import numpy as np

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Policy
from bounds.errors import InputError, unknown
from bounds.estimators import position
from simulations.engine.layout import BUCKETS, GROUP, LAZY, MEANS, TREE, Plan, Workspace
from simulations.engine.tables import Tables
from simulations.streams import stream

ENGINES = ("auto", "buckets", "tree", "lazy")
MAX_MEAN_BUDGET = 10**8
_LARGEST_BUCKETED = 60_000
_FULLEST_BUCKET = 512
"""Few buckets are summed in 16 bits. With more, the limit is the time to place a bucket's points."""

_MANY_ARMS = 48
"""From here on the shortcuts of `drift` are taken."""

_LEAST_LAZY_SIZE = 4000
"""With fewer samples than this, the bounds on an estimate's drift are too wide to spare many draws."""

_BREAK_EVEN = 170
"""Buckets are the faster while an arm gets fewer new samples than this in an average phase."""


def plan_for(environment: Environment, policy: Policy, budget: int, estimator: str, engine: str = "auto") -> Plan:
    K, m = environment.K, environment.m
    if engine not in ENGINES:
        raise unknown("engine", engine, ENGINES)
    policy.check_budget(K, m, environment.tau, estimator, budget)
    if policy.by_mean and budget > MAX_MEAN_BUDGET:
        raise InputError(f"{policy.name} draws every sample: keep its budget at most {MAX_MEAN_BUDGET:,}")
    sizes = policy.schedule(K, m, budget)
    places = [position(n, environment.tau, "linear" if policy.by_mean else estimator) for n in sizes]
    estimates = sum(K - p for p, n in enumerate(sizes) if p == 0 or n > sizes[p - 1])
    bits = int(np.clip(np.log2(sizes[len(sizes) // 2]) + 1, 4, 12))
    if many := K >= _MANY_ARMS:  # fewer buckets, so that they stay in the processor's cache
        bits = min(bits, max(10, (sizes[-1] // _FULLEST_BUCKET).bit_length()))
    fits = sizes[-1] <= (_LARGEST_BUCKETED if bits <= 8 else _FULLEST_BUCKET << bits)
    if engine == "auto":
        lazy = many and sizes[0] >= _LEAST_LAZY_SIZE
        engine = "lazy" if lazy else "buckets" if budget < _BREAK_EVEN * estimates * (3 if many else 1) else "tree"
    method = {"lazy": LAZY, "tree": TREE, "buckets": BUCKETS if fits else TREE}[engine]
    return Plan(
        method=MEANS if policy.by_mean else method,
        bits=bits,
        m=m,
        tau=float(environment.tau),
        accepts=policy.accepts,
        sizes=np.array(sizes, dtype=np.int64),
        ranks=np.array([n - k for n, (k, _) in zip(sizes, places, strict=True)], dtype=np.int64),
        weights=np.array([float(weight) for _, weight in places]),
        best=np.array([index in environment.best for index in range(K)]),
        windowed=many and bits > 8,
    )


def run_batch(plan: Plan, tables: Tables, seed: int, key: str, batch: tuple[int, int]) -> tuple[int, np.ndarray]:
    """The errors in one (index, runs) batch, and how often each arm was chosen."""
    from simulations.engine.kernel import run

    K, bucketed = len(plan.best), plan.method == BUCKETS
    nodes = 4 * len(plan.sizes) + 2 if plan.method in (TREE, LAZY) else 2
    work = Workspace(
        arms=np.zeros(K, np.uint32),
        active=np.zeros(K, np.uint32),
        scores=np.zeros(K),
        sums=np.zeros(K),
        counts=np.zeros((K, 2**plan.bits if bucketed else 0), np.uint16),
        cursor=np.zeros((K, 2), np.int64),
        scratch=np.zeros(min(plan.sizes[-1], _LARGEST_BUCKETED) if bucketed else 0),
        tree=np.zeros((K, nodes, 2), np.int64),
        points=np.zeros((K, nodes)),
        chosen=np.zeros(K, np.int64),
        kinds=np.zeros(K, np.uint32),
        highs=np.zeros(K),
        picks=np.zeros(K + 1, np.uint64),
        ranked=np.zeros(K),
        ranges=np.zeros((len(tables.guide), 2**plan.bits // GROUP if bucketed else 0, 2)),
        anchors=np.zeros((K, 5)),
    )
    rng = stream(seed, key, batch[0])
    return int(run(plan, tables, work, batch[1], rng.integers(2**64, dtype=np.uint64), rng)), work.chosen
