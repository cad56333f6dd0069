"""Q-SAR's page: its error in the environment that the reader picks, and the budgets of all the environments.

Q-SAR is the bandit algorithm of Zhang and Ong's paper, whose Theorems 4 and 8 bound its probability of error. An
*environment* is a set of arms, and a *budget* is a number of samples from them. The *picker* is a row of menus that
chooses one *view*: a chart with its tables.

This module fills qsar.html from the section `qsar` of the results. Its `curves` are the environments, and its
`theorems` have the verdicts of Theorems 4 and 8. Its `plan` has the budgets that the command `plan` found for the first
environment, and `delta`, the probability of error that every budget on the page is for. This module puts together the
picker's views, from the pieces that the modules `qsar_*` make.
"""

import shlex
from collections.abc import Iterator, Mapping

from reports.charts.drawing import figure_of
from reports.components.picker import Fact, Summary, Table, View, add_picker
from reports.output.site import Site
from reports.pages.qsar_budgets import budget_table
from reports.pages.qsar_comparison import add_comparison
from reports.pages.qsar_environments import Environment, environments
from reports.pages.qsar_errors import CSV_HEADER, HEADER, LOWEST_PLAIN_HEIGHT, csv_rows, error_chart, error_rows
from reports.records import Record, StoredNumber, proof_status
from reports.wording.text import quantile_name, short

_MENUS = {"environment": "Environment", "axis": "Vertical axis"}

_SHOWS_WHOLE_RANGE = {f"down to 1e{LOWEST_PLAIN_HEIGHT}": False, "whole range": True}
"""The options of the menu for the vertical axis."""


def add_page(site: Site, page: str) -> None:
    section = site.results["qsar"]
    delta = section["plan"]["delta"]
    all_environments = environments(section)
    planned = all_environments[0]
    verdicts = _verdict_sentences(site.results)
    views = [view for environment in all_environments for view in _views(environment, delta, verdicts)]
    first_view = views[0]
    planned_budgets = budget_table(planned, delta)
    site.page(
        page,
        "qsar.html",
        delta=delta,
        planned=planned,
        count=len(all_environments),
        picker=add_picker(site, "qsar", _MENUS, views, first_view.choice),
        # What stands in for the picker where scripts do not run
        first=first_view,
        figure=site.figure(
            "qsar-1", figure_of(first_view.chart), f"Q-SAR's error against its budget in {planned.name}."
        ),
        budgets=site.table("qsar-planned", planned_budgets.header, planned_budgets.rows),
        # The rest of the page
        comparison=add_comparison(site, all_environments, delta),
        csv=_add_errors_csv(site, all_environments),
        plan_csv=_add_plan_csv(site, section["plan"]),
    )


def _add_errors_csv(site: Site, all_environments: list[Environment]) -> str:
    """Add the download of every simulated point, and return its path."""
    rows = (
        [environment.curve["title"], *row, environment.name]
        for environment in all_environments
        for row in csv_rows(environment)
    )
    return site.table("qsar", ("environment", *CSV_HEADER, "name on the page"), rows).csv


def _add_plan_csv(site: Site, plan: Record) -> str:
    """Add the download of what each of the plan's budgets rests on, and return its path."""
    rows = []
    for name, basis in plan["basis"].items():
        kind = "guarantee" if basis["guarantee"] else "estimate"
        rows.append((name, basis["budget"], kind, basis["rests_on"], basis.get("safe_from")))
    return site.table("qsar-budgets", ("by", "budget", "kind", "rests on", "safe from"), rows).csv


def _verdict_sentences(results: Record) -> dict[str, str]:
    """Say whether Theorems 4 and 8 are proved. If the section lacks their verdicts, the report's claims are used."""
    theorems = results["qsar"].get("theorems") or {claim["id"]: claim for claim in results["claims"]}
    return {name: _verdict_sentence(theorems.get(name)) for name in ("theorem4", "theorem8")}


def _verdict_sentence(theorem: Record | None) -> str:
    if not theorem:
        return "This report has no verdict on it."
    if theorem["verdict"] != "proved":
        return f"Not proved: its verdict is “{theorem['verdict']}”."
    if proof_status(theorem) == "derived":
        return "Proved by machine."
    # This is for an old result, which was stored without the proof kernel and so has no proof status.
    return "Only the algebra of its proof was checked by machine."


def _views(environment: Environment, delta: float, verdicts: Mapping[str, str]) -> Iterator[View]:
    """Yield a view of the environment for each choice of the vertical axis."""
    table = Table(HEADER, [[_cell_text(cell) for cell in row] for row in error_rows(environment)])
    summary = Summary(f"Budgets for an error of at most {delta}. {environment.name}", budget_table(environment, delta))
    for option, whole_range in _SHOWS_WHOLE_RANGE.items():
        yield View(
            {"environment": environment.name, "axis": option},
            error_chart(environment, delta, verdicts, whole_range),
            table,
            facts=_facts(environment),
            summary=summary,
            command=_plan_command(environment, delta),
        )


def _cell_text(cell: StoredNumber | None) -> str:
    """Round a number, and leave words as they are. A tiny number is a string too, but only words have a space."""
    return cell if isinstance(cell, str) and " " in cell else short(cell)


def _facts(environment: Environment) -> list[Fact]:
    """Describe the arms and what Q-SAR must find, if those were stored."""
    task = environment.task
    if not task:
        return []
    measure = quantile_name(task["tau"])
    wanted = "the arm" if task["m"] == 1 else f"the {task['m']} arms"
    return [
        Fact(f"K = {task['K']} arms", "; ".join(_arms_in_words(environment, measure))),
        Fact(f"m = {task['m']}, τ = {task['tau']}", f"Q-SAR must find {wanted} with the highest {measure}."),
    ]


def _arms_in_words(environment: Environment, measure: str) -> list[str]:
    """Describe each distinct kind of arm. The best come first, where their quantiles were stored."""
    if "kinds" not in environment.curve:
        return [spec.replace("*", " × ", 1) for spec in environment.arm_specs]
    descriptions = []
    for kind in sorted(environment.curve["kinds"], key=lambda kind: kind["quantile"], reverse=True):
        words = f"{kind['copies']} × {kind['name']} with {measure} {short(kind['quantile'])}"
        descriptions.append(f"{words} (best)" if kind["best"] else words)
    return descriptions


def _plan_command(environment: Environment, delta: float) -> str | None:
    """Return the command that runs the planner on the environment, or None if its m and tau were not stored."""
    task = environment.task
    if not task:
        return None
    arms = shlex.join(word for spec in environment.arm_specs for word in ("--arms", spec))
    return f"python -m verify plan {arms} --m {task['m']} --tau {task['tau']} --delta {delta}"
