"""Summarise how loose a claim's bounds are, by the least and the median factor over the cases that hold.

A case is one inequality at one point, such as the tail bound P(deviation >= radius) <= delta for n draws. Its
`radius_factor` says how many times wider the radius is than it need be, and its `sample_factor` how many times larger n
is. A sample factor is *capped* if even the least sample that was tried would do, so that it is only a lower limit. The
factors are estimates, and no verdict depends on them. docs/verdicts.md defines them.

The functions here summarise whatever cases they are given. `ClaimResult.factors` passes only those that hold.
"""

from collections.abc import Iterable
from typing import NamedTuple

from verify.results.cases import Case
from verify.results.record import Record

_DRAWS_ON_EACH_SIDE = 10_000
"""A sample is large if it has this many draws on each side of the rank. Its factor can then reach about that size."""


class FactorSummary(Record):
    """The least and the median of one kind of factor over some cases."""

    least: float
    """The least factor that is not capped, or the least of all if all are capped. It is cut off at the `median`."""
    median: float
    """The median factor. Of an even number it is the lower of the middle two."""
    median_is_capped: bool
    """Whether the case at the median has a capped factor. The median is then shown with ≥.

    Only that one case is looked at. A capped factor below the median may also make the true median larger than this
    one.
    """


class _Factor(NamedTuple):
    size: float
    is_capped: bool


def radius_factors(cases: Iterable[Case]) -> FactorSummary | None:
    """Summarise the radius factors of these cases. None means that no case has one."""
    return _summarised([_Factor(case.radius_factor, is_capped=False) for case in cases if case.radius_factor])


def sample_factors(cases: Iterable[Case]) -> FactorSummary | None:
    """Summarise the sample factors of these cases. None means that no case has one.

    A small sample reaches its cap early, and so cannot be shown to be very wasteful. If any case has a large sample,
    the others are therefore left out.
    """
    of_all_samples = []
    of_large_samples = []
    for case in cases:
        if case.sample_factor:
            factor = _Factor(case.sample_factor, case.sample_factor_is_capped)
            of_all_samples.append(factor)
            if _has_large_sample(case):
                of_large_samples.append(factor)
    return _summarised(of_large_samples or of_all_samples)


def _has_large_sample(case: Case) -> bool:
    """Whether the case is about the k-th largest of n draws, with k far from both 1 and n."""
    n = float(case.params.get("n") or 0)
    k = float(case.params.get("k") or 0)
    return min(k, n - k + 1) >= _DRAWS_ON_EACH_SIDE


def _summarised(factors: list[_Factor]) -> FactorSummary | None:
    if not factors:
        return None
    median = sorted(factors)[(len(factors) - 1) // 2]
    uncapped = [factor for factor in factors if not factor.is_capped]
    least = min(uncapped or factors)
    return FactorSummary(least=min(least.size, median.size), median=median.size, median_is_capped=median.is_capped)
