"""From the results of a report to the files of its site.

A site has a front page and a glossary, a page for each claim (a statement that was checked), and a page for each
*section* that the results have: an optional key such as `errata` or `qsar`. Each page is drawn from the results alone,
and adds only files of its own. So pages can be drawn in any order or in parallel, and the same results give the same
bytes, as long as the libraries are the same too.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from reports.charts import theme
from reports.output.results_file import RESULTS, dumps, is_compact
from reports.output.site import Files, Site, assets
from reports.pages import bandit, distributions, errata, front, glossary, qsar, reproduction, rivals
from reports.pages import claim as claim_page
from reports.records import Record, featured_case
from reports.wording.looseness import summaries_by_unit
from reports.wording.text import slug

Page = str | Record
"""Which page to draw: `index`, `glossary`, the key of a section, or the whole record of a claim."""


class _Task(NamedTuple):
    site: Site
    page: Page


Mapper = Callable[[Callable[[_Task], Files], Sequence[_Task]], Iterable[Files]]
"""A function like `map`, which may run its tasks in other processes."""


class _Section(NamedTuple):
    label: str
    """The name of its page in the menu."""
    add_page: Callable[[Site, str], None]


_SECTIONS = {
    "errata": _Section("Errata", errata.add_page),
    "distributions": _Section("Distributions", distributions.add_page),
    "qsar": _Section("Q-SAR", qsar.add_page),
    "reproduction": _Section("Reproduction", reproduction.add_page),
    "comparisons": _Section("Rival bounds", rivals.add_page),
    "bandit": _Section("Your data", bandit.add_page),
}
"""The sections, by their keys in the results, in the order of the menu."""

_PAGES_OF_EVERY_SITE = {"index": front.add_page, "glossary": glossary.add_page}

_WINDOWS_DEVICES = ("con", "prn", "aux", "nul", *(f"{port}{digit}" for port in ("com", "lpt") for digit in range(10)))
"""No file on Windows can have one of these names, whatever its suffix."""

_RESERVED_NAMES = ("verdicts", *_PAGES_OF_EVERY_SITE, *_SECTIONS, *_WINDOWS_DEVICES)


def claim_links(ids: Iterable[str]) -> dict[str, str]:
    """Return the file of each claim's page, by its id. No claim can take the name of another page."""
    links: dict[str, str] = {}
    for claim_id in ids:
        stem = slug(claim_id)
        while f"{stem}.html" in links.values() or stem in _RESERVED_NAMES:
            stem += "-claim"
        links[claim_id] = f"{stem}.html"
    return links


def page_names(ids: Iterable[str], sections: Iterable[str]) -> list[str]:
    """Return the files that a site with these claims and sections has, apart from its figures and tables."""
    other_pages = [f"{key}.html" for key in (*_PAGES_OF_EVERY_SITE, *sections)]
    return [RESULTS, *assets(), *other_pages, *claim_links(ids).values()]


def render(results: Record, mapper: Mapper = map, plain: bool = False) -> Files:
    """Return every file of the site. `mapper` may draw the pages in parallel, and `plain` keeps data uncompressed."""
    claims = results["claims"]
    summarised = {**results, "claims": list(map(without_cases, claims))}
    sections = [key for key in _SECTIONS if results.get(key)]
    site = empty_site(summarised, [claim["id"] for claim in claims], sections, plain)
    tasks = [_Task(site, page) for page in (*_PAGES_OF_EVERY_SITE, *sections, *claims)]
    files = assets()
    for files_of_page in mapper(_draw_task, tasks):
        files |= files_of_page
    return files | {RESULTS: dumps(results, site.compact)}


def without_cases(claim: Record) -> Record:
    """Return a claim as the pages other than its own see it, which is small enough to send to every worker.

    Its cases (the points at which it was checked) and curves are dropped, and four keys are added with what the front
    page needs of them.
    """
    return {
        **claim,
        "cases": [],
        "curves": [],
        "case_count": len(claim["cases"]),
        "looseness_by_unit": summaries_by_unit(claim),
        "featured_series": front.featured_series(claim),
        "featured_case": featured_case(claim),
    }


def empty_site(results: Record, ids: Sequence[str], sections: Collection[str], plain: bool) -> Site:
    """Return a site that will have these claims and sections, and has no files yet."""
    of_sections = {f"{key}.html": section.label for key, section in _SECTIONS.items() if key in sections}
    menu = {"index.html": "Findings", **of_sections, "glossary.html": "Glossary"}
    return Site(results, menu, claim_links(ids), is_compact(len(ids), plain))


def draw(site: Site, page: Page) -> Files:
    """Return the files of one page, with its figures and downloads. They are not added to `site`."""
    scratch = Site(site.results, site.menu, site.links, site.compact)
    with theme.style():
        if isinstance(page, str):
            add_page = _PAGES_OF_EVERY_SITE.get(page) or _SECTIONS[page].add_page
            add_page(scratch, f"{page}.html")
        else:
            claim_page.add_page(scratch, page)
    return scratch.files


def _draw_task(task: _Task) -> Files:
    return draw(task.site, task.page)
