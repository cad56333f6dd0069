"""Errata that an author could act on, in a real browser."""

import csv
import json
from pathlib import Path

import pytest

from reports.output.site import assets
from reports.pages import errata
from reports.render import empty_site
from tests.reports.browsing import IN_A_BROWSER

pytestmark = IN_A_BROWSER


def test_every_entry_has_its_place_its_formula_both_sides_and_its_repair(visit, site, viewport):
    page = visit("errata", viewport=viewport, java_script_enabled=False)
    with (site / "tables/errata.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    latex = (site / "tables/errata.tex").read_text()
    assert len(rows) == page.locator(".erratum").count() == 25
    for row in rows:
        card = page.locator(f"#{row['id']}")
        assert card.locator("h3").inner_text() == f"{row['number']}. {row['where']}"
        assert row["place"].startswith(("Section", "Appendix")) and row["place"] in card.locator(".place").inner_text()
        assert card.locator(":is(.the-paper, .remark) .formula math").first.is_visible()
        shown = {"as_printed": (".witness", "That reading, which is not the paper's, would be false")}
        if row["kind"] != "remark":
            shown["as_printed"] = (".witness", "It fails")
            assert card.locator(".repair .formula math").first.is_visible()
            shown["as_repaired"] = (".repair", "It holds")
        for key, (where, outcome) in shown.items():
            left, right = row[f"{key}_left"], row[f"{key}_right"]
            assert card.locator(f"{where} .sides b").all_inner_texts() == ([left] if right == "∞" else [left, right])
            assert outcome in card.locator(f"{where} .outcome").inner_text() and row[f"{key}_latex"] in latex
    assert "$" not in page.locator("main").inner_text() and page.locator(".erratum code").count() == 0
    assert "The left side is 37.3557, and the right side is 33.4844." in latex


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("Theorem 4, Case 2 of the proof", ("Appendix C.2", "line 1685", "Write “reject” for “accept”")),
        ("Remark 5, on Theorem 1", ("Appendix E", "line 1821", "Exchange the two words")),
    ],
)
def test_the_contents_lead_to_the_slips_of_words(visit, viewport, link, words):
    page = visit("errata", viewport=viewport)
    page.get_by_role("link", name=link).focus()
    page.keyboard.press("Enter")
    card = page.locator(".erratum:target")
    assert all(phrase in card.inner_text() for phrase in words) and 0 <= card.bounding_box()["y"] < 50


def test_errata_that_were_stored_without_formulas(browse, viewport, tmp_path):
    results = json.loads((Path(__file__).parents[2] / "released/results-0.1.0.json").read_text(encoding="utf-8"))
    site = empty_site(results, [], ["errata"], plain=True)
    errata.add_page(site, "errata.html")
    for name, content in (site.files | assets()).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    page = browse(tmp_path / "errata.html", viewport=viewport)
    for erratum in results["errata"]:
        assert erratum["witness"]["detail"] in page.locator(f"#{erratum['id']} .witness").inner_text()
    assert "stored without the formulas" in page.locator(".lead").first.inner_text()
