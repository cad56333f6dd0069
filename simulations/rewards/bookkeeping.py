"""Columns that record when and how a reward was taken. A name alone does not tell, so the values must agree."""

import re
from itertools import pairwise
from math import isclose

from simulations.rewards.columns import Column
from simulations.rewards.spelling import text_of

_COUNTER = (
    "(time ?|global ?|env ?)?step|epoch|episode|iter|iteration|generation|trial|run|rep|replicate|replica|repeat|"
    "replication|repetition|fold|round|row|line|obs|observation|tick|frame|update|attempt|subject|participant|seq|"
    "sequence|request|user|patient|job|worker|thread|batch|block|day|week|month|year|hour|minute"
)
_QUALIFIER = "(?:(?:global|total|train|trainer|training|eval|env|n|num|current|test|data) )*"
_NUMBERED = "(?: (?:no|nr|num|number|idx|index|count))"

_LABEL = re.compile(
    r"|#|unnamed 0|(.+ )?(id|uuid|guid|pid|idx)|id .+|(run|user|job|row|trial|request)id|(.+ )?seed( \D+)?|seeds|"
    r"(random|rng) ?(seed|state)|rng|index|nr|(response|status|exit|http) ?(code|status)|"
    rf"(sample|{_COUNTER}){_NUMBERED}|"
    r"(global |trainer global )?step|epoch|episode|iter|iteration|trial|run|rep|replicate|fold|row|subject|participant"
)
"""Whole numbers or text under such a name are labels, in any order."""

_COUNT = re.compile(rf"{_QUALIFIER}(sample|no|number|i|{_COUNTER})s?( total)?{_NUMBERED}?")
"""Numbers under such a name are labels if they rise, perhaps starting afresh for each arm."""

_STAMP = re.compile(
    r"(.+ )?(time ?stamp|date|date ?time|ts|(created|updated|started|finished) at)( .+)?|(start|end) time"
)
_CLOCK = re.compile(
    r"((wall|wall clock|relative|unix|elapsed|total|sim|data) )?(time|t|runtime|walltime|clock|elapsed|seconds?)"
    r"( (s|ms|us|ns|sec|seconds|min|h|elapsed|process|wall|total s))?"
)
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{1,4}([T ,].*)?|\d{1,2}:\d\d(:\d\d.*)?")
_REMARKS = re.compile(r"(remark|note|comment|description)s?")


def words(name: str) -> str:
    """A name in lower case, with spaces between its words. Of a tracker's `run - metric`, the metric."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.rpartition(" - ")[2])
    return " ".join(re.findall(r"[^\W_]+|^#$", spaced.casefold())) or spaced


def is_bookkeeping_name(name: str) -> bool:
    return any(pattern.fullmatch(words(name)) for pattern in (_LABEL, _COUNT, _STAMP, _CLOCK))


def may_be_bookkeeping(column: Column) -> bool:
    """Whether the name says so although the values do not."""
    name = words(column.name)
    counted = _COUNT.fullmatch(name) and column.is_whole and name.endswith("s")
    return bool(counted or (_CLOCK.fullmatch(name) and name != "t"))


def kept_for(column: Column, long: bool) -> str | None:
    """What the column holds, if that is no reward. In a `long` table a time may well be the reward."""
    name, values = words(column.name), column.numbers
    if re.search(r"__(MIN|MAX)$", column.name):
        return "a tracker's copy"
    if not column.head:
        return "an empty column" if is_bookkeeping_name(column.name) or _REMARKS.fullmatch(name) else None
    if column.is_text:
        if _REMARKS.fullmatch(name):
            return "remarks"
        dated = all(_DATE.fullmatch(text_of(cell)) for cell in column.head[:-1] or column.head)
        if _STAMP.fullmatch(name) or (dated and (not long or "-" in text_of(column.head[0]))):
            return "times"
        return "labels" if _LABEL.fullmatch(name) or _COUNT.fullmatch(name) else None
    timed = _STAMP.fullmatch(name) or _CLOCK.fullmatch(name)
    if _is_unix_time(values) and (timed or (len(values) > 4 and rises(values))):
        return "times"
    if _STAMP.fullmatch(name) or (timed and (is_regular(values) or (not long and len(values) > 2 and rises(values)))):
        return "times"
    named_seed = name.endswith("seed") and name.split()[0] in ("seed", "random", "rng")
    if named_seed or (_LABEL.fullmatch(name) and (column.is_whole or (name and rises(values)))):
        return "seeds" if "seed" in name else "labels" if name else "an index"
    return "a counter" if _COUNT.fullmatch(name) and _counts(column) else None


def rises(values: list[float]) -> bool:
    return all(a <= b for a, b in pairwise(values)) and values[0] < values[-1]


def is_regular(values: list[float]) -> bool:
    """Whether the values go up in equal steps, perhaps pausing or starting afresh."""
    steps = [b - a for a, b in pairwise(values) if b > a]
    afresh = all(b == values[0] for a, b in pairwise(values) if b < a)
    return len(steps) > 1 and afresh and all(isclose(step, steps[0], rel_tol=1e-6) for step in steps)


def _counts(column: Column) -> bool:
    values = column.numbers
    falls = sum(b < a for a, b in pairwise(values))
    return is_regular(values) or (column.is_whole and 8 * falls < len(values) and len(values) > 2)


def _is_unix_time(values: list[float]) -> bool:
    """In seconds, or in their thousandths down to nanoseconds."""
    return any(1e9 * unit < min(values) and max(values) < 2.2e9 * unit for unit in (1, 1e3, 1e6, 1e9))
