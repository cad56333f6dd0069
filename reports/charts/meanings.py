"""What the lines and marks in a claim's chart are called, and what the key beside the chart says of each."""

from typing import NamedTuple

from reports.wording.text import Record
from reports.wording.verdicts import EVIDENCE

VACUOUS = "A bound on a probability is above 1 here, so it says nothing."
FAILS = "The two lines are in the wrong order here, in floating point."
ZERO = (
    "That side is 0 here, which a logarithmic axis cannot show. A probability of 0 means that the event is impossible."
)
UNDERFLOW = "That side came out as 0 in floating point. It may be too small for a double, and not 0."
INFINITE = "A side is infinite here, or too large for this axis. The table has its value."
MINUS_INFINITY = "A side is minus infinity here."
DIAGONAL = "A case on this line meets the statement with equality. The further from it, the more the sides differ."
FLOOR = (
    "A lower bound on Q-SAR's error, in floating point: the chance that every bad arm beats every good one in the first"
    " phase."
)
RARE = (
    "Q-SAR's error by importance sampling, where plain runs would see none. The estimate is unbiased, and its interval"
    " is approximate."
)
_JOINED = "Both lines only join the cases that were checked, and say nothing of what lies between."


class Entry(NamedTuple):
    label: str
    meaning: str


def is_about_errors(part: Record) -> bool:
    """Whether it bounds Q-SAR's probability of error."""
    return bool(part["axis"] == "budget" and part["latex"].startswith("e_N"))


def is_tail(part: Record) -> bool:
    """Whether it bounds a probability from above."""
    return bool(part["probability"] and (part.get("relation") or "<=").startswith("<"))


def names_of_sides(part: Record) -> tuple[str, str]:
    if is_about_errors(part):
        return "ceiling on the error", "bound"
    return ("true probability", "bound") if is_tail(part) else ("left side", "right side")


def of_sides(part: Record, joins: bool) -> tuple[Entry, Entry]:
    left_name, right_name = names_of_sides(part)
    if is_about_errors(part):
        left = "An upper bound on Q-SAR's error: the proof's own union bound, with each arm's exact tails."
    else:
        left = "The statement's left side, computed from the distribution with no sampling."
    right = {
        "<": "The statement's right side. It claims that the solid line never rises above this one.",
        ">": "The statement's right side. It claims that the solid line never falls below this one.",
        "=": "The statement's right side. It claims that the two lines coincide.",
    }[(part.get("relation") or "<=")[0]]
    how = _JOINED if joins else "Both lines are in floating point."
    return Entry(left_name, left), Entry(right_name, f"{right} {how}")


def simulated(part: Record) -> str:
    interval = "Its confidence interval is a bar, often smaller than the circle."
    if is_about_errors(part):
        return f"The share of simulated runs in which Q-SAR chose wrongly. {interval}"
    if part["probability"]:
        return f"The empirical probability, from random samples; a small one is by importance sampling. {interval}"
    return f"An estimate from random samples, which should lie on the line of its side. {interval}"


def of_cases(evidence: str, is_violation: bool) -> Entry:
    how = EVIDENCE.get(evidence, evidence)
    if is_violation:
        return Entry(f"{evidence} violation", f"The statement fails in this case. The evidence is {how}.")
    return Entry(f"{evidence} case", f"A case that was checked, and is a row of the table. The evidence is {how}.")
