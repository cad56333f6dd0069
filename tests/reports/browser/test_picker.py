"""A claim's page in a real browser: any curve can be chosen, linked to and downloaded."""

import csv
import io
import json
import math
import shlex
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlparse
from xml.etree import ElementTree

import pytest
from scipy import stats

import verify
from tests.reports.browsing import DESKTOP, IN_A_BROWSER
from verify.cli import run

pytestmark = IN_A_BROWSER

RELEASED = Path(__file__).parents[2] / "released"
HOSTILE = "<a href=x>b</a> $x_$"


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """Lemma 1's default sweep."""
    folder = tmp_path_factory.mktemp("swept")
    verify.report(["lemma1"], out=folder, trials=200)
    return folder / "lemma1.html"


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    command = "report lemma2 --dist exponential(2) --dist absgauss(1,3) --n 37 --k 5 --k 30 --jobs 1 --out"
    assert run([*command.split(), str(folder)]) == 0
    return folder / "lemma2.html"


def drawn(page):
    page.wait_for_selector("#picker[aria-busy=false]")
    return page


def choose(page, **choice):
    for name, value in choice.items():
        page.select_option(f"#picker [name={name}]", str(value))
        drawn(page)


def menus(page):
    return page.evaluate(
        """Object.fromEntries([...document.querySelectorAll('#picker label:not([hidden]) select')]
            .map(select => [select.name, select.value]))"""
    )


def title(page):
    return page.locator("#picker .gtitle tspan.line").all_text_contents()


def table(page, selector="#picker table"):
    """Its rows, each by the headings of the columns."""
    header, *rows = page.locator(selector).evaluate(
        "table => [...table.rows].map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    )
    return [dict(zip(header, row, strict=True)) for row in rows]


def state(page):
    lines = page.locator("#picker .scatterlayer .js-line").evaluate_all("paths => paths.map(p => p.getAttribute('d'))")
    return menus(page), title(page), lines, table(page)


def downloaded(page, label):
    with page.expect_download() as download:
        page.locator("#picker").get_by_role("button", name=label).click()
    return download.value.path().read_bytes()


def exponential_tail(rate, n, k, deviation):
    """P(X(k) - E X(k) >= deviation), or for a negative deviation P(X(k) - E X(k) <= deviation), by counting draws."""
    threshold = sum(1 / i for i in range(k, n + 1)) / rate + deviation
    count_above = stats.binom(n, stats.expon(scale=1 / rate).sf(threshold))
    return count_above.sf(k - 1) if deviation > 0 else count_above.cdf(k - 1)


def test_the_menus_offer_every_curve_that_was_checked(browse, swept):
    page = drawn(browse(swept))
    offered = page.evaluate(
        """() => {
            const found = [];
            const selects = [...document.querySelectorAll('#picker select')];
            history.pushState = (state, title, url) => history.replaceState(state, title, url);
            const walk = (place) => {
                for (const value of [...selects[place].options].map(option => option.value)) {
                    if (place === selects.length - 1) {
                        found.push([...selects.slice(0, -1).map(select => select.value), value]);
                    } else {
                        selects[place].value = value;
                        selects[place].dispatchEvent(new Event('change', {bubbles: true}));
                        walk(place + 1);
                    }
                }
            };
            walk(0);
            return found;
        }"""
    )
    (claim,) = verify.load_results(swept.parent / "results.json")["claims"]
    checked = {(c["part"], c["dist"], str(c["params"]["n"]), str(c["params"]["k"])) for c in claim["cases"]}
    assert set(map(tuple, offered)) == checked and sum(part == "tail" for part, *_ in offered) == 799


def test_a_chosen_tail_has_its_own_title_address_and_numbers(browse, swept, viewport):
    page = drawn(browse(swept, viewport=viewport))
    choose(page, dist="exponential(0.25)", n=10000, k=2)
    assert title(page) == ["Lemma 1, part “tail”", "exponential(0.25)", "n = 10000, k = 2"]
    assert dict(parse_qsl(urlparse(page.url).query)) == menus(page)
    rows = [row for row in table(page) if float(row["γ"]) <= 20]
    for row in rows:
        gamma, v, c = float(row["γ"]), 2 / (2 * 0.25**2), 2 / (2 * 0.25)
        expected = exponential_tail(0.25, 10000, 2, math.sqrt(2 * v * gamma) + c * gamma)
        assert float(row["true probability"]) == pytest.approx(expected, rel=1e-5, abs=0)
        assert float(row["bound"]) == pytest.approx(math.exp(-gamma), rel=1e-5, abs=0)
    assert len(rows) >= 5


def test_marks_stand_where_the_axes_say(browse, swept, viewport):
    """The bound at γ = 1 is 1/e, which lies between the labels 1 and 10⁻³, and above the true probability."""
    page = drawn(browse(swept, "?part=tail&dist=exponential(1)&n=100&k=50", viewport=viewport))
    plot = page.locator("#picker .plot").evaluate(
        "plot => ({x: plot.layout.xaxis, y: plot.layout.yaxis, marks: plot.data.at(-1)})"
    )
    across, upward = (dict(zip(plot[axis]["ticktext"], plot[axis]["tickvals"], strict=True)) for axis in "xy")
    true, bound = sorted(y for x, y in zip(plot["marks"]["x"], plot["marks"]["y"], strict=True) if x == across["1"])
    assert upward["10⁻³"] < true < bound < upward["1"]


def test_back_restores_the_menus_and_the_figure_together(browse, swept, viewport):
    page = drawn(browse(swept, viewport=viewport))
    states = [state(page)]
    for choice in ({"dist": "absgauss(3.5,2)"}, {"n": 10}, {"part": "mgf"}):
        choose(page, **choice)
        states.append(state(page))
    assert len({json.dumps(lines) for _, _, lines, _ in states}) == 4
    assert state(drawn(browse(swept, page.url.removeprefix(swept.as_uri()), viewport=viewport))) == states[-1]
    page.get_by_role("link", name="Glossary", exact=True).click()
    page.wait_for_url("**/glossary.html")
    for expected in reversed(states):
        page.go_back()
        page.wait_for_function(
            "text => document.querySelector('#picker[aria-busy=false] .chosen')?.textContent === text",
            arg=", ".join(expected[1]),
        )
        assert state(page) == expected


def test_an_address_that_names_no_curve_says_so(browse, swept, viewport):
    page = drawn(browse(swept, "?part=tail&dist=exponential(1)&n=97&k=50#picker", viewport=viewport))
    assert "n = 97" in page.locator("#picker [role=alert]").inner_text() and menus(page)["n"] == "100"
    choose(page, k=1)
    assert not page.locator("#picker [role=alert]").is_visible()


def test_the_downloads_are_what_is_on_screen(browse, swept, viewport):
    page = drawn(browse(swept, viewport=viewport))
    choose(page, dist="absgauss(0,2)", n=10, k=2)
    _, heading, lines, rows = state(page)
    svg = ElementTree.fromstring(downloaded(page, "SVG"))
    assert all(line in "".join(svg.itertext()) for line in heading)
    assert set(lines) <= {element.get("d") for element in svg.iter()}
    assert downloaded(page, "PNG").startswith(b"\x89PNG")
    saved = list(csv.DictReader(io.StringIO(downloaded(page, "CSV").decode("utf-8-sig"))))
    assert [{key: row.pop(key) for key in menus(page)} for row in saved] == [menus(page)] * len(rows)
    for shown, row in zip(rows, saved, strict=True):
        assert all(row[key] in (text, text.replace(",", "").removesuffix("×")) for key, text in shown.items())


def test_the_keyboard_alone_chooses_and_downloads(browse, swept, viewport):
    page = drawn(browse(swept, viewport=viewport))
    before = state(page)
    for _ in range(60):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.name") == "k":
            break
    page.keyboard.press("ArrowUp")
    assert menus(drawn(page))["k"] == "2" and state(page)[2] != before[2]
    page.keyboard.press("Tab")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert download.value.suggested_filename == "lemma1-part-tail-dist-exponential-1-n-100-k-2.svg"


def test_only_the_chosen_curves_are_loaded(browse, swept):
    page = drawn(browse(swept))
    assert page.locator("script[src^='curves/']").count() == 2 < len(list(swept.parent.glob("curves/*"))) / 5


def test_a_missing_file_of_curves_is_named(browser, own, tmp_path):
    shutil.copytree(own.parent, tmp_path, dirs_exist_ok=True)
    (tmp_path / "curves/lemma2.0.js").unlink()
    page = browser.new_page()
    page.goto((tmp_path / own.name).as_uri())
    assert "curves/lemma2.0.js is missing" in page.wait_for_selector("#picker [role=alert]").inner_text()
    page.close()


def test_the_tightest_case_is_the_same_everywhere(browse, swept, viewport):
    (claim,) = verify.load_results(swept.parent / "results.json")["claims"]
    tightest = min(claim["cases"], key=lambda case: case["looseness"])
    page = drawn(browse(swept, viewport=viewport))
    left, right, ratio = f"{tightest['value']:.6g}", f"{tightest['bound']:.6g}", tightest["bound"] / tightest["value"]
    assert all(text in page.locator("#telling").inner_text() for text in (tightest["dist"], left, right))
    wanted = {"left side": left, "right side": right, "ratio of the sides": f"{ratio:.3g}×"}
    assert wanted.items() <= table(page, "#cases")[0].items()
    page.get_by_role("link", name="Go to the tightest case").click()
    page.wait_for_url("**part=*")
    assert any(wanted.items() <= row.items() for row in table(drawn(page)))
    assert 0 <= page.locator("#picker").bounding_box()["y"] < 50
    with (swept.parent / "tables/claim-lemma1.csv").open(encoding="utf-8") as file:
        least = min(csv.DictReader(file), key=lambda row: float(row["looseness"] or "inf"))
    assert (least["dist"], f"{float(least['value']):.6g}") == (tightest["dist"], left)


def test_the_best_radius_links_to_its_case(browse, swept):
    page = drawn(browse(swept))
    link = page.locator(".spreads a").first
    best = link.inner_text()
    link.click()
    page.wait_for_url("**part=*")
    assert best in [row["radius too wide by"] for row in table(drawn(page))]


def test_no_number_in_the_table_is_broken_across_lines(browse, swept):
    page = drawn(browse(swept, viewport=DESKTOP))
    words = page.locator("#picker .numbers td span")
    assert any("e-" in word for word in words.all_text_contents())
    assert words.evaluate_all("words => words.filter(word => word.getClientRects().length > 1).length") == 0


def test_a_report_on_the_users_own_cases(browse, own, viewport, cli, tmp_path, monkeypatch):
    page = drawn(browse(own, viewport=viewport))
    assert page.locator("[name=dist] option").all_text_contents() == ["exponential(2)", "absgauss(1,3)"]
    choose(page, part="tail", dist="exponential(2)", k=30)
    row = table(page)[2]
    variance_factor = 2 * (37 - 30 + 1) / ((30 - 1) * 2) ** 2
    expected = exponential_tail(2, 37, 30, -math.sqrt(2 * variance_factor * float(row["γ"])))
    assert float(row["true probability"]) == pytest.approx(expected, rel=1e-5) and expected > 0
    assert page.locator("#picker .plot").evaluate("plot => plot.data[0].x.length") >= 60
    monkeypatch.chdir(tmp_path)
    again = cli(*shlex.split(page.locator("#picker pre").inner_text())[3:], "--json", "--jobs", 1)
    assert [f"{case['value']:.6g}" for case in again.cases] == [row["true probability"] for row in table(page)]
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
    everything = cli(*shlex.split(page.locator("pre").last.inner_text())[3:], "--json", "--jobs", 1)
    assert everything.cases == verify.load_results(own.parent / "results.json")["claims"][0]["cases"]


def test_every_claim_draws_every_part_with_a_key_and_legible_labels(visit, site, viewport):
    for claim in verify.load_results(site / "results.json")["claims"]:
        if not (site / f"{claim['id']}.html").exists():  # its page has a safer name
            continue
        page = drawn(visit(claim["id"], viewport=viewport))
        for part in claim["parts"]:
            choose(page, part=part["name"])
            legend = page.locator("#picker .legendtext").all_text_contents()
            key = page.locator("#picker .key dt").evaluate_all("terms => terms.map(dt => dt.lastChild.textContent)")
            assert legend == key != [] and table(page), claim["id"]
            assert unreadable_labels(page) == [], claim["id"]
        page.close()


def unreadable_labels(page):
    """Those that are small, reach past the figure's edge, or run into another."""
    return page.locator("#picker .plot").evaluate(
        """plot => {
            const frame = plot.getBoundingClientRect();
            const labels = [...plot.querySelectorAll('text')].filter(text => text.textContent.trim());
            const boxes = labels.map(text => text.getBoundingClientRect());
            const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
                && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
            return labels.filter((text, place) => {
                const box = boxes[place];
                const isOutside = box.left < frame.left - 1 || box.right > frame.right + 1
                    || box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
                const isCrowded = boxes.some(other => other !== box && meet(box, other));
                return isOutside || isCrowded || parseFloat(getComputedStyle(text).fontSize) < 11;
            }).map(text => text.textContent);
        }"""
    )


def test_the_check_of_labels_can_fail(browse, own):
    page = drawn(browse(own, viewport=DESKTOP))
    assert unreadable_labels(page) == []
    page.locator("#picker .legendtext").first.evaluate("text => text.style.fontSize = '8px'")
    page.locator("#picker .gtitle").evaluate("text => text.setAttribute('transform', 'translate(0,-30)')")
    assert len(unreadable_labels(page)) == 2


def test_a_users_names_stay_text(browse, tmp_path, viewport):
    claim = verify.claim_from("P(X(k) > dist) <= 1", id=HOSTILE, free={"dist": "dist > 0", "part": "part > 0"})
    verify.report([claim], out=tmp_path, dist="exponential(1)", n=5, k=2, free={"dist": 1, "part": [2, 3]}, trials=0)
    page = drawn(browse(tmp_path / "a-href-x-b-a-x.html", viewport=viewport))
    assert title(page)[0] == HOSTILE and page.locator("#picker .plot a").count() == 0
    assert menus(page)["dist"] == "exponential(1)"


@pytest.mark.parametrize("release", ["0.1.0", "0.7.0"])
def test_stored_results_have_the_picker_too(browse, tmp_path, release):
    record = verify.report_from(RELEASED / f"results-{release}.json", out=tmp_path)
    for claim in record["claims"]:
        page = drawn(browse(tmp_path / f"{claim['id']}.html"))
        assert table(page) and page.locator("#picker .scatterlayer .point").count() > 0
