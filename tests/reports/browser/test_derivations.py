"""Links to the parts of a derivation, and the size of formulas, in a real browser."""

import pytest

from tests.reports.browsing import IN_A_BROWSER, PHONE

pytestmark = IN_A_BROWSER

PAGES = ("index", "errata", "lemma4", "theorem3", "theorem8", "signed")
OPEN_ALL = "document.querySelectorAll('details').forEach(details => details.open = true)"

SHRUNK = """() => {
  const pen = document.createElement("canvas").getContext("2d");
  const heightOf = (letter, element) => {
    const style = getComputedStyle(element);
    pen.font = `1000px ${style.fontFamily}`;
    return pen.measureText(letter).actualBoundingBoxAscent * parseFloat(style.fontSize) / 1000;
  };
  const size = (element) => parseFloat(getComputedStyle(element).fontSize);
  const SCRIPT = ":is(msub, msup, msubsup, munder, mover, munderover, mroot) > :not(:first-child)";
  return [...document.querySelectorAll("math")].filter((formula) => {
    const around = formula.closest("p, li, dt, dd, th, main");
    const symbols = [...formula.querySelectorAll("mi, mn, mtext")];
    const isSmall = (symbol) => size(symbol) < (symbol.closest(SCRIPT) ? 0.85 : 1) * size(around);
    return heightOf("𝑥", formula) < 0.97 * heightOf("x", around) || symbols.some(isSmall);
  }).map((formula) => formula.textContent);
}"""
"""The formulas with lower letters than the text, or with a symbol in smaller type. A script may be a little smaller."""


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no scripts"])
@pytest.mark.parametrize(
    ("start", "within", "link", "heading"),
    [
        ("theorem8", "ol.lines", "Lemma 4 (two-sided)", "Lemma 4, part “two-sided”"),
        ("lemma4", ".steps", "Corollary 1 (left)", "Corollary 1, part “left”"),
        ("lemma1", "ol.lines", "Lemma 1 (mgf)", "Lemma 1, part “mgf”"),
    ],
)
def test_a_link_to_a_part_lands_on_its_derivation(visit, viewport, scripts, start, within, link, heading):
    page = visit(start, viewport=viewport, java_script_enabled=scripts)
    page.locator(within).get_by_role("link", name=link).first.focus()
    page.keyboard.press("Enter")
    page.wait_for_url("**#proof-*")
    page.locator(":target math").first.wait_for()
    summary = page.locator("details:has(> :target) > summary")
    assert summary.inner_text().startswith(heading) and 0 <= summary.bounding_box()["y"] < 100


@pytest.mark.parametrize("name", PAGES)
def test_no_formula_is_smaller_than_its_text(visit, viewport, name):
    page = visit(name, viewport=viewport)
    page.evaluate(OPEN_ALL)
    assert page.locator("math").count() and page.evaluate(SHRUNK) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]
    page.set_viewport_size({"width": 718, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate(SHRUNK) == []
    assert page.evaluate("[...document.querySelectorAll('math')].every(m => m.getBoundingClientRect().right <= 718)")


@pytest.mark.parametrize("rule", ["math { font-size: 1em !important }", "mfrac > * { math-depth: add(1) !important }"])
def test_a_shrunk_formula_would_be_noticed(visit, rule):
    page = visit("lemma4")
    page.add_style_tag(content=rule)
    assert page.evaluate(SHRUNK)


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no scripts"])
def test_a_formula_that_cannot_break_scrolls_by_keyboard(visit, scripts):
    page = visit("theorem8", viewport=PHONE, java_script_enabled=scripts)
    page.locator("details:has(> #proof-error) > summary").focus()
    page.keyboard.press("Tab")
    formula = page.locator(".lines div:focus:has(> math)")
    assert formula.evaluate("box => box.scrollWidth > box.clientWidth")
    page.keyboard.press("ArrowRight")
    page.wait_for_timeout(400)
    assert formula.evaluate("box => box.scrollLeft") > 0


def test_the_marks_of_a_proof_are_explained_beside_it(visit, viewport):
    page = visit("lemma4", viewport=viewport)
    used = set(page.locator(".steps .badge").all_text_contents())
    assert len(used) >= 4 and used <= set(page.locator(".step-marks .badge").all_text_contents())
