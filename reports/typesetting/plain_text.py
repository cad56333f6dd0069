"""LaTeX as one line of plain text, so that the terminal shows the very formula that a page typesets.

The text is written from the same tree of MathML as the page's, which `reports.typesetting.mathml` parses. What
typesetting shows by position, such as the extent of a denominator or of an exponent, is shown here by brackets.
"""

import re
import unicodedata
from itertools import zip_longest
from xml.etree.ElementTree import Element

from reports.typesetting.mathml import parsed

INLINE_MATH = re.compile(r"\$([^$]+)\$")
"""A formula between dollar signs, in prose."""

_SPACED_SIGNS = frozenset("≤≥<>=≈≠+−:")
_ACCENTS = {"^": "\u0302", "~": "\u0303"}
_FUNCTION_NAMES = frozenset({"log", "inf", "max", "min"})
_BRACKETED = "•"
"""What `_outside_brackets` leaves of a bracketed group."""


def plain_formula(latex: str) -> str:
    r"""Write a formula as text. What cannot be read stays LaTeX.

    >>> plain_formula(r"\mathbb{E}[S_{k-1}^2] \le \frac{2}{(k-1)^2 L^2}")
    'E[S_(k − 1)^2] ≤ 2/((k − 1)^2 L^2)'
    >>> plain_formula(r"K \overline{\log}(K)")
    'K log-bar(K)'
    """
    row = parsed(latex)
    return latex if row is None else _joined(row)


def plain_prose(prose: str) -> str:
    r"""Write prose as text, with each formula between dollar signs converted.

    >>> plain_prose(r"It is $\exp(-\gamma)$ at $X_{(1)}$.")
    'It is exp(−γ) at X_(1).'
    """
    return INLINE_MATH.sub(lambda match: plain_formula(match[1]), prose)


def _joined(row: list[Element]) -> str:
    """Write elements that stand side by side, with spaces around signs and wherever two would run together."""
    line = ""
    previous = None
    for element, following in zip_longest(row, row[1:]):
        text = _text(element)
        factor_follows = following is not None and following.tag != "mo"
        if element.tag == "mfrac" and factor_follows:
            text = f"({text})"  # the next factor is not part of the denominator
        follows_an_operand = line != "" and line[-1] not in "([{ "
        if text in _SPACED_SIGNS and follows_an_operand:
            text = f" {text} "
        elif text == ",":
            text = ", "
        elif previous is not None and _needs_a_space(previous, text):
            text = f" {text}"
        line += text
        previous = element
    return " ".join(line.split())


def _needs_a_space(previous: Element, text: str) -> bool:
    """Whether the text would otherwise be read as more of a script or of a function's name, or end a longer name."""
    if previous.tag == "mi" and text.startswith(tuple(_FUNCTION_NAMES)):
        return True
    is_open_ended = previous.tag in ("msub", "msup", "msubsup") or previous.text in _FUNCTION_NAMES
    return is_open_ended and text[:1].isalnum()


def _text(element: Element) -> str:
    """Write one element, with all that is in it."""
    match element.tag, list(element):
        case "mfrac", [top, bottom]:
            return f"{_numerator(top)}/{_grouped(bottom)}"
        case "msub", [base, below]:
            return f"{_text(base)}_{_grouped(below)}"
        case "msup", [base, above]:
            return _text(base) + _superscript(above)
        case "msubsup", [base, below, above]:
            return f"{_text(base)}_{_grouped(below)}{_superscript(above)}"
        case "mover", [base, accent]:
            return _text(base) + _ACCENTS.get(accent.text or "", "-bar")
        case "msqrt", [inner]:
            return f"√{_grouped(inner)}"
        case "mspace", []:
            return " "
        case _, []:
            return unicodedata.normalize("NFKC", element.text or "")  # 𝔼 becomes E
        case _, children:
            return _joined(children)
    raise AssertionError(element.tag)


def _superscript(element: Element) -> str:
    text = _grouped(element)
    return text if text == "′" else f"^{text}"


def _numerator(element: Element) -> str:
    """Write a numerator, in brackets if it is a sum, a difference or itself a quotient."""
    text = _text(element)
    return f"({text})" if re.search("[+−/]", _outside_brackets(text)) else text


def _grouped(element: Element) -> str:
    """Write an element in brackets, unless it is one symbol, number or word, or has them already."""
    text = _text(element)
    is_one_thing = len(text) == 1 or re.fullmatch(r"[\d.]+|[a-z]{3,}|\w[_^]\w", text)
    if is_one_thing or _outside_brackets(text) == _BRACKETED:
        return text
    return f"({text})"


def _outside_brackets(text: str) -> str:
    """Return the text with `_BRACKETED` in place of each outermost pair of brackets and all that is in it."""
    kept = []
    depth = 0
    for character in text:
        if character in "([":
            depth += 1
        elif character in ")]":
            depth -= 1
            if depth == 0:
                kept.append(_BRACKETED)
        elif depth == 0:
            kept.append(character)
    return "".join(kept)
