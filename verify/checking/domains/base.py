"""What a sweep or a search may ask of any setting."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, Generic, TypeVar

from verify.checking.models.base import Model
from verify.checking.request import Params, Request
from verify.claims import Assumption, Setting

S = TypeVar("S", bound=Setting)


class Domain(ABC, Generic[S]):
    def __init__(self, setting: S) -> None:
        self.setting = setting

    @abstractmethod
    def populations(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[Any]:
        """The populations asked for, or the default ones. Each has a `name`."""

    def shapes(self, population: Any, request: Request) -> Iterable[Params]:
        """Values of the setting's `shape` parameters: those asked for, or the default ones."""
        return [{}]

    def count(self, population: Any, request: Request) -> int:
        """The number of shapes, or a close bound on it that takes no work."""
        return len(list(self.shapes(population, request)))

    def size(self, population: Any) -> float:
        """How much more a case of this population costs than a usual one."""
        return 1

    @abstractmethod
    def model(self, population: Any, params: Params, request: Request, rough: bool = False) -> Model:
        """The model of one point; in floats if `rough`."""

    @abstractmethod
    def flags(self, population: Any) -> list[str] | None:
        """Command-line arguments that name the population, if there are any."""
