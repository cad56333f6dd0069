"""What a claim may assume about a law."""

from collections.abc import Iterable
from dataclasses import dataclass

from bounds.laws import Finding, Law


@dataclass(frozen=True)
class Assumption:
    """A hypothesis about a law: all of the named findings of `bounds.laws.Assumptions`."""

    name: str
    text: str
    findings: tuple[str, ...]

    def findings_for(self, law: Law) -> list[Finding]:
        return [vars(law.assumptions)[name] for name in self.findings]


ASSUMPTION_1 = Assumption(
    "Assumption 1",
    "support [0, ∞), a non-decreasing hazard h, and L = inf h > 0",
    ("support", "monotone", "floor"),
)
ASSUMPTION_2 = Assumption("Assumption 2", "a continuously differentiable density", ("smooth",))


@dataclass(frozen=True)
class LawClass:
    """The laws whose names start with `prefix`. Sweeps and searches try only its `members`."""

    text: str
    prefix: str
    members: tuple[str, ...]


def unmet_by(law: Law, assumes: Iterable[Assumption]) -> str | None:
    """The first assumption that the law breaks, with the reason."""
    for assumption in assumes:
        for finding in assumption.findings_for(law):
            if not finding.holds:
                return f"{assumption.name} fails: {finding.reason}"
    return None


def proved_for(law: Law, assumes: Iterable[Assumption]) -> bool:
    """Whether the law is known to meet the assumptions, and not merely seen to."""
    return all(finding.evidence != "numeric" for assumption in assumes for finding in assumption.findings_for(law))
