"""results.json. In a compact site its cases are packed into columns, which loses nothing."""

import json
from collections import Counter
from typing import Any

from reports.text import Record

RESULTS = "results.json"
PACKED = 2
"""The schema of a file whose claims have a `case_table` in place of `cases`."""

_MOST_PLAIN_CLAIMS = 10
_MOST_ROWS = 2 * 10**6


def is_compact(claims: int, plain: bool) -> bool:
    return claims > _MOST_PLAIN_CLAIMS and not plain


def dumps(results: Record, compact: bool) -> bytes:
    if compact:
        claims = [_with(claim, "cases", "case_table", _table(claim["cases"])) for claim in results["claims"]]
        results = {**results, "schema": PACKED, "claims": claims}
    return json.dumps(results, allow_nan=False, separators=(",", ":")).encode()


def unpacked(results: Record) -> Record:
    """The record with schema 1.

    >>> record = {"schema": 1, "claims": [{"cases": [{"a": 1, "b": {"c": None}}, {"a": 1.0}, {"a": 1}]}]}
    >>> repr(unpacked(json.loads(dumps(record, compact=True)))) == repr(record)
    True
    """
    if results["schema"] != PACKED:
        return results
    claims = [_with(claim, "case_table", "cases", _rows(claim["case_table"])) for claim in results["claims"]]
    return {**results, "schema": 1, "claims": claims}


def _with(claim: Record, old: str, new: str, value: Any) -> Record:
    return {key: item for key, item in claim.items() if key != old} | {new: value}


def _table(rows: list[Record]) -> Record:
    """Each row's list of keys, and for each key the values of the rows that have it."""
    layouts = [tuple(row) for row in rows]
    keys = dict.fromkeys(key for layout in dict.fromkeys(layouts) for key in layout)
    columns = {key: _column([row[key] for row in rows if key in row]) for key in keys}
    return {"keys": _column(layouts), "columns": columns}


def _column(values: list[Any]) -> Record:
    """Records become a table again. Values that recur are listed once, the commonest first, and runs are counted."""
    if values and all(isinstance(value, dict) for value in values):
        return _table(values)
    try:
        typed = list(zip(map(type, values), values, strict=True))  # 1, 1.0 and True are equal in Python
        counts = Counter(typed)
    except TypeError:
        return {"values": values}
    if len(counts) > 0.7 * len(values):
        return {"values": values}
    places = {value: place for place, (value, _) in enumerate(counts.most_common())}
    index, column = [places[value] for value in typed], {"values": [value for _, value in places]}
    starts = [row for row in range(len(index)) if not row or index[row] != index[row - 1]]
    if 2 * len(starts) > len(index):
        return column | {"index": index}
    lengths = [end - start for start, end in zip(starts, [*starts[1:], len(index)], strict=True)]
    return column | {"index": [index[start] for start in starts], "repeat": lengths}


def _rows(table: Record) -> list[Record]:
    columns = {key: iter(_values(column)) for key, column in table["columns"].items()}
    try:
        rows = [{key: next(columns[key]) for key in layout} for layout in _values(table["keys"])]
    except StopIteration:
        raise ValueError("a column is too short") from None
    if any(True for column in columns.values() for _ in column):
        raise ValueError("a column is too long")
    return rows


def _values(column: Record) -> list[Any]:
    if "columns" in column:
        return _rows(column)
    if "index" not in column:
        return list(column["values"])
    lengths = column.get("repeat") or [1] * len(column["index"])
    if sum(lengths) > _MOST_ROWS or min([*lengths, *column["index"]], default=0) < 0:
        raise ValueError("a column has a count that is out of range")
    return [
        column["values"][place] for place, length in zip(column["index"], lengths, strict=True) for _ in range(length)
    ]
