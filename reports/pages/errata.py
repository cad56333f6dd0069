"""The errata page."""

from reports.exports import latex_text
from reports.site import Site
from reports.text import Record

_FIELDS = ("id", "kind", "where", "printed", "problem", "effect", "repair", "replay")


def add_page(site: Site, page: str) -> None:
    errata = site.results["errata"]
    rows = [
        [*(erratum[key] for key in _FIELDS), erratum["witness"]["detail"], erratum["confirmed"]] for erratum in errata
    ]
    csv = site.table("errata", (*_FIELDS, "witness", "confirmed"), rows)["csv"]
    site.page(page, "errata.html", csv=csv, latex=site.download("errata.tex", _latex(errata)))


def _latex(errata: list[Record]) -> bytes:
    lines = [r"\begin{enumerate}"]
    for erratum in errata:
        lines.append(rf"\item \textbf{{{latex_text(erratum['where'])}}} ({latex_text(erratum['kind'])}).")
        texts = {**erratum, "witness": erratum["witness"]["detail"] + "."}
        lines += [
            rf"  \emph{{{key.title()}:}} {latex_text(texts[key])}"
            for key in ("printed", "problem", "witness", "effect", "repair")
        ]
    return "\n".join([*lines, r"\end{enumerate}", ""]).encode()
