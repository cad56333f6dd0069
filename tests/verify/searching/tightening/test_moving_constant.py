"""One shard of `tighten` certifies the weakest value that it can."""

from fractions import Fraction

import pytest

import verify
from bounds.laws import distribution
from verify.searching.scoring.trial import Trial
from verify.searching.shards import Shard
from verify.searching.tightening import moving_constant
from verify.searching.tightening.moving_constant import ConstantClimber, ConstantTask


def test_tighten_judges_its_last_record_although_no_work_is_left_to_shrink_it():
    claim = verify.claim_from("E(tanh(X(k))) <= c", laws=["exponential(1)"], constant="c").constant.given(None)
    task = ConstantTask(Shard(claim, claim.parts[0], 0, 0), "c", Fraction(1, 10), Fraction(10), weaker=1)
    climber = ConstantClimber(task)
    point = {"n": Fraction(1), "k": Fraction(1), "c": Fraction(1, 2)}
    climber._records.append(Trial(distribution("exponential(1)"), point, excess=0.1))  # the mean of tanh is pi/2 - 1
    climber.scorer.meter.limit = 0
    assert climber.weakest_counterexample().params["c"] == pytest.approx(0.5, rel=0.01)


def climber_for_the_mean(first_value):
    """For `mean <= c` and the standard exponential, with a maker of trials. The claim fails below c = 1."""
    claim = verify.claim_from("mean <= c", laws=["exponential(1)"], constant="c").constant.given(None)
    climber = ConstantClimber(ConstantTask(Shard(claim, claim.parts[0], 0, 0), "c", first_value, Fraction(10), 1))
    return climber, lambda value: climber.scorer.trial(distribution("exponential(1)"), {"c": Fraction(value)})


def test_tighten_keeps_the_weakest_value_that_was_certified():
    climber, trial_at = climber_for_the_mean(Fraction(1, 10))
    assert climber.first_certified([trial_at("3/4")]) and climber.first_certified([trial_at("1/2")])
    assert climber.weakest_counterexample().params["c"] == Fraction(3, 4)


def test_tighten_judges_a_violation_of_a_law_that_misled_it():
    climber, _ = climber_for_the_mean(Fraction(1, 2))
    climber.laws_not_certified.add("exponential(1)")
    assert climber.run().counterexample.params["c"] == Fraction(1, 2)


def test_tighten_judges_a_violation_where_it_first_failed_if_floats_moved_the_constant_too_far(monkeypatch):
    monkeypatch.setattr(moving_constant, "last_true_toward", lambda *_: Fraction(5))
    climber, trial_at = climber_for_the_mean(Fraction(1, 2))
    climber.follow_up(trial_at("1/2"))
    climber.scorer.meter.limit = 0
    assert climber.run().counterexample.params["c"] == Fraction(1, 2)
