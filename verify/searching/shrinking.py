"""Turns an apparent violation into one that a person can read: with round numbers, and sides that can be printed.

`shrunk` is greedy shrinking, as in property testing. It takes any simpler point at which the claim still clearly fails,
until there is none. `shallower` moves a violation out of the far tail, where both sides would print as 0.

A trial is a point with its score in floats. Its *excess* is about log(smaller side/larger side), and is positive at an
apparent violation. Its *depth* is -log of the bound, if the claim bounds a probability.

Both functions work in floats, and the caller has the result certified in ball arithmetic. So the constants bear only on
the looks of a counterexample, and on whether it is clear enough to be certified.
"""

from bounds.runtime.work import is_running_out
from verify.checking.populations import Population
from verify.searching.scoring.trial import TIE_TOLERANCE, Trial
from verify.searching.spaces.base import Space

CLEAR_EXCESS = 0.1
"""An excess of this size, about 10%, is a clear violation: rounding is unlikely to explain it, or to undo it."""

_SHRINKING_MAY_DIVIDE_EXCESS_BY, _ENOUGH_EXCESS = 4, 0.02
"""A simpler point must keep more than a quarter of the violation's excess, or else have an excess above 0.02."""

_DIVISOR_OF_WORK = 3
"""Shrinking one violation may take the work of the whole run divided by this."""

_DEPTH_FOR_A_DOUBLE, _MODERATE_DEPTH = 600, 20
"""Up to the first depth, exp(-depth) is well above underflow. Up to the second, 1 - exp(-depth) is visibly below 1."""

_MOST_STEPS_OUT_OF_TAIL = 200


def shrunk(space: Space[Population], violation: Trial) -> list[Trial]:
    """Shrink an apparent violation. Returns the result, the step halfway to it, and the start, to be judged in turn.

    The last two are there because rounding may have put the result on a jump of the hazard, where balls decide nothing.
    """
    scorer = space.scorer
    least_excess = max(min(violation.excess / _SHRINKING_MAY_DIVIDE_EXCESS_BY, _ENOUGH_EXCESS), TIE_TOLERANCE)
    greatest_depth = max(violation.depth, _MODERATE_DEPTH)

    def first_simpler_violation(current: Trial) -> Trial | None:
        for point in space.simplifications(current.population, current.params):
            trial = scorer.trial(*point)
            if trial.excess > least_excess and trial.depth <= greatest_depth:
                return trial
        return None

    path = [violation]
    cost_before = scorer.cost.total
    deadline = scorer.work + space.work / _DIVISOR_OF_WORK
    while scorer.work < deadline and not is_running_out():
        simpler = first_simpler_violation(path[-1])
        if simpler is None:
            break
        path.append(simpler)
    scorer.cost.total = cost_before  # if this turns out to be a false alarm, it must not have used up the climb's work
    return [path[-1], path[len(path) // 2], path[0]]


def shallower(space: Space[Population], violation: Trial, *, is_complement: bool) -> Trial:
    """Descend in depth, by mutations that keep the violation, until a double can show the sides or the steps run out.

    A claim `is_complement` if it was written as P(A) >= 1 - δ, so that its sides are printed as numbers close to 1.
    """
    printable_depth = _MODERATE_DEPTH if is_complement else _DEPTH_FOR_A_DOUBLE
    least_excess = min(violation.excess, CLEAR_EXCESS) / 2
    for _ in range(_MOST_STEPS_OUT_OF_TAIL):
        if violation.depth <= printable_depth or is_running_out():
            break
        trials = [space.scorer.trial(*point) for point in space.mutations(violation.population, violation.params)]
        still_failing = [trial for trial in trials if trial.excess > least_excess]
        violation = min([violation, *still_failing], key=lambda trial: trial.depth)
    return violation
