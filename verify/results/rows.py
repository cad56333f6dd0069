"""Flatten the cases of a claim into the rows of a table, for `ClaimResult.rows` and so for pandas.

A case is one inequality of the claim, at one distribution and one value of each parameter. Its JSON leaves out the keys
that do not apply, and holds very small numbers as strings. A table needs the same columns in every row, and one type in
each column. So here every number is a double, except that a whole parameter stays an int, and a missing number is NaN.
A side of the inequality that is below the range of doubles becomes 0, and its `log10_` column keeps its size.

Most columns have the names of the fields of `verify.results.cases.Case`, which explains them. `value` is the left side
and `bound` the right. The `simulated` columns hold a Monte Carlo estimate of the left side, and its interval.
"""

import math
from collections.abc import Sequence

from verify.results.cases import Case
from verify.results.figures import Figure, exact_parameter, log_of_figure
from verify.results.record import Json

Row = dict[str, str | int | float | bool | None]
"""One case, from the name of each column to its value."""


def rows_of(claim_id: str, cases: Sequence[Case]) -> list[Row]:
    """Return a row for each case: what was checked, then a column for each parameter, and then what was found.

    A parameter that has the name of another column, such as `radius`, gets the prefix `param_`.
    """
    parameter_names = list(dict.fromkeys(name for case in cases for name in case.params))
    rows = []
    for case in cases:
        row: Row = {"claim": claim_id, "part": case.part, "dist": case.dist}
        findings = _findings(case)
        other_columns = row.keys() | findings.keys()
        for name in parameter_names:
            column = f"param_{name}" if name in other_columns else name
            row[column] = _parameter(case.params.get(name))
        rows.append(row | findings)
    return rows


def _findings(case: Case) -> Row:
    """Return the columns that say what was found in a case."""
    simulated: Json = case.simulated or {}
    value = _side(case.value, case.value_interval)
    bound = _side(case.bound, case.bound_interval)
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
    """Return a side as the record holds it (its *figure*), or "inf" or "-inf" if it is infinite.

    A case records an infinite side as no figure, with an interval whose ends are both "inf" or both "-inf".
    """
    if figure is not None or not interval:
        return figure
    low, high = interval
    return low if low == high else None


def _parameter(figure: Figure) -> int | float:
    """Return a parameter as a number. Its figure may be text such as `1/3`."""
    if figure is None:
        return math.nan
    return figure if isinstance(figure, int) else float(exact_parameter(figure))


def _double(figure: Figure) -> float:
    return math.nan if figure is None else float(figure)


def _log10(figure: Figure) -> float:
    return log_of_figure(figure) / math.log(10)
