"""The glossary's page, which every site has.

It fills glossary.html, and reads nothing from the results. The entries themselves are in `reports.wording.glossary`.
"""

from reports.output.site import Site
from reports.wording.glossary import FAMILIES, GROUPS


def add_page(site: Site, page: str) -> None:
    site.page(page, "glossary.html", groups=GROUPS, families=FAMILIES)
