"""results.json. In a compact site each claim's cases are packed, which loses nothing."""

import base64
import gzip
import json
import zlib
from typing import Any

from reports.wording.text import Record

RESULTS = "results.json"
PACKED = 2
"""The schema of a file whose claims have `packed_cases` in place of `cases`: their JSON, gzipped, in Base64."""

MAX_BYTES = 10**9
_MOST_PLAIN_CLAIMS = 10


def is_compact(claims: int, plain: bool) -> bool:
    return claims > _MOST_PLAIN_CLAIMS and not plain


def dumps(results: Record, compact: bool) -> bytes:
    if compact:
        claims = [_with(claim, "cases", "packed_cases", packed(claim["cases"])) for claim in results["claims"]]
        results = {**results, "schema": PACKED, "claims": claims}
    return _json(results)


def unpacked(results: Record) -> Record:
    """The record with schema 1. Raises `ValueError` if it is damaged, or unpacks to more than `MAX_BYTES`.

    >>> record = {"schema": 1, "claims": [{"id": "a", "cases": [{"value": 1.5}]}]}
    >>> unpacked(json.loads(dumps(record, compact=True))) == record
    True
    """
    if results["schema"] != PACKED:
        return results
    claims, room = [], MAX_BYTES
    for claim in results["claims"]:
        reader = zlib.decompressobj(wbits=31)
        try:
            text = reader.decompress(base64.b64decode(claim["packed_cases"], validate=True), max(room, 1))
        except zlib.error as error:
            raise ValueError(error) from None
        if not reader.eof:
            raise ValueError("its cases are cut short, or unpack to more than 1 GB")
        room -= len(text)
        claims.append(_with(claim, "packed_cases", "cases", json.loads(text)))
    return {**results, "schema": 1, "claims": claims}


def _json(value: Any) -> bytes:
    return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()


def packed(value: Any) -> str:
    """Its JSON, gzipped, in Base64."""
    return base64.b64encode(gzip.compress(_json(value), 6, mtime=0)).decode()


def _with(claim: Record, old: str, new: str, value: Any) -> Record:
    return {key: item for key, item in claim.items() if key != old} | {new: value}
