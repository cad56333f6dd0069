"""Summaries of looseness."""

from reports.wording.looseness import summaries_by_unit
from tests.reports.cases import UPPER_BOUND, case


def test_a_tail_with_no_radius_factor_at_all_is_counted_as_left_out():
    tails = [case("a") | {"part": part, "radius": 1} for part in ("left", "left", "right")]
    tails[-1]["radius_factor"] = 3
    parts = [UPPER_BOUND | {"name": name} for name in ("left", "right")]
    summary = summaries_by_unit({"parts": parts, "cases": tails, "radius_factor": {"least": 3, "median": 3}})["radius"]
    assert (summary["measured"], summary["left_out"]) == (1, 2)
