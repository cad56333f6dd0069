"""JSON and JSON Lines, as a table: hyperfine's results, records, named columns or plain rows."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest
from typing import Any

from bounds.errors import InputError, quoted
from simulations.rewards.cells import Grid, Row, cell_of, check_size, row_of
from simulations.rewards.spelling import is_numeric

_SPACE = re.compile(r"\s*")
_Numbered = list[tuple[int, Any]]


def looks_like_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*([\[{"\]]|[-\d][-+.\deE]*\s*,|null|NaN))', text))


def read_json(text: str, notes: list[str]) -> Grid:
    """The table. A row's number is its line, or its place in a list."""
    check_size((text.count(",") + 1) // 2)  # a cell has few commas
    try:
        values = _values(text)
        if len(first := list(islice(values, 2))) > 1:
            notes.append("read as JSON Lines, a row to each line")
            return _from_rows(chain(first, values))
        return _from_document(first[0][1], notes)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno} is not valid JSON ({error.msg}): mend it or delete it") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply: give a list of records") from None


def _values(text: str) -> Iterator[tuple[int, Any]]:
    decoder = json.JSONDecoder(object_pairs_hook=_object, parse_int=float)
    line, start, end = 1, 0, 0
    while (gap := _SPACE.match(text, end)) and gap.end() < len(text):
        line, start = line + text.count("\n", start, gap.end()), gap.end()
        value, end = decoder.raw_decode(text, start)
        yield line, value


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(cell_of(twice))} is given twice in one object: rename one")
    return found


def _from_document(document: Any, notes: list[str]) -> Grid:
    if isinstance(document, list):
        if document and all(isinstance(row, list) for row in document) and len(document) <= len(document[0]):
            raise InputError('either the lists or their places may be the arms: write {"name": [rewards], ...}')
        notes.append("read as a JSON list, a row to each item")
        return _from_rows(enumerate(document, start=1))
    lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
    tables = {key: value for key, value in lists.items() if all(isinstance(item, dict) for item in value)}
    if "results" in tables and all("command" in result for result in tables["results"]):
        return _from_rows(_timings(tables["results"], notes))
    if len(tables) == len(lists) == 1:
        ((key, records),) = tables.items()
        notes.append(f"read as JSON, a row to each item of {quoted(cell_of(key))}")
        return _from_rows(enumerate(records, start=1))
    if document and all(isinstance(value, dict) and all(map(str.isdigit, value)) for value in document.values()):
        notes.append("read as JSON, a column to each object")
        index = dict.fromkeys(key for column in document.values() for key in column)
        check_size(len(index) * len(document))
        return _from_columns({name: [column.get(key) for key in index] for name, column in document.items()})
    if not lists or any(isinstance(item, list | dict) for value in lists.values() for item in value):
        raise InputError('found no table in the JSON: give records, {"name": [rewards], ...} or a hyperfine export')
    notes.append("read as JSON, a column to each list" + ", without its other keys" * (len(lists) < len(document)))
    return _from_columns({key: value for key, value in document.items() if isinstance(value, list)})


def _timings(results: list[dict[str, Any]], notes: list[str]) -> _Numbered:
    notes.append("read as a hyperfine export, in seconds: the fastest are the best only with --minimize")
    seen, rows = Counter[str](), []
    for number, result in enumerate(results, start=1):
        seen[name := str(cell_of(result["command"]))] += 1
        if seen[name] > 1:
            notes.append(f"{quoted(name)} was timed again, and was kept as a separate arm")
            name = f"{name} ({seen[name]})"
        if not isinstance(result.get("times"), list) or not result["times"]:
            raise InputError(f"command {quoted(name)} has no list of times: export it again with --export-json")
        if isinstance(codes := result.get("exit_codes"), list) and (failed := sum(code != 0 for code in codes)):
            notes.append(f"{failed} runs of {quoted(name)} failed, and their times were kept")
        rows.append((number, {"command": name, "times": result["times"]}))
    return rows


def _from_columns(columns: dict[str, list[Any]]) -> Grid:
    check_size(len(columns) * max(map(len, columns.values())))
    rows = enumerate(zip_longest(*columns.values()), start=1)
    return _named(_grid((number, list(map(_plain, values))) for number, values in rows), list(columns))


def _from_rows(items: Iterable[tuple[int, Any]]) -> Grid:
    """Lists of cells, or records. A key's column is made when the key is first met."""
    names: dict[str, None] = {}

    def rows() -> Iterator[tuple[int, list[Any]]]:
        kind, size = None, 0
        for number, item in items:
            if not isinstance(item, list | dict) or not isinstance(item, kind := kind or type(item)):
                raise InputError(f'row {number} is not a record: write it as {{"arm": "a", "reward": 1.5}}')
            for record in _spread(dict(_flattened(item))) if isinstance(item, dict) else [item]:
                if isinstance(record, dict):
                    names.update(dict.fromkeys(record))
                    record = [record.get(key) for key in names]
                size += len(record)
                check_size(size)
                yield number, list(map(_plain, record))

    table = _grid(rows())
    return _named(table, list(names))


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        yield from _flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def _spread(record: dict[str, Any]) -> list[dict[str, Any]]:
    """A record whose only numbers are in one list stands for a row to each of them."""
    lists = [key for key, value in record.items() if isinstance(value, list) and _has_number(value)]
    if len(lists) != 1 or any(isinstance(value, float) for value in record.values()):
        return [record]
    check_size(len(record) * len(record[lists[0]]))
    return [record | {lists[0]: value} for value in record[lists[0]]]


def _has_number(values: list[Any]) -> bool:
    return any(isinstance(value, float | str) and is_numeric(value) for value in values)


def _plain(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, bool | list | dict) else value


def _grid(values: Iterable[tuple[int, list[Any]]]) -> Grid:
    return Grid([row for number, cells in values if (row := row_of(number, cells))])


def _named(grid: Grid, names: list[str]) -> Grid:
    """Names are row 0."""
    if names:
        grid.rows.insert(0, Row(0, list(map(cell_of, names))))
    return grid
