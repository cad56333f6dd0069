"""A user's own claims, from a TOML file."""

import tomllib
from pathlib import Path
from typing import Any

from bounds.errors import InputError, quoted, unknown
from simulations.decoding import decode
from verify.claims.claim import Claim
from verify.claims.user.builders import claim_from

MAX_BYTES = 10**6
MAX_CLAIMS = 200
_MAX_ID = 100

KEYS = ("id", "statement", "where", "let", "free", "estimator", "laws", "constant", "tail", "radius", "bound")


def load_claims(path: Path | str) -> list[Claim]:
    """The claims of a TOML file: a `[[claim]]` table for each."""
    file = Path(path)
    try:
        if not file.is_file() or file.stat().st_size > MAX_BYTES:
            raise InputError("no such file, or it is larger than 1 MB: check the path")
        return _claims(tomllib.loads(decode(file.read_bytes())[0]))
    except OSError as error:
        raise InputError(f"cannot read {file} ({error.strerror}): check its permissions") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{file} is not valid TOML ({error}): write each line as key = "text", in plain quotes'
        ) from None


def _claims(document: dict[str, Any]) -> list[Claim]:
    for key in document.keys() - {"claim"}:
        raise InputError(f"unknown key {quoted(key)} at the top: start each claim with a line [[claim]]")
    tables = document.get("claim")
    if (
        not isinstance(tables, list)
        or not 0 < len(tables) <= MAX_CLAIMS
        or not all(isinstance(t, dict) for t in tables)
    ):
        raise InputError(f"give from 1 to {MAX_CLAIMS} claims, each starting with a line [[claim]]")
    claims: dict[str, Claim] = {}
    for number, table in enumerate(tables, start=1):
        name = f"claim {quoted(table['id'])}" if "id" in table else f"claim number {number}"
        for key in (key for key in table if key not in KEYS):
            raise InputError(f"{name}: {unknown('key', key, KEYS)}")
        if "id" not in table:
            raise InputError(f"{name}, key 'id' is missing: add it")
        claim = claim_from(**table)
        if claim.id in claims or len(claim.id) > _MAX_ID or not claim.id.isprintable():
            raise InputError(f"{name}, key 'id': give each claim its own id, of at most {_MAX_ID} printable characters")
        claims[claim.id] = claim
    return list(claims.values())
