"""Read a user's claims from a TOML file, which has a `[[claim]]` table for each.

This module checks the layout of the file. The keys of each table, such as `statement`, then go to `claim_from`, which
parses them. So a claim in a file means just what it would in Python or on the command line. The limits keep out a file
that was given by mistake.
"""

import tomllib
from pathlib import Path
from typing import Any

from bounds.errors import InputError, quoted, unknown_name_error
from simulations.decoding import decode
from verify.claims.claim import Claim
from verify.claims.user.builders import claim_from

MAX_BYTES = 10**6
MAX_CLAIMS = 200
_MAX_ID_LENGTH = 100

KEYS = ("id", "statement", "where", "let", "free", "estimator", "laws", "constant", "tail", "radius", "bound")
"""The keys that a claim's table may have. They are the parameters of `claim_from`."""

_Table = dict[str, Any]
"""A table as `tomllib` returns it. Its values have not been checked."""


def load_claims(path: Path | str) -> list[Claim]:
    r"""Read the claims of a TOML file.

    Each claim is a `[[claim]]` table. Its keys are the arguments of `claim_from`, and it needs an `id` of its own.

    Args:
        path: The file, of at most 1 MB and 200 claims. It may be in UTF-8, UTF-16 or Windows-1252.

    Returns:
        The claims, in the order of the file.

    Raises:
        InputError: If the file cannot be read or a claim is malformed. The message names the file and the cause.

    >>> import tempfile
    >>> from pathlib import Path
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "claims.toml"
    ...     _ = path.write_text('[[claim]]\nid = "spacing"\nstatement = "E(S(k)) <= 1/(k*L)"\n')
    ...     claims = load_claims(path)
    >>> [claim.id for claim in claims]
    ['spacing']
    """
    file = Path(path)
    try:
        if not file.is_file() or file.stat().st_size > MAX_BYTES:
            raise InputError("no such file, or it is larger than 1 MB: check the path")
        text, _ = decode(file.read_bytes())
        return _claims_in(tomllib.loads(text))
    except OSError as error:
        raise InputError(f"cannot read {file} ({error.strerror}): check its permissions") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{file} is not valid TOML ({error}): write each line as key = "text", in plain quotes'
        ) from None


def _claims_in(document: _Table) -> list[Claim]:
    claims_by_id: dict[str, Claim] = {}
    for number, table in enumerate(_claim_tables(document), start=1):
        label = f"claim {quoted(table['id'])}" if "id" in table else f"claim number {number}"
        _check_keys(table, label)
        claim = claim_from(**table)
        is_usable_id = len(claim.id) <= _MAX_ID_LENGTH and claim.id.isprintable()
        if claim.id in claims_by_id or not is_usable_id:
            raise InputError(
                f"{label}, key 'id': give each claim its own id, of at most {_MAX_ID_LENGTH} printable characters"
            )
        claims_by_id[claim.id] = claim
    return list(claims_by_id.values())


def _claim_tables(document: _Table) -> list[_Table]:
    """Return the `[[claim]]` tables of a file, which must hold nothing else."""
    for key in document:
        if key != "claim":
            raise InputError(f"unknown key {quoted(key)} at the top: start each claim with a line [[claim]]")
    tables = document.get("claim", [])
    is_list_of_tables = isinstance(tables, list) and all(isinstance(table, dict) for table in tables)
    if not is_list_of_tables or not 0 < len(tables) <= MAX_CLAIMS:
        raise InputError(f"give from 1 to {MAX_CLAIMS} claims, each starting with a line [[claim]]")
    return tables


def _check_keys(table: _Table, label: str) -> None:
    """Refuse a table that has an unknown key or no id. `label` is what the message calls the claim."""
    for key in table:
        if key not in KEYS:
            raise InputError(f"{label}: {unknown_name_error('key', key, KEYS)}")
    if "id" not in table:
        raise InputError(f"{label}, key 'id' is missing: add it")
