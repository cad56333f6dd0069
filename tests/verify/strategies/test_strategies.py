"""What the strategies for numbers, distributions and environments draw, and what they shrink to."""

import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from scipy import optimize

import verify
from verify import strategies
from verify.claims.assumptions import NAMED_CLASSES


def drawn(strategy, count):
    examples = []
    settings(max_examples=count, phases=[Phase.generate])(given(strategy)(lambda value: examples.append(value)))()
    return examples


def simplest(strategy, condition=lambda _: True):
    return find(strategy, condition, settings=settings(max_examples=500))


def test_ranks_are_in_range_and_the_ends_are_likely():
    pairs = drawn(strategies.ranks(), 200)
    assert all(1 <= k <= n <= 10**6 for n, k in pairs)
    large = [(n, k) for n, k in pairs if n >= 20]
    assert np.mean([k == 1 for _, k in large]) > 0.05 and np.mean([k == n for n, k in large]) > 0.05
    assert any(3 < k < n - 3 for n, k in large) and max(n for n, _ in large) > 10**4


@pytest.mark.parametrize("max_n", [1, 2, 7])
def test_ranks_keep_to_their_limit(max_n):
    pairs = set(drawn(strategies.ranks(max_n=max_n), 300))
    assert pairs == {(n, k) for n in range(1, max_n + 1) for k in range(1, n + 1)}


def test_levels_are_exact_and_reach_both_ends():
    levels = drawn(strategies.levels(), 100)
    assert all(isinstance(level, Fraction) and 0 < level < 1 for level in levels)
    assert min(levels) <= 0.001 and max(levels) >= 0.999


def test_numbers_shrink_to_small_ones():
    assert simplest(strategies.ranks()) == (1, 1)
    assert simplest(strategies.ranks(), lambda pair: 1 < pair[1] < pair[0]) == (3, 2)
    assert simplest(strategies.levels()) == Fraction(1, 2)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMED_CLASSES)
def test_every_class_shrinks_to_the_standard_exponential(name):
    assert simplest(strategies.laws(of=name)).name == "exponential(1)"


def hazards_of(law):
    return law.hazard(law.quantile(np.linspace(0.01, 0.99, 50)))


def test_laws_under_assumption_1_have_a_rising_hazard_and_come_in_many_shapes():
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


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: strategies.laws(of="irh"), "did you mean 'ihr'"),
        (lambda: strategies.laws(of=[]), "name a class"),
        (lambda: strategies.ranks(max_n=0), "max_n must be a whole number"),
        (lambda: strategies.environments(max_arms=1), "max_arms must be a whole number from 2"),
        (lambda: strategies.environments(of=["exponential(1)"]), "two different distributions"),
        (lambda: strategies.cases("lemma"), "did you mean"),
        (lambda: strategies.cases("lemma1", part="tial"), "did you mean 'tail'"),
        (lambda: strategies.cases("Var(X(k)) <= 2/(k*L**2)"), "verify.claim_from"),
        (lambda: strategies.cases(["lemma1"]), "one claim or its id"),
    ],
)
def test_a_bad_argument_is_refused_at_once(call, message):
    with pytest.raises(verify.InputError, match=message):
        call()


@pytest.mark.slow
def test_only_property_tests_need_hypothesis():
    script = (
        "import sys; sys.modules['hypothesis'] = None; import verify;"
        "verify.assert_holds('lemma1', dist='exponential(1)', n=3, k=1, gamma=1); print('checked');"
        "from verify import strategies"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert done.stdout == "checked\n" and "pip install '.[testing]'" in done.stderr
