"""The price of each step in finding the mean or the probability of an arbitrary formula.

A user's claim has a limit of work, which is counted and not timed, so that where it falls does not depend on the
machine's speed. The integrators call a function of this file before each step. It adds the step's price to the running
totals (meters) of `bounds.runtime.work`, and raises `OutOfWork` if that would pass a meter's limit. A unit is about a
millisecond.

The prices are rounded from a least-squares fit to timings, and are accurate to within a factor of about 2. They bear on
where a limit of work falls, and so on how wide a result may be. They never bear on whether an enclosure is true.
"""

import math

import sympy as sp

from bounds.laws.law import Law
from bounds.order.integrand.formula import operations_in
from bounds.runtime.work import spend

_TERM = 0.6
_SERIES = 0.1
"""The prices of setting up one mean or probability, and of one asymptotic series."""

_CELL = 0.07
_OPERATION_ON_CELL = 0.026
_OPERATION_AT_NODE = 0.006
"""In balls: the fixed price of a bound on a cell (an interval), that of one operation on a cell, and that of one
operation at one quadrature node."""

_ARRAY_OF_QUANTILES = 0.5
_QUANTILE = 2e-4
_OPERATION_ON_ARRAY = 0.01
_OPERATION_AT_POINT = 1e-4
"""In floats: the prices of quantiles and of one operation, each for a call and for each entry of its array."""

_BINOMIAL_TERM = 0.004
_MOST_BINOMIAL_TERMS = 100
"""A binomial sum grows with the standard deviation. Past this it gives way to an integral, which grows no more."""


def for_term() -> None:
    """Count the choice of a method for a mean or a probability, and the search for its kinks and poles."""
    spend(_TERM)


def for_cell(expr: sp.Basic) -> None:
    """Count one bound of a formula on a cell or a box, in balls."""
    spend(_CELL + _OPERATION_ON_CELL * operations_in(expr))


def for_nodes(expr: sp.Basic, count: int) -> None:
    """Count a formula's values at the nodes of a Gauss rule, in balls."""
    spend(count * _OPERATION_AT_NODE * operations_in(expr))


def for_series() -> None:
    """Count a formula's asymptotic series at an end of the support."""
    spend(_SERIES)


def for_binomial_tail(n: int, k: int) -> None:
    """Count a tail of the k-th largest of n draws, in balls."""
    spend(_BINOMIAL_TERM * min(math.sqrt(min(k, n - k + 1)), _MOST_BINOMIAL_TERMS))


def for_array(expr: sp.Basic, size: int) -> None:
    """Count a formula's values on an array of draws, in floats."""
    spend(operations_in(expr) * (_OPERATION_ON_ARRAY + _OPERATION_AT_POINT * size))


def for_quantiles(law: Law, size: int) -> None:
    """Count an array of a law's quantiles, in floats."""
    spend(_ARRAY_OF_QUANTILES + _QUANTILE * law.quantile_cost * size)
