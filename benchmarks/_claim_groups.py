"""The groups of claims with known truth on which `mutation.py` and `properties.py` run."""

import sys
from functools import cache
from pathlib import Path

import _timing  # noqa: F401  (it turns the proof cache off)

sys.path.insert(0, str(Path(__file__).parents[1]))  # `tests` is not installed

from tests.support import known_claims, mutants


def _from_tables(tables):
    return [(name, known_claims.claim_of(keys)) for name, keys in tables.items()]


def _from_mutants(variants):
    return [(mutant.label, mutant.claim) for mutant in variants]


FALSE_GROUPS = {
    "missed": lambda: _from_tables(known_claims.EASILY_MISSED),
    "near-misses": lambda: _from_tables(known_claims.NEAR_MISSES),
    "near-atoms": lambda: _from_tables(known_claims.NEAR_ATOMS),
    "false-claims": lambda: _from_tables(known_claims.FALSE_CLAIMS),
    "false-mutants": lambda: _from_mutants(mutants.false_mutants()),
}
GROUPS = FALSE_GROUPS | {
    "classics": lambda: _from_tables(known_claims.CLASSICS),
    "true-mutants": lambda: _from_mutants(mutants.true_mutants()),
}


@cache
def members(group):
    """Return a group's claims, each as its label and the claim. A worker is sent only a position in this list."""
    return GROUPS[group]()
