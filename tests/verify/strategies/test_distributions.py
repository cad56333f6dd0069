"""What the strategies for distributions and environments draw, and what they shrink to."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from scipy import optimize

from tests.verify.strategies.helpers import drawn, simplest
from verify import strategies
from verify.claims.assumptions import NAMED_CLASSES


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMED_CLASSES)
def test_every_class_shrinks_to_the_standard_exponential(name):
    assert simplest(strategies.laws(of=name)).name == "exponential(1)"


def hazards_of(law):
    return law.hazard(law.quantile(np.linspace(0.01, 0.99, 50)))


def test_laws_under_assumption_1_have_a_rising_hazard_and_come_in_many_families():
    laws = drawn(strategies.laws(), 60)
    for law in laws:
        hazards = hazards_of(law)
        assert law.ends == (0, math.inf) and law.hazard(0.0) > 0
        assert np.all(hazards[1:] >= hazards[:-1] * (1 - 1e-9)), law
    families = {law.name.partition("(")[0] for law in laws}
    assert families & {"steps", "ramps"} and len(families) > 5


@pytest.mark.slow
def test_laws_of_other_classes_belong_to_them():
    for law in drawn(strategies.laws(of="dhr"), 40):
        hazards = hazards_of(law)
        assert np.all(hazards[1:] <= hazards[:-1] * (1 + 1e-9)), law
    assert all(law.ends[0] >= 0 for law in drawn(strategies.laws(of="nonnegative"), 40))
    assert not any(law.knots.size for law in drawn(strategies.laws(of="assumptions-1-and-2"), 40))
    assert any(law.ends[0] < 0 for law in drawn(strategies.laws(of="continuous"), 100))


def test_a_list_gives_only_its_members():
    names = {law.name for law in drawn(strategies.laws(of=["linear(*,1)", "uniform(0,1)"]), 30)}
    assert "uniform(0,1)" in names and len(names) > 5
    assert all(name.startswith("linear(") and name.endswith(",1)") for name in names - {"uniform(0,1)"})


@given(strategies.environments(max_arms=4))
def test_an_environment_has_a_unique_best_set(environment):
    level = -math.log(1 - environment.tau)

    def quantile(arm):
        return optimize.brentq(lambda x: min(arm.cumulative_hazard(x), 1e9) - level, 0, 1e6, xtol=1e-14)

    ranked = sorted(map(quantile, environment.arms), reverse=True)
    assert 1 <= environment.m < len(ranked) <= 4
    assert ranked[environment.m - 1] > ranked[environment.m]


def test_environments_shrink_to_two_exponentials():
    environment = simplest(strategies.environments())
    assert [arm.name.partition("(")[0] for arm in environment.arms] == ["exponential"] * 2
    assert (environment.m, environment.tau) == (1, Fraction(1, 2))
