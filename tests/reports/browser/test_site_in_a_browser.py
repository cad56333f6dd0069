"""Every kind of page, in real headless Chromium."""

from decimal import Decimal
from urllib.parse import unquote, urlparse

import pytest

from tests.reports.browsing import IN_A_BROWSER

pytestmark = IN_A_BROWSER

HOSTILE = "<img src=x onerror=alert(1)> $x_$"
SECTIONS = ("errata", "distributions", "qsar", "reproduction", "comparisons", "bandit")
CLAIMS = ("lemma4", "theorem3", "theorem4", "theorem5", "signed", "bare", "img-src-x-onerror-alert-1-x")


def test_every_page_is_whole(visit, site):
    for path in site.glob("*.html"):
        page = visit(path.stem)
        assert path.stat().st_size < 1e6
        for link in page.evaluate(
            "[...document.querySelectorAll('a')].map(a => new URL(a.getAttribute('href'), location).href)"
        ):
            url = urlparse(link)
            target = site / unquote(url.path).removeprefix(f"{site.as_posix()}/")
            assert url.scheme == "file" and target.is_file(), link
            assert not url.fragment or f'id="{url.fragment}"' in target.read_text(encoding="utf-8"), link
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        formulas_left_as_source = page.locator(".formula code, .lines > li > div code")
        assert formulas_left_as_source.count() == 0, path.name
        page.close()


@pytest.mark.parametrize("name", ["index", *SECTIONS, *CLAIMS])
def test_a_page_fits_a_phone_in_the_dark(visit, name):
    page = visit(name, viewport={"width": 360, "height": 700}, color_scheme="dark")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") != "rgb(255, 255, 255)"
    page.emulate_media(media="print")
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(255, 255, 255)"


def test_the_first_screen_answers_the_question(browse, papers_front_page):
    page = browse(papers_front_page, viewport={"width": 1280, "height": 800})
    box = page.locator(".opening").bounding_box()
    assert box["y"] + box["height"] <= 800 and "Theorem 3 is false" in page.locator(".findings").inner_text()
    assert "Lemma 1's tail" in page.locator(".opening img").get_attribute("alt")
    statements = page.locator(".statements").first
    assert statements.locator(".badge").count() == 18 and "Harris' inequality" in statements.inner_text()
    page.locator(".graph a.node-refuted").click()
    assert page.url.endswith("theorem3.html")


def test_formulas_are_typeset(visit):
    fraction = visit("lemma4").locator(".card mfrac").first
    top, bottom = (fraction.locator("> *").nth(index).bounding_box() for index in (0, 1))
    assert top["y"] + top["height"] <= bottom["y"]


def test_a_derivation_can_be_followed_by_keyboard(visit):
    page = visit("lemma1", java_script_enabled=False)
    page.get_by_role("link", name="a sub-gamma tail, at a given confidence").focus()
    page.keyboard.press("Enter")
    page.wait_for_url("**#lemma-*")
    assert page.locator(":target math").first.is_visible() and "sub-gamma" in page.locator(":target").inner_text()


def test_a_refuted_claim_has_a_picture(visit):
    for name in ("theorem3", "bare", "erd-s-input-x-100"):
        assert visit(name).locator("h2:text('The counterexample') + div img").count() >= 1
    assert visit("lemma4").locator("h2:text('The counterexample')").count() == 0


@pytest.mark.parametrize("name", ["index", "lemma4", "theorem4", *SECTIONS])
def test_a_page_fits_on_paper(visit, name):
    page = visit(name, viewport={"width": 718, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 718 and page.pdf().startswith(b"%PDF")


def test_a_table_of_cases_sorts_by_value(visit, viewport):
    page = visit("lemma1", viewport=viewport)
    for descending in (False, True):
        page.locator("#cases").get_by_role("button", name="left side").click()
        values = list(map(Decimal, page.locator("#cases tbody td:nth-child(4)").all_text_contents()))
        assert values == sorted(values, reverse=descending) and len(set(values)) > 10


def test_without_javascript(visit):
    page = visit("lemma4", java_script_enabled=False)
    assert page.locator("figure img").first.is_visible() and page.locator("#cases td").first.is_visible()
    assert not page.locator("#picker").is_visible()


def test_names_from_a_file_stay_text(visit, site):
    assert HOSTILE in visit("bandit").locator("table").first.inner_text()
    assert HOSTILE in visit(CLAIMS[-1]).locator("h1").inner_text()
    assert "'=1+1" in (site / "tables/bandit-arms.csv").read_text()


def test_a_refuted_theorem_says_at_once_which_part_fails_and_where_its_repair_is(visit, viewport):
    page = visit("theorem3", viewport=viewport)
    assert "proved" in page.locator("#part-right .badge").inner_text()
    assert "refuted" in page.locator("#part-left .badge").inner_text()
    link = page.get_by_role("link", name="The erratum")
    assert link.bounding_box()["y"] < viewport["height"] and link.get_attribute("href") == "errata.html#theorem3-left"


def test_a_lemma_says_that_it_does_not_rest_on_the_false_theorem(visit):
    assert "cites Theorem 3, which has a false part" in visit("lemma2").locator("main").inner_text()
    assert "has a false part" not in visit("theorem1").locator("main").inner_text()
