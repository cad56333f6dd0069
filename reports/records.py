"""The JSON that this package reads, and the questions that many of its modules ask of it.

The classes in `verify.results` write this JSON and document every key, as does docs/formats.md. In outline:

- The *results* of a report have a list of `claims`, and an optional *section* for each other page, such as `errata`.
- A *claim* is a statement that was checked, most often one from Zhang and Ong's paper. It has `parts`, `cases` and a
  `verdict`. Its *proof status*, which says whether the proof kernel (a checker of formal proofs) derived it, is stored
  under the key `standing`.
- A *part* is one inequality of the claim, with its `name` and `relation`.
- A *case* is one part at one choice of `dist` and `params`. `dist` names the population: a distribution, a set of arms
  or a finite space. `value` is the left side and `bound` the right. `looseness` is log10 of the side that is claimed to
  be larger over the other, so a violation has a negative one. `outcome` says how the case came out, and `evidence` how
  that is known.

Results of old releases must still render. A key that some release did not write is therefore read with `get`.
"""

import math
from collections.abc import Mapping
from typing import Any

Record = dict[str, Any]
"""A JSON object."""

ReadOnlyRecord = Mapping[str, Any]
"""A JSON object, or one of the records of `verify.results`, which can be read like one."""

StoredNumber = int | float | str
"""A number in a record. It is a string if no double holds it: a decimal such as `1e-5000`, or a fraction, `1/3`."""

UNSETTLED = ("inapplicable", "undecided")
"""The outcomes of cases that say nothing about the claim."""

COMPARED = ("holds", "violated")
"""The outcomes for which a looseness is meaningful. `vacuous`, where the bound says nothing, is not one."""

RIGOROUS = ("certified", "symbolic")
"""The kinds of evidence that rounding cannot have falsified: interval arithmetic and exact algebra."""


def log10(number: StoredNumber | None) -> float | None:
    """Return log10 of a stored number, however small or large. None means that it is missing or not positive.

    A fraction such as `1/3` must be positive. Only parameters are stored as fractions, and never sides.

    >>> log10("1e-5000"), log10(100), log10(0)
    (-5000.0, 2.0, None)
    """
    if not number:
        return None
    if not isinstance(number, str):
        return math.log10(number) if number > 0 else None
    if "/" in number:
        numerator, denominator = map(int, number.split("/"))
        return math.log10(numerator) - math.log10(denominator)
    mantissa, _, exponent = number.partition("e")
    return math.log10(float(mantissa)) + int(exponent or 0) if float(mantissa) > 0 else None


def relation_of(part: Record) -> str:
    """Return the relation that a part claims: `<=`, `<`, `>=`, `>` or `==`. If none was stored, it is `<=`."""
    return part.get("relation") or "<="


def is_equality(part: Record) -> bool:
    return relation_of(part) == "=="


def is_upper_bound(part: Record) -> bool:
    """Whether the part claims that its left side is the smaller."""
    return relation_of(part).startswith("<")


def is_tail_bound(part: Record) -> bool:
    """Whether the part bounds a probability from above."""
    return bool(part["probability"]) and is_upper_bound(part)


def proof_status(claim: Record) -> str | None:
    """Return `derived`, `cited`, `argued` or `none`. None means that the result was stored without the proof kernel."""
    return claim.get("standing")


def evidence_of(case: Record) -> str:
    """Return the kind of evidence to show for a case.

    Release 0.1 stored `certified` even for cases that settle nothing. Those are shown with `none`, as later ones are.
    """
    if case["outcome"] in UNSETTLED and case["evidence"] != "numeric":
        return "none"
    return str(case["evidence"])


def is_judged_by_complements(case: Record) -> bool:
    """Whether the case has the form P(A) ≥ 1 − δ and was checked as P(not A) ≤ δ. Its looseness is of that form."""
    return "complement_bound" in case.get("details", ())


def featured_case(claim: Record) -> Record | None:
    """Return the one case that a report names: the worst violation, or else the tightest case, or else None.

    The stored `tightest` is the case of least looseness. A violation by an infinite side has no looseness, so the cases
    are searched for one.
    """
    tightest: Record | None = claim["tightest"]
    if tightest and tightest["outcome"] == "violated":
        return tightest
    violations = (case for case in claim["cases"] if case["outcome"] == "violated")
    return next(violations, tightest)


def importance(case: Record) -> tuple[int, float]:
    """Return a sort key that puts first the worst violations, then the undecided cases, and then the tightest."""
    rank = ("violated", "undecided", "holds", "vacuous", "inapplicable").index(case["outcome"])
    return rank, math.inf if case["looseness"] is None else case["looseness"]
