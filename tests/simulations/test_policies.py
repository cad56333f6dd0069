"""What the paper says of Q-SAR as a rule, tried against estimates that an adversary picks."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

from bounds.bandit.schedule import POLICIES
from simulations.policies import eliminate, estimate, q_sar
from tests.support.strategies import levels

many = settings(max_examples=400)


@st.composite
def tables(draw, values=None):
    """m, a tie-breaking order, and an estimate for each phase and arm. Small integers make ties common."""
    K = draw(st.integers(2, 7))
    row = st.lists(st.integers(0, 12) if values is None else values, min_size=K, max_size=K)
    return draw(st.integers(1, K - 1)), draw(st.permutations(range(K))), draw(st.lists(row, min_size=K, max_size=K))


def run(m, order, rows, accepts=True):
    return eliminate(lambda arm, phase: rows[phase][arm], order, m, range(len(order) - (1 if accepts else m)), accepts)


@st.composite
def near_the_truth(draw, share):
    """Estimates within `share` of each phase's gap, mostly at the very edge. Arms 0 to m - 1 are the best."""
    edge = Fraction(999, 1000)
    m, order, pushes = draw(tables(st.sampled_from([edge, -edge, edge, -edge, 0, Fraction(1, 2)])))
    truth = sorted(draw(st.lists(st.integers(0, 20), min_size=len(order), max_size=len(order))), reverse=True)
    truth = [value + (arm < m) for arm, value in enumerate(truth)]
    gaps = sorted((v - truth[m] if arm < m else truth[m - 1] - v for arm, v in enumerate(truth)), reverse=True)
    return (
        m,
        order,
        [
            [v + share * gap * push for v, push in zip(truth, row, strict=True)]
            for gap, row in zip(gaps, pushes, strict=True)
        ],
    )


@many
@given(near_the_truth(Fraction(1, 4)))
def test_no_error_on_the_event_xi(case):
    assert run(*case)[0] == set(range(case[0]))


def test_a_wider_event_does_allow_errors():
    m, order, rows = find(
        near_the_truth(Fraction(3, 5)), lambda case: run(*case)[0] != set(range(case[0])), settings=many
    )
    assert run(m, order, rows)[0] != set(range(m))


@many
@given(tables())
def test_two_gaps_decide_as_all_gaps_do(case):
    wanted = case[0]
    for phase in run(*case)[1]:
        scores = list(phase.estimates.values())
        gaps = [s - scores[wanted] if place < wanted else scores[wanted - 1] - s for place, s in enumerate(scores)]
        place = list(phase.estimates).index(phase.arm)
        assert gaps[place] == max(gaps) and phase.accepted == (place < wanted)
        wanted -= phase.accepted


@many
@given(tables(), st.integers(8, 10**9))
def test_q_sar_is_q_sr_for_one_arm(case, budget):
    _, order, rows = case
    assert run(1, order, rows) == run(1, order, rows, accepts=False)
    assert POLICIES["q-sar"].schedule(len(order), 1, budget) == POLICIES["q-sr"].schedule(len(order), 1, budget)


@pytest.mark.parametrize("policy", ["q-sar", "q-sr", "q-uniform"])
@given(case=tables(), budget=st.integers(8, 600))
def test_the_budget_is_kept_and_m_arms_are_returned(policy, case, budget):
    m, order, rows = case
    counts = []

    def pull(arm, count):
        counts.append(count)
        return [rows[len(counts) % len(rows)][arm]] * count

    result = q_sar(pull, len(order), m, 0.5, budget, estimator="linear", policy=policy, rng=0)
    assert sum(counts) == result.pulls <= POLICIES[policy].pulls(len(order), m, budget) <= budget
    assert len(result.chosen) == m


@given(st.lists(st.floats(0, 100), min_size=100, max_size=130), levels)
def test_estimators_match_numpy(values, tau):
    assert estimate(values, tau, "linear") == pytest.approx(np.quantile(values, float(tau)), abs=1e-9)
    ordered = sorted(values)
    assert estimate(values, tau, "inverse-cdf") == next(v for i, v in enumerate(ordered, 1) if i >= tau * len(values))
