"""Formulas for a terminal that cannot show them: τ becomes tau, and ≤ becomes <=.

Only the characters that the stream's encoding lacks are replaced. Symbols are spelled from a table, and letters from
their names in Unicode.
"""

import re
import unicodedata
from typing import TextIO

_SYMBOLS = {
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~=",
    "−": "-",
    "–": "-",
    "—": "--",
    "×": "x",
    "·": "*",
    "±": "+/-",
    "∓": "-/+",
    "⊢": "|-",
    "√": "sqrt",
    "∞": "infinity",
    "→": "->",
    "′": "'",
    "⌊": "floor(",
    "⌋": ")",
    "⌈": "ceil(",
    "⌉": ")",
    "Σ": "sum",
    "∫": "integral",
    "∈": "in",
    "‖": "||",
    "…": "...",
    "“": '"',
    "”": '"',
    "‘": "'",
    "’": "'",
    "λ": "lambda",  # Unicode spells it LAMDA
    "─": "-",
    "⇔": "<=>",
    "↦": "->",
    "│": "|",
    "⫫": "independent-of",
    "ʳ": "^r",
    "ˡ": "^l",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "_hat",
    "\N{COMBINING TILDE}": "_tilde",
}


def spelled_for(stream: TextIO, text: str) -> str:
    """Return the text with each character that the stream cannot encode spelled out.

    >>> import io
    >>> spelled_for(io.TextIOWrapper(io.BytesIO(), "ascii"), "n₁ ≥ 4/(1 − τ), λ²Δ and √n")
    'n_1 >= 4/(1 - tau), lambda^2 Delta and sqrt n'
    """
    encoding = getattr(stream, "encoding", None) or "utf-8"

    def spell(match: re.Match[str]) -> str:
        character = match[0]
        if _can_encode(character, encoding):
            return character
        spelling = _spelling(character)
        is_word = len(spelling) > 1 and spelling[:2].isalpha() and not _is_latin(character)
        if not is_word:
            return spelling
        before = text[match.start() - 1 : match.start()]
        after = text[match.end() : match.end() + 1]
        return _set_apart(spelling, before, after)

    return re.sub(r"[^\x00-\x7f]", spell, text)


def _set_apart(word: str, before: str, after: str) -> str:
    """Put a space on each side where the word would run into its neighbour. A word that follows adds its own."""
    if before.isalnum():
        word = f" {word}"
    if after.isascii() and after.isalnum() and not word.endswith("("):
        word = f"{word} "
    return word


def _can_encode(character: str, encoding: str) -> bool:
    try:
        character.encode(encoding)
    except UnicodeError:
        return False
    return True


def _is_latin(character: str) -> bool:
    return unicodedata.name(character, "").startswith("LATIN")


def _spelling(character: str) -> str:
    """Spell a character in ASCII. One that has no spelling is shown by its code point, and never dropped."""
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    name = unicodedata.name(character, "")
    decomposed = unicodedata.normalize("NFKD", character)
    is_bare_greek_letter = name.startswith("GREEK") and " LETTER " in name and decomposed == character
    if is_bare_greek_letter:
        letter = name.split()[-1]
        return letter.title() if "CAPITAL" in name else letter.lower()
    if name.startswith("SUPERSCRIPT") and decomposed.isascii():
        return f"^{decomposed}"
    if name.startswith("SUBSCRIPT") and decomposed.isascii():
        return f"_{decomposed}"
    if _is_latin(character) and decomposed[0].isascii():
        return decomposed[0]  # the letter without its accents
    return character.encode("ascii", "backslashreplace").decode()
