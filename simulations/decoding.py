"""Bytes to text, as editors and spreadsheets really save it."""

import codecs
import re

from bounds.errors import InputError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
FALLBACK = "cp1252"
_FIX = "save it as UTF-8, or for a reward file give --encoding"
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[ÂÃ][\xa0-\xbf]")
"""What another script, or UTF-8 with a damaged byte, looks like when read as a Western code page."""


def decode(content: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text, with plain line ends, and whether `FALLBACK` had to be assumed for want of any mark."""
    stated = next((name for mark, name in _MARKS if content.startswith(mark)), encoding) or _unmarked_utf16(content)
    for name in [stated] if stated else ["utf-8", FALLBACK]:
        try:
            text = content.decode(name)
        except LookupError:
            raise InputError(f"unknown encoding {quoted(name)}: give one such as utf-8 or cp1251") from None
        except UnicodeError:
            continue
        if not stated and name == FALLBACK and (odd := _NOT_WESTERN.search(text)):
            line = text.count("\n", 0, odd.start()) + 1
            raise InputError(f"the file is not UTF-8, and line {line} does not read as {FALLBACK}: {_FIX}")
        if "\0" not in text.rstrip("\0"):
            text = (
                text.lstrip("\ufeff").rstrip("\0\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            )
            return text, not stated and name == FALLBACK
    raise InputError(f"this is not text in {stated or 'a known encoding'}: {_FIX}")


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:2000]
    for name, half in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if half.count(0) > len(half) / 2:
            return name
    return None
