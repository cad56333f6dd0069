"""From a table to arms. It is wide (a column to an arm) or long (an arm column and a reward column)."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from bounds.bandit.environment import MAX_ARMS, Sample
from bounds.errors import InputError, quoted
from simulations.rewards.cells import Grid, Options, Row
from simulations.rewards.columns import Column, column_named, columns_of, filtered, listed, names_of
from simulations.rewards.header import split_header
from simulations.rewards.long import long_columns
from simulations.rewards.spelling import Cell, Placed, decimal_mark, is_missing, is_numeric, number, text_of
from simulations.rewards.wide import wide_arms

_SUMMARY = re.compile(r"(grand )?total|sum|mean|average|avg|median|std|sd|min|max", re.IGNORECASE)


class _Group(NamedTuple):
    """An arm's cells, with the column and the rows that they are in."""

    column: str
    cells: list[Cell]
    rows: list[Row]

    def present(self) -> Iterator[Placed]:
        pairs = zip(self.cells, self.rows, strict=True)
        return ((cell, row.number, self.column) for cell, row in pairs if not is_missing(cell))


def arms_of(grid: Grid, options: Options, notes: list[str]) -> list[Sample]:
    if options.layout not in (None, "wide", "long") or options.decimal not in (None, ".", ","):
        raise InputError("layout must be wide or long, and decimal must be a point or a comma")
    if options.column and (options.layout == "long" or options.arm_column or options.reward_column):
        raise InputError("--column picks the arms of a wide table: give it without the options of a long one")
    names, rows = split_header(grid.rows, options.header, notes)
    columns, rows, fixed = filtered(columns_of(names, rows), rows, options.filter, notes)
    groups = _groups(columns, rows, fixed, options, notes)
    if len(groups) > MAX_ARMS:
        raise InputError(f"found {len(groups)} arms: give from 2 to {MAX_ARMS}")
    for name in (name for name, group in groups.items() if not any(group.present())):
        raise InputError(f"arm {quoted(name)} is empty: give it rewards or leave it out")
    cells = chain.from_iterable(group.present() for group in groups.values())
    if (mark := options.decimal or decimal_mark(cells, grid.delimiter)) == ",":
        notes.append("the decimal mark is a comma")
    found = ((name, [number(placed, mark) for placed in group.present()]) for name, group in groups.items())
    return [Sample(name, values, missing=len(groups[name].cells) - len(values)) for name, values in found]


def _groups(
    columns: list[Column], rows: list[Row], fixed: set[str], options: Options, notes: list[str]
) -> dict[str, _Group]:
    """Each arm's cells."""
    asked = (options.arm_column, options.reward_column, *options.column)
    columns, skipped = [c for c in columns if c.name not in fixed or c.name in asked], dict[Column, str]()
    tracked = any(column.name.endswith(f" - {options.reward_column}") for column in columns)
    wide = options.column or options.layout == "wide" or (tracked and not options.arm_column)
    if pair := None if wide else long_columns(columns, options, skipped):
        notes.append(f"column {quoted(pair[0].name)} names the arms, and {quoted(pair[1].name)} holds the rewards")
        groups = _long(*pair, rows, notes)
    else:
        chosen = [column_named(columns, name) for name in dict.fromkeys(options.column)]
        arms = chosen or wide_arms(columns, options, skipped)
        skipped |= {column: "not chosen" for column in columns if chosen and column not in chosen}
        _refuse_a_summary(columns, skipped, rows)
        notes.append("each column is an arm" if not skipped else "each column that was not skipped is an arm")
        groups = _wide(arms, rows)
    by_reason = defaultdict(list)
    for column, reason in skipped.items():
        by_reason[reason].append(column)
    left_out = "; ".join(f"{names_of(found)} ({reason})" for reason, found in by_reason.items())
    if len(groups) < 2:
        found = f"found only the arm {listed(groups)}" if groups else "found no arm"
        fix = "give at least two, with --column or --arm-column if they were missed"
        raise InputError(f"{found}{f', and skipped {left_out}' * bool(skipped)}: {fix}")
    if skipped:
        notes.append(f"columns skipped: {left_out}")
    return groups


def _refuse_a_summary(columns: list[Column], skipped: dict[Column, str], rows: list[Row]) -> None:
    """A last row of totals shows in the first column, if that labels the rows."""
    if not columns or (first := columns[0]) not in skipped or len(rows) < 2:
        return
    numbered = not first.is_text and all(map(is_numeric, first.cells[:-1]))
    summaries = [row for row, cell in zip(rows, first.cells, strict=True) if _SUMMARY.fullmatch(text_of(cell))]
    if summaries or (numbered and not is_numeric(first.cells[-1]) and skipped[first] != "not chosen"):
        row = (summaries or rows[-1:])[0]
        raise InputError(f"row {row.number} has no index like the rows above: if it is a total, delete it")


def _long(arm: Column, reward: Column, rows: list[Row], notes: list[str]) -> dict[str, _Group]:
    groups: dict[str, _Group] = defaultdict(lambda: _Group(reward.name, [], []))
    for row, name, cell in zip(rows, arm.cells, reward.cells, strict=True):
        if name != "":
            (group := groups[text_of(name)]).cells.append(cell)
            group.rows.append(row)
        elif not is_missing(cell):
            cause = f"row {row.number}, column {quoted(arm.name)} is empty"
            raise InputError(f"{cause}: fill it in, or leave the row out with --filter")
    if blank := len(rows) - sum(len(group.rows) for group in groups.values()):
        notes.append(f"rows with neither an arm nor a reward were skipped: {blank:,}")
    lone = [name for name, group in groups.items() if len(group.rows) == 1]
    for name in filter(_SUMMARY.fullmatch, lone):
        place = f"row {groups[name].rows[0].number}, {quoted(name)},"
        raise InputError(f"{place} looks like a summary and not an arm: delete it")
    if lone:
        notes.append(f"{listed(lone)}: only one reward each, so check the spelling")
    if absent := [name for name in groups if is_missing(name)]:
        notes.append(f"{listed(absent)} was taken for an arm's name")
    folded = Counter(" ".join(name.casefold().split()) for name in groups)
    if alike := [name for name in groups if folded[" ".join(name.casefold().split())] > 1]:
        notes.append(f"{listed(alike)} differ only in case or spacing, and were kept as separate arms")
    return groups


def _wide(columns: list[Column], rows: list[Row]) -> dict[str, _Group]:
    groups: dict[str, _Group] = {}
    for column in columns:
        if not column.name:
            place = next((index for index, cell in enumerate(column.cells) if cell != ""), 0)
            cause = f"row {rows[place].number} has {quoted(column.cells[place])} in a column with no name"
            raise InputError(f"{cause}: name it or delete it")
        if column.name in groups:
            raise InputError(f"two columns are named {quoted(column.name)}: rename one")
        groups[column.name] = _Group(column.name, column.cells, rows)
    return groups
