"""The decision event: that every first error lies in it, and that its lattice bound is at least its probability."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings

from bounds.balls import accuracy
from bounds.planning import events
from simulations.policies import accepts_best
from tests.simulations.test_policies import run, tables


def rises(good, bad, active, top=0, rank=0, second=0):
    """The event of a wrong acceptance, for rows of estimates. The shifts each make it smaller."""
    G, B = np.sort(good, axis=-1), -np.sort(-np.asarray(bad), axis=-1)
    happens = np.zeros(G.shape[:-1], bool)
    for left in range(max(2, active - B.shape[-1]), min(G.shape[-1], active - 1) + 1):
        topped = B[..., 0] >= G.take(left - 1 + top, axis=-1, mode="clip")
        weight = G[..., 0] + G.take(1 + second, axis=-1, mode="clip")
        happens |= topped & (B[..., 0] + B.take(active - left - 1 + rank, axis=-1, mode="clip") >= weight)
    return happens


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
    happens = np.array([can_err(good, bad, active) for active in range(9, 1, -1)], int)
    assert np.diff(happens, axis=0).min() == 0 and happens[0].sum() < happens[-1].sum()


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
    probabilities = masses[range(5), outcomes].prod(axis=1)
    low = np.array([-99, *range(cells - 1)])[outcomes[:, :m]] + 0.01
    high = np.array([*range(cells - 1), 999])[outcomes[:, m:]] - 0.01

    def sides(certified):
        rising, falling = (np.minimum(np.cumsum(side, axis=1), 1) for side in (good, bad[:, ::-1]))
        rising[:, -1] = falling[:, -1] = 1
        return events.Side(falling[:, ::-1], copies[1], certified), events.Side(rising, copies[0], certified)

    assert events.crossing(*sides(False)) == pytest.approx(probabilities @ can_err(low, high, 2))
    for active, slack, bins in product(range(3, 6), (0, 0.1), (1, 5)):
        in_floats = events.decision(*sides(False), active, slack, bins)
        assert in_floats >= probabilities @ can_err(low, high, active) * (1 - 1e-9)
        with accuracy():
            assert float(events.decision(*sides(True), active, slack, bins)) == pytest.approx(in_floats, rel=1e-6)
        if (r := active - m) > 1:
            event = high.max(axis=1) + np.sort(high, axis=1)[:, -r] >= 2 * low.min(axis=1)
            assert events.midpoint(*sides(False), r, slack) >= probabilities @ event * (1 - 1e-9)
