"""The decision argument: its deterministic step, its arithmetic, and simulation as a witness."""

import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from scipy import stats

import verify
from bounds.balls import accuracy
from bounds.bandit.environment import Environment, Sample
from bounds.bandit.error import two_arm_error
from bounds.bandit.schedule import Q_SAR
from bounds.errors import InputError
from bounds.laws import CATALOGUE
from bounds.planning import events
from bounds.planning.first_error import ARGUMENTS, FirstError
from bounds.planning.lattice import Arms
from bounds.planning.profiles import Exact, WorstCase
from simulations.bandit import simulate_policy
from simulations.intervals import clopper_pearson
from simulations.policies import accepts_best
from tests.simulations.test_policies import run, tables


def rises(good, bad, active, top=0, rank=0, second=0):
    """The event of a wrong acceptance, for rows of estimates. The shifts each make it smaller."""
    G, B = np.sort(good, axis=-1), -np.sort(-np.asarray(bad), axis=-1)
    found = np.zeros(G.shape[:-1], bool)
    for left in range(max(2, active - B.shape[-1]), min(G.shape[-1], active - 1) + 1):
        topped = B[..., 0] >= G.take(left - 1 + top, axis=-1, mode="clip")
        weight = G[..., 0] + G.take(1 + second, axis=-1, mode="clip")
        found |= topped & (B[..., 0] + B.take(active - left - 1 + rank, axis=-1, mode="clip") >= weight)
    return found


def can_err(good, bad, active, **shifts):
    good, bad = np.asarray(good), np.asarray(bad)
    if active == 2:
        return bad.max(axis=-1) >= good.min(axis=-1)
    return rises(good, bad, active, **shifts) | rises(-bad, -good, active, **shifts)


def escapes(case, **shifts):
    """Whether a first error happens outside the event. Arms 0 to m - 1 are good."""
    m, _order, rows = case
    for phase in run(*case)[1]:
        if phase.accepted != (phase.arm < m):
            row = rows[phase.number - 1]
            return not can_err(row[:m], row[m:], len(phase.estimates), **shifts)
    return False


@pytest.mark.slow
@settings(max_examples=3000)
@given(tables())
def test_every_first_error_lies_in_the_event(case):
    assert not escapes(case)


@pytest.mark.parametrize("m", range(1, 5))
def test_no_state_and_no_tie_escapes_with_five_arms(m):
    """Every table of estimates from 0 to 3, every set of active arms, and the worst way to break each tie."""
    rows, errors = np.array(list(product(range(4), repeat=5))), 0
    for size in range(2, 6):
        covered = can_err(rows[:, :m], rows[:, m:], size)
        for active in combinations(range(5), size):
            if 0 < (wanted := sum(arm < m for arm in active)) < size:
                for row, inside in zip(rows[:, active].tolist(), covered, strict=True):
                    accepted = accepts_best(sorted(row, reverse=True), wanted)
                    wrong = max(row) in row[wanted:] if accepted else min(row) in row[:wanted]
                    errors += wrong
                    assert inside or not wrong
    assert errors > 1000


@pytest.mark.parametrize("shift", ["top", "rank", "second"])
def test_no_rank_in_the_event_can_be_moved(shift):
    wide = settings(max_examples=20_000, phases=[Phase.generate])
    assert escapes(find(tables(), lambda case: escapes(case, **{shift: 1}), settings=wide), **{shift: 1})


def test_the_event_grows_as_arms_leave():
    good, bad = np.split(np.random.default_rng(0).integers(0, 9, size=(20_000, 9)) + ([3] * 4 + [0] * 5), [4], axis=1)
    found = np.array([can_err(good, bad, active) for active in range(9, 1, -1)], int)
    assert np.diff(found, axis=0).min() == 0 and found[0].sum() < found[-1].sum()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_the_lattice_bounds_against_enumeration(seed):
    """Lumpy laws on six cells. Each estimate is put at the harmful end of its cell, and the outer cells far away."""
    rng, cells = np.random.default_rng(seed), 6
    m = int(rng.integers(1, 5))
    copies = [np.bincount(rng.integers(0, size, size)) for size in (m, 5 - m)]
    copies = [count[count > 0] for count in copies]
    lean = np.geomspace(1, 10 ** -rng.uniform(0, 4), cells)
    good, bad = (
        rng.random((len(count), cells)) ** 4 * side for count, side in zip(copies, (lean[::-1], lean), strict=True)
    )
    good, bad = (side / side.sum(axis=1, keepdims=True) for side in (good, bad))
    outcomes = np.array(list(product(range(cells), repeat=5)))
    masses = np.vstack([np.repeat(side, count, axis=0) for side, count in zip((good, bad), copies, strict=True)])
    chances = masses[range(5), outcomes].prod(axis=1)
    low = np.array([-99, *range(cells - 1)])[outcomes[:, :m]] + 0.01
    high = np.array([*range(cells - 1), 999])[outcomes[:, m:]] - 0.01

    def sides(certified):
        rising, falling = (np.minimum(np.cumsum(side, axis=1), 1) for side in (good, bad[:, ::-1]))
        rising[:, -1] = falling[:, -1] = 1
        return events.Side(falling[:, ::-1], copies[1], certified), events.Side(rising, copies[0], certified)

    assert events.crossing(*sides(False)) == pytest.approx(chances @ can_err(low, high, 2))
    for active, slack, bins in product(range(3, 6), (0, 0.1), (1, 5)):
        rough = events.decision(*sides(False), active, slack, bins)
        assert rough >= chances @ can_err(low, high, active) * (1 - 1e-9)
        with accuracy():
            assert float(events.decision(*sides(True), active, slack, bins)) == pytest.approx(rough, rel=1e-6)
        if (r := active - m) > 1:
            event = high.max(axis=1) + np.sort(high, axis=1)[:, -r] >= 2 * low.min(axis=1)
            assert events.midpoint(*sides(False), r, slack) >= chances @ event * (1 - 1e-9)


@pytest.mark.parametrize("n, k", [(1, 1), (7, 1), (7, 7), (100, 50), (10**6, 1000), (10**11, 5 * 10**10)])
@pytest.mark.parametrize("upper", [True, False])
def test_certified_tails_lie_just_above_scipy(n, k, upper):
    law = stats.beta(k, n - k + 1)
    scores = -np.log(law.isf(np.linspace(1e-3, 1 - 1e-3, 41))) / 2
    with accuracy(32):
        arms = Arms({Exact(verify.distribution("exponential(2)")): 1}, 1 - k / (n + 1), 1, upper)
        found = arms.on(scores, [(n, k)], 2048, 1e-9, True).tails[0]
    truth = (law.cdf if upper else law.sf)(np.exp(-2 * scores))
    ratio = (found[1:] if upper else found[:-1]) / truth
    assert ratio.min() > 1 - 1e-7 and ratio.max() < 1.12


def first_error(environment, estimator="paper"):
    return FirstError(environment, {arm: Exact(arm) for arm in environment.kinds}, estimator)


@pytest.mark.slow
def test_the_bound_is_near_the_chance_of_the_event():
    """Against plain draws of every order statistic. The bound adds the two ways to err, which overlap."""
    rates, rng, expected = np.array([1, 1.05, 1.1, 1.5, 1.6, 2, 3]), np.random.default_rng(0), 0
    bounds = first_error(Environment.read([f"exponential({rate})" for rate in rates], 3, 0.5))
    for phase, n in enumerate(Q_SAR.schedule(7, 3, 1200)):
        draws = -np.log(rng.beta(n // 2, n - n // 2 + 1, size=(400_000, 7))) / rates
        expected += np.mean(can_err(draws[:, :3], draws[:, 3:], 7 - phase))
    with accuracy():
        found = [bounds.bound(1200, 0.02, argument) for argument in ARGUMENTS]
    assert expected < found[0] < 1.35 * expected and found[0] < found[1] < found[2] and found[0].rad() < 1e-9


@pytest.mark.parametrize("arms", [("lomax(0.2,1)", "lomax(0.2,300)"), ("uniform(0,1)", "weibull(0.3,0.01)")])
def test_heavy_tails_do_not_blur_the_lattice(arms):
    environment = Environment.read(arms, 1, 0.5)
    with accuracy():
        assert 1 < float(first_error(environment).bound(22, 0.02)) / two_arm_error(environment, 22) < 1.25


def random_environment(rng):
    laws = [verify.distribution(name) for name in CATALOGUE]
    while True:
        K, tau = int(rng.integers(2, 9)), int(rng.integers(1, 10)) / 10
        if rng.random() < 0.25:
            arms = [Sample(str(i), rng.integers(0, 8, size=15) + rng.integers(0, 3)) for i in range(K)]
        else:
            pool = [law for law in laws if 0.2 < law.quantile(0.5) < 4]
            arms = [pool[index] for index in rng.choice(rng.choice(len(pool), 4), K)]
        try:
            return Environment.read(arms, int(rng.integers(1, K)), tau, minimize=bool(rng.random() < 0.2))
        except InputError:
            continue


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(8))
def test_simulation_never_contradicts_the_bound(batch):
    """25 random environments a batch, each at the first budget where the bound has something to say."""
    rng, tested = np.random.default_rng(batch), 0
    while tested < 25:
        environment, estimator = random_environment(rng), str(rng.choice(["paper", "inverse-cdf", "linear"]))
        least = Q_SAR.least_budget(environment.K, environment.m, environment.tau, estimator)
        bounds = first_error(environment, estimator)
        budgets = (math.ceil(least * 1.6**power) for power in range(30))
        budget = next((N for N in budgets if bounds.bound(N, 0.9, certified=False) < 0.5), None)
        if budget is None:
            continue
        tested += 1
        errors = simulate_policy(environment, Q_SAR, budget, runs=10_000, estimator=estimator).errors
        low = clopper_pearson(errors, 10_000, 1e-6 / 200)[0]
        with accuracy(32):
            assert not bounds.bound(budget, 0.9) < low
            if not isinstance(environment.arms[0], Sample):
                worst = {law: WorstCase(law, environment.tau) for law in environment.kinds}
                assert FirstError(environment, worst, estimator).bound(budget, 0.9, certified=False) >= low


@pytest.mark.slow
def test_phases_bounded_together_are_not_underestimated():
    """Seventy arms, where the early phases matter most. Against plain draws of every order statistic."""
    rng, expected = np.random.default_rng(0), 0
    environment = Environment.read(["5*exponential(1)", "65*exponential(1.5)"], 5, 0.5)
    for phase, n in enumerate(Q_SAR.schedule(70, 5, 30_000)):
        draws = -np.log(rng.beta(n // 2, n - n // 2 + 1, size=(10_000, 70))) / np.repeat([1, 1.5], [5, 65])
        expected += np.mean(can_err(draws[:, :5], draws[:, 5:], 70 - phase))
    assert 0.1 < expected < first_error(environment).bound(30_000, expected, certified=False) < 2 * expected
