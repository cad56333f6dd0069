"""Which columns of a wide table are arms."""

import re
from collections import Counter
from itertools import groupby, pairwise

from bounds.errors import InputError, quoted
from simulations.rewards.bookkeeping import is_regular, kept_for, may_be_bookkeeping, rises, words
from simulations.rewards.cells import Options
from simulations.rewards.columns import Column, listed, names_of
from simulations.rewards.spelling import text_of

_MEASURE = re.compile(r"rewards?|values?|costs?|latency|loss|score|accuracy|returns?|duration|throughput|std|stddev")
_FIX = "give --column for each arm, or --arm-column and --reward-column, or --layout wide"


def wide_arms(columns: list[Column], options: Options, skipped: dict[Column, str]) -> list[Column]:
    """The arms. What is left out is added to `skipped`, with the reason. Doubt is a question, unless it is waived."""
    spelled = {column: " ".join(re.findall(r"[^\W_]+", column.name.casefold())) for column in columns}
    names = set(spelled.values())
    copies = {f"{name} {end}" for name in names if {f"{name} min", f"{name} max"} <= names for end in ("min", "max")}
    for column in columns:
        if spelled[column] in copies:  # another tool has respelled __MIN and __MAX
            skipped[column] = "a tracker's copy"
        elif reason := kept_for(column, long=False) or _unnamed_bookkeeping(column, columns):
            skipped[column] = reason
    arms = _of_one_metric([column for column in columns if column not in skipped], options, skipped)
    if options.layout == "wide":
        return arms
    for column in arms:
        if _MEASURE.fullmatch(column.name.casefold()) and len(arms) > 1:
            raise InputError(f"the columns {names_of(arms)} may be measures, and not arms: {_FIX}")
        if len(arms) > 1 and (may_be_bookkeeping(column) or _rises_alone(column, arms, column is columns[0])):
            raise InputError(f"column {quoted(column.name)} may hold times or steps, and not rewards: {_FIX}")
    if codes := _group_numbers(arms):
        raise InputError(f"column {quoted(codes.name)} may hold arm numbers or rewards: {_FIX}")
    return arms


def _unnamed_bookkeeping(column: Column, columns: list[Column]) -> str | None:
    """Counters and labels that only their place and their values give away."""
    first, values = column is columns[0], column.numbers
    if len(columns) < 3 or not column.head:
        return None
    if column.is_text:
        leading = all(other.is_text or kept_for(other, long=False) for other in columns[: columns.index(column)])
        if values or not leading or any(re.match(r"\W?\d", text_of(cell)) for cell in column.head):
            return None
        if first and len(column.distinct) == column.size < len(columns):
            raise InputError("the arms seem to run along the rows: transpose the table, so that each arm is a column")
        return "labels"
    steady = column.is_whole and is_regular(values) and len(set(values)) == len(values)
    counting = steady and values[0] in (0, 1) and values[1] == values[0] + 1
    if not (counting and len(values) >= (4 if first else 8)) and not (steady and first and len(values) > 4):
        return None
    others = (other for other in columns if other is not column and not kept_for(other, long=False))
    return None if any(is_regular(other.numbers) and rises(other.numbers) for other in others) else "an index"


def _of_one_metric(arms: list[Column], options: Options, skipped: dict[Column, str]) -> list[Column]:
    """A tracker names its columns `run - metric`, and may export several metrics."""
    parts = {column: column.name.rpartition(" - ") for column in arms}
    metrics = list(dict.fromkeys(metric for run, _, metric in parts.values() if run))
    if options.reward_column in metrics:
        skipped |= {column: "another metric" for column in arms if parts[column][2] != options.reward_column}
        return [column for column in arms if column not in skipped]
    runs = Counter(run for run, _, _ in parts.values() if run)
    measured = 1 < len(runs) < runs.total() or any(_MEASURE.search(words(metric)) for metric in metrics)
    if len(metrics) > 1 and measured and options.layout != "wide":
        raise InputError(f"the reward could be {listed(metrics)}: choose one with --reward-column, or --layout wide")
    return arms


def _rises_alone(column: Column, arms: list[Column], first: bool) -> bool:
    if len(set(column.numbers)) < 8 or not rises(column.numbers) or (column.is_whole and not first):
        return False
    ordered = [arm for arm in arms if len(arm.numbers) > 1 and rises(arm.numbers)]
    return ordered == [column]


def _group_numbers(arms: list[Column]) -> Column | None:
    """A column that repeats a few numbers: by design, or beside a column that hardly repeats."""
    few = [column for column in arms if 1 < len(column.distinct) <= column.size / 3 and not column.is_text]
    varied = [column for column in arms if 3 * len(column.distinct) > column.size]
    designed = [column for column in few if _by_design(column)]
    if designed and (varied or (len(designed) < len(arms) and designed[0].size >= 12 and _balanced(designed[0]))):
        return designed[0]
    if len(arms) == 2 and sorted(column.is_whole for column in arms) == [False, True]:
        return next((column for column in few if column.is_whole), None)
    most = max((len(column.distinct) for column in varied if len(arms) == 2 or not column.is_whole), default=0)
    full = (column for column in few if column.size == len(column.cells) and (column.is_whole or len(few) == 1))
    return next((column for column in full if 3 * len(column.distinct) <= most), None)


def _by_design(column: Column) -> bool:
    """In blocks, or in turns."""
    cells, period = column.cells, len(column.distinct)
    return sum(1 for _ in groupby(cells)) == period or cells[period:] == cells[:-period]


def _balanced(column: Column) -> bool:
    return all(a == b for a, b in pairwise(Counter(column.cells).values()))
