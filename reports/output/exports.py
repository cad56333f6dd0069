"""Tables as CSV and LaTeX. Users' text stays text in both."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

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
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))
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


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """CSV in UTF-8. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    inert = cache(_inert)
    csv.writer(buffer).writerows(
        [inert(cell) if isinstance(cell, str) else cell for cell in row] for row in (header, *rows)
    )
    return buffer.getvalue().encode(errors="replace")


def zipped(name: str, content: bytes) -> bytes:
    """An archive of one file, the same bytes every time."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _inert(cell: str) -> str:
    risky = cell.lstrip()[:1] in ("=", "+", "-", "@") or cell[:1] in ("\t", "\r")
    return f"'{cell}" if risky and not _NUMBER.fullmatch(cell) else cell


def latex_text(text: Any) -> str:
    """`text` in ASCII, with every character that LaTeX would act on escaped."""
    return "".join(_LATEX.get(character) or _in_ascii(character) for character in str(text))


def _in_ascii(character: str) -> str:
    """An accent becomes its command, and what pdfLaTeX has no glyph for becomes its code point."""
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isprintable() and all(mark in _ACCENTS for mark in marks):
        return "".join(f"\\{_ACCENTS[mark]}{{" for mark in reversed(marks)) + base + "}" * len(marks)
    return " " if character.isspace() else f"(U+{ord(character):04X})"


def latex_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """A `tabular` that needs no package."""
    lines = [" & ".join(map(latex_text, row)) + r" \\" for row in (header, *rows)]
    body = [
        rf"\begin{{tabular}}{{{'l' * len(header)}}}",
        r"\hline",
        lines[0],
        r"\hline",
        *lines[1:],
        r"\hline",
    ]
    return "\n".join([*body, r"\end{tabular}", ""]).encode(errors="replace")
