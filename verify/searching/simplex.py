"""A local search by Nelder and Mead's simplex method, for a point that a few real coordinates describe.

The search for a counterexample maximises a point's *fitness*, which is positive where the claim seems to fail. That
objective often has a narrow ridge, along which several coordinates must move together. A mutation changes one at a time
and falls off the ridge, while the simplex stretches along it. The method needs no derivatives.

`work` is the scorer's count of evaluations, weighted by their cost. The constants are tuning choices. Only speed and
the probability of finding a counterexample depend on them.
"""

from collections.abc import Sequence

import numpy as np

from verify.checking.populations import Population
from verify.searching.scoring.scorer import Scorer
from verify.searching.scoring.trial import Trial
from verify.searching.spaces.base import Coordinates

_FIRST_STEP = 0.5
"""The length of the first simplex's edges from the origin."""

_COORDINATE_TOLERANCE, _FITNESS_TOLERANCE = 1e-2, 1e-4
"""The search ends early once the simplex's corners agree this well, both in their coordinates and in their fitness."""

_WORST_LOSS = 1e100
"""The loss where there is no point, or no score. It is finite so that SciPy can subtract one loss from another."""


def simplex_search(
    coordinates: Coordinates[Population], scorer: Scorer, rng: np.random.Generator, work: float
) -> list[Trial]:
    """Maximise the fitness from the origin of the coordinates, with about this much work. Returns every trial made."""
    from scipy.optimize import minimize  # slow to load, and seldom needed

    deadline = scorer.work + work
    trials: list[Trial] = []

    def loss(offsets: Sequence[float]) -> float:
        scorer.cost.total += 1  # even a step that gives no point must use up some work
        point = coordinates.point_at(offsets)
        if point is None:
            return _WORST_LOSS
        trial = scorer.trial(*point)
        trials.append(trial)
        return min(-trial.fitness, _WORST_LOSS)

    def stop_when_spent(_best_so_far: object) -> None:
        if scorer.work >= deadline:
            raise StopIteration  # SciPy's signal to end

    origin = np.zeros(coordinates.dimension)
    other_corners = np.diag(rng.choice([-_FIRST_STEP, _FIRST_STEP], coordinates.dimension))
    options = {
        "initial_simplex": np.vstack([origin, other_corners]),
        "xatol": _COORDINATE_TOLERANCE,
        "fatol": _FITNESS_TOLERANCE,
    }
    minimize(loss, origin, method="Nelder-Mead", callback=stop_when_spent, options=options)
    return trials
