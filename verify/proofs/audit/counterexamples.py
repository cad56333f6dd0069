"""Looking for a point at which a step of a printed proof is false.

A step is a formula that a proof in the paper asserts, with its hypotheses, and a point is a value for each of its
symbols. The points have exact rational coordinates, and the step and its hypotheses are evaluated there in ball
arithmetic. So a counterexample is certified: the hypotheses are true at it, the step is false, and no rounding could
change either. The constants here only choose which points are tried.
"""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import sympy as sp

from bounds.balls import accuracy, exact
from bounds.constants import expanded
from bounds.formulas.program import holds
from bounds.numbers import spelled
from verify.proofs.audit.definitions import Point, completed, independent, ranges_of

_VALUES = tuple(map(Fraction, ("1", "2", "1/2", "3", "10", "1/10", "0", "-1", "9/10", "100")))
"""The values that a symbol is given, the simplest first, so that a counterexample is easy to check by hand."""

_MAX_POINTS = 1500

_GRID_VALUES = 3
"""Up to half of the points lie on the grid of this many simplest values of each symbol. The rest are random."""

_SIMPLIFYING_PASSES = 2
"""How often each coordinate of a counterexample is simplified. A change to one may let an earlier one change too."""


class PointwiseCheck:
    """Evaluates a statement at single points. Only the independent symbols are chosen, and definitions fix the rest."""

    def __init__(self, statement: sp.Basic, given: tuple[sp.Basic, ...]) -> None:
        self._statement = expanded(statement)
        hypotheses = [expanded(condition) for condition in given]
        self._symbols = sp.Tuple(self._statement, *hypotheses).free_symbols
        # The one symbol that is not independent is `log_bar`, which `completed` computes from the number of arms K.
        # `ranges_of` adds what the paper always assumes of its symbols, such as tau < 1 and k <= n.
        self._independent = independent(self._symbols)
        self._hypotheses = [*ranges_of(self._independent), *hypotheses]

    def points(self) -> Iterator[Point]:
        """Yield the points to try, which are the same in every run. They need not meet the hypotheses."""
        symbols = sorted(self._independent, key=lambda symbol: symbol.name)
        names = [symbol.name for symbol in symbols]
        axes = [[value for value in _VALUES if _is_in_range(symbol, value)] for symbol in symbols]
        grid = product(*(axis[:_GRID_VALUES] for axis in axes))
        rng = random.Random(0)
        for index in range(_MAX_POINTS):
            values = next(grid, None) if index < _MAX_POINTS // 2 else None
            if values is None:
                values = tuple(map(rng.choice, axes))
            yield dict(zip(names, values, strict=True))

    def truth_at(self, point: Point) -> bool | None:
        """Return whether the statement is true, or None if the point is outside the hypotheses or too close to call."""
        full_point = completed(point, self._symbols)
        if full_point is None:
            return None
        # `holds` gives None where the balls are too wide to decide, and `all` takes that for a hypothesis not met.
        value_of = {name: exact(value) for name, value in full_point.items()}.__getitem__
        with accuracy():
            try:
                if not all(holds(hypothesis, value_of) for hypothesis in self._hypotheses):
                    return None
                return holds(self._statement, value_of)
            except KeyError:  # an integral that SymPy left undone
                return None

    def fails_at(self, point: Point) -> bool:
        """Whether each symbol has a value that it may take, and the statement is false there."""
        is_allowed = all(
            symbol.name in point and _is_in_range(symbol, point[symbol.name]) for symbol in self._independent
        )
        return is_allowed and self.truth_at(point) is False

    def witness_from(self, counterexample: Point) -> dict[str, str]:
        """Return a counterexample as text, with each symbol in turn given the simplest value that keeps it one."""
        names = sorted(symbol.name for symbol in self._independent)
        point = {name: counterexample[name] for name in names}
        for name in names * _SIMPLIFYING_PASSES:
            alternatives = ({**point, name: value} for value in _VALUES)
            point = next(filter(self.fails_at, alternatives), point)
        full_point = completed(point, self._symbols) or point
        return {name: spelled(full_point[name]) for name in sorted(full_point)}


def _is_in_range(symbol: sp.Symbol, value: Fraction) -> bool:
    """Whether a value has the sign that the symbol assumes, and is whole if the symbol is."""
    if symbol.is_integer and value.denominator != 1:
        return False
    if symbol.is_positive:
        return value > 0
    return value >= 0 or not symbol.is_nonnegative
