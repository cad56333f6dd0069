"""The tables of how loose each part is."""

import pytest

from reports.pages.claim_looseness import heat_table
from tests.reports.cases import UPPER_BOUND, case


@pytest.mark.parametrize(
    "relation, outcome, cell",
    [("<=", "holds", (float("inf"), "h5")), (">=", "violated", (None, "bad")), (">=", "holds", None)],
)
def test_a_left_side_of_zero_is_infinitely_loose_only_under_an_upper_bound(relation, outcome, cell):
    table = heat_table([case("a", outcome, value=0)], UPPER_BOUND | {"relation": relation})
    shown = table and table.rows[0].cells[0]
    assert (shown and (shown.factor, shown.css_class)) == cell


def test_zero_under_a_bound_of_zero_is_not_infinitely_loose():
    assert heat_table([case("a", value=0, bound=0)], UPPER_BOUND) is None


def test_a_table_that_is_cut_short_keeps_its_violations_and_its_tightest_rows():
    cases = [case(f"d{i}", looseness=3 - i / 100) for i in range(200)] + [case("last", "violated", looseness=-1)]
    table = heat_table(cases, UPPER_BOUND)
    assert [dist for dist, _ in table.rows[:2]] == ["last", "d199"]
    assert len(table.rows) < table.rows_in_all == 201
