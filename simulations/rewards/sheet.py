"""A worksheet of an `.xlsx` file."""

import io
import warnings
import zipfile
from itertools import islice
from typing import Any

from bounds.errors import InputError, quoted, unknown
from simulations.rewards.cells import Grid, Options, Row, cell_of, check_size, row_of
from simulations.rewards.spelling import is_numeric

_MAX_UNPACKED = 300 * 10**6


def read_sheet(content: bytes, options: Options, notes: list[str]) -> Grid:
    try:
        import openpyxl
    except ImportError:
        raise InputError("reading .xlsx needs openpyxl: run pip install '.[xlsx]', or save the sheet as CSV") from None
    try:
        if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist()) > _MAX_UNPACKED:
            raise InputError(f"the workbook unpacks to more than {_MAX_UNPACKED // 10**6} MB: keep a subset")
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), True, data_only=only) for only in (True, False)
            )
            name = _sheet_name(values, options)
            notes.append(f"read from the sheet {quoted(name)}")
            return Grid(_rows(values[name], formulas[name]))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError("this is not a readable .xlsx workbook: save it again, or as CSV") from None


def _sheet_name(book: Any, options: Options) -> str:
    if options.sheet is not None:
        if options.sheet not in book.sheetnames:
            raise unknown("sheet", options.sheet, book.sheetnames)
        return options.sheet
    if len(book.worksheets) == 1:
        return str(book.worksheets[0].title)
    filled = []
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        if any(is_numeric(cell_of(value)) for row in islice(sheet.values, 200) for value in row if value is not None):
            filled.append(sheet.title)
    if len(filled) > 1:
        raise InputError(f"several sheets hold numbers ({', '.join(filled)}): choose one with --sheet")
    return filled[0] if filled else book.sheetnames[0]


def _rows(values: Any, formulas: Any) -> list[Row]:
    """Cells that hold only a format are not counted. Values are read only as far down as the last formula."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows, size, results, read = [], 0, iter(values.rows), 0
    for number, typed in enumerate(formulas.values, start=1):
        if not (filled := len(typed) - typed.count(None)):
            continue
        last = next(islice((index for index, value in enumerate(typed) if value is not None), filled - 1, None))
        size += max(filled, last // 4)
        check_size(size, "sheet")
        typed = typed[: last + 1]
        if any(map(_is_formula, typed)):
            shown, read = next(islice(results, number - read - 1, None)), number
            typed = [_result(cell, source) for cell, source in zip(shown, typed, strict=False)]
        if row := row_of(number, typed):
            rows.append(row)
    return rows


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else type(value).__name__.endswith("Formula")


def _result(cell: Any, source: Any) -> Any:
    """A formula that was never calculated has no value. As text it is reported, and not taken for a missing reward."""
    return source if cell.value is None and cell.data_type != "str" else cell.value
