"""Generated finite product spaces, on which a claim about independent variables can be checked by enumeration."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, TypeVar

import numpy as np
from flint import fmpq

from simulations.streams import stream

T = TypeVar("T", bound=Hashable)


@dataclass(frozen=True)
class ProductSpace:
    """Up to four independent variables of up to four values each, with rational chances and functions.

    Everything about it follows from its number. A function is the list of its values, from -3 to 3, at each point.
    """

    number: int

    @property
    def name(self) -> str:
        return f"space {self.number}"

    @cached_property
    def W(self) -> list[fmpq]:
        """An arbitrary function."""
        return _quarters(self._table("W"))

    @cached_property
    def f(self) -> list[fmpq]:
        """A function that is non-increasing in every variable."""
        return _quarters(-self._rising("f"))

    @cached_property
    def g(self) -> list[fmpq]:
        """A function that is non-decreasing in every variable."""
        return _quarters(self._rising("g"))

    @cached_property
    def pairs(self) -> dict[tuple[fmpq, fmpq], fmpq]:
        """The chance that (W, W_i) takes each value, summed over i. W_i does not depend on the i-th variable."""
        W, others = self._table("W").ravel().tolist(), map(self._without, range(len(self._weights)))
        found = self._grouped(*(zip(W, other.ravel().tolist(), strict=True) for other in others))
        return {(fmpq(w, 4), fmpq(other, 4)): chance for (w, other), chance in found.items()}

    def mean(self, values: Iterable[Any]) -> Any:
        return sum(count * value for count, value in zip(self._counts, values, strict=True)) / sum(self._counts)

    def mean_in_W(self, function: Callable[[fmpq], Any]) -> Any:
        """E function(W)."""
        return sum(chance * function(w) for w, chance in self._law_of_W)

    @cached_property
    def _weights(self) -> list[list[int]]:
        rng = stream(self.number, "chances")
        axes = range(1 + self.number % 4)
        return [rng.integers(1, 10 ** rng.integers(1, 4), size=rng.integers(2, 5)).tolist() for _ in axes]

    @cached_property
    def _counts(self) -> list[int]:
        """Whole numbers in proportion to the chances of the points."""
        return list(map(math.prod, product(*self._weights)))

    @cached_property
    def _law_of_W(self) -> list[tuple[fmpq, fmpq]]:
        return [(fmpq(w, 4), chance) for w, chance in self._grouped(self._table("W").ravel().tolist()).items()]

    def _grouped(self, *functions: Iterable[T]) -> dict[T, fmpq]:
        counts: dict[T, int] = defaultdict(int)
        for values in functions:
            for value, count in zip(values, self._counts, strict=True):
                counts[value] += count
        total = sum(self._counts)
        return {value: fmpq(count, total) for value, count in counts.items()}

    def _table(self, label: object) -> np.ndarray:
        values = stream(self.number, label).integers(-12, 13, size=len(self._counts))
        return values.reshape([len(axis) for axis in self._weights])

    def _rising(self, label: object) -> np.ndarray:
        table = self._table(label)
        for axis in range(table.ndim):
            table = np.maximum.accumulate(table, axis)
        return table

    def _without(self, axis: int) -> np.ndarray:
        """The least, the greatest or the first value of W along the axis, or an unrelated function."""
        kind = self.number // 4 % 4
        source = self._table("W" if kind < 3 else axis)
        first = source.take([0], axis)
        line = (source.min(axis, keepdims=True), source.max(axis, keepdims=True), first, first)[kind]
        return np.broadcast_to(line, source.shape)


def _quarters(table: np.ndarray) -> list[fmpq]:
    return [fmpq(value, 4) for value in table.ravel().tolist()]
