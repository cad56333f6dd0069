"""All of a claim's cases as CSV, which its page offers for download.

A row is one of the claim's `cases`: one of its inequalities, checked at one point. Most columns are keys of the case or
of its `simulated` (a Monte Carlo check), and docs/formats.md says what they hold. A key that a case lacks gives an
empty cell.
"""

from reports.output.exports import to_csv
from reports.records import Record, evidence_of

_RESULT_KEYS = (
    "value",
    "value_is_ceiling",
    "bound",
    "looseness",
    "outcome",
    "evidence",
    "reason",
    "replay",
    "b_is_lower_estimate",
)
_SIMULATION_KEYS = ("method", "trials", "hits", "estimate", "low", "high")
_FACTOR_KEYS = ("radius", "radius_factor", "sample_factor", "sample_factor_is_capped")
_INTERVAL_COLUMNS = ("value_low", "value_high", "bound_low", "bound_high")
_ESTIMATE_KEYS = ("value_is_estimate", "bound_is_estimate")
_NO_INTERVAL = (None, None)


def cases_as_csv(cases: list[Record]) -> bytes:
    """Return the file, with a column for each parameter that any of the cases has."""
    parameters = list(dict.fromkeys(name for case in cases for name in case["params"]))
    header = [
        "part",
        "dist",
        *parameters,
        *_RESULT_KEYS,
        *_SIMULATION_KEYS,
        *_FACTOR_KEYS,
        *_INTERVAL_COLUMNS,
        *_ESTIMATE_KEYS,
    ]
    return to_csv(header, (_row(case, parameters) for case in cases))


def _row(case: Record, parameters: list[str]) -> list[object]:
    # `evidence_of` gives `none` for a case that settles nothing, unless its evidence is `numeric`.
    as_shown = case | {"evidence": evidence_of(case)}
    simulation = case.get("simulated", {})
    return [
        case["part"],
        case["dist"],
        *map(case["params"].get, parameters),
        *map(as_shown.get, _RESULT_KEYS),
        *map(simulation.get, _SIMULATION_KEYS),
        *map(case.get, _FACTOR_KEYS),
        *case.get("value_interval", _NO_INTERVAL),
        *case.get("bound_interval", _NO_INTERVAL),
        *map(case.get, _ESTIMATE_KEYS),
    ]
