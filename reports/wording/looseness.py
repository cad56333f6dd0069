"""How loose a bound is, as a factor in words, for pages, notebooks and the terminal.

A *part* is one inequality of a claim, and a *case* is a part at one point. A *tail bound* is a part that bounds a
probability from above, such as P(deviation ≥ radius) ≤ δ. A case's stored `looseness` is log10 of the side that is
claimed to be larger, over the other.

A *factor* says how many times more cautious a true bound is than it need be, so 1× is sharp. It comes in four `UNITS`.
Two were computed when the case was checked, and are read from its record: `radius` and `samples`. The other two follow
from the case's sides: `exponent` and `ratio`. A ratio of two tiny probabilities says little, so a tail bound is shown
in the first unit that it has. docs/verdicts.md defines the units. No verdict depends on a factor.
"""

import math
import statistics
from collections.abc import Mapping, Sequence
from typing import NotRequired, TypedDict

from reports.records import COMPARED, Record, is_equality, is_tail_bound, log10
from reports.wording.text import NOTHING

UNITS = {
    "radius": "how many times too wide the radius is, at the same confidence",
    "samples": "how many times too many samples it asks for, for the same guarantee",
    "exponent": "how many times too small the bound's exponent is",
    "ratio": "the side that is claimed to be larger, over the other",
}
"""What a factor in each unit means, with the most informative unit first."""

_STORED_UNITS = {"radius": "radius_factor", "samples": "sample_factor"}
"""The units whose factors are stored, each with its key. In a case it holds the factor, and in a claim a summary."""

_LARGEST_SHOWN = 1e9
_LARGEST_LOG = 300
"""A looseness is clipped to plus or minus this, so that 10 to its power is a double."""

_DECADES_SHOWN_AS_RATIO = 3
"""A probability that is further than this many powers of ten from its bound is shown by its exponent."""


class LoosenessSummary(TypedDict):
    """The factors, in one unit, of a claim's cases that hold."""

    least: float
    median: float
    median_is_capped: NotRequired[bool]
    """Whether the factor at the median is only a lower limit, as even the smallest sample tried would do."""
    parts: list[str]
    """The names of the parts that are measured in this unit."""
    measured: int
    """How many cases of those parts have a factor."""
    left_out: int
    """How many have none, as when even a radius of 0 would meet the bound."""


def times(factor: float | None) -> str:
    """Write a factor to three digits, or to four just below 1, where three could hide a violation.

    A factor within 0.00005 of 1 still reads `1×`, so this text does not say whether a case holds.

    >>> times(1.0004), times(26.13), times(15_432), times(3e11)
    ('1×', '26.1×', '15,400×', '> 10⁹×')
    """
    if factor is None:
        return NOTHING
    if factor == math.inf:
        return "∞"
    if factor > _LARGEST_SHOWN:
        return "> 10⁹×"
    digits = 4 if 0.99 < factor < 1 else 3
    rounded = float(f"{factor:.{digits}g}")
    return f"{rounded:,.0f}×" if rounded >= 1000 else f"{rounded:g}×"


def factor_of(case: Record, unit: str) -> float | None:
    """Return a case's factor in one of the `UNITS`, or None if it has none in that unit."""
    if unit in _STORED_UNITS:
        return case.get(_STORED_UNITS[unit])
    looseness = case["looseness"]
    if looseness is None or case["outcome"] not in COMPARED:
        return None
    if unit == "ratio":
        return float(10 ** max(min(looseness, _LARGEST_LOG), -_LARGEST_LOG))
    # With a probability of 10^−p under a bound of 10^−q, the looseness is p − q, so p/q = 1 + looseness/q.
    bound_exponent = -(log10(case["bound"]) or 0)
    return 1 + looseness / bound_exponent if bound_exponent > 0 else None


def unit_of(part: Record, cases: Sequence[Record]) -> str:
    """Return the most informative unit in which these cases of the part can be measured."""
    for unit in _STORED_UNITS:
        if any(factor_of(case, unit) for case in cases):
            return unit
    return "exponent" if is_tail_bound(part) else "ratio"


def looseness_text(case: Record, part: Record) -> str:
    """Write one case's looseness, such as `radius 2.1×, samples 4.3×`. A factor with no unit before it is a ratio."""
    if case["outcome"] not in COMPARED:
        return NOTHING
    labels = {"radius": "radius", "samples": "samples ≥" if case.get("sample_factor_is_capped") else "samples"}
    stored = [f"{label} {times(factor_of(case, unit))}" for unit, label in labels.items() if factor_of(case, unit)]
    if stored:
        return ", ".join(stored)
    are_far_apart = abs(case["looseness"] or 0) > _DECADES_SHOWN_AS_RATIO
    if are_far_apart and is_tail_bound(part) and (exponent := factor_of(case, "exponent")):
        return f"exponent {times(exponent)}"
    return times(factor_of(case, "ratio"))


def summaries_by_unit(claim: Record) -> dict[str, LoosenessSummary]:
    """Summarise the looseness of a claim's cases that hold, in each unit that suits one of its parts.

    For a stored unit the least and the median are the record's own, from `verify.results.claims.factors`. For `samples`
    that module uses only the large samples, if there are any, so the counts `measured` and `left_out` do not describe
    that median.
    """
    factors: dict[str, dict[str, list[float | None]]] = {unit: {} for unit in UNITS}
    for part in claim["parts"]:
        for unit, of_cases in _factors_by_unit(claim, part).items():
            factors[unit][part["name"]] = of_cases
    summaries = {unit: _summary(claim, unit, by_part) for unit, by_part in factors.items()}
    return {unit: summary for unit, summary in summaries.items() if summary}


def _factors_by_unit(claim: Record, part: Record) -> dict[str, list[float | None]]:
    """Return, for each unit that suits the part, the factor of each of its cases that hold. An equality has no unit."""
    if is_equality(part):
        return {}
    cases = [case for case in claim["cases"] if case["part"] == part["name"] and case["outcome"] == "holds"]
    has_radius = any(case.get("radius") for case in cases)
    by_unit = {}
    # A tail is measured in both stored units, although `unit_of` names only the first.
    for unit in {*_STORED_UNITS, unit_of(part, cases)}:
        factors = [factor_of(case, unit) for case in cases]
        # A tail that is too loose for any radius factor is kept, so that its cases are counted as left out.
        if any(factors) or (unit == "radius" and has_radius):
            by_unit[unit] = factors
    return by_unit


def _summary(claim: Record, unit: str, factors_by_part: dict[str, list[float | None]]) -> LoosenessSummary | None:
    """Summarise the factors in one unit. None means that the claim has none in it."""
    factors = [factor for of_part in factors_by_part.values() for factor in of_part]
    measured = [factor for factor in factors if factor]
    if unit in _STORED_UNITS:
        figures = claim.get(_STORED_UNITS[unit])
    elif measured:
        figures = {"least": min(measured), "median": statistics.median_low(measured)}
    else:
        figures = None
    if not figures:
        return None
    summary = LoosenessSummary(
        least=figures["least"],
        median=figures["median"],
        parts=list(factors_by_part),
        measured=len(measured),
        left_out=len(factors) - len(measured),
    )
    if "median_is_capped" in figures:
        summary["median_is_capped"] = figures["median_is_capped"]
    return summary


def median_text(summary: LoosenessSummary) -> str:
    """Write the median factor, with ≥ before it if it is only a lower limit."""
    text = times(summary["median"])
    return f"≥ {text}" if summary.get("median_is_capped") else text


def medians_in_brief(summaries: Mapping[str, LoosenessSummary]) -> str:
    """Write the medians for one cell of a table: those in the stored units, or else that in the first unit."""
    units = [unit for unit in _STORED_UNITS if unit in summaries] or list(summaries)[:1]
    return ", ".join(f"{unit} {median_text(summaries[unit])}" for unit in units) or NOTHING
