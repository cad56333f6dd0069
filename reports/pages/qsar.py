"""Q-SAR's page: its error in the environment that the reader picks, and the budgets of all the environments."""

import math
import shlex
import statistics
from collections import Counter
from collections.abc import Iterator, Mapping

from matplotlib.figure import Figure

from reports.charts import scales
from reports.charts.chart import Chart
from reports.charts.drawing import figure_of
from reports.components.picker import Summary, Table, View, add_picker, link_to
from reports.output.site import Site
from reports.pages.qsar_budgets import Environment, budget_table, environments
from reports.pages.qsar_errors import CSV_HEADER, HEADER, SHALLOWEST, csv_rows, error_chart, error_rows
from reports.wording.text import Record, short

_MENUS = {"environment": "Environment", "axis": "Vertical axis"}
_RANGES = {f"down to 1e{SHALLOWEST}": False, "whole range": True}
_GUIDES = (("bound", "10,000× too many", 4), ("floor", "100× too many", 2), ("exact", "just enough", 0))
"""The style and label of each line across the comparison, and log10 of its factor."""


def add_page(site: Site, page: str) -> None:
    section = site.results["qsar"]
    every, delta, standings = environments(section), section["plan"]["delta"], _standings(site.results)
    views = [view for environment in every for view in _views(environment, delta, standings)]
    first, compared = views[0], [each for each in every if each.needed and "theorem8" in each.asks]
    errors = ([each.curve["title"], *row, each.name] for each in every for row in csv_rows(each))
    site.page(
        page,
        "qsar.html",
        delta=delta,
        planned=every[0],
        count=len(every),
        picker=add_picker(site, "qsar", _MENUS, views, first.choice),
        first=first,
        figure=site.figure("qsar-1", figure_of(first.chart), f"Q-SAR's error against its budget in {every[0].name}."),
        budgets=site.table("qsar-planned", *budget_table(every[0], delta)),
        comparison=_comparison(site, compared, delta) if compared else None,
        csv=site.table("qsar", ("environment", *CSV_HEADER, "name on the page"), errors)["csv"],
        plan_csv=_plan_csv(site, section["plan"]),
    )


def _plan_csv(site: Site, plan: Record) -> str:
    rows = [
        (name, row["budget"], "guarantee" if row["guarantee"] else "estimate", row["rests_on"], row.get("safe_from"))
        for name, row in plan["basis"].items()
    ]
    return str(site.table("qsar-budgets", ("by", "budget", "kind", "rests on", "safe from"), rows)["csv"])


def _standings(results: Record) -> dict[str, str]:
    """A sentence on the verdict of each theorem. A section that was stored without them has them among the claims."""
    theorems = results["qsar"].get("theorems") or {claim["id"]: claim for claim in results["claims"]}
    sentences = {}
    for name in ("theorem4", "theorem8"):
        theorem = theorems.get(name)
        if not theorem:
            sentences[name] = "This report has no verdict on it."
        elif theorem["verdict"] != "proved":
            sentences[name] = f"Not proved: its verdict is “{theorem['verdict']}”."
        elif theorem.get("standing") == "derived":
            sentences[name] = "Proved by machine."
        else:
            sentences[name] = "Only the algebra of its proof was checked by machine."
    return sentences


def _views(environment: Environment, delta: float, standings: Mapping[str, str]) -> Iterator[View]:
    rows = [[_cell(cell) for cell in row] for row in error_rows(environment)]
    summary = Summary(f"Budgets for an error of at most {delta}. {environment.name}", budget_table(environment, delta))
    for shown, whole in _RANGES.items():
        yield View(
            {"environment": environment.name, "axis": shown},
            error_chart(environment, delta, standings, whole),
            Table(HEADER, rows),
            facts=_facts(environment),
            summary=summary,
            command=_command(environment, delta),
        )


def _cell(value: object) -> str:
    """A figure that is too small for a double is stored as text, which begins like a number and has no space."""
    return value if isinstance(value, str) and " " in value else short(value)


def _task(environment: Environment) -> Record:
    """The record that has its m and tau. A result of release 0.1.0 has them only in the plan."""
    return environment.curve if "m" in environment.curve else environment.plan or {}


def _facts(environment: Environment) -> list[tuple[str, str]]:
    task = _task(environment)
    if not task:
        return []
    measure = "median" if task["tau"] == 0.5 else f"{task['tau']}-quantile"
    wanted = "the arm" if task["m"] == 1 else f"the {task['m']} arms"
    return [
        (f"K = {task['K']} arms", "; ".join(_arms(environment, measure))),
        (f"m = {task['m']}, τ = {task['tau']}", f"Q-SAR must find {wanted} with the highest {measure}."),
    ]


def _arms(environment: Environment, measure: str) -> list[str]:
    """Best first, where their quantiles were stored."""
    if "kinds" not in environment.curve:
        return [spec.replace("*", " × ", 1) for spec in _specs(environment)]
    kinds = sorted(environment.curve["kinds"], key=lambda kind: kind["quantile"], reverse=True)
    described = []
    for kind in kinds:
        words = f"{kind['copies']} × {kind['name']} with {measure} {short(kind['quantile'])}"
        described.append(f"{words} (best)" if kind["best"] else words)
    return described


def _specs(environment: Environment) -> list[str]:
    """The arms as `--arms` takes them."""
    if "arms" in environment.curve:
        return list(environment.curve["arms"])
    copies = Counter(arm["name"] for arm in _task(environment).get("arms", ()))
    return [f"{count}*{name}" for name, count in copies.items()]


def _command(environment: Environment, delta: float) -> str | None:
    if not (task := _task(environment)):
        return None
    words = [word for spec in _specs(environment) for word in ("--arms", spec)]
    return f"python -m verify plan {shlex.join(words)} --m {task['m']} --tau {task['tau']} --delta {delta}"


def _comparison(site: Site, compared: list[Environment], delta: float) -> Record:
    factors = [each.factor(each.asks["theorem4"]) or math.nan for each in compared]
    header = ("environment", "arms", "needed", "Theorem 4 asks for", "Theorem 8 asks for", "times too many")
    rows = [
        (each.name, ", ".join(_specs(each)), each.needed, each.asks["theorem4"], each.asks["theorem8"], round(factor))
        for each, factor in zip(compared, factors, strict=True)
    ]
    caption = f"Each mark is an environment, and both budgets are for an error of {delta}."
    return {
        "figure": site.figure("qsar-asked", _asked(compared), caption),
        "table": site.table("qsar-asked", header, rows),
        "links": [link_to({"environment": each.name}) for each in compared],
        "least": min(factors),
        "median": statistics.median_low(factors),
        "most": max(factors),
    }


def _asked(compared: list[Environment]) -> Figure:
    needed = [math.log10(each.needed or 1) for each in compared]
    asked = [math.log10(each.asks["theorem4"]) for each in compared]
    across = scales.logarithmic([min(needed) - 0.1, max(needed) + 0.1])
    upward = scales.logarithmic([min(needed), *asked])
    chart = Chart("", across, upward, "samples needed, by simulation", "samples that Theorem 4 asks for")
    for style, label, power in _GUIDES:
        chart.add(style, label, [(end, end + power) for end in (across.low, across.high)])
    for style, label, papers in (("case", "the paper's", True), ("simulated", "extra ones", False)):
        places = zip(needed, asked, compared, strict=True)
        chart.add(style, label, ((x, y) for x, y, each in places if each.is_the_papers == papers))
    return figure_of(chart)
