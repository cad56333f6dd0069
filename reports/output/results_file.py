"""Write results.json, the file from which a site can be rendered again, and unpack it when it is read.

Cases (a claim's inequalities, each checked at one point) make up nearly all of the file. In a *compact* site, one with
many claims, each claim's cases are therefore packed: their JSON is gzipped and written in Base64. That loses nothing.
docs/formats.md describes both schemas.
"""

import base64
import gzip
import json
import zlib

from reports.records import Record

RESULTS = "results.json"
PACKED = 2
"""The schema of a file whose claims have `packed_cases` in place of `cases`: their JSON, gzipped, in Base64."""

MAX_BYTES = 10**9
"""The most that a stored result may hold, packed or unpacked. It keeps a damaged file from exhausting the memory."""

_MOST_PLAIN_CLAIMS = 10
_GZIP_LEVEL = 6

_GZIP_FORMAT = 16 + zlib.MAX_WBITS
"""The `wbits` with which zlib reads gzip's header and checksum."""


def is_compact(claims: int, plain: bool) -> bool:
    """Whether a site with this many claims packs its cases. With `plain`, the user has asked that it should not."""
    return claims > _MOST_PLAIN_CLAIMS and not plain


def dumps(results: Record, compact: bool) -> bytes:
    """Return the content of results.json."""
    if compact:
        claims = [
            _with_key_replaced(claim, "cases", "packed_cases", packed(claim["cases"])) for claim in results["claims"]
        ]
        results = {**results, "schema": PACKED, "claims": claims}
    return _json(results)


def unpacked(results: Record) -> Record:
    """Return the results in schema 1. Raises `ValueError` if they are damaged, or unpack to more than `MAX_BYTES`.

    >>> record = {"schema": 1, "claims": [{"id": "a", "cases": [{"value": 1.5}]}]}
    >>> unpacked(json.loads(dumps(record, compact=True))) == record
    True
    """
    if results["schema"] != PACKED:
        return results
    claims = []
    bytes_left = MAX_BYTES
    for claim in results["claims"]:
        reader = zlib.decompressobj(wbits=_GZIP_FORMAT)
        compressed = base64.b64decode(claim["packed_cases"], validate=True)
        try:
            text = reader.decompress(compressed, max(bytes_left, 1))  # to zlib, a limit of 0 means none
        except zlib.error as error:
            raise ValueError(error) from None
        if not reader.eof:
            raise ValueError("its cases are cut short, or unpack to more than 1 GB")
        bytes_left -= len(text)
        claims.append(_with_key_replaced(claim, "packed_cases", "cases", json.loads(text)))
    return {**results, "schema": 1, "claims": claims}


def _json(value: object) -> bytes:
    return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()


def packed(value: object) -> str:
    """Return the value's JSON, gzipped, in Base64. It holds no date, so it does not change from run to run."""
    return base64.b64encode(gzip.compress(_json(value), _GZIP_LEVEL, mtime=0)).decode()


def _with_key_replaced(claim: Record, old: str, new: str, value: object) -> Record:
    """Copy a claim without its key `old`, and with `value` under the key `new`."""
    return {key: item for key, item in claim.items() if key != old} | {new: value}
