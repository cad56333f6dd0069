"""The formulas of the errata about the decisions of Q-SAR, which is the paper's Algorithm 1.

Q-SAR looks for the best m of K arms. In each phase, with l arms still wanted, Q-SAR accepts the arm with the best
estimate or rejects that with the worst, whichever has the larger empirical gap. The witnesses here run our
implementation of it on fixed estimates.

Each `Formula` is two sides in LaTeX, with a function that computes them at a *witness*, which is one choice of values.
What the paper prints or implies must fail there, and its repair must hold. docs/errata.md describes each erratum.
"""

from functools import partial
from typing import NamedTuple

from bounds.symbols import K, m
from simulations.policies import Phase, eliminate
from verify.library.errata.sides import Formula, Sides, spelled

_WANTED = 2
"""The number m of arms to find, in each witness."""


class EmpiricalGaps(NamedTuple):
    """The two gaps of step 3 of the algorithm."""

    of_best: int
    """The best estimate, less that in place l + 1."""
    of_worst: int
    """The estimate in place l, less the worst."""


def empirical_gaps(estimates: tuple[int, ...], wanted: int) -> EmpiricalGaps:
    """Return the gaps as the paper defines them. This shares no code with the algorithm, so that it can check it."""
    ranked = sorted(estimates, reverse=True)
    return EmpiricalGaps(of_best=ranked[0] - ranked[wanted], of_worst=ranked[wanted - 1] - ranked[-1])


def _run_on(estimates: tuple[int, ...], wanted: int) -> tuple[frozenset[int], list[Phase]]:
    """Run Q-SAR on arms whose estimates never change, and return the arms that it chooses and its phases.

    `eliminate` has the repair for ties: it stops once every active arm is wanted, and chooses those with the accepted
    ones. That cannot happen in the first phase, as m < K, so the first decision is that of the printed algorithm.
    """
    arms = range(len(estimates))
    sample_sizes = range(1, len(estimates))  # one for each phase, though the estimates ignore them
    return eliminate(lambda arm, size: estimates[arm], arms, wanted, sample_sizes)


def arms_chosen(estimates: tuple[int, ...], wanted: int) -> frozenset[int]:
    """Return the arms that Q-SAR chooses, given these estimates in every phase."""
    chosen, _ = _run_on(estimates, wanted)
    return chosen


def first_decision(estimates: tuple[int, ...], wanted: int) -> Phase:
    """Return what Q-SAR does in its first phase, given these estimates."""
    _, phases = _run_on(estimates, wanted)
    return phases[0]


# With ties, step 3 can ask for a place that no arm has (the erratum `algorithm1-ties`)

_ALL_TIED = (1, 1, 1)
_TIED = f"{spelled({K: len(_ALL_TIED), m: _WANTED})} and equal estimates"


def _place_and_arms_left() -> Sides:
    """Return the place l + 1 that the second phase looks at, and how many arms are active in that phase."""
    decision = first_decision(_ALL_TIED, _WANTED)
    still_wanted = _WANTED - 1 if decision.accepted else _WANTED
    still_active = len(decision.estimates) - 1
    return Sides(f"{_TIED}, in phase $p = 2$", still_wanted + 1, still_active)


def _arms_returned() -> Sides:
    """Return how many arms the repaired algorithm chooses, and how many are wanted."""
    return Sides(_TIED, len(arms_chosen(_ALL_TIED, _WANTED)), _WANTED)


TIES = Formula(
    "l_p + 1",
    "≤",
    r"\left|A_p\right|",
    _place_and_arms_left,
    where="in every phase $p$, where $l_p$ arms are still wanted and $A_p$ is the set of active arms",
)
TIES_REPAIRED = Formula(
    r"\left|M_p\right| + \left|A_p\right|",
    "=",
    "m",
    _arms_returned,
    where=r"if it stops when $l_p = \left|A_p\right|$, and returns the active arms with the accepted ones, $M_p$",
)

# The condition for rejecting is called that for accepting (the erratum `theorem4-accept`)

_CANDIDATE_ESTIMATES = ((9, 4, 3, 2), (5, 4, 3, 0))
"""In the first the best arm stands out, and in the second the worst does."""


def _gaps_of_a_decision(accepts: bool) -> Sides:
    """Return the two gaps of the first candidate on which Q-SAR is seen to take this decision."""
    estimates = next(
        candidate for candidate in _CANDIDATE_ESTIMATES if first_decision(candidate, _WANTED).accepted == accepts
    )
    decision = "accepts the best" if accepts else "rejects the worst"
    at = f"the estimates {', '.join(map(str, estimates))} with $l = {_WANTED}$, where Algorithm 1 {decision} arm"
    gaps = empirical_gaps(estimates, _WANTED)
    return Sides(at, gaps.of_best, gaps.of_worst)


_BEST_GAP = r"\hat{\Delta}_{\mathrm{best}}"
_WORST_GAP = r"\hat{\Delta}_{\mathrm{worst}}"
TO_ACCEPT = Formula(
    _BEST_GAP,
    "≤",
    _WORST_GAP,
    partial(_gaps_of_a_decision, accepts=True),
    where=r"whenever an arm is accepted. With $l$ arms still wanted and the estimates sorted from the top, "
    r"the left side is the first less that in place $l + 1$, and the right is that in place $l$ less the last",
    is_quoted=True,
)
TO_REJECT = Formula(
    _BEST_GAP, "≤", _WORST_GAP, partial(_gaps_of_a_decision, accepts=False), where="whenever an arm is rejected"
)
