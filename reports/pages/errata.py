"""The errata page, and the same as CSV and as LaTeX."""

from collections.abc import Callable
from typing import Any

from markupsafe import Markup, escape

from reports.output.exports import latex_text
from reports.output.site import Site
from reports.typesetting.plain_text import INLINE_MATH, plain_prose
from reports.wording import errata as entries
from reports.wording.errata import REMARK
from reports.wording.text import Record, mathml

_FIELDS = ("id", "kind", "where", "printed", "problem", "effect", "repair", "replay")
_FORMULAS = ("as_printed", "as_repaired")
_OF_A_FORMULA = ("latex", "where", "at", "left", "relation", "right", "holds", "evidence")


def add_page(site: Site, page: str) -> None:
    groups = entries.by_kind(site.results["errata"])
    errata = [erratum for group in groups.values() for erratum in group]
    formula_columns = [f"{formula}_{field}" for formula in _FORMULAS for field in _OF_A_FORMULA]
    header = [*_FIELDS, "witness", "confirmed", "number", "place", "tex_line", *formula_columns]
    numbers = _numbers(errata)
    site.page(
        page,
        "errata.html",
        groups=groups,
        numbers=numbers,
        entries=entries,
        typeset=_in_html,
        csv=site.table("errata", header, [_row(erratum, numbers[erratum["id"]]) for erratum in errata])["csv"],
        latex=site.download("errata.tex", _latex(errata, numbers)),
    )


def _numbers(errata: list[Record]) -> dict[str, str]:
    """Errata count from 1, and remarks from R1."""
    errors = (erratum["id"] for erratum in errata if erratum["kind"] != REMARK)
    remarks = (erratum["id"] for erratum in errata if erratum["kind"] == REMARK)
    return {name: str(number) for number, name in enumerate(errors, 1)} | {
        name: f"R{number}" for number, name in enumerate(remarks, 1)
    }


def _row(erratum: Record, number: str) -> list[Any]:
    row = [*(erratum[key] for key in _FIELDS), erratum["witness"]["detail"], erratum["confirmed"]]
    row += [number, erratum.get("place"), erratum.get("tex_line")]
    for key in _FORMULAS:
        cells = _cells(erratum[key]) if erratum.get(key) else {}
        row += map(cells.get, _OF_A_FORMULA)
    return row


def _cells(formula: Record) -> Record:
    words = {key: plain_prose(formula[key]) for key in ("where", "at")}
    return formula | words | {side: formula[side]["text"] for side in ("left", "right")}


def _pieces(prose: str, of_words: Callable[[str], str], of_formula: Callable[[str], str]) -> list[str]:
    """Words and formulas alternate, since the dollar signs come in pairs."""
    return [of_formula(piece) if place % 2 else of_words(piece) for place, piece in enumerate(INLINE_MATH.split(prose))]


def _in_html(prose: str) -> Markup:
    return Markup().join(_pieces(prose, escape, mathml))


def _in_latex(prose: str) -> str:
    return "".join(_pieces(prose, latex_text, "${}$".format))


def _latex(errata: list[Record], numbers: dict[str, str]) -> bytes:
    lines = [r"\providecommand{\mathbb}{\mathbf}"]
    lines += _list([erratum for erratum in errata if erratum["kind"] != REMARK], numbers)
    if remarks := [erratum for erratum in errata if erratum["kind"] == REMARK]:
        lines += ["Remarks, which are not errors:", *_list(remarks, numbers)]
    return "\n".join([*lines, ""]).encode()


def _list(errata: list[Record], numbers: dict[str, str]) -> list[str]:
    lines = [r"\begin{itemize}\raggedright"]
    for erratum in errata:
        title = rf"\textbf{{{latex_text(erratum['where'])}}} ({latex_text(erratum['kind'])})."
        lines.append(rf"\item[{numbers[erratum['id']]}.] {title}{'' if erratum['confirmed'] else ' NOT CONFIRMED.'}")
        for paragraph in entries.paragraphs(erratum):
            lines += ["", rf"  \emph{{{paragraph.label}:}} {_in_latex(paragraph.words)}"]
            if formula := paragraph.formula:
                # Unlike a display, this can break at its relation.
                lines.append(rf"  \begin{{center}}$\displaystyle {formula['latex']}$\end{{center}}")
                lines += [f"  {_in_latex(formula['where'])}."] if formula["where"] else []
            if paragraph.sides:
                lines.append(f"  {_in_latex(entries.sides_in_words(paragraph.sides))}")
    return [*lines, r"\end{itemize}"]
