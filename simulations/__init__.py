"""Randomness: samplers, policies, reward files, and running trials in parallel.

A simulated tail of the median of 100 draws, and the simulated error of Q-SAR, the algorithm of Zhang and Ong's paper
for choosing the m arms with the highest tau-quantiles:

>>> import bounds, simulations
>>> law, rng = bounds.distribution("exponential(1)"), simulations.stream(0, "example")
>>> tail = simulations.simulate_tail(law, 100, 50, above=0.9, trials=10_000, rng=rng, alpha=1e-6)
>>> 0.02 < tail.low < tail.high < 0.06
True
>>> arms = bounds.Environment.read(["exponential(1)", "exponential(9)"], m=1, tau=0.5)
>>> simulations.simulate_policy(arms, simulations.get_policy("q-sar"), 1000, runs=100).errors
0
"""

from typing import TYPE_CHECKING

from bounds import _lazy

if TYPE_CHECKING:
    from simulations.bandit import simulate_policy as simulate_policy
    from simulations.intervals import clopper_pearson as clopper_pearson
    from simulations.order.tails import simulate_tail as simulate_tail
    from simulations.parallel.runner import Runner as Runner
    from simulations.policies import get_policy as get_policy
    from simulations.policies import q_sar as q_sar
    from simulations.rewards import read_rewards as read_rewards
    from simulations.streams import stream as stream

__all__, __getattr__, __dir__ = _lazy.exports(
    __name__,
    {
        ".bandit": "simulate_policy",
        ".intervals": "clopper_pearson",
        ".order.tails": "simulate_tail",
        ".parallel.runner": "Runner",
        ".policies": "get_policy q_sar",
        ".rewards": "read_rewards",
        ".streams": "stream",
    },
    # Every other function runs under the lock that guards Arb's precision, which all threads share.
    unlocked=("get_policy", "q_sar", "stream"),
)
