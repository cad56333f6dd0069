"""The environments of Q-SAR's page, read from the section `qsar` of the results.

Q-SAR is the bandit algorithm of Zhang and Ong's paper. An environment is one problem for it: K arms, of which it must
find the m with the highest τ-quantiles. The section has one of its `curves` for each environment, and a `plan` for one
of them, in which the command `plan` found its budgets more carefully. A *budget* is a number of samples from all the
arms together. docs/formats.md lists their keys. `Environment` hides where a value is kept, which differs between
releases.
"""

from collections import Counter
from dataclasses import dataclass

from reports.records import Record

_PLANNED = "Environment I, m = 5"
"""The environment that the section's `plan` is about."""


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
    def task(self) -> Record:
        """The record that has `K`, `m` and `tau`. Release 0.1.0 stored them only in the plan, so it may be empty."""
        if "m" in self.curve:
            return self.curve
        return self.plan or {}

    @property
    def arm_specs(self) -> list[str]:
        """The arms as `--arms` takes them, such as `15*absgauss(0,2)`."""
        if "arms" in self.curve:
            return list(self.curve["arms"])
        copies = Counter(arm["name"] for arm in self.task.get("arms", ()))
        return [f"{count}*{name}" for name, count in copies.items()]

    @property
    def needed(self) -> int | None:
        """The budget at which Q-SAR meets the target error in simulation, or None if none was stored."""
        return self.plan["budgets"]["simulated"] if self.plan else self.curve.get("needed")

    @property
    def asks(self) -> dict[str, int]:
        """The budget at which each theorem's bound meets the target, by its id. Release 0.1.0 has only the plan's."""
        planned = {"theorem4": self.plan["budgets"]["paper"]} if self.plan else {}
        return {**self.curve.get("asks", {}), **planned}

    def times_needed(self, samples: int) -> float | None:
        """Return `samples` over `needed`, or None without it. It has two digits, as `needed` is only an estimate."""
        return float(f"{samples / self.needed:.2g}") if self.needed else None


def environments(section: Record) -> list[Environment]:
    """Return the section's environments. The paper's keep their names, and the others are numbered."""
    named = []
    extras = 0
    for curve in section["curves"]:
        name = curve["title"]
        if not _is_the_papers(curve):
            extras += 1
            name = f"Extra {extras}: {name}"
        named.append(Environment(name, curve, section["plan"] if name == _PLANNED else None))
    return named


def _is_the_papers(curve: Record) -> bool:
    """`verify.api.reporting.environments` gives such titles only to the paper's. The others begin with `K = `."""
    return bool(curve["title"].startswith("Environment"))
