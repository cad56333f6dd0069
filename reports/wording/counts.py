"""Counts and cases in words, for the terminal, for pages and for the `repr` of results.

A case is one inequality (a *part*) of a claim, checked for one *population* at one value of each parameter. The
population is what is sampled: a distribution, a bandit's set of arms, or a finite probability space.
"""

import re
from collections.abc import Mapping
from typing import Literal

from reports.records import UNSETTLED, ReadOnlyRecord

FALSE_ALARM = 1e-6
"""The most probability that any confidence interval of one run of `bandit` or `plan` misses.

The pages quote it. It is a copy of the constant in `simulations.intervals`, which this package may not import. A test
keeps them equal.
"""


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, in the singular or the plural.

    >>> counted(1, "case"), counted(1200, "finite space")
    ('1 case', '1,200 finite spaces')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def ranges_over(claim: ReadOnlyRecord) -> Literal["environment", "finite space", "distribution"]:
    """Return the word for the kind of population that a claim is about. An environment is a bandit's set of arms.

    The record does not say, so it is inferred. A built-in claim that is drawn along the budget is about a bandit, and
    finite spaces have names such as `space 3`.
    """
    has_budget_axis = any(part["axis"] == "budget" for part in claim["parts"])
    if has_budget_axis and claim["origin"] != "user":
        return "environment"
    cases = claim["cases"]
    if cases and re.fullmatch(r"space \d+", cases[0]["dist"]):
        return "finite space"
    return "distribution"


def outcomes(counts: Mapping[str, int]) -> str:
    """Write how many cases have each outcome, leaving out the outcomes that none has.

    >>> outcomes({"holds": 1200, "violated": 0, "vacuous": 3})
    '1,200 hold, 3 vacuous'
    """
    phrases = []
    for outcome, count in counts.items():
        if count:
            word = "hold" if outcome == "holds" and count > 1 else outcome
            phrases.append(f"{count:,} {word}")
    return ", ".join(phrases) or "none"


def place_of(case: ReadOnlyRecord) -> str:
    """Say which case this is, by its part, its population and its parameters."""
    parameters = " ".join(f"{name}={value}" for name, value in case["params"].items())
    return ", ".join(filter(None, (case["part"], case["dist"], parameters)))


def outcome_of(case: ReadOnlyRecord) -> str:
    """Write a case's outcome, followed by its evidence if the case settles anything."""
    if case["outcome"] in UNSETTLED:
        return str(case["outcome"])
    return f"{case['outcome']} ({case['evidence']})"
