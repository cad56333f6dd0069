"""The engine's entry point, in plain Python: `plan_for` prepares a policy for the kernel, and `run_batch` runs it.

The *kernel* is compiled code that simulates many runs of a bandit policy. In each phase of a run it needs each active
arm's sample quantile, which is an order statistic of uniform *points*. Three samplers can draw it: `buckets` keeps a
histogram of the points, `tree` draws only those asked for, and the *lazy* tree skips estimates that cannot matter.

All give estimates with the same law, unless one of the tail bounds by which `drift` spares draws fails. Each does so
with probability at most exp(-45). So the choice among the samplers is about speed. It does change which random numbers
are drawn. Numba is loaded only by `run_batch`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import Policy
from bounds.errors import InputError, unknown_name_error
from bounds.estimators import position
from simulations.engine.layout import BUCKETS, BUCKETS_PER_GROUP, LAZY, MEANS, TREE, Plan, Workspace
from simulations.engine.tables import Tables
from simulations.streams import stream

ENGINES = ("auto", "buckets", "tree", "lazy")

MAX_MEAN_BUDGET = 10**8
"""A policy that ranks by the mean has to draw every reward, so a larger budget is refused as too slow."""

_FEWEST_BITS, _MOST_BITS = 4, 12
"""There are from 2**4 to 2**12 buckets. `drift.fill_window` takes only 12 random bits for each point's bucket."""

_BYTE_BITS = 8
"""With at most 2**8 buckets, `buckets.fill_buckets` sums a whole sample's counts in 16 bits."""

_LARGEST_16_BIT_SAMPLE = 60_000
"""The largest sample for so few buckets. The counts would be wrong if it were 2**16 or more."""

_FULLEST_BUCKET = 512
"""With more buckets, the most points that one may hold on average. It limits the time to draw a bucket's points, and
keeps a group of buckets far from overflowing its 16-bit count."""

_MANY_ARMS = 48
"""From this many arms on, the tail bounds of `drift` are used to spare draws. It is a matter of speed."""

_CACHE_FRIENDLY_BITS = 10
"""Many arms get only 2**10 buckets where that will do, so that all stay in the processor's cache."""

_LEAST_LAZY_SIZE = 4000
"""With fewer samples in the first phase, the bounds of `drift` are too wide to spare many draws."""

_BREAK_EVEN, _BREAK_EVEN_WITH_MANY_ARMS = 170, 510
"""Buckets are faster than the tree while an arm gets fewer new samples than this for each estimate."""


class BatchCounts(NamedTuple):
    """How many runs of a batch chose a wrong set, and how many chose each arm."""

    errors: int
    chosen: np.ndarray


def plan_for(environment: Environment, policy: Policy, budget: int, estimator: str, engine: str = "auto") -> Plan:
    """The policy's schedule and ranks at this budget, with a sampler. It raises `InputError` if it cannot be run.

    `engine` is one of `ENGINES`. If it asks for buckets and the samples are too large for them, the tree is used.
    """
    K, m = environment.K, environment.m
    if engine not in ENGINES:
        raise unknown_name_error("engine", engine, ENGINES)
    policy.check_budget(K, m, environment.tau, estimator, budget)
    if policy.by_mean and budget > MAX_MEAN_BUDGET:
        raise InputError(f"{policy.name} draws every sample: keep its budget at most {MAX_MEAN_BUDGET:,}")

    sizes = policy.schedule(K, m, budget)
    # `sizes` has each active arm's number of samples by the end of each phase. A position (k, w) stands for the
    # estimate (1 - w)·(the k-th largest) + w·(the next one up). A policy that ranks by the mean uses no position, so it
    # gets those of the estimator that is defined at every size.
    positions = [position(n, environment.tau, "linear" if policy.by_mean else estimator) for n in sizes]
    bits = _bucket_bits(K, sizes)
    if engine == "auto":
        engine = _fastest_engine(K, sizes, budget)
    return Plan(
        method=MEANS if policy.by_mean else _method(engine, bits, sizes[-1]),
        bits=bits,
        m=m,
        tau=float(environment.tau),
        accepts=policy.accepts,
        sizes=np.array(sizes, dtype=np.int64),
        # The k-th largest of n has the rank n - k, counting from 0 at the smallest.
        ranks=np.array([n - k for n, (k, _) in zip(sizes, positions, strict=True)], dtype=np.int64),
        weights=np.array([float(weight) for _, weight in positions]),
        best=np.array([arm in environment.best for arm in range(K)]),
        windowed=K >= _MANY_ARMS and bits > _BYTE_BITS,
    )


def _bucket_bits(K: int, sizes: Sequence[int]) -> int:
    """The base-2 logarithm of the number of buckets: one or two for each point of the middle phase, within limits."""
    middle_size = sizes[len(sizes) // 2]
    bits = int(np.clip(np.log2(middle_size) + 1, _FEWEST_BITS, _MOST_BITS))
    if K < _MANY_ARMS:
        return bits
    bits_for_last_phase = (sizes[-1] // _FULLEST_BUCKET).bit_length()
    return min(bits, max(_CACHE_FRIENDLY_BITS, bits_for_last_phase))


def _fastest_engine(K: int, sizes: Sequence[int], budget: int) -> str:
    has_many_arms = K >= _MANY_ARMS
    if has_many_arms and sizes[0] >= _LEAST_LAZY_SIZE:
        return "lazy"
    phases_with_new_samples = [phase for phase, n in enumerate(sizes) if phase == 0 or n > sizes[phase - 1]]
    # One arm leaves in each phase, so K - phase are active.
    estimates = sum(K - phase for phase in phases_with_new_samples)
    break_even = _BREAK_EVEN_WITH_MANY_ARMS if has_many_arms else _BREAK_EVEN
    return "buckets" if budget < break_even * estimates else "tree"


def _method(engine: str, bits: int, largest_size: int) -> int:
    """The value of `Plan.method` for an engine other than "auto"."""
    if engine == "lazy":
        return LAZY
    capacity = _LARGEST_16_BIT_SAMPLE if bits <= _BYTE_BITS else _FULLEST_BUCKET * 2**bits
    return BUCKETS if engine == "buckets" and largest_size <= capacity else TREE


def run_batch(plan: Plan, tables: Tables, seed: int, key: str, batch: tuple[int, int]) -> BatchCounts:
    """Make one batch of runs. `batch` is its index and its size. `seed`, `key` and the index fix its draws."""
    from simulations.engine.kernel import run

    index, runs = batch
    work = _workspace(plan, kinds=len(tables.guide))
    rng = stream(seed, key, index)
    splitmix_state = rng.integers(2**64, dtype=np.uint64)
    errors = run(plan, tables, work, runs, splitmix_state, rng)
    return BatchCounts(int(errors), work.chosen)


def tree_nodes(phases: int) -> int:
    """The rows that the tree sampler needs: a header, a root, and two nodes for each of up to two ranks a phase."""
    return 2 + 4 * phases


def _workspace(plan: Plan, kinds: int) -> Workspace:
    """Memory for the kernel. The arrays of a sampler that is not in use are as small as they can be."""
    K = len(plan.best)
    uses_buckets = plan.method == BUCKETS
    buckets = 2**plan.bits if uses_buckets else 0
    nodes = tree_nodes(len(plan.sizes) if plan.method in (TREE, LAZY) else 0)
    return Workspace(
        arms=np.zeros(K, np.uint32),
        active=np.zeros(K, np.uint32),
        scores=np.zeros(K),
        sums=np.zeros(K),
        counts=np.zeros((K, buckets), np.uint16),
        cursor=np.zeros((K, 2), np.int64),
        scratch=np.zeros(min(plan.sizes[-1], _LARGEST_16_BIT_SAMPLE) if uses_buckets else 0),
        tree=np.zeros((K, nodes, 2), np.int64),
        points=np.zeros((K, nodes)),
        chosen=np.zeros(K, np.int64),
        kinds=np.zeros(K, np.uint32),
        highs=np.zeros(K),
        picks=np.zeros(K + 1, np.uint64),
        ranked=np.zeros(K),
        ranges=np.zeros((kinds, buckets // BUCKETS_PER_GROUP, 2)),
        anchors=np.zeros((K, 5)),
    )
