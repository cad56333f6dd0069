"""The axes of a chart."""

import pytest

from reports.charts import scales


def test_a_stretched_axis_keeps_the_bound_and_the_truth_readable():
    scale = scales.logarithmic([0, -1.3, -5000])
    assert scale.place(0) - scale.place(-1.3) > 0.05 and 0 < scale.place(-5000) < 0.1
    assert scales.logarithmic([0, -8]).kind == "log" and {"1", "10⁻¹⁰⁰⁰"} <= {label for _, label in scale.ticks}


@pytest.mark.parametrize("logs", [[0], [-700.1, -700], [1e9, -1e9], [2, 2.0000001], [400, 400.5], [-3e8, -1e8]])
def test_any_range_has_places_and_distinct_labels(logs):
    scale = scales.logarithmic(logs)
    assert all(0 <= scale.place(log) <= 1 for log in logs)
    assert 2 <= len({label for _, label in scale.ticks}) == len(scale.ticks)
