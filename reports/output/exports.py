"""Tables as CSV and as LaTeX, for download.

Cells may hold names from a user's file, and those must stay text in both: a spreadsheet must not run one as a formula,
and LaTeX must not read one as a command. The LaTeX is in ASCII and needs no package, so that pdfLaTeX compiles it.
"""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Sequence
from functools import cache

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_MATH = {
    **{letter: "\\" + unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεζμξπστφψ"},
    **{digit: f"{{}}_{unicodedata.digit(digit)}" for digit in "₀₁₂₃₄₅₆₇₈₉"},
    "λ": r"\lambda",
    "Δ": r"\Delta",
    "≥": r"\ge",
    "≤": r"\le",
    "∞": r"\infty",
    "×": r"\times",
    "√": r"\surd",
    "·": r"\cdot",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    **{digit: f"{{}}^{unicodedata.digit(digit)}" for digit in "⁰¹²³⁴⁵⁶⁷⁸⁹"},
    "ʳ": "{}^r",
    "ˡ": "{}^l",
    "′": "{}'",
    "→": r"\to",
}
"""The characters that LaTeX has only in mathematical mode, each with its command."""

_ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING CEDILLA}": "c",
}
"""The name of LaTeX's command for each accent."""

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "]": "{]}",
    "−": "-",
    "–": "--",
    "*": "{*}",
    "“": "``",
    "”": "''",
    "’": "'",
    "…": r"\ldots{}",
    "ß": r"\ss{}",
    **{character: f"\\ensuremath{{{command}}}" for character, command in _MATH.items()},
}
"""What to write for each character that LaTeX would act on, or would not know."""


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Return a table as CSV in UTF-8. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    as_text = cache(_kept_as_text)  # a large table repeats a few strings many times
    csv.writer(buffer).writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in (header, *rows)
    )
    return buffer.getvalue().encode(errors="replace")


def zipped(name: str, content: bytes) -> bytes:
    """Return a ZIP archive of one file. It holds no current date, so it does not change from run to run."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _kept_as_text(cell: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would take for a formula. A signed number needs none."""
    looks_like_formula = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if looks_like_formula and not _NUMBER.fullmatch(cell) else cell


def latex_text(text: object) -> str:
    """Return the text in ASCII, with every character that LaTeX would act on escaped."""
    return "".join(_LATEX.get(character) or _in_ascii(character) for character in str(text))


def _in_ascii(character: str) -> str:
    """Write an accented letter with LaTeX's commands, and what pdfLaTeX has no glyph for as its code point."""
    base, *accents = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isprintable() and all(accent in _ACCENTS for accent in accents):
        text = base
        for accent in accents:
            text = f"\\{_ACCENTS[accent]}{{{text}}}"
        return text
    return " " if character.isspace() else f"(U+{ord(character):04X})"


def latex_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Return a table as a LaTeX `tabular`, with every column aligned to the left."""
    header_line, *row_lines = (" & ".join(map(latex_text, row)) + r" \\" for row in (header, *rows))
    alignment = "l" * len(header)
    lines = [
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\hline",
        header_line,
        r"\hline",
        *row_lines,
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join([*lines, ""]).encode(errors="replace")
