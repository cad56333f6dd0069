"""Small random product spaces, on which a claim about independent variables is checked by exact enumeration.

Theorems 5 and 7 of Zhang and Ong's paper are two textbook results: the modified logarithmic Sobolev inequality, which
uses the functions W and W_i below, and Harris' inequality, which uses f and g. They are about arbitrary functions of
independent variables, and not about order statistics. A `ProductSpace` supplies a test case for such a claim: the
variables, and functions of them of each kind that is needed. A *point* is one value of every variable. All
probabilities and values are rational, so a mean is a finite, exact sum.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import TypeVar

import numpy as np
from flint import arb, fmpq

from simulations.streams import stream

T = TypeVar("T", bound=Hashable)

# These fix which spaces are generated. Any others would give spaces that are just as valid.
_MOST_VARIABLES = 4
_MOST_VALUES = 4
_MOST_WEIGHT_DIGITS = 3
_DENOMINATOR = 4
_LARGEST_NUMERATOR = 12

_LEAVE_OUT_RULES = ("least", "greatest", "first", "unrelated")
"""How W_i is made: as the least, the greatest or the first value of W along the i-th variable, or without using W."""


@dataclass(frozen=True)
class ProductSpace:
    """Up to four independent variables of up to four values each, and some functions of them.

    Everything about a space follows from its `number`, so that a check can be replayed. A function is given as the list
    of its values at each point. The values are multiples of 1/4 from -3 to 3.
    """

    number: int

    @property
    def name(self) -> str:
        return f"space {self.number}"

    @cached_property
    def W(self) -> list[fmpq]:
        """An arbitrary function."""
        return _as_values(self._random_numerators("W"))

    @cached_property
    def f(self) -> list[fmpq]:
        """A function that is non-increasing in every variable."""
        return _as_values(-self._non_decreasing_numerators("f"))

    @cached_property
    def g(self) -> list[fmpq]:
        """A function that is non-decreasing in every variable."""
        return _as_values(self._non_decreasing_numerators("g"))

    @cached_property
    def pairs(self) -> dict[tuple[fmpq, fmpq], fmpq]:
        """For each pair of values, the sum over i of the probability that (W, W_i) equals it.

        W_i is a function that does not depend on the i-th variable. These weights turn a sum over i of expectations in
        W and W_i into one sum.
        """
        W = self._random_numerators("W").ravel().tolist()
        pairs_by_variable = [
            zip(W, self._numerators_without(variable).ravel().tolist(), strict=True)
            for variable in range(len(self._variable_weights))
        ]
        return {
            (fmpq(w, _DENOMINATOR), fmpq(w_i, _DENOMINATOR)): probability
            for (w, w_i), probability in self._summed_laws(*pairs_by_variable).items()
        }

    def mean(self, values: Iterable[fmpq | arb]) -> fmpq | arb:
        """The expectation of the function that has these values, point by point."""
        weighted = sum(weight * value for weight, value in zip(self._point_weights, values, strict=True))
        return weighted / sum(self._point_weights)

    def mean_in_W(self, function: Callable[[fmpq], fmpq | arb]) -> fmpq | arb:
        """The expectation of function(W). The function is called once for each distinct value of W."""
        return sum(probability * function(w) for w, probability in self._law_of_W.items())

    @cached_property
    def _variable_weights(self) -> list[list[int]]:
        """For each variable, whole numbers in proportion to the probabilities of its values."""
        rng = stream(self.number, "chances")
        weights = []
        for _ in range(1 + self.number % _MOST_VARIABLES):
            digits = rng.integers(1, _MOST_WEIGHT_DIGITS + 1)
            value_count = rng.integers(2, _MOST_VALUES + 1)
            weights.append(rng.integers(1, 10**digits, size=value_count).tolist())
        return weights

    @cached_property
    def _point_weights(self) -> list[int]:
        """Whole numbers in proportion to the probabilities of the points. Independence makes each a product."""
        return list(map(math.prod, product(*self._variable_weights)))

    @cached_property
    def _law_of_W(self) -> dict[fmpq, fmpq]:
        law_of_numerator = self._summed_laws(self._random_numerators("W").ravel().tolist())
        return {fmpq(w, _DENOMINATOR): probability for w, probability in law_of_numerator.items()}

    def _summed_laws(self, *functions: Iterable[T]) -> dict[T, fmpq]:
        """For each value, the probability that a function takes it, summed over these functions."""
        weight_of_value: dict[T, int] = defaultdict(int)
        for values in functions:
            for value, weight in zip(values, self._point_weights, strict=True):
                weight_of_value[value] += weight
        total = sum(self._point_weights)
        return {value: fmpq(weight, total) for value, weight in weight_of_value.items()}

    def _random_numerators(self, label: str | int) -> np.ndarray:
        """The numerators of the random function with this label, in an array with an axis for each variable."""
        # `stream` starts afresh from its arguments, so each call with one label gives the same function. Flattened, the
        # array lists the points as `product` does for `_point_weights`, with the last variable changing fastest.
        rng = stream(self.number, label)
        numerators = rng.integers(-_LARGEST_NUMERATOR, _LARGEST_NUMERATOR + 1, size=len(self._point_weights))
        return numerators.reshape([len(weights) for weights in self._variable_weights])

    def _non_decreasing_numerators(self, label: str) -> np.ndarray:
        """A random function, made non-decreasing by taking its running maximum along every axis."""
        numerators = self._random_numerators(label)
        for axis in range(numerators.ndim):
            numerators = np.maximum.accumulate(numerators, axis)
        return numerators

    def _numerators_without(self, variable: int) -> np.ndarray:
        """The numerators of W_i, which are constant along the axis of this variable."""
        # The number of variables cycles fastest with `number`, so consecutive spaces pair every count with every rule.
        rule = _LEAVE_OUT_RULES[self.number // _MOST_VARIABLES % len(_LEAVE_OUT_RULES)]
        source = self._random_numerators(variable if rule == "unrelated" else "W")
        if rule == "least":
            collapsed = source.min(variable, keepdims=True)
        elif rule == "greatest":
            collapsed = source.max(variable, keepdims=True)
        else:
            collapsed = source.take([0], variable)
        return np.broadcast_to(collapsed, source.shape)


def _as_values(numerators: np.ndarray) -> list[fmpq]:
    return [fmpq(numerator, _DENOMINATOR) for numerator in numerators.ravel().tolist()]
