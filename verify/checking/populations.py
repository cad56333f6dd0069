"""The things that a claim can be about.

A *population* is what gets sampled: a law for a claim about order statistics or quantiles, a set of arms for a claim
about Q-SAR (the paper's bandit algorithm), and a finite product space for a claim about functions of independent
variables. A claim's setting says which kind it takes. Every population has a `name`, which results record in their
field `dist`.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from bounds.bandit.environment import Arm, arm_specs
from bounds.laws import Law
from simulations.product_spaces import ProductSpace


@dataclass(frozen=True)
class Arms:
    """The arms of a bandit problem: to find the `m` arms with the highest `tau`-quantiles.

    `m` and `tau` are only the values that are checked if the user names none.
    """

    arms: tuple[Arm, ...]
    m: int = 1
    tau: Fraction = Fraction(1, 2)

    @property
    def name(self) -> str:
        return " ".join(arm_specs(self.arms))


Population: TypeAlias = Law | Arms | ProductSpace
