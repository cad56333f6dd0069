"""Counts and cases in words, for the terminal, for pages and for the `repr` of results."""

import re
from collections.abc import Mapping
from typing import Any

Record = Mapping[str, Any]

FALSE_ALARM = 1e-6
"""The most chance that any interval of one run of `bandit` or `plan` misses. `simulations.intervals` sets it."""


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "case"), counted(1200, "finite space")
    ('1 case', '1,200 finite spaces')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def ranges_over(claim: Record) -> str:
    """What the cases of a claim are cases of: a `distribution`, a bandit's `environment`, or a `finite space`."""
    if any(part["axis"] == "budget" for part in claim["parts"]) and claim["origin"] != "user":
        return "environment"
    if any(re.fullmatch(r"space \d+", case["dist"]) for case in claim["cases"][:1]):
        return "finite space"
    return "distribution"


def outcomes(counts: Mapping[str, int]) -> str:
    """
    >>> outcomes({"holds": 1200, "violated": 0, "vacuous": 3})
    '1,200 hold, 3 vacuous'
    """
    seen = [(count, "hold" if name == "holds" and count > 1 else name) for name, count in counts.items() if count]
    return ", ".join(f"{count:,} {name}" for count, name in seen) or "none"


def place_of(case: Record) -> str:
    """A case's part, its distribution or environment, and its parameters."""
    parameters = " ".join(f"{name}={value}" for name, value in case["params"].items())
    return ", ".join(filter(None, (case["part"], case["dist"], parameters)))


def outcome_of(case: Record) -> str:
    """With its evidence, if the case settles anything."""
    if case["outcome"] in ("inapplicable", "undecided"):
        return str(case["outcome"])
    return f"{case['outcome']} ({case['evidence']})"
