"""The page of one claim."""

import json
import math
import shlex
from collections import Counter, defaultdict

from reports import exports
from reports.charts.series import Series, series_of
from reports.charts.sides import excess_chart, scatter_chart, sides_chart
from reports.looseness import factor, spreads, unit_of
from reports.site import Site
from reports.text import UNSETTLED, Record, evidence, settings, telling_case

_ROWS_SHOWN = 150
_PICKER_BYTES = 300_000
_MOST_COLUMNS, _MOST_ROWS = 30, 80
_HEAT_STEPS = (1.5, 3, 10, 100, 10_000)
_URGENCY = {"violated": 0, "undecided": 1, "holds": 2, "vacuous": 3, "inapplicable": 4}
_CAPTIONS = {"typical": "in a typical case", "tightest": "where it comes closest to failing"}


def add_page(site: Site, claim: Record) -> None:
    name, series = site.links[claim["id"]].removesuffix(".html"), series_of(claim)
    ordered = sorted(
        claim["cases"], key=lambda c: (_URGENCY[c["outcome"]], c["looseness"] is None, c["looseness"] or 0)
    )
    failures, plots = _figures(site, name, claim, series)
    site.page(
        site.links[claim["id"]],
        "claim.html",
        claim=claim,
        parts={part["name"]: part for part in claim["parts"]},
        evidence=Counter(case["evidence"] for case in claim["cases"] if case["outcome"] not in UNSETTLED),
        simulated=sum("simulated" in case for case in claim["cases"]),
        lower_estimates=sum(case.get("b_is_lower_estimate", False) for case in claim["cases"]),
        telling=telling_case(claim),
        spreads=spreads(claim),
        failures=failures,
        plots=plots,
        joins=any(each.joins for each in series),
        picker=_picker(series),
        heat=[heat for part in claim["parts"] if (heat := _heat(claim["cases"], part))],
        cases=ordered[:_ROWS_SHOWN],
        csv=site.large_download(f"claim-{name}.csv", _csv(claim["cases"])),
        command=claim["command"] and shlex.join(["python", "-m", "verify", *claim["command"]]),
    )


def _figures(site: Site, name: str, claim: Record, series: list[Series]) -> tuple[list[Record], list[Record]]:
    """Those of counterexamples, and the rest."""
    found: dict[bool, list[Record]] = {True: [], False: []}
    for part in claim["parts"]:
        charts, own = [], [each for each in series if each.part is part and each.curve["role"] != "other"]
        for each in own:
            if (role := each.curve["role"]) == "counterexample":
                charts.append((True, sides_chart(each), "through the counterexample"))
                charts.append((True, excess_chart(each), "one side against the other"))
            else:
                charts.append((False, sides_chart(each), _CAPTIONS[role]))
        fails = any(case["outcome"] == "violated" and case["part"] == part["name"] for case in claim["cases"])
        unseen = fails and not any(failing for failing, *_ in charts)
        if (unseen or not own) and (chart := scatter_chart(part, claim["cases"])):
            charts.append((fails, chart, "each case's two sides"))
        for failing, chart, caption in charts:
            number = sum(map(len, found.values())) + 1
            found[failing].append(
                site.figure(f"claim-{name}-{number}", chart.figure(), f"Part “{part['name']}”, {caption}.")
            )
    return found[True], found[False]


def _picker(series: list[Series]) -> Record:
    """By part, distribution and parameters, as many as the page has room for. None if the figures show them all."""
    if all(each.curve["role"] != "other" for each in series):
        return {}
    nested: Record = {}
    rooms: Counter[str] = Counter()
    share = _PICKER_BYTES / max(len({each.part["name"] for each in series}), 1)
    for each in series:
        if rooms[part := each.part["name"]] < share:
            chart, dist = sides_chart(each).for_script(), each.curve["dist"]
            rooms[part] += len(json.dumps([dist, chart], separators=(",", ":")))
            nested.setdefault(part, {}).setdefault(dist, {})[settings(each.curve["params"]) or "none"] = chart
    return nested


def _heat(cases: list[Record], part: Record) -> Record | None:
    """The least looseness for each distribution and shape."""
    own = [case for case in cases if case["part"] == part["name"] and case["outcome"] in ("holds", "violated")]
    unit, least = unit_of(part, own), defaultdict[str, dict[str, tuple[bool, float]]](dict)
    for case in own:
        holds, size = case["outcome"] == "holds", factor(case, unit)
        if (size := math.inf if size is None and case["value"] == 0 else size) is not None:
            shape = settings({key: value for key, value in case["params"].items() if key not in part["parameters"]})
            least[case["dist"]][shape] = min(least[case["dist"]].get(shape, (holds, size)), (holds, size))
    columns = list(dict.fromkeys(shape for row in least.values() for shape in row))
    table: dict[str, dict[str, tuple[bool, float]]] = least
    if 4 * sum(map(len, least.values())) < len(least) * len(columns) or len(columns) > _MOST_COLUMNS:
        table, columns = {dist: {"all cases": min(row.values())} for dist, row in least.items()}, ["all cases"]
    rows = [(dist, [_cell(*row[shape]) if shape in row else None for shape in columns]) for dist, row in table.items()]
    violated = any(not holds for row in table.values() for holds, _ in row.values())
    found = {"part": part["name"], "unit": unit, "violated": violated, "columns": columns, "rows": rows[:_MOST_ROWS]}
    return found if rows and (violated or part.get("relation") != "==") else None


def _cell(holds: bool, size: float) -> tuple[float, str]:
    return size, f"h{sum(size > step for step in _HEAT_STEPS)}" if holds else "bad"


def _csv(cases: list[Record]) -> bytes:
    names = list(dict.fromkeys(name for case in cases for name in case["params"]))
    own = (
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
    simulated = ("method", "trials", "hits", "estimate", "low", "high")
    factors = ("radius", "radius_factor", "sample_factor", "sample_factor_is_capped")
    ends = ("value_low", "value_high", "bound_low", "bound_high")
    estimated = ("value_is_estimate", "bound_is_estimate")
    rows = (
        [
            case["part"],
            case["dist"],
            *map(case["params"].get, names),
            *map((case | {"evidence": evidence(case)}).get, own),
            *map(case.get("simulated", {}).get, simulated),
            *map(case.get, factors),
            *case.get("value_interval", (None, None)),
            *case.get("bound_interval", (None, None)),
            *map(case.get, estimated),
        ]
        for case in cases
    )
    return exports.to_csv(["part", "dist", *names, *own, *simulated, *factors, *ends, *estimated], rows)
