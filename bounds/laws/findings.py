"""Records of which assumptions of Zhang and Ong's paper a law (distribution) meets, and of how firmly that is known.

Assumption 1 asks for the support [0, ∞) and a hazard rate h that never falls and starts at L = h(0) > 0.
Assumption 2 asks for a continuously differentiable density. `certified/assumptions.py` fills these records in by
proof, and `numeric/sampled_law.py` by sampling.
"""

from dataclasses import dataclass
from typing import Literal

Evidence = Literal["symbolic", "certified", "numeric"]
"""How a fact is known: by a symbolic proof, by comparing rigorous enclosures, or only from floats."""


@dataclass(frozen=True)
class AssumptionCheck:
    """Whether a law has one property, such as a monotone hazard, and how that is known.

    Attributes:
        holds: Whether the law has the property.
        evidence: `symbolic` or `certified` if the answer is proved, and `numeric` if it is not.
        reason: A clause that explains the answer to a person.

    >>> from bounds.laws import distribution
    >>> distribution("steps(2,1,1)").assumptions.monotone.holds
    False
    """

    holds: bool
    evidence: Evidence
    reason: str


@dataclass(frozen=True)
class Assumptions:
    """Which parts of the paper's two assumptions a law meets.

    Attributes:
        support: Whether the support is [0, ∞). This and the next two make up Assumption 1.
        monotone: Whether the hazard never falls.
        floor: Whether the least hazard L is the hazard at 0, and is positive.
        smooth: Whether the density is continuously differentiable, which is Assumption 2.

    >>> from bounds.laws import distribution
    >>> distribution("weibull(2,1)").assumptions.floor.reason
    'L = 0, as the hazard vanishes at 0'
    """

    support: AssumptionCheck
    monotone: AssumptionCheck
    floor: AssumptionCheck
    smooth: AssumptionCheck
