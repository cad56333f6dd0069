"""The radii that `compare` solves for."""

import math

import pytest
from scipy import stats

import verify


def test_the_comparison_against_closed_forms():
    (table,) = verify.compare("exponential(1)", n=1000, tau=0.5, delta=0.05)
    right = {row["bound"]: row["right"] for row in table["rows"]}
    exact = -math.log(stats.beta.ppf(0.05, 500, 501)) - math.log(2)
    assert [right["exact"], right["ours, worst case"]] == pytest.approx([exact, exact], rel=1e-6)
    assert right["DKW-Massart"] == pytest.approx(-math.log(1 - 2 * math.sqrt(math.log(20) / 2000)), rel=1e-6)
    share = math.sqrt(math.log(math.pi**2 * 1e6 / 0.3) / 2000)
    assert right["Szörényi et al."] == pytest.approx(-math.log(1 - 2 * share), rel=1e-6)
    p = math.exp(-right["Howard and Ramdas"]) / 2
    depth = 1.4 * math.log(math.log(2040)) + math.log(3.105547278 / math.log(2.04) ** 1.4 / 0.05)
    linear = (math.sqrt(2.04) + 1) / 2 * (1 - 2 * p) / 3 * depth
    boundary = math.sqrt((2.04**0.25 + 2.04**-0.25) ** 2 / 2 * 1000 * p * (1 - p) * depth + linear**2) + linear
    assert boundary == pytest.approx(500 - 1000 * p, rel=1e-6) and right["Boucheron and Thomas"] is None


@pytest.mark.slow
def test_no_bound_beats_the_truth():
    for table in verify.compare(
        ["absgauss(0,2)", "steps(1,0.5,3)", "lomax(3,1)"], n=[20, 10**5], tau=[0.5, 0.9], gamma=5
    ):
        ratios = [row[f"{side}_over_exact"] for row in table["rows"] for side in ("right", "left")]
        assert min(ratio for ratio in ratios if ratio) > 1 - 1e-6


def test_a_delta_of_zero_is_refused_and_not_taken_for_the_default():
    with pytest.raises(verify.InputError, match="delta"):
        verify.compare(n=100, delta=0)
