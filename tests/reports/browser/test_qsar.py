"""Q-SAR's page: an environment can be picked and read, and each budget has one figure wherever it stands."""

import csv
import json
import math
import re
import shlex
from pathlib import Path

import pytest

import verify
from tests.reports.browsing import IN_A_BROWSER

pytestmark = IN_A_BROWSER

ROOT = Path(__file__).parents[3]
FIRST, SECOND = "Environment I, m = 5", "Environment II, m = 5"


def drawn(page):
    page.wait_for_selector("#picker[aria-busy=false]")
    return page


def pick(page, menu, value):
    page.select_option(f"[name={menu}]", value)
    return drawn(page)


def rows_of(page, table):
    return page.locator(f"{table} tbody tr").evaluate_all("rows => rows.map(r => [...r.cells].map(c => c.textContent))")


def budgets_of(page):
    return {name: int(samples.replace(",", "")) for name, samples, *_ in rows_of(page, "#picker .summary")}


def key_of(page):
    labels = page.locator("#picker .key dt").evaluate_all("terms => terms.map(term => term.lastChild.textContent)")
    return dict(zip(labels, page.locator("#picker .key dd").all_inner_texts(), strict=True))


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def rendered(record, folder):
    (folder / "stored.json").write_text(json.dumps(record))
    verify.report_from(folder / "stored.json", out=folder / "site")
    return folder / "site"


@pytest.fixture(scope="module")
def section(site):
    return json.loads((site / "results.json").read_text(encoding="utf-8"))["qsar"]


@pytest.fixture
def alone(section):
    """A record with no page but Q-SAR's, which a test may change."""
    return {"schema": 1, "version": "0", "seed": 0, "inputs": {}, "claims": [], "qsar": json.loads(json.dumps(section))}


def test_an_environment_is_picked_and_back_restores_the_last(visit, viewport):
    page = drawn(visit("qsar", viewport=viewport))
    facts = page.locator("#picker .facts")
    assert "m = 5, τ = 0.5" in facts.inner_text()
    assert f"5 × exponential(0.25) with median {4 * math.log(2):.4g};" in facts.inner_text()
    before = budgets_of(page)
    pick(page, "environment", SECOND)
    assert f"5 × exponential(0.25) with 0.8-quantile {4 * math.log(5):.4g} (best)" in facts.inner_text()
    assert SECOND in page.locator("#picker .gtitle").text_content() and budgets_of(page) != before
    assert shlex.split(page.locator("#picker pre").inner_text())[-4:] == ["--tau", "0.8", "--delta", "0.05"]
    page.go_back()
    page.locator("#picker .gtitle", has_text=FIRST).wait_for()
    assert budgets_of(page) == before and page.input_value("[name=environment]") == FIRST


def test_there_is_one_large_figure_and_nothing_is_cut_off(visit, viewport):
    page = drawn(visit("qsar", viewport=viewport))
    assert page.locator("#picker .plot").bounding_box()["width"] > 0.5 * viewport["width"]
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]
    cells = page.locator("#picker .summary :is(th, td)")
    assert cells.evaluate_all("cells => cells.every(cell => cell.scrollWidth <= cell.clientWidth)")


def test_every_line_is_explained(visit, viewport):
    page = pick(drawn(visit("qsar", viewport=viewport)), "axis", "whole range")
    key = key_of(page)
    assert list(key) == page.locator("#picker .legendtext").all_text_contents()
    assert all("assum" in key[line] and "Proved by machine" in key[line] for line in ("Theorem 4", "Theorem 8"))
    assert all("not proved by machine" in key[line] for line in ("ceiling", "our bound", "floor"))
    assert all(key[marks].startswith("Simulated") for marks in ("plain runs", "rare-event estimate"))


def test_a_theorem_is_called_proved_only_if_it_was(browse, alone, tmp_path):
    alone["qsar"]["theorems"]["theorem4"] = {"verdict": "supported", "standing": "none"}
    key = key_of(drawn(browse(rendered(alone, tmp_path) / "qsar.html")))
    assert "Not proved" in key["Theorem 4"] and "Proved by machine" in key["Theorem 8"]


def test_the_table_of_all_environments_leads_to_each(visit, viewport):
    page = drawn(visit("qsar", viewport=viewport))
    listed = {name: int(needed.replace(",", "")) for name, needed, *_ in rows_of(page, "#environments")}
    assert list(listed) == page.locator("[name=environment] option").all_text_contents()
    page.get_by_role("link", name=SECOND).press("Enter")
    page.locator("#picker .gtitle", has_text=SECOND).wait_for()
    assert budgets_of(page)["Enough in simulation"] == listed[SECOND]


def test_a_budget_has_one_figure_everywhere(visit, site, section, viewport):
    needed, asked = (section["plan"]["budgets"][name] for name in ("simulated", "paper"))
    page = drawn(visit("qsar", viewport=viewport))
    with page.expect_download() as download:
        page.locator("#picker .summary button").click()
    saved = {row["budget"]: int(row["samples"]) for row in read_csv(download.value.path())}
    assert saved == budgets_of(page)
    assert (saved["Enough in simulation"], saved["Theorem 4 asks for"]) == (needed, asked)
    listed = read_csv(site / "tables" / "qsar-asked.csv")[0]
    assert (int(listed["needed"]), int(listed["Theorem 4 asks for"])) == (needed, asked)
    factor = f"{int(listed['times too many']):,}×"
    assert int(listed["times too many"]) == round(asked / needed, -3)
    assert factor in page.locator("#finding").inner_text() and factor == rows_of(page, "#environments")[0][4]
    texts = [page.locator("#finding").inner_text(), visit("index", viewport=viewport).locator("main").inner_text()]
    texts += [(ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/planner.md")]
    for text in texts:
        assert f"{needed:,}" in text and f"{asked:,}" in text and not re.search(r"\b4,[23]00\b", text)


def test_a_stored_result_with_two_estimates_shows_the_planners(browse, alone, tmp_path):
    del alone["qsar"]["theorems"]
    for curve in alone["qsar"]["curves"]:
        del curve["kinds"], curve["least"]
    alone["qsar"]["curves"][0] |= {"needed": 4200, "asks": {"theorem4": 65_519_890, "theorem8": 54_590_556}}
    folder = rendered(alone, tmp_path)
    text = drawn(browse(folder / "qsar.html")).locator("main").inner_text()
    assert "also has rougher budgets" in text and "15 × absgauss(0,2)" in text
    for shown in (text, *(table.read_text(encoding="utf-8") for table in folder.glob("tables/qsar-*.csv"))):
        assert not re.search(r"\b(4,?200|65,?519,?890)\b", shown)


def test_the_first_release_has_the_page_too(browse, tmp_path):
    record = json.loads((ROOT / "tests/released/results-0.1.0.json").read_text())
    kept = {key: record[key] for key in ("schema", "version", "seed", "inputs", "qsar")}
    page = drawn(browse(rendered(kept | {"claims": []}, tmp_path) / "qsar.html"))
    assert budgets_of(page)["Enough in simulation"] == record["qsar"]["plan"]["budgets"]["simulated"]
    assert "15 × absgauss(0,2)" in page.locator("#picker .facts").inner_text()


def test_without_scripts_the_first_environment_can_be_read(visit, viewport):
    page = visit("qsar", viewport=viewport, java_script_enabled=False)
    assert page.locator("noscript img").is_visible() and page.locator("noscript table").is_visible()
    assert "Proved by machine" in page.locator(".lines-explained").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]
