"""The two roles that let one checker run every claim."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, ClassVar

import sympy as sp

from bounds.balls import Real, exact
from simulations.order import Estimate
from verify.request import Params, Request


@dataclass(frozen=True)
class Assumption:
    """A hypothesis about a law: all of the named findings of `bounds.laws.Assumptions`."""

    name: str
    text: str
    findings: tuple[str, ...]


ASSUMPTION_1 = Assumption(
    "Assumption 1",
    "support [0, ∞), a non-decreasing hazard h, and L = inf h > 0",
    ("support", "monotone", "floor"),
)
ASSUMPTION_2 = Assumption("Assumption 2", "a continuously differentiable density", ("smooth",))


class Model:
    """One case: the value of each symbol and quantity in it, at the working precision."""

    rungs = 3
    """How many precisions to try."""
    has_one_b = False
    """Whether stretches from `with_b` cover every case. With a b for each arm, only the whole range does."""

    def __init__(self, subject: Any, params: Params, request: Request, certified: bool) -> None:
        self.subject, self.params, self.request, self.certified = subject, params, request, certified

    def lookup(self, name: str) -> Any:
        """A parameter, or else the attribute that the symbol or quantity is named after."""
        return exact(self.params[name]) if name in self.params else getattr(self, _snake_case(name))

    def unmet(self, assumes: Sequence[Assumption], symbols: frozenset[sp.Symbol]) -> str | None:
        """Why the claim does not apply to this case, if it does not."""
        return None

    def evidence(self, assumes: Sequence[Assumption]) -> str:
        """`certified` if the values are enclosures and the assumptions are proved, else `numeric`."""
        return "certified" if self.certified else "numeric"

    def closed_form(self, quantity: sp.Expr) -> sp.Expr | None:
        """An exact expression for the quantity in this case, if one is known."""
        return None

    def with_b(self, low: Fraction, high: Fraction) -> "Model | None":
        """This case with each b as a ball, between these shares of the way to `b_upper`. None if there is none."""
        return None

    @property
    def b_is_lower_estimate(self) -> bool:
        return False

    def simulate(self, left: sp.Expr, key: str, alpha: float) -> Estimate | None:
        """A simulation of the left side, where it is a probability."""
        return None

    def details(self, symbols: frozenset[sp.Symbol]) -> dict[str, Real]:
        """Derived values that a reader of the case would want to see."""
        return {}


class Setting(ABC):
    """The subjects of a claim (laws, say), and the parameters that give a case its shape (n and k, say)."""

    shape: ClassVar[tuple[str, ...]]
    subject_option: ClassVar[str | None] = "dist"
    default_trials: ClassVar[int] = 10_000
    axis: ClassVar[str | None] = None
    """The shape parameter to plot against, for parts that have no free parameter."""

    @property
    def meaning(self) -> object:
        """What a proof depends on. Two settings with one meaning differ only in the cases that they try."""
        return type(self)

    @abstractmethod
    def subjects(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Any]:
        """The subjects asked for, or the default ones. Each has a `name`."""

    @abstractmethod
    def shapes(self, subject: Any, request: Request) -> Iterable[Params]:
        """Values of the `shape` parameters: those asked for, or the default ones."""

    @abstractmethod
    def model(self, subject: Any, params: Params, request: Request, certified: bool = True) -> Model:
        """The model of one case; in floats unless `certified`."""

    @abstractmethod
    def flags(self, subject: Any) -> list[str] | None:
        """Command-line arguments that name the subject, if there are any."""


@lru_cache(maxsize=256)
def _snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower() if name[1:2].islower() else name
