"""When the estimate of Q-SAR's error stops early, and when it turns to importance sampling."""

from bounds.bandit.environment import Environment
from simulations.error_estimates import EarlyStop, ImportanceSampling, Sampling, Stage, estimate_error

TWO_ARMS = Environment.read(["exponential(1)", "exponential(2)"], 1, "0.5")
STAGES = (Stage(runs=500, seed=0), Stage(runs=500, seed=1))


def test_plain_runs_stop_only_once_their_interval_leaves_out_the_threshold():
    whole = estimate_error(TWO_ARMS, 20, Sampling(STAGES))
    near = estimate_error(TWO_ARMS, 20, Sampling(STAGES, EarlyStop(whole.errors / whole.runs, alpha=1e-6)))
    far = estimate_error(TWO_ARMS, 20, Sampling(STAGES, EarlyStop(0.9, alpha=1e-6)))
    assert near == whole and (whole.runs, far.runs) == (1000, 500)


def test_importance_sampling_takes_over_only_from_too_few_errors():
    sampling = Sampling(STAGES, fallback=ImportanceSampling(10, runs=100, retry_runs=400, seed=0))
    common, rare = (estimate_error(TWO_ARMS, budget, sampling) for budget in (20, 2000))
    assert common.plain and not rare.plain and rare.runs == 100


def test_collapsed_weights_get_a_second_attempt():
    sampling = Sampling((), fallback=ImportanceSampling(10, runs=5, retry_runs=400, seed=0))
    estimate = estimate_error(TWO_ARMS, 2000, sampling)
    assert estimate.runs == 400 and not estimate.collapsed
