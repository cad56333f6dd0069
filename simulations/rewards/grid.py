"""A text file or a worksheet, as rows of cells."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from bounds.errors import InputError, unknown
from simulations.decoding import FALLBACK, decode
from simulations.rewards.spelling import Cell, is_numeric

MAX_CELLS = 5 * 10**6
_MAX_UNPACKED = 300 * 10**6


@dataclass(frozen=True)
class Options:
    """What to do where a file is ambiguous. Each is a command-line option of the same name."""

    encoding: str | None = None
    decimal: str | None = None
    header: bool | None = None
    layout: str | None = None
    arm_column: str | None = None
    reward_column: str | None = None
    sheet: str | None = None


class Row(NamedTuple):
    """A row that is not blank, numbered as an editor shows it, with no empty cells at its end."""

    number: int
    cells: list[Cell]


class Grid(NamedTuple):
    rows: list[Row]
    delimiter: str = ""


def read_text(content: bytes, options: Options, notes: list[str]) -> Grid:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted Excel file: save it as .xlsx or CSV")
    text, assumed = decode(content, options.encoding)
    if assumed:
        notes.append(f"the file is not UTF-8 and was read as {FALLBACK}: if names look wrong, give --encoding")
    if stated := re.match(r'"?sep=(.)"?[,;]*(?=\n)', text, re.IGNORECASE):
        text = text[stated.end() :]
    delimiter = stated[1] if stated else next((mark for mark in "\t;|" if _separates(text, mark)), ",")
    if text.count(delimiter) + text.count("\n") > MAX_CELLS:
        raise InputError(f"the file has more than {MAX_CELLS:,} cells: keep a random subset of the rewards")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [row for cells in reader if (row := _row(reader.line_num, cells))]
    except csv.Error as error:
        raise InputError(f"row {reader.line_num} cannot be read ({error}): check its quotes") from None
    return Grid(rows, delimiter)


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
            return Grid(_sheet_rows(values[name], formulas[name]))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError("this is not a readable .xlsx workbook: save it again, or as CSV") from None


def _sheet_name(book: Any, options: Options) -> str:
    if options.sheet is not None:
        if options.sheet not in book.sheetnames:
            raise unknown("sheet", options.sheet, book.sheetnames)
        return options.sheet
    filled = []
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        if any(is_numeric(_cell(value)) for row in islice(sheet.values, 200) for value in row):
            filled.append(sheet.title)
    if len(filled) > 1:
        raise InputError(f"several sheets hold numbers ({', '.join(filled)}): choose one with --sheet")
    return filled[0] if filled else book.sheetnames[0]


def _sheet_rows(values: Any, formulas: Any) -> list[Row]:
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows, size = [], 0
    for number, (shown, typed) in enumerate(zip(values.values, formulas.values, strict=True), start=1):
        if (size := size + len(shown) + 1) > MAX_CELLS:
            raise InputError(f"the sheet has more than {MAX_CELLS:,} cells: keep a random subset of the rewards")
        # A formula that was never calculated has no value. As text it is reported, and not skipped.
        if row := _row(
            number, [source if value is None else value for value, source in zip(shown, typed, strict=True)]
        ):
            rows.append(row)
    return rows


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text).strip("\ufeff\u200b ")


def _row(number: int, values: list[Any]) -> Row | None:
    cells = list(map(_cell, values))
    while cells and cells[-1] == "":
        cells.pop()
    return Row(number, cells) if cells else None


def _separates(text: str, mark: str) -> bool:
    """Whether splitting at `mark` lays bare a number. Commas come last, as they may be decimal marks."""
    lines = (line.strip(" ").split(mark) for line in islice(io.StringIO(text), 200) if mark in line.strip())
    return any(is_numeric(cell.strip().strip('"')) for cells in lines for cell in cells)
