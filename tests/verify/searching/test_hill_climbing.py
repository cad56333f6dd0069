"""One run of hill climbing."""

from fractions import Fraction

import verify
from bounds.laws import distribution
from verify.searching import hill_climbing
from verify.searching.hill_climbing import Climber
from verify.searching.shards import Shard


def test_a_violation_that_was_deferred_is_judged_at_the_end(monkeypatch):
    monkeypatch.setattr(hill_climbing, "_MOST_FAILURES", 0)
    claim = verify.claim_from("quantile(1/2) <= 0.69", laws=["exponential(1)"])
    assert Climber(Shard(claim, claim.parts[0], 0, 0)).run().counterexample.population.name == "exponential(1)"


def test_the_climb_takes_large_steps_to_a_distant_shape():
    """False only near the kink, and only where k is large and k/n is small."""
    claim = verify.claim_from("P(X(k) - E(X(k)) >= epsilon) <= exp(-k*min((L*epsilon)**2/3, L*epsilon/2))")
    climber = Climber(Shard(claim, claim.parts[0], 0, 0))
    point = {"n": Fraction(10**6), "k": Fraction(500_000), "epsilon": Fraction(3, 2)}
    start = climber.scorer.trial(distribution("exponential(1)"), point)
    assert start.excess < 0 < climber.climb(start, 500).excess
