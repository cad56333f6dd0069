"""What a claim may assume about a law, and whether a given law meets it.

A law works out its own properties, each as an `AssumptionCheck`: whether the property holds, how that is known, and
why. An `Assumption` names the findings that must all hold. Below, h is the hazard rate: the density over the survival
function. "The paper" is Zhang and Ong's *Quantile Bandits for Best Arms Identification*.

How a finding is known matters for the verdict. A violation refutes a claim only if the law is proved to meet the
assumptions, and not merely seen to meet them at sample points.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from bounds.laws import AssumptionCheck, Law
from bounds.laws.catalogue import CLASSES
from bounds.laws.certified.hazard_proofs import keep_proofs_in
from bounds.laws.patterns import Pattern, pattern
from simulations.storage import proof_cache

# Showing that a law meets an assumption takes a symbolic proof, which is worth keeping on disk. `bounds` makes those
# proofs but opens no file, so it is handed the cache here.
keep_proofs_in(proof_cache.cached)


@dataclass(frozen=True)
class Assumption:
    """A hypothesis that a claim makes about a law.

    >>> from bounds.laws import distribution
    >>> rising = Assumption("A rising hazard", "a hazard that never falls", ("monotone",))
    >>> [finding.holds for finding in rising.findings_for(distribution("exponential(1)"))]
    [True]
    """

    name: str
    """What messages call it, as in "Assumption 1 fails"."""
    text: str
    """What it says, in words."""
    findings: tuple[str, ...]
    """The properties that the law must have.

    They are `support` (it is [0, ∞)), `monotone` (h never falls), `floor` (inf h > 0), `smooth` (the density is
    continuously differentiable), `falling` (the support is [0, ∞) and h never rises) and `nonnegative` (no mass lies
    below 0).
    """
    catalogue: tuple[str, ...] = ()
    """The names of the laws to check if the user names none. An assumption with such a list is a *class* of laws.

    If no assumption of a claim has such a list, the standard catalogue of laws is checked.
    """

    def findings_for(self, law: Law) -> list[AssumptionCheck]:
        """Return what is known of each property of `law` that this assumption asks for."""
        return [_finding(law, name) for name in self.findings]


def _finding(law: Law, name: str) -> AssumptionCheck:
    """Return one finding by name. Those of the paper's assumptions are in `law.assumptions`, the others on the law."""
    of_the_papers_assumptions = vars(law.assumptions)
    if name in of_the_papers_assumptions:
        return of_the_papers_assumptions[name]
    return getattr(law, name)


@dataclass(frozen=True)
class ListedLaws(Assumption):
    """The assumption that the law is one of a list, in which * is any value of a parameter, as in `gamma(*,1)`."""

    patterns: tuple[Pattern, ...] = ()
    """The entries of the list."""

    @classmethod
    def of(cls, texts: Iterable[str]) -> "ListedLaws":
        """Read the entries as they were typed. Repeats are dropped."""
        patterns = tuple(dict.fromkeys(map(pattern, texts)))
        member_names = dict.fromkeys(law.name for entry in patterns for law in entry.members())
        return cls(
            name="The list of laws",
            text=", ".join(entry.text for entry in patterns),
            findings=(),
            catalogue=tuple(member_names),
            patterns=patterns,
        )

    def findings_for(self, law: Law) -> list[AssumptionCheck]:
        is_listed = any(entry.match(law.name) is not None for entry in self.patterns)
        among = "among" if is_listed else "not among"
        return [AssumptionCheck(is_listed, "symbolic", f"the law is {among} {self.text}")]


ASSUMPTION_1 = Assumption(
    "Assumption 1",
    "support [0, ∞), a non-decreasing hazard h, and L = inf h > 0",
    ("support", "monotone", "floor"),
)
"""The paper's Assumption 1, which all its claims about a law make."""

ASSUMPTION_2 = Assumption("Assumption 2", "a continuously differentiable density", ("smooth",))
"""The paper's Assumption 2, under which the bias of the empirical quantile is at most a constant over n."""

# Wider classes, for users' claims. IHR and DHR stand for an increasing and a decreasing hazard rate.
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
"""The classes that the key `laws` of a user's claim may name, each with the assumptions that it stands for."""


@dataclass(frozen=True)
class LawClass:
    """A narrow family of laws, known by how their names start, for a claim that is made only of that family.

    >>> from verify.claims import Ranks
    >>> exponentials = LawClass("an exponential", "exponential(", ("exponential(1)", "exponential(3)"))
    >>> Ranks(only=exponentials).meaning == Ranks().meaning
    False
    """

    text: str
    """A member in words, to complete the sentence "the law is not ..."."""
    prefix: str
    """The start of every member's name."""
    members: tuple[str, ...]
    """The names of the members that sweeps and searches try."""


def first_unmet_assumption(law: Law, assumes: Iterable[Assumption]) -> str | None:
    """Return a sentence that names the first assumption that the law breaks and says why, or None if it meets all."""
    for assumption in assumes:
        for finding in assumption.findings_for(law):
            if not finding.holds:
                return f"{assumption.name} fails: {finding.reason}"
    return None


def has_proved_findings(law: Law, assumes: Iterable[Assumption]) -> bool:
    """Whether every finding behind the assumptions is proved for this law, and none rests on floats.

    This is about the evidence alone. `first_unmet_assumption` says whether the findings hold.
    """
    return all(finding.evidence != "numeric" for assumption in assumes for finding in assumption.findings_for(law))
