"""The paper's figures are reproduced."""

import math
from pathlib import Path

import pytest

import verify

VACCINE = Path(__file__).parents[4] / "shared" / "data" / "vaccine_rewards.npy"


@pytest.mark.slow
def test_figure_4_is_reproduced_without_the_vaccine_file():
    result = verify.reproduce(runs=500)
    assert result["agreeing"] == len(result["points"]) == 176 and "Mengyanz/QSAR" in result["notes"][0]
    median = next(
        r for r in result["tables"] if (r["table"], r["arm"], r["statistic"]) == ("Table 2", "C", "0.5-quantile")
    )
    assert median["exact"] == pytest.approx(4 * math.log(2), abs=1e-5)


@pytest.mark.slow
@pytest.mark.skipif(not VACCINE.exists(), reason="the authors' vaccine rewards are not beside the checkout")
def test_all_248_points_are_reproduced():
    with verify.Runner(2) as runner:
        result = verify.reproduce(VACCINE, runner=runner)
    assert len(result["points"]) == 248
    for point in result["points"]:
        variance = sum(p * (1 - p) / 5000 for p in (point["error"], point["published"]))
        assert abs(point["error"] - point["published"]) <= 4 * math.sqrt(variance)
