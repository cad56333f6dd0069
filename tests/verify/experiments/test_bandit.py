"""What a bandit experiment reports of Theorems 4 and 8. tests/mathematics checks the theorems themselves."""

import math

import pytest

import verify
from tests.support.reference import REFERENCE


def test_complexity_matches_the_reference():
    row = REFERENCE["complexity"]
    result = verify.bandit(row["arms"], m=row["m"], tau=row["tau"], budget=4000, runs=1)
    assert result["H"] == pytest.approx(float(row["H"]), rel=1e-11)
    assert result["results"][0]["bound"] == pytest.approx(float(row["bound_at_4000"]), rel=1e-11)
    assert (result["attained"]["H"]["name"], result["attained"]["H"]["j"]) == ("absgauss(3.5,2)", 10)
    log_bar = 0.5 + sum(1 / i for i in range(2, 26))
    assert result["bites_at"]["theorem4"] == math.ceil(25 + log_bar * float(row["H"]) * math.log(1250))


def test_the_variant_complexity_for_two_exponentials():
    result = verify.bandit(["exponential(1)", "exponential(2)"], m=1, tau=0.5, budget=100, runs=1)
    gap, b = math.log(2) / 2, 3 * (11 / 6 - math.log(2))
    assert result["H_tilde"] == pytest.approx(32 * (40 / gap**2 + (2 + b / 2) / gap))
    assert result["C"] == pytest.approx(4 * gap**2 / (8 * (40 + (4 + b) * gap)))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["theorem4", "theorem8"])
def test_the_engines_runs_agree_with_the_ceiling_on_the_error(name):
    arms = REFERENCE["complexity"]["arms"]
    cases = verify.check(name, arms=arms, m=5, tau=0.5, budget=[4000, 10**8], trials=200).cases
    assert [(case.outcome, case.simulated.agrees) for case in cases] == [("vacuous", True), ("holds", True)]
