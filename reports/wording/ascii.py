"""Formulas for a terminal that cannot show them: τ becomes tau, and ≤ becomes <=."""

import re
import unicodedata
from typing import TextIO

_SYMBOLS = dict(
    zip(
        "≤ ≥ ≠ ≈ − – — × · ± √ ∞ → ′ ⌊ ⌋ ⌈ ⌉ Σ ∫ ∈ ‖ … “ ” ‘ ’ λ ─ ⇔ ↦ │ ⫫ ʳ ˡ \u0302 \u0303".split(),  # noqa: SIM905
        """<= >= != ~= - - -- x * +/- sqrt infinity -> ' floor( ) ceil( ) sum integral in || ... " " ' ' lambda -
        <=> -> | independent-of ^r ^l _hat _tilde""".split(),  # noqa: SIM905
        strict=True,
    )
)


def spelled_for(stream: TextIO, text: str) -> str:
    """`text` with each character that the stream cannot encode spelled out.

    >>> import io
    >>> spelled_for(io.TextIOWrapper(io.BytesIO(), "ascii"), "n₁ ≥ 4/(1 − τ), λ²Δ and √n")
    'n_1 >= 4/(1 - tau), lambda^2 Delta and sqrt n'
    """
    encoding = getattr(stream, "encoding", None) or "utf-8"

    def spell(match: re.Match[str]) -> str:
        if _fits(match[0], encoding):
            return match[0]
        word, before, after = _spelling(match[0]), text[match.start() - 1 : match.start()], text[match.end() :][:1]
        if not (word[:2].isalpha() and len(word) > 1 and not _is_latin(match[0])):
            return word
        return " " * before.isalnum() + word + " " * (after.isascii() and after.isalnum() and word[-1] != "(")

    return re.sub(r"[^\x00-\x7f]", spell, text)


def _fits(character: str, encoding: str) -> bool:
    try:
        character.encode(encoding)
    except UnicodeError:
        return False
    return True


def _is_latin(character: str) -> bool:
    return unicodedata.name(character, "").startswith("LATIN")


def _spelling(character: str) -> str:
    """What has no spelling keeps its code point, so that two names never look alike."""
    name, plain = unicodedata.name(character, ""), unicodedata.normalize("NFKD", character)
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if name.startswith("GREEK") and " LETTER " in name and plain == character:
        return name.split()[-1].title() if "CAPITAL" in name else name.split()[-1].lower()
    if name.startswith(("SUPERSCRIPT", "SUBSCRIPT")) and plain.isascii():
        return ("^" if name.startswith("SUPER") else "_") + plain
    if _is_latin(character) and plain[0].isascii():
        return plain[0]
    return character.encode("ascii", "backslashreplace").decode()
