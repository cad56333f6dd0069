"""The glossary, which every site has."""

from reports.output.site import Site
from reports.wording.glossary import FAMILIES, GROUPS


def add_page(site: Site, page: str) -> None:
    site.page(page, "glossary.html", groups=GROUPS, families=FAMILIES)
