"""The table of budgets at which Q-SAR meets a target error: by simulation, by our planner, and by the theorems.

Q-SAR is the bandit algorithm of Zhang and Ong's paper, whose Theorems 4 and 8 bound its error. The planner is our own
command `plan`. A budget is a number of samples from all the arms together, and the target is a probability of error,
delta. The table is the summary of each view on Q-SAR's page, qsar.html. It is for one *environment* (a set of arms),
and reads its `bites_at` (where each theorem's bound falls below 1) and `least` (the least budget at which Q-SAR runs).
It also reads the `basis` of its plan, which says for each budget what it rests on and whether it is a guarantee.
"""

from typing import NamedTuple

from reports.components.picker import Table
from reports.pages.qsar_environments import Environment
from reports.wording.counts import FALSE_ALARM
from reports.wording.looseness import times
from reports.wording.text import name_of, short

_PLANNER_KNOWLEDGE = {"exact": "the arms' distributions", "sharp": "only each arm's L and gap"}
"""What the planner must know for each of its budgets, by its key in the plan. L is the least hazard rate."""


class Budget(NamedTuple):
    """One row of the table."""

    name: str
    samples: int
    status: str
    """How it is known, in a sentence or two."""


def budget_table(environment: Environment, delta: float) -> Table:
    """Return the table of an environment's budgets, from the least to the largest."""
    budgets = [*_simulated(environment), *_planned(environment), *_of_theorems(environment, delta)]
    rows = [
        (budget.name, short(budget.samples), times(environment.times_needed(budget.samples)), budget.status)
        for budget in sorted(budgets, key=lambda budget: budget.samples)
    ]
    return Table(("budget", "samples", "times the simulated", "how it is known"), rows)


def _simulated(environment: Environment) -> list[Budget]:
    """Return the budget that was enough in simulation, if one was found."""
    if not environment.needed:
        return []
    if environment.plan:
        basis = environment.plan["basis"]["simulated"]
        status = (
            f"Simulated, with {basis['rests_on']}. Its interval is {short(basis['low'])} to {short(basis['high'])}, "
            f"from intervals on the error that all hold but for a chance of {FALSE_ALARM}."
        )
    elif environment.needed == environment.curve.get("least"):
        status = "Simulated. This is the least budget at which Q-SAR can run, and it already meets the target."
    else:  # this describes `simulations.budgets.needed_budget`
        status = "Simulated at budgets a factor of 2 apart, and interpolated. It is good to about 10%."
    return [Budget("Enough in simulation", environment.needed, status)]


def _planned(environment: Environment) -> list[Budget]:
    """Return the budgets that the planner found. It was run for only one environment."""
    if not environment.plan:
        return []
    budgets = []
    for key, knowledge in _PLANNER_KNOWLEDGE.items():
        basis = environment.plan["basis"][key]
        if not basis["budget"]:
            continue
        kind = "A guarantee" if basis["guarantee"] else "An estimate"
        status = f"{kind} for exactly this budget"
        if basis.get("safe_from"):
            status += f", and for every budget from {short(basis['safe_from'])} on"
        status += ". Argued, but not proved by machine."
        budgets.append(Budget(f"Our planner, given {knowledge}", basis["budget"], status))
    return budgets


def _of_theorems(environment: Environment, delta: float) -> list[Budget]:
    """Return the budgets at which each theorem's bound falls below 1, and those at which it falls to delta."""
    budgets = []
    for theorem, samples in environment.curve["bites_at"].items():
        status = "With fewer samples its bound is 1 or more, and says nothing."
        budgets.append(Budget(f"{name_of(theorem)} stops being vacuous", samples, status))
    for theorem, samples in environment.asks.items():
        status = f"From here on its bound is at most {delta}, under Assumptions 1 and 2."
        budgets.append(Budget(f"{name_of(theorem)} asks for", samples, status))
    return budgets
