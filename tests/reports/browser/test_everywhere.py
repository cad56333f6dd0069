"""Every page, at both widths: nothing is cut off, labels are legible, Tab reaches all, and words are explained."""

import pytest

from reports.charts import theme
from reports.output.site import Site, assets
from tests.reports.browsing import IN_A_BROWSER, PHONE
from tests.reports.inspection import faults_of

pytestmark = IN_A_BROWSER

LONG = "word " * 200
FRACTION = "<math><mfrac><mn>1</mn><mn>2</mn></mfrac></math>"
DRAWING = '<svg xmlns="http://www.w3.org/2000/svg" width="300" viewBox="0 0 {} 100" font-size="12">{}</svg>'
TABLE = '<table class="sortable"><thead><tr><th>x</th></tr></thead><tbody>{}</tbody></table>'
FAULTY = {
    "scrolls sideways": '<div style="width: 500px">wide</div>',
    "cut off": f'<p style="overflow: hidden; white-space: nowrap">{LONG}</p>',
    "cut off: <div>": f'<div class="formula" style="height: 15px">{FRACTION}</div>',
    "spills out": '<table style="table-layout: fixed; width: 40px"><tr><td>unbreakable</td></tr></table>',
    "too small": '<img src="small.svg" alt="">',
    "clipped by the edge": DRAWING.format(300, '<text x="280" y="50">a long label</text>'),
    "overlaps": DRAWING.format(300, '<text x="10" y="50">one label</text><text x="30" y="54">another</text>'),
    "Tab misses": '<span role="button">press</span>',
    "has no name": f'<table><tr><td style="display: block; height: 20px; overflow: auto">{LONG}</td></tr></table>',
    "focus is not shown": '<button style="outline: none">press</button>',
    "inside another control": '<details><summary><a href="#x">link</a></summary></details>',
    "not explained": "<p>The bound is vacuous.</p>",
    "a private word": "<p>See env1.</p>",
    "not sorted": TABLE.format('<tr><td data-key="1">10</td></tr><tr><td data-key="2">9</td></tr>'),
}
SOUND = (
    '<p>The bound is <a href="glossary.html#vacuous">vacuous</a>, and <dfn>L</dfn> is the least hazard rate.</p>'
    f'<div class="scroll" style="white-space: nowrap">{LONG}</div><button>press</button>'
    + DRAWING.format(300, '<text x="10" y="50">one label</text><text x="10" y="64">another</text>')
    + TABLE.format("<tr><td>10</td></tr><tr><td>9</td></tr>")
)


@pytest.fixture
def inspect(browse, tmp_path):
    """The faults of a page on a phone, with the report's own style sheet and scripts."""

    def invoke(body, files):
        head = '<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="assets/report.css">'
        head += '<script src="assets/tables.js" defer></script><script src="assets/scrolling.js" defer></script>'
        for name, content in (assets() | files | {"page.html": f"{head}<main>{body}</main>".encode()}).items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(content)
        return faults_of(browse(tmp_path / "page.html", viewport=PHONE), tmp_path)

    return invoke


def test_no_page_has_a_fault(visit, site, viewport):
    faults = []
    for path in sorted(site.glob("*.html")):
        page = visit(path.stem, viewport=viewport)
        faults += [f"{path.name}: {fault}" for fault in faults_of(page, site)]
        page.close()
    assert not faults, "\n".join(faults)


def test_nor_has_the_front_page_of_the_paper_alone(browse, papers_front_page, viewport):
    assert faults_of(browse(papers_front_page, viewport=viewport), papers_front_page.parent) == []


@pytest.mark.parametrize("expected", FAULTY)
def test_each_fault_is_found(inspect, expected):
    small = DRAWING.format(400, '<text x="10" y="50">label</text>').encode()
    (fault,) = inspect(FAULTY[expected], {"small.svg": small})
    assert expected in fault


def test_a_sound_page_has_none(inspect):
    assert inspect(SOUND, {}) == []


def test_a_wide_figure_scrolls_before_its_text_is_too_small(inspect):
    site = Site({}, {}, {})
    with theme.style():
        wide = site.figure("wide", theme.canvas(9, 3)[0], "")
    image = '<figure><div class="scroll"><img src="figures/wide.svg" alt="" style="min-width: {}px"></div></figure>'
    assert inspect(image.format(wide.least_width), site.files) == []
    assert "too small" in inspect(image.format(wide.least_width - 20), site.files)[0]


def test_the_first_tab_offers_to_skip_the_menu(visit, viewport):
    page = visit("index", viewport=viewport)
    page.keyboard.press("Tab")
    assert page.locator(".skip:focus").bounding_box()["x"] >= 0
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    assert page.locator("main :focus").count() == 1
