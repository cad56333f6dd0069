"""The budgets at which Q-SAR meets a target error: by simulation, by our planner, and by the paper's theorems."""

from dataclasses import dataclass
from typing import NamedTuple

from reports.components.picker import Table
from reports.wording.counts import FALSE_ALARM
from reports.wording.looseness import times
from reports.wording.text import Record, name_of, short

_PLANNED = "Environment I, m = 5"
_PLANNER = {"exact": "the arms' distributions", "sharp": "only each arm's L and gap"}


class Budget(NamedTuple):
    name: str
    samples: int
    status: str


@dataclass(frozen=True)
class Environment:
    """One of the section's `curves`, and the `plan` if that is about it. The plan's budgets take precedence."""

    name: str
    curve: Record
    plan: Record | None

    @property
    def is_the_papers(self) -> bool:
        return _is_the_papers(self.curve)

    @property
    def needed(self) -> int | None:
        found: int | None = self.plan["budgets"]["simulated"] if self.plan else self.curve.get("needed")
        return found

    @property
    def asks(self) -> dict[str, int]:
        """By theorem. A result of release 0.1.0 has no budget but the plan's."""
        planned = {"theorem4": self.plan["budgets"]["paper"]} if self.plan else {}
        return {**self.curve.get("asks", {}), **planned}

    def factor(self, samples: int) -> float | None:
        """Over the budget needed. That is an estimate, so two digits are all that it has."""
        return float(f"{samples / self.needed:.2g}") if self.needed else None


def environments(section: Record) -> list[Environment]:
    """The paper's have its names, and the others are numbered."""
    found, extra = [], 0
    for curve in section["curves"]:
        name = curve["title"]
        if not _is_the_papers(curve):
            extra += 1
            name = f"Extra {extra}: {name}"
        found.append(Environment(name, curve, section["plan"] if name == _PLANNED else None))
    return found


def _is_the_papers(curve: Record) -> bool:
    return bool(curve["title"].startswith("Environment"))


def budget_table(environment: Environment, delta: float) -> Table:
    """From the least budget to the largest."""
    budgets = [*_simulated(environment), *_planned(environment), *_of_theorems(environment, delta)]
    rows = [
        (budget.name, short(budget.samples), times(environment.factor(budget.samples)), budget.status)
        for budget in sorted(budgets, key=lambda budget: budget.samples)
    ]
    return Table(("budget", "samples", "times the simulated", "how it is known"), rows)


def _simulated(environment: Environment) -> list[Budget]:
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
    else:
        status = "Simulated at budgets a factor of 2 apart, and interpolated. It is good to about 10%."
    return [Budget("Enough in simulation", environment.needed, status)]


def _planned(environment: Environment) -> list[Budget]:
    if not environment.plan:
        return []
    budgets = []
    for standard, known in _PLANNER.items():
        basis = environment.plan["basis"][standard]
        if not basis["budget"]:
            continue
        status = f"{'A guarantee' if basis['guarantee'] else 'An estimate'} for exactly this budget"
        if basis.get("safe_from"):
            status += f", and for every budget from {short(basis['safe_from'])} on"
        status += ". Argued, but not proved by machine."
        budgets.append(Budget(f"Our planner, given {known}", basis["budget"], status))
    return budgets


def _of_theorems(environment: Environment, delta: float) -> list[Budget]:
    vacuous = "With fewer samples its bound is 1 or more, and says nothing."
    asked = f"From here on its bound is at most {delta}, under Assumptions 1 and 2."
    return [
        *(Budget(f"{name_of(t)} stops being vacuous", at, vacuous) for t, at in environment.curve["bites_at"].items()),
        *(Budget(f"{name_of(t)} asks for", samples, asked) for t, samples in environment.asks.items()),
    ]
