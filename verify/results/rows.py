"""Cases as the flat rows of a table."""

import math
from collections.abc import Sequence

from verify.results.cases import Case
from verify.results.figures import Figure, exactly, log_of
from verify.results.record import Json

Row = dict[str, str | int | float | bool | None]


def rows_of(claim_id: str, cases: Sequence[Case]) -> list[Row]:
    """Every row has the same keys. A number that a case lacks is NaN, so that each column has one type."""
    names = list(dict.fromkeys(name for case in cases for name in case.params))
    rows = []
    for case in cases:
        head: Row = {"claim": claim_id, "part": case.part, "dist": case.dist}
        findings = _findings(case)
        taken = head.keys() | findings.keys()
        params = {f"param_{name}" if name in taken else name: _parameter(case.params.get(name)) for name in names}
        rows.append(head | params | findings)
    return rows


def _findings(case: Case) -> Row:
    simulated: Json = case.simulated or {}
    value, bound = _side(case.value, case.value_interval), _side(case.bound, case.bound_interval)
    return {
        "value": _double(value),
        "bound": _double(bound),
        "log10_value": _log10(value),
        "log10_bound": _log10(bound),
        "looseness": _double(case.looseness),
        "outcome": case.outcome,
        "evidence": case.evidence,
        "reason": case.reason,
        "value_is_ceiling": case.value_is_ceiling,
        "b_is_lower_estimate": case.b_is_lower_estimate,
        "radius": _double(case.radius),
        "radius_factor": _double(case.radius_factor),
        "sample_factor": _double(case.sample_factor),
        "sample_factor_is_capped": case.sample_factor_is_capped,
        "simulated": _double(simulated.get("estimate")),
        "simulated_low": _double(simulated.get("low")),
        "simulated_high": _double(simulated.get("high")),
        "log10_simulated": _log10(simulated.get("estimate")),
        "simulated_is_approximate": bool(simulated.get("approximate")),
    }


def _side(figure: Figure, interval: list[Figure] | None) -> Figure:
    """An infinite side has no figure, and an interval whose ends are both "inf" or both "-inf"."""
    if figure is None and interval and interval[0] == interval[1]:
        return interval[0]
    return figure


def _parameter(figure: Figure) -> int | float:
    if figure is None:
        return math.nan
    return figure if isinstance(figure, int) else float(exactly(figure))


def _double(figure: Figure) -> float:
    return math.nan if figure is None else float(figure)


def _log10(figure: Figure) -> float:
    return log_of(figure) / math.log(10)
