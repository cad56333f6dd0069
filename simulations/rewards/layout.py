"""From a table to arms. It is wide (a column to an arm) or long (an arm column and a reward column)."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from bounds.bandit.environment import MAX_ARMS, Sample
from bounds.errors import InputError, quoted, unknown
from simulations.rewards.grid import MAX_CELLS, Grid, Options, Row
from simulations.rewards.header import split_header
from simulations.rewards.spelling import Cell, Placed, decimal_mark, is_numeric, number, text_of, whole

_ARM = re.compile(r"(arm|group|variant|treatment)s?([ _-]?(id|name|index))?", re.IGNORECASE)
_REWARD = re.compile(r"rewards?|values?|costs?|latency", re.IGNORECASE)
_REMARKS = re.compile(r"(remark|note|comment)s?", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand )?total|sum|mean|average|median", re.IGNORECASE)
_INDEX = re.compile(r"|#|unnamed: 0|index|idx|id|row|run|trial|sample|no\.?|nr\.?|date|time|timestamp", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class _Column:
    name: str
    cells: list[Cell]

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @property
    def is_text(self) -> bool:
        head = self.filled[:200]
        return 2 * sum(map(is_numeric, head)) < len(head)


def arms_of(grid: Grid, options: Options, notes: list[str]) -> list[Sample]:
    if options.layout not in (None, "wide", "long") or options.decimal not in (None, ".", ","):
        raise InputError("layout must be wide or long, and decimal must be a point or a comma")
    names, rows = split_header(grid.rows, options.header, notes)
    columns = _columns(names, rows)
    if len(columns) > 2 or (columns and _INDEX.fullmatch(columns[0].name) and names):
        columns = _without_index(columns, rows, options, notes)
    if remarks := [column for column in columns if _REMARKS.fullmatch(column.name) and column.is_text]:
        notes.append(f"column {quoted(remarks[0].name)} holds text, and was skipped")
        columns = [column for column in columns if column not in remarks]
    pair = None if options.layout == "wide" else _long_columns(columns, options)
    groups = _long(*pair, rows, notes) if pair else _wide(columns, rows, notes)
    mark = options.decimal or decimal_mark([cell for cells in groups.values() for cell in cells], grid.delimiter)
    return [Sample(name, [number(cell, mark) for cell in cells]) for name, cells in groups.items()]


def _columns(names: list[str] | None, rows: list[Row]) -> list[_Column]:
    width = max([len(names or ()), *(len(row.cells) for row in rows)])
    if width > MAX_ARMS + 1 or width * len(rows) > 4 * MAX_CELLS:
        raise InputError(f"the table has {width} columns: give at most {MAX_ARMS} arms, a column each")
    titles = [f"column {index + 1}" for index in range(width)] if names is None else names + [""] * width
    columns = [_Column(titles[i], [row.cells[i] if i < len(row.cells) else "" for row in rows]) for i in range(width)]
    return [column for column in columns if column.filled or (names and column.name)]


def _without_index(columns: list[_Column], rows: list[Row], options: Options, notes: list[str]) -> list[_Column]:
    first = columns[0]
    labels, counts = first.filled, list(map(whole, first.filled))
    counting = (
        len(counts) >= 4
        and counts[0] in (0, 1)
        and counts[:-1] == list(range(counts[0] or 0, (counts[0] or 0) + len(counts) - 1))
    )
    named = _INDEX.fullmatch(first.name) and (first.is_text or None not in counts[:-1])
    labels_arms = first.is_text and len(columns) == 2
    if first.name in (options.arm_column, options.reward_column) or labels_arms or not (counting or named):
        return columns
    if first.is_text and not first.name and len(set(labels)) == len(labels) < len(columns):
        raise InputError("the arms seem to run along the rows: transpose the table, so that each arm is a column")
    if not first.is_text and (first.cells[-1] == "" or counts[-1] is None):
        raise InputError(f"row {rows[-1].number} has no index like the rows above: if it is a total, delete it")
    notes.append(f"the first column{f', {quoted(first.name)},' * bool(first.name)} was taken for an index")
    return columns[1:]


def _named(columns: list[_Column], wanted: str | None, pattern: re.Pattern[str]) -> list[_Column]:
    if wanted is None:
        return [column for column in columns if pattern.fullmatch(column.name)]
    if found := [column for column in columns if column.name == wanted]:
        return found
    raise unknown("column", wanted, [column.name for column in columns])


def _long_columns(columns: list[_Column], options: Options) -> tuple[_Column, _Column] | None:
    """The arm and reward columns, or None if the table is wide."""
    asked = options.layout == "long" or options.arm_column or options.reward_column
    arms = _named(columns, options.arm_column, _ARM)
    rewards = _named(columns, options.reward_column, _REWARD)
    if not options.arm_column:  # in a wide table, "treatment" is just the name of an arm
        arms = [column for column in arms if column.is_text or rewards or column.name.lower() == "arm"]
    arms = arms or [column for column in columns if column.is_text and len(set(column.filled)) < len(column.filled)]
    rewards = rewards or [column for column in columns if column not in arms and not column.is_text]
    if len(arms) == len(rewards) == 1 and arms != rewards:
        return arms[0], rewards[0]
    if asked or (arms and any(_ARM.fullmatch(column.name) for column in arms)) or len(arms) > 1:
        raise InputError("cannot tell which columns hold the arm and the reward: give --arm-column and --reward-column")
    if len(columns) == 2 and sorted(map(_looks_like_codes, columns)) == [False, True]:
        codes = quoted(max(columns, key=_looks_like_codes).name)
        raise InputError(f"column {codes} may hold arm numbers or rewards: give --arm-column, or --layout wide")
    return None


def _looks_like_codes(column: _Column) -> bool:
    return None not in map(whole, column.filled) and 0 < 3 * len(set(column.filled)) <= len(column.filled)


def _long(arm: _Column, reward: _Column, rows: list[Row], notes: list[str]) -> dict[str, list[Placed]]:
    groups: dict[str, list[Placed]] = defaultdict(list)
    for row, name, cell in zip(rows, arm.cells, reward.cells, strict=True):
        if "" in (name, cell):
            empty = arm if name == "" else reward
            raise InputError(f"row {row.number}, column {quoted(empty.name)} is empty: fill it in or delete the row")
        groups[text_of(name)].append((cell, row.number, reward.name))
    for name, cells in groups.items():
        if len(cells) == 1 and _SUMMARY.fullmatch(name):
            raise InputError(f"row {cells[0][1]}, {quoted(name)}, looks like a summary and not an arm: delete it")
    if lone := [quoted(name) for name, cells in groups.items() if len(cells) == 1]:
        notes.append(f"{', '.join(lone[:4])}: only one reward each, so check the spelling")
    folded = Counter(" ".join(name.casefold().split()) for name in groups)
    if alike := [quoted(name) for name in groups if folded[" ".join(name.casefold().split())] > 1]:
        notes.append(f"{', '.join(alike[:4])} differ only in case or spacing, and were kept as separate arms")
    return groups


def _wide(columns: list[_Column], rows: list[Row], notes: list[str]) -> dict[str, list[Placed]]:
    groups: dict[str, list[Placed]] = {}
    for column in columns:
        cells = [(cell, row.number, column.name) for row, cell in zip(rows, column.cells, strict=True) if cell != ""]
        if not cells:
            raise InputError(f"arm {quoted(column.name)} is empty: give it rewards or delete its column")
        if not column.name:
            raise InputError(
                f"row {cells[0][1]} has {quoted(cells[0][0])} in a column with no name: name it or delete it"
            )
        if column.name in groups:
            raise InputError(f"two columns are named {quoted(column.name)}: rename one")
        if "" in column.cells[: len(cells)]:
            notes.append(f"empty cells among the rewards of {quoted(column.name)} were skipped")
        groups[column.name] = cells
    return groups
