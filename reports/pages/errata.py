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
    lines = _list([erratum for erratum in errata if erratum["kind"] != "remark"], "enumerate", {})
    if remarks := [erratum for erratum in errata if erratum["kind"] == "remark"]:
        lines += [
            "Remarks, which are not errors:",
            *_list(remarks, "itemize", {"problem": "remark", "repair": "advice"}),
        ]
    return "\n".join([*lines, ""]).encode()


def _list(errata: list[Record], kind: str, labels: dict[str, str]) -> list[str]:
    lines = [rf"\begin{{{kind}}}"]
    for erratum in errata:
        lines.append(rf"\item \textbf{{{latex_text(erratum['where'])}}} ({latex_text(erratum['kind'])}).")
        texts = {**erratum, "witness": erratum["witness"]["detail"] + "."}
        lines += [
            rf"  \emph{{{labels.get(key, key).title()}:}} {latex_text(texts[key])}"
            for key in ("printed", "problem", "witness", "effect", "repair")
        ]
    return [*lines, rf"\end{{{kind}}}"]
