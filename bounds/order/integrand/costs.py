"""What each step of the methods for any formula counts for, in the units of `bounds.runtime.work`.

The constants are rounded from a least-squares fit to timings, and are right to within a factor of about 2. They bear on
where a limit of work falls, and on no value.
"""

import math

import sympy as sp

from bounds.laws.law import Law
from bounds.order.integrand.formula import operations_in
from bounds.runtime.work import spend

_TERM, _SERIES = 0.6, 0.1
_CELL, _OPERATION_ON_CELL, _OPERATION_AT_NODE = 0.07, 0.026, 0.006
_ARRAY_OF_QUANTILES, _QUANTILE = 0.5, 2e-4
_OPERATION_ON_ARRAY, _OPERATION_AT_POINT = 0.01, 1e-4

_BINOMIAL_TERM, _MOST_BINOMIAL_TERMS = 0.004, 100
"""A binomial sum grows with the standard deviation. Past this it gives way to an integral, which grows no more."""


def for_term() -> None:
    """Choosing a method for a mean or a chance, and finding its kinks and poles."""
    spend(_TERM)


def for_cell(expr: sp.Basic) -> None:
    """One bound of a formula on a cell or a box, in balls."""
    spend(_CELL + _OPERATION_ON_CELL * operations_in(expr))


def for_nodes(expr: sp.Basic, count: int) -> None:
    """A formula at the nodes of a Gauss rule, in balls."""
    spend(count * _OPERATION_AT_NODE * operations_in(expr))


def for_series() -> None:
    """The growth of a formula at an end of the support."""
    spend(_SERIES)


def for_binomial_tail(n: int, k: int) -> None:
    """A tail of the k-th largest of n draws, in balls."""
    spend(_BINOMIAL_TERM * min(math.sqrt(min(k, n - k + 1)), _MOST_BINOMIAL_TERMS))


def for_array(expr: sp.Basic, size: int) -> None:
    """A formula on an array of draws, in floats."""
    spend(operations_in(expr) * (_OPERATION_ON_ARRAY + _OPERATION_AT_POINT * size))


def for_quantiles(law: Law, size: int) -> None:
    """An array of a law's quantiles, in floats."""
    spend(_ARRAY_OF_QUANTILES + _QUANTILE * law.quantile_cost * size)
