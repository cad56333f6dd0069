"""What a sweep (over a grid) or a search (for a counterexample) may ask of a setting, which a claim ranges over.

A point has three components: a population (a law, say), a *shape* (the parameters that the setting itself has, such as
n and k), and the free parameters of an inequality (such as γ). A domain supplies the first two, and `points` adds the
third. The *model* of a point gives every symbol and term its value there.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

from verify.checking.models.base import Model
from verify.checking.populations import Population
from verify.checking.request import Params, Request
from verify.claims import Assumption, Setting

SettingT = TypeVar("SettingT", bound=Setting)
PopulationT = TypeVar("PopulationT", bound=Population)


class Domain(ABC, Generic[SettingT, PopulationT]):
    """The points of one setting. A method raises `InputError` if the request does not suit it."""

    def __init__(self, setting: SettingT) -> None:
        self.setting = setting

    @abstractmethod
    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[PopulationT]:
        """Return the populations that were asked for, or else the default ones for a claim with these assumptions."""

    def shapes(self, population: PopulationT, request: Request) -> Iterable[Params]:
        """Return the values of the setting's `shape` parameters: those asked for, or else the default ones."""
        return [{}]

    def shape_count(self, population: PopulationT, request: Request) -> int:
        """Return the number of shapes, or a close upper bound on it where listing them would be slow."""
        return len(list(self.shapes(population, request)))

    def relative_cost(self, population: PopulationT) -> float:
        """Return about how many times as much a case of this population costs as a usual one."""
        return 1

    @abstractmethod
    def model(self, population: PopulationT, params: Params, request: Request, rough: bool = False) -> Model:
        """Return the model of one point. With `rough`, a law's values are bare floats, on which no outcome may rest."""

    @abstractmethod
    def flags(self, population: PopulationT) -> list[str] | None:
        """Return the command-line arguments that name the population, or None if only Python can name it."""
