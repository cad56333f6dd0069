"""Decoding a file's bytes into text, in the encodings that editors and spreadsheets save.

The encoding is the first of these that applies:

1. the one that a byte-order mark states;
2. the one that the caller gives;
3. UTF-16, if most of the odd bytes or most of the even bytes are zero;
4. UTF-8, if the bytes are valid in it;
5. Windows-1252, unless the result looks garbled.

Almost any bytes are valid in Windows-1252, so that last step is a guess, and the caller is told of it. Users' files of
rewards, and of claims to be checked, are both decoded here.
"""

import codecs
import re
from typing import NamedTuple

from bounds.errors import InputError, quoted

FALLBACK = "cp1252"
"""Windows-1252, which is assumed for a file that states no encoding and is not UTF-8."""

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
"""UTF-32 comes first, because its little-endian mark begins with that of UTF-16."""

_BYTES_TESTED_FOR_UTF16 = 2000
"""How much of a file is searched for the zero bytes of UTF-16. Any sample of a few lines would do."""

_GARBLED = re.compile(r"[^\x00-\x7f]{3}|[ÂÃ][\xa0-\xbf]")
"""Signs that Windows-1252 was the wrong guess.

Three characters in a row outside ASCII suggest another script: Cyrillic "нет" reads as "íåò". A pair such as "Ã©" is
UTF-8's "é", in a file that failed as UTF-8 because of a damaged byte elsewhere.
"""

_FIX = "save it as UTF-8, or for a reward file give --encoding"


class Decoded(NamedTuple):
    """A file's text, and whether its encoding had to be assumed to be `FALLBACK`."""

    text: str
    used_fallback: bool


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    r"""Decode the bytes, and end every line with "\n". Raises `InputError` if they are not text.

    >>> decode(b"caf\xe9\r\n")
    Decoded(text='café\n', used_fallback=True)
    """
    known_encoding = _marked_encoding(content) or encoding or _unmarked_utf16(content)
    candidates = [known_encoding] if known_encoding else ["utf-8", FALLBACK]
    for candidate in candidates:
        try:
            text = content.decode(candidate)
        except LookupError:
            raise InputError(f"unknown encoding {quoted(candidate)}: give one such as utf-8 or cp1251") from None
        except UnicodeError:
            continue
        is_fallback = not known_encoding and candidate == FALLBACK
        if is_fallback:
            _refuse_if_garbled(text)
        is_binary = "\0" in text.rstrip("\0")  # zeros at the very end are only padding
        if not is_binary:
            return Decoded(_normalised(text), is_fallback)
    raise InputError(f"this is not text in {known_encoding or 'a known encoding'}: {_FIX}")


def _marked_encoding(content: bytes) -> str | None:
    """Return the encoding that the byte-order mark states, or None if there is no mark."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    return None


def _unmarked_utf16(content: bytes) -> str | None:
    """Return the byte order of UTF-16 that the content appears to be in, or None if it appears to be in neither.

    In UTF-16 the high byte of an ASCII character is zero, and our files are mostly ASCII.
    """
    start = content[:_BYTES_TESTED_FOR_UTF16]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


def _refuse_if_garbled(text: str) -> None:
    if garbled := _GARBLED.search(text):
        line = text.count("\n", 0, garbled.start()) + 1
        raise InputError(f"the file is not UTF-8, and line {line} does not read as {FALLBACK}: {_FIX}")


def _normalised(text: str) -> str:
    """Remove byte-order marks, padding and DOS's end-of-file character, and make the line ends uniform."""
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    # Python's csv module writes the first of these on Windows, unless the file was opened with newline="".
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return text
