"""What the lines and marks in a claim's chart are called, and what the key beside the chart says of each.

A chart shows one *part* (inequality) of a claim: its left side as a solid line, its right side as a dashed one, and a
mark for each *case* (a point at which it was checked). The constants are the key's sentences for layers that always
mean the same, and the functions word those that depend on the part. `reports.charts.sides` and `off_axis` add the
layers, and so decide when each sentence applies.

Q-SAR is the paper's bandit algorithm. It seeks the m *good* arms, those with the best quantiles, and the others are
*bad*. In each *phase* it samples the remaining arms, and then accepts the one that looks best or rejects the one that
looks worst. So it errs if every bad arm looks better than every good one in the first phase. Its probability of error
is not computed exactly, so its charts show a *ceiling* and a *floor* on it, from `bounds.bandit.error_bounds`.
"""

from typing import NamedTuple

from reports.records import Record, is_tail_bound, relation_of
from reports.wording.verdicts import EVIDENCE

# The grey shade above a probability of 1, and the red shade where the lines contradict the claim.
VACUOUS = "A bound on a probability is above 1 here, so it says nothing."
FAILS = "The two lines are in the wrong order here, in floating point."

# The triangles at the foot or the top of a chart, for a side that has no place on the vertical axis.
ZERO = (
    "That side is 0 here, which a logarithmic axis cannot show. A probability of 0 means that the event is impossible."
)
UNDERFLOW = "That side came out as 0 in floating point. It may be too small for a double, and not 0."
INFINITE = "A side is infinite here, or too large for this axis. The table has its value."
MINUS_INFINITY = "A side is minus infinity here."

# The line y = x, in a scatter plot of one side against the other.
DIAGONAL = "A case on this line meets the statement with equality. The further from it, the more the sides differ."

# In a chart of Q-SAR's error: the dotted line, and the diamonds. The floor counts only the runs in which one fixed cut
# separates the bad arms' estimates from the good arms', so it lies below the probability that its sentence names.
FLOOR = (
    "A lower bound on Q-SAR's error, in floating point: the chance that every bad arm beats every good one in the first"
    " phase."
)
RARE = (
    "Q-SAR's error by importance sampling, where plain runs would see none. The estimate is unbiased, and its interval"
    " is approximate."
)

_JOINED = "Both lines only join the cases that were checked, and say nothing of what lies between."
_RIGHT_SIDE = {
    "<": "The statement's right side. It claims that the solid line never rises above this one.",
    ">": "The statement's right side. It claims that the solid line never falls below this one.",
    "=": "The statement's right side. It claims that the two lines coincide.",
}
"""The meaning of the dashed line, by the first character of the part's relation."""


class KeyEntry(NamedTuple):
    """A layer's name in the legend, and its explanation in the key."""

    label: str
    meaning: str


def is_about_errors(part: Record) -> bool:
    """Whether the part bounds Q-SAR's probability of error, which the paper writes e_N.

    The record has no flag for that, so it is inferred. `latex` begins with the left side, and the only quantity that is
    typeset as `e_N` is `verify.claims.quantities.Error`. A claim about a bandit is plotted along the budget. A wrong
    guess would change only labels and the shapes of marks.
    """
    return bool(part["axis"] == "budget" and part["latex"].startswith("e_N"))


def names_of_sides(part: Record) -> tuple[str, str]:
    """Return what to call the part's left side and its right side."""
    if is_about_errors(part):
        return "ceiling on the error", "bound"
    return ("true probability", "bound") if is_tail_bound(part) else ("left side", "right side")


def of_sides(part: Record, joins_cases: bool) -> tuple[KeyEntry, KeyEntry]:
    """Return the entries for the lines of the left and the right side, which are traced or only join the cases."""
    left_name, right_name = names_of_sides(part)
    if is_about_errors(part):
        left = "An upper bound on Q-SAR's error: the proof's own union bound, with each arm's exact tails."
    else:
        left = "The statement's left side, computed from the distribution with no sampling."
    right = _RIGHT_SIDE[relation_of(part)[0]]
    caveat = _JOINED if joins_cases else "Both lines are in floating point."
    return KeyEntry(left_name, left), KeyEntry(right_name, f"{right} {caveat}")


def of_simulations(part: Record) -> str:
    """Explain the circles that mark simulations of this part."""
    interval = "Its confidence interval is a bar, often smaller than the circle."
    if is_about_errors(part):
        return f"The share of simulated runs in which Q-SAR chose wrongly. {interval}"
    if part["probability"]:
        return f"The empirical probability, from random samples; a small one is by importance sampling. {interval}"
    return f"An estimate from random samples, which should lie on the line of its side. {interval}"


def of_cases(evidence: str, is_violation: bool) -> KeyEntry:
    """Return the entry for the marks of cases that have this kind of evidence."""
    how = EVIDENCE.get(evidence, evidence)
    if is_violation:
        return KeyEntry(f"{evidence} violation", f"The statement fails in this case. The evidence is {how}.")
    return KeyEntry(f"{evidence} case", f"A case that was checked, and is a row of the table. The evidence is {how}.")
