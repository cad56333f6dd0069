"""The front page: can a reader rely on the paper?"""

from collections import Counter

from reports.site import Site


def add_front_page(site: Site, page: str) -> None:
    claims = site.results["claims"]
    paper = [claim for claim in claims if claim["origin"] == "paper"]
    rows = [
        (
            c["id"],
            c["title"],
            c["verdict"],
            len(c["cases"]),
            (c["tightest"] or {}).get("looseness"),
            c["median_looseness"],
        )
        for c in claims
    ]
    header = ("claim", "subject", "verdict", "cases", "log10 of least looseness", "log10 of median looseness")
    site.page(
        page,
        "index.html",
        paper=paper,
        verdicts=Counter(claim["verdict"] for claim in paper),
        csv=site.table("verdicts", header, rows)["csv"],
    )
