"""Numbers sort as numbers, however they are written."""

import random

import pytest

from reports.output.site import assets
from tests.reports.browsing import IN_A_BROWSER

pytestmark = IN_A_BROWSER

ASCENDING = (
    *("-∞", "-1e+400", "−1,200", "-2.5", "-1e-5000", "0", "9e-17429", "1e-5000", "2e-5000", "10⁻³⁰", "3·10⁻⁵", "0.09"),
    *("1/4", "1.05", "1.23 (lower estimate)", "1.5", "≥ 3×", "26×", "999", "4,300", "15,400×", "65.5 million"),
    *("> 10⁹×", "1e+5000", "∞"),
)


@pytest.fixture
def sort(browse, tmp_path, viewport):
    """The texts of a column, after one click on its heading and after a second, by keyboard."""

    def invoke(cells, heading="value"):
        rows = "".join(f"<tr>{cell}</tr>" for cell in random.Random(0).sample(cells, len(cells)))
        (tmp_path / "tables.js").write_bytes(assets()["assets/tables.js"])
        (tmp_path / "table.html").write_text(
            f'<meta charset="utf-8"><table><thead><tr><th>{heading}</th></tr></thead><tbody>{rows}</tbody></table>'
            '<script src="tables.js"></script>',
            encoding="utf-8",
        )
        page = browse(tmp_path / "table.html", viewport=viewport)
        page.evaluate("makeSortable(document.querySelector('table'))")
        assert page.locator("button a").count() == 0
        orders = []
        for _ in range(2):
            page.get_by_role("button", name="value").press("Enter")
            orders.append(page.locator("td").all_inner_texts())
        return orders

    return invoke


def test_numbers_come_in_order_of_value_then_words_then_missing_values(sort):
    up, down = sort([f"<td>{text}</td>" for text in (*ASCENDING, "always", "never", "–")])
    assert up == [*ASCENDING, "always", "never", "–"]
    assert down == [*reversed(ASCENDING), "never", "always", "–"]


def test_keys_overrule_the_text_and_a_cell_without_one_is_missing(sort):
    up, down = sort(
        ['<td data-key="-12.5">c</td>', '<td data-key="-2">b</td>', '<td data-key="1e3">a</td>', "<td>0</td>"]
    )
    assert (up, down) == (["c", "b", "a", "0"], ["a", "b", "c", "0"])


def test_names_sort_by_the_numbers_in_them_under_a_heading_with_a_link(sort):
    names = ["5*absgauss(0,2)", "15*absgauss(0,2)", "arm 2", "arm 10"]
    assert sort([f"<td>{name}</td>" for name in names], '<a href="#x">value</a>') == [names, names[::-1]]
