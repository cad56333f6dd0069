"""The glossary, which every site has."""

from reports.glossary import FAMILIES, GROUPS
from reports.site import Site


def add_page(site: Site, page: str) -> None:
    site.page(page, "glossary.html", groups=GROUPS, families=FAMILIES)
