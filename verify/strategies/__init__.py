"""Hypothesis strategies for distributions, ranks, levels, bandit environments and the cases of a claim.

They work under Hypothesis' default settings. `verify.testing` has the assertions, and docs/testing.md is the manual.

| Strategy       | It draws                                        |
|----------------|-------------------------------------------------|
| `cases`        | A `Point` inside the region of a claim          |
| `laws`         | A distribution of a class                       |
| `ranks`        | A sample size n and a rank k                    |
| `levels`       | A quantile level τ                              |
| `environments` | A bandit problem with a unique best set of arms |
"""

from importlib.util import find_spec

if find_spec("hypothesis") is None:
    raise ImportError("property tests need Hypothesis: run pip install '.[testing]' in the project's folder")

from verify.strategies.distributions import environments, laws
from verify.strategies.numbers import levels, ranks
from verify.strategies.points import Point, cases

__all__ = ["Point", "cases", "environments", "laws", "levels", "ranks"]
