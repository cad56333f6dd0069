"""What a claim may assume about a law."""

from collections.abc import Iterable
from dataclasses import dataclass

from bounds.laws import Finding, Law
from bounds.laws.assumptions import keep_proofs_in
from bounds.laws.catalogue import CLASSES
from bounds.laws.patterns import Pattern, pattern
from simulations.storage import proof_cache

# Whether a distribution meets an assumption takes a symbolic proof. `bounds` makes it, and opens no file by itself.
keep_proofs_in(proof_cache.cached)


@dataclass(frozen=True)
class Assumption:
    """A hypothesis about a law: all of the named findings of `bounds.laws.Assumptions`.

    One with a `catalogue` is a class of laws, and default sweeps cover those members.
    """

    name: str
    text: str
    findings: tuple[str, ...]
    catalogue: tuple[str, ...] = ()

    def findings_for(self, law: Law) -> list[Finding]:
        return [vars(law.assumptions).get(name) or getattr(law, name) for name in self.findings]


@dataclass(frozen=True)
class Listed(Assumption):
    """The laws that match any of some patterns."""

    patterns: tuple[Pattern, ...] = ()

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Listed":
        patterns = tuple(dict.fromkeys(map(pattern, texts)))
        members = dict.fromkeys(law.name for each in patterns for law in each.members())
        return cls("The list of laws", ", ".join(each.text for each in patterns), (), tuple(members), patterns)

    def findings_for(self, law: Law) -> list[Finding]:
        found = any(each.match(law.name) is not None for each in self.patterns)
        return [Finding(found, "symbolic", f"the law is {'' if found else 'not '}among {self.text}")]


ASSUMPTION_1 = Assumption(
    "Assumption 1",
    "support [0, ∞), a non-decreasing hazard h, and L = inf h > 0",
    ("support", "monotone", "floor"),
)
ASSUMPTION_2 = Assumption("Assumption 2", "a continuously differentiable density", ("smooth",))
IHR = Assumption("The class ihr", "a hazard that never falls, on any support", ("monotone",), CLASSES["ihr"])
DHR = Assumption("The class dhr", "support [0, ∞) and a hazard that never rises", ("falling",), CLASSES["dhr"])
CONTINUOUS = Assumption("The class continuous", "any law with a density", (), CLASSES["continuous"])
NONNEGATIVE = Assumption("The class nonnegative", "no mass below 0", ("nonnegative",), CLASSES["nonnegative"])

NAMED_CLASSES = {
    "assumption-1": (ASSUMPTION_1,),
    "assumptions-1-and-2": (ASSUMPTION_1, ASSUMPTION_2),
    "ihr": (IHR,),
    "nonnegative-ihr": (IHR, NONNEGATIVE),
    "dhr": (DHR,),
    "nonnegative": (NONNEGATIVE,),
    "continuous": (CONTINUOUS,),
}
"""What `laws` may name in a claim file."""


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
