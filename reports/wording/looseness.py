"""Looseness in words, for pages, notebooks and the terminal."""

import math
import statistics
from collections.abc import Sequence

from reports.wording.text import Record, log10

UNITS = {
    "radius": "how many times too wide the radius is, at the same confidence",
    "samples": "how many times too many samples it asks for, for the same guarantee",
    "exponent": "how many times too small the bound's exponent is",
    "ratio": "the side that is claimed to be larger, over the other",
}
_KEYS = {"radius": "radius_factor", "samples": "sample_factor"}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(power: int) -> str:
    """
    >>> power_of_ten(-2), power_of_ten(-30), power_of_ten(-3_000_000)
    ('0.01', '10⁻³⁰', '10^(−3·10⁶)')
    """
    if abs(power) < 3:
        return f"{10.0**power:g}"
    if abs(power) < 10**6:
        return "10" + str(power).translate(_RAISED)
    lead, _, size = f"{abs(power):.3e}".partition("e")
    return f"10^({'−' * (power < 0)}{f'{float(lead):g}·' * (float(lead) != 1)}{power_of_ten(int(size))})"


def times(factor: float | None) -> str:
    """
    >>> times(1.0004), times(26.13), times(15_432), times(3e11)
    ('1×', '26.1×', '15,400×', '> 10⁹×')
    """
    if factor is None or factor == math.inf:
        return "–" if factor is None else "∞"
    if factor > 1e9:
        return "> 10⁹×"
    rounded = float(f"{factor:.{4 if 0.99 < factor < 1 else 3}g}")
    return f"{rounded:,.0f}×" if rounded >= 1000 else f"{rounded:g}×"


def factor(case: Record, unit: str) -> float | None:
    """A case's looseness in one of `UNITS`, if it has that."""
    if unit in _KEYS:
        return case.get(_KEYS[unit])
    if (looseness := case["looseness"]) is None or case["outcome"] not in ("holds", "violated"):
        return None
    if unit == "ratio":
        return float(10 ** max(min(looseness, 300), -300))
    depth = -(log10(case["bound"]) or 0)
    return 1 + looseness / depth if depth > 0 else None


def unit_of(part: Record, cases: Sequence[Record]) -> str:
    """The most telling unit that these cases of the part have."""
    for unit in _KEYS:
        if any(factor(case, unit) for case in cases):
            return unit
    return "exponent" if part["probability"] and (part.get("relation") or "<")[0] == "<" else "ratio"


def of_case(case: Record, part: Record) -> str:
    """Such as `radius 2.1×, samples 4.3×`."""
    if case["outcome"] not in ("holds", "violated"):
        return "–"
    labels = {"radius": "radius", "samples": "samples ≥" if case.get("sample_factor_is_capped") else "samples"}
    found = [f"{label} {times(factor(case, unit))}" for unit, label in labels.items() if factor(case, unit)]
    if found:
        return ", ".join(found)
    if abs(case["looseness"] or 0) > 3 and unit_of(part, [case]) == "exponent" and factor(case, "exponent"):
        return f"exponent {times(factor(case, 'exponent'))}"
    return times(factor(case, "ratio"))


def spreads(claim: Record) -> dict[str, Record]:
    """The `least` and the `median` looseness of the cases that hold, in each unit that suits some part.

    Each names those `parts`. It counts their cases that have a factor, as `measured`, and the rest, as `left_out`.
    For samples those counts do not describe the median, which `ClaimResult.factors` takes over large samples alone.
    """
    factors: dict[str, dict[str, list[float | None]]] = {unit: {} for unit in UNITS}
    for part in claim["parts"]:
        if part.get("relation") == "==":
            continue
        cases = _holding(claim, part)
        is_tail = any(case.get("radius") for case in cases)
        for unit in {*_KEYS, unit_of(part, cases)}:  # a tail has both a radius and samples
            of_part = [factor(case, unit) for case in cases]
            if any(of_part) or (unit == "radius" and is_tail):
                factors[unit][part["name"]] = of_part
    return {unit: spread for unit, by_part in factors.items() if (spread := _spread(claim, unit, by_part))}


def _spread(claim: Record, unit: str, by_part: dict[str, list[float | None]]) -> Record | None:
    every = [size for of_part in by_part.values() for size in of_part]
    known = [size for size in every if size]
    if unit in _KEYS:
        ends = claim.get(_KEYS[unit])  # the result has these, from `ClaimResult.factors`
    else:
        ends = {"least": min(known), "median": statistics.median_low(known)} if known else None
    if not ends:
        return None
    return {**ends, "parts": list(by_part), "measured": len(known), "left_out": len(every) - len(known)}


def _holding(claim: Record, part: Record) -> list[Record]:
    return [case for case in claim["cases"] if case["part"] == part["name"] and case["outcome"] == "holds"]


def median(spread: Record) -> str:
    return "≥ " * spread.get("median_is_capped", False) + times(spread["median"])


def in_brief(found: dict[str, Record]) -> str:
    """The medians of `spreads`, in the most telling units."""
    units = [unit for unit in _KEYS if unit in found] or list(found)[:1]
    return ", ".join(f"{unit} {median(found[unit])}" for unit in units) or "–"
