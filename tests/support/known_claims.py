"""The files of true and false claims that tests and benchmarks share, and a check that a violation can be replayed.

Each collection maps a claim's id to its keys, as a claim file has them. The tests of the search, of automatic proofs
and of the strategies use them, as do benchmarks/mutation.py and benchmarks/properties.py.

Whether a claim is true is never taken from the product. The true ones are published results. For the false ones, each
file says why they fail, and tests/verify/searching/test_known_claims.py confirms counterexamples with `oracle.py`.
"""

import io
import json
import shlex
import tomllib
from contextlib import redirect_stdout
from pathlib import Path

import verify
from verify.cli import run

ROOT = Path(__file__).parents[2]


def _claims_by_id(path):
    tables = tomllib.loads((ROOT / path).read_text(encoding="utf-8"))["claim"]
    return {keys["id"]: keys for keys in tables}


CLASSICS = _claims_by_id("examples/classics.toml")
"""True claims from the literature."""

NEAR_MISSES = _claims_by_id("examples/near_misses.toml")
"""False claims that each differ a little from one of the classics."""

EASILY_MISSED = _claims_by_id("tests/support/missed.toml")
"""False claims that are easy to miss, because they fail only on a line, at one value or at an end rank."""

NEAR_ATOMS = _claims_by_id("tests/support/near_atoms.toml")
"""False claims that fail for laws with nearly all their mass at two or three points."""

FALSE_CLAIMS = _claims_by_id("tests/support/false_claims.toml")
"""False claims of many kinds. Each has the extra key `at`, which is a point where it fails."""

_EXIT_VIOLATED = 1
_REPLAYED_KEYS = ("outcome", "evidence", "dist", "params", "value", "bound")


def claim_of(keys):
    """Return the claim with these keys. It is not told the point `at` which it fails."""
    return verify.claim_from(**{key: value for key, value in keys.items() if key != "at"})


def reproduces(case):
    """Return whether a violation's replay command gives that one case again, with the same figures and evidence."""
    arguments = shlex.split(case.replay)[3:]  # those after `python -m verify`
    with redirect_stdout(io.StringIO()) as output:
        status = run([*arguments, "--json"])
    if status != _EXIT_VIOLATED:
        return False
    (claim,) = json.loads(output.getvalue())["claims"]
    return [_figures(replayed) for replayed in claim["cases"]] == [_figures(case.to_json())]


def _figures(record):
    return [record[key] for key in _REPLAYED_KEYS]
