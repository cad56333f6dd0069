"""The glossary, the way from the front page, and the downloads that stand beside a table."""

import csv
import re

import pytest

from reports.output.exports import latex_text
from tests.reports.browsing import IN_A_BROWSER

pytestmark = IN_A_BROWSER

ROWS = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def is_on_the_screen(page, locator):
    box = locator.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= page.viewport_size["height"]


def test_a_badge_leads_to_its_entry_by_keyboard(visit, viewport):
    page = visit("index", viewport=viewport, java_script_enabled=False)
    page.locator(".statements a.badge.cited").first.press("Enter")
    page.wait_for_url("**/glossary.html#cited-and-checked")
    entry = page.locator(":target")
    assert "taken on trust" in entry.inner_text() and is_on_the_screen(page, entry)


@pytest.mark.parametrize(("words", "target"), [("See any tail", "lemma1.html"), ("Q-SAR errs", "qsar.html")])
def test_the_first_screen_leads_to_the_figures(browse, papers_front_page, viewport, words, target):
    page = browse(papers_front_page, viewport=viewport)
    link = page.get_by_role("link", name=words)
    assert is_on_the_screen(page, link)
    link.click()
    page.wait_for_url(f"**/{target}*")
    page.wait_for_load_state("networkidle")


def test_the_downloaded_verdicts_are_those_on_the_page(visit, site, viewport):
    shown = visit("index", viewport=viewport).locator(".statements").first.locator("tbody tr").evaluate_all(ROWS)
    header, *rows = read_csv(site / "tables/verdicts.csv")
    stored = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    latex = (site / "tables/verdicts.tex").read_text(encoding="utf-8").splitlines()
    assert len(shown) == 18 and header[:3] == ["claim", "subject", "verdict"]
    for statement, badge, printed, looseness in shown:
        name, verdict = re.match(r"\w+ \d+", statement)[0], badge[2:]
        row = stored[name.lower().replace(" ", "")]
        assert [row["verdict on the page"], row["looseness on the page"]] == [verdict, looseness]
        assert row["printed proof"] == printed
        for unit, factor in re.findall(r"(\w+) (?:≥ )?([\d,.]+)×", looseness):
            assert float(row[f"median factor, {unit}"]) == pytest.approx(float(factor.replace(",", "")), rel=0.005)
        (line,) = (line for line in latex if line.startswith(f"{name} &"))
        assert f"& {verdict} &" in line and line.endswith(rf"{printed} & {latex_text(looseness)} \\")
    assert [stored["theorem5"][key] for key in ("verdict", "verdict on the page")] == ["proved", "cited and checked"]


@pytest.mark.parametrize("name", ["distributions", "reproduction", "comparisons"])
def test_each_csv_has_the_numbers_of_its_table(visit, site, viewport, name):
    compared = 0
    for region in visit(name, viewport=viewport).locator(".scroll:has(table)").all():
        _, *stored = read_csv(site / region.locator("+ p a").get_attribute("href"))
        for shown, row in zip(region.locator("tbody tr").evaluate_all(ROWS), stored, strict=True):
            for text, cell in zip(shown, row, strict=True):
                if re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", cell):
                    assert float(text.replace(",", "")) == pytest.approx(float(cell), rel=5e-4)
                    compared += 1
    assert compared > 100


def test_the_column_of_means_says_of_what(visit, site, viewport):
    table = visit("distributions", viewport=viewport).locator("table").last
    labels, *rows = table.locator("tr").evaluate_all(ROWS)
    row = next(row for row in rows if row[:3] == ["exponential(0.25)", "100", "0.5"])
    by_renyi = 4 * sum(1 / i for i in range(50, 101))
    assert float(row[labels.index("mean of X(k)")]) == pytest.approx(by_renyi, rel=5e-4)
    assert read_csv(site / "tables/distributions-constants.csv")[0][6:8] == ["mean", "v_r"]
    latex = (site / "tables/constants.tex").read_text(encoding="utf-8")
    assert "mean of X(k)" in latex and " & ".join(row) in latex
