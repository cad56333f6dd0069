"""The errata page, and the same entries as CSV and as LaTeX.

An erratum is an error in Zhang and Ong's paper, and a *remark* is an entry that is not an error. This module fills
errata.html from the section `errata` of the results, a list that `verify.results.proofs.errata` documents. It only
numbers and marks up the entries. What each says is in `reports.wording.errata`, which the terminal shares. Their prose
has formulas in LaTeX between dollar signs.
"""

from collections.abc import Callable

from markupsafe import Markup, escape

from reports.output.exports import latex_text
from reports.output.site import Site
from reports.records import Record
from reports.typesetting.markup import mathml
from reports.typesetting.plain_text import INLINE_MATH, plain_prose
from reports.wording import errata as errata_wording
from reports.wording.errata import REMARK, Paragraph

_PROSE_KEYS = ("id", "kind", "where", "printed", "problem", "effect", "repair", "replay")
_FORMULAS = ("as_printed", "as_repaired")
_FORMULA_KEYS = ("latex", "where", "at", "left", "relation", "right", "holds", "evidence")
_CSV_HEADER = (
    *_PROSE_KEYS,
    "witness",
    "confirmed",
    "number",
    "place",
    "tex_line",
    *(f"{formula}_{key}" for formula in _FORMULAS for key in _FORMULA_KEYS),
)


def add_page(site: Site, page: str) -> None:
    groups = errata_wording.by_kind(site.results["errata"])
    entries = [entry for group in groups.values() for entry in group]
    errors = [entry for entry in entries if entry["kind"] != REMARK]
    remarks = [entry for entry in entries if entry["kind"] == REMARK]
    numbers = _numbered(errors, prefix="") | _numbered(remarks, prefix="R")
    site.page(
        page,
        "errata.html",
        groups=groups,
        numbers=numbers,
        wording=errata_wording,
        typeset=_in_html,
        csv=site.table("errata", _CSV_HEADER, [_csv_row(entry, numbers[entry["id"]]) for entry in entries]).csv,
        latex=site.download("errata.tex", _latex_file(errors, remarks, numbers)),
    )


def _numbered(entries: list[Record], prefix: str) -> dict[str, str]:
    """Number the entries from 1, by their ids."""
    return {entry["id"]: f"{prefix}{number}" for number, entry in enumerate(entries, start=1)}


def _csv_row(entry: Record, number: str) -> list[object]:
    """Return an entry's cells under `_CSV_HEADER`."""
    row = [entry[key] for key in _PROSE_KEYS]
    row += [entry["witness"]["detail"], entry["confirmed"], number, entry.get("place"), entry.get("tex_line")]
    for formula in _FORMULAS:
        cells = _as_plain_text(entry[formula]) if entry.get(formula) else {}
        row += map(cells.get, _FORMULA_KEYS)
    return row


def _as_plain_text(formula: Record) -> Record:
    """Return a formula's record with its prose and its two sides as plain text."""
    prose = {key: plain_prose(formula[key]) for key in ("where", "at")}
    sides = {side: formula[side]["text"] for side in ("left", "right")}
    return formula | prose | sides


def _converted(prose: str, convert_words: Callable[[str], str], convert_formula: Callable[[str], str]) -> list[str]:
    """Split prose at its dollar signs, and convert each run. Words and formulas alternate, beginning with words."""
    runs = INLINE_MATH.split(prose)
    return [convert_words(run) if index % 2 == 0 else convert_formula(run) for index, run in enumerate(runs)]


def _in_html(prose: str) -> Markup:
    return Markup().join(_converted(prose, escape, mathml))


def _in_latex(prose: str) -> str:
    return "".join(_converted(prose, latex_text, lambda formula: f"${formula}$"))


def _latex_file(errors: list[Record], remarks: list[Record], numbers: dict[str, str]) -> bytes:
    lines = [r"\providecommand{\mathbb}{\mathbf}"]  # so that the fragment needs no package
    lines += _latex_list(errors, numbers)
    if remarks:
        lines += ["Remarks, which are not errors:", *_latex_list(remarks, numbers)]
    return "\n".join([*lines, ""]).encode()


def _latex_list(entries: list[Record], numbers: dict[str, str]) -> list[str]:
    lines = [r"\begin{itemize}\raggedright"]
    for entry in entries:
        title = rf"\textbf{{{latex_text(entry['where'])}}} ({latex_text(entry['kind'])})."
        warning = "" if entry["confirmed"] else " NOT CONFIRMED."
        lines.append(rf"\item[{numbers[entry['id']]}.] {title}{warning}")
        for paragraph in errata_wording.paragraphs(entry):
            lines += ["", *_latex_paragraph(paragraph)]
    return [*lines, r"\end{itemize}"]


def _latex_paragraph(paragraph: Paragraph) -> list[str]:
    lines = [rf"  \emph{{{paragraph.label}:}} {_in_latex(paragraph.words)}"]
    if formula := paragraph.formula:
        # Unlike a display, this can break at its relation.
        lines.append(rf"  \begin{{center}}$\displaystyle {formula['latex']}$\end{{center}}")
        if formula["where"]:
            lines.append(f"  {_in_latex(formula['where'])}.")
    if paragraph.sides:
        lines.append(f"  {_in_latex(errata_wording.sides_in_words(paragraph.sides))}")
    return lines
