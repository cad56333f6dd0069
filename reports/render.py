"""From a results record to the files of its site."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from reports.charts import theme
from reports.output.results_file import RESULTS, dumps, is_compact
from reports.output.site import Site, assets
from reports.pages import bandit, claim, distributions, errata, front, glossary, qsar, reproduction, rivals
from reports.wording.looseness import spreads
from reports.wording.text import Record, slug, telling_case

Files = dict[str, bytes]
Mapper = Callable[[Callable[[Any], Files], Sequence[Any]], Iterable[Files]]

_SECTIONS: dict[str, tuple[str, Callable[[Site, str], None]]] = {
    "errata": ("Errata", errata.add_page),
    "distributions": ("Distributions", distributions.add_page),
    "qsar": ("Q-SAR", qsar.add_page),
    "reproduction": ("Reproduction", reproduction.add_page),
    "comparisons": ("Rival bounds", rivals.add_page),
    "bandit": ("Your data", bandit.add_page),
}
"""For each optional key of the results, the label of its page and the function that adds the page."""

_ALWAYS = {"index": front.add_page, "glossary": glossary.add_page}
"""The pages that every site has."""

_WINDOWS_DEVICES = ("con", "prn", "aux", "nul", *(f"{port}{digit}" for port in ("com", "lpt") for digit in range(10)))
"""No file on Windows can have one of these names, whatever its suffix."""


def claim_links(ids: Iterable[str]) -> dict[str, str]:
    """The page of each claim. No id can take the name of another page."""
    links: dict[str, str] = {}
    for name in ids:
        page = slug(name)
        while f"{page}.html" in links.values() or page in ("verdicts", *_ALWAYS, *_SECTIONS, *_WINDOWS_DEVICES):
            page += "-claim"
        links[name] = f"{page}.html"
    return links


def page_names(ids: Iterable[str], sections: Iterable[str]) -> list[str]:
    """The names that a site with these claims and sections takes, figures and tables aside."""
    return [RESULTS, *assets(), *(f"{key}.html" for key in (*_ALWAYS, *sections)), *claim_links(ids).values()]


def render(results: Record, mapper: Mapper = map, plain: bool = False) -> Files:
    """Every file of the site, by relative path. Pages are independent, so `mapper` may draw them in parallel."""
    light = {**results, "claims": list(map(without_cases, results["claims"]))}
    sections = [key for key in _SECTIONS if results.get(key)]
    site = empty_site(light, [found["id"] for found in results["claims"]], sections, plain)
    files = assets()
    for drawn in mapper(_draw, [(site, page) for page in (*_ALWAYS, *sections, *results["claims"])]):
        files |= drawn
    return files | {RESULTS: dumps(results, site.compact)}


def without_cases(found: Record) -> Record:
    """What pages other than its own may know of a claim."""
    light = {**found, "cases": [], "curves": [], "size": len(found["cases"]), "spreads": spreads(found)}
    return light | {"lead": front.lead_of(found), "telling": telling_case(found)}


def empty_site(results: Record, ids: Sequence[str], sections: Collection[str], plain: bool) -> Site:
    """A site that will have these claims and sections, and has no files yet."""
    menu = {f"{key}.html": label for key, (label, _) in _SECTIONS.items() if key in sections}
    menu = {"index.html": "Findings", **menu, "glossary.html": "Glossary"}
    return Site(results, menu, claim_links(ids), is_compact(len(ids), plain))


def draw(site: Site, page: str | Record) -> Files:
    """The files of one page: `index`, `glossary`, a section, or a claim."""
    site = Site(site.results, site.menu, site.links, site.compact)
    with theme.style():
        if isinstance(page, str):
            add_page = _ALWAYS.get(page) or _SECTIONS[page][1]
            add_page(site, f"{page}.html")
        else:
            claim.add_page(site, page)
    return site.files


def _draw(task: tuple[Site, str | Record]) -> Files:
    return draw(*task)
