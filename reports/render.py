"""From a results record to the files of its site."""

import json
from collections.abc import Callable, Iterable

from reports import plots
from reports.claim_page import add_claim_page
from reports.front_page import add_front_page
from reports.site import Site
from reports.text import Record, slug

RESULTS = "results.json"

_SECTIONS: dict[str, tuple[str, Callable[[Site, str], None]]] = {}
"""For each optional key of the results, the label of its page and the function that adds the page."""


def claim_links(ids: Iterable[str]) -> dict[str, str]:
    """The page of each claim. No id can take the name of another page."""
    links: dict[str, str] = {}
    for name in ids:
        page = slug(name)
        while f"{page}.html" in links.values() or page in ("index", *_SECTIONS):
            page += "-claim"
        links[name] = f"{page}.html"
    return links


def page_names(ids: Iterable[str]) -> list[str]:
    """The names that a site with these claims may take at the top of its folder."""
    return [
        "index.html",
        RESULTS,
        "assets/report.css",
        *(f"{key}.html" for key in _SECTIONS),
        *claim_links(ids).values(),
    ]


def render(results: Record) -> dict[str, bytes]:
    """Every file of the site, by relative path."""
    sections = {f"{key}.html": section for key, section in _SECTIONS.items() if results.get(key)}
    menu = {"index.html": "Verdicts", **{page: label for page, (label, _) in sections.items()}}
    site = Site(results, menu, claim_links(claim["id"] for claim in results["claims"]))
    with plots.style():
        add_front_page(site, "index.html")
        for claim in results["claims"]:
            add_claim_page(site, claim)
        for page, (_, add) in sections.items():
            add(site, page)
    return {**site.files, RESULTS: json.dumps(results, allow_nan=False, separators=(",", ":")).encode()}
