"""Tables in text, whose cells are set apart by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from itertools import islice

from bounds.errors import InputError
from simulations.decoding import FALLBACK, decode
from simulations.rewards.cells import MAX_CELLS, Grid, Options, Row, check_size, row_of
from simulations.rewards.spelling import is_comment, is_missing, is_numeric

_MARKS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*+)"(?![^ \t\n])|([^ \t\n]+)')


def read_text(content: bytes, options: Options, notes: list[str]) -> Grid:
    return read_table(decoded(content, options, notes), notes)


def decoded(content: bytes, options: Options, notes: list[str]) -> str:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted Excel file: save it as .xlsx or CSV")
    if content.startswith(b"\x1f\x8b"):
        raise InputError("this is compressed: unpack it, or pipe zcat into --data -")
    text, assumed = decode(content, options.encoding)
    if assumed:
        notes.append(f"the file is not UTF-8 and was read as {FALLBACK}: if names look wrong, give --encoding")
    return re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text  # pasted from Markdown


def read_table(text: str, notes: list[str]) -> Grid:
    if stated := re.match(r'"?sep=(.)"?[,;]*(?=\n)', text, re.IGNORECASE):
        text = text[stated.end() :]
    delimiter = stated[1] if stated else _delimiter(text)
    notes.append(f"read as a table separated by {_MARKS.get(delimiter, repr(delimiter))}")
    if delimiter == " ":
        return Grid(_spaced(text), delimiter)
    check_size(text.count(delimiter) + text.count("\n"))
    text = re.sub(r"(?m)^# .*", lambda line: line[0] if line[0].count('"') % 2 == 0 else line[0].replace('"', ""), text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [row for cells in reader if (row := row_of(reader.line_num, cells))]
    except csv.Error as error:
        raise InputError(f"row {reader.line_num} cannot be read ({error}): check its quotes") from None
    return Grid(rows, delimiter)


def _delimiter(text: str) -> str:
    """The mark that lays bare a number. Commas may be decimal marks, and spaces may be in names, so they come last."""
    lines = list(islice((line[:100_000] for line in io.StringIO(text) if not line.startswith("# ")), 200))
    for mark in "\t;|":
        split = (line.strip(" ").split(mark) for line in lines if mark in line.strip())
        if any(is_numeric(cell.strip().strip('"')) for cells in split for cell in cells):
            return mark
    bare = [(len(words), word) for words in map(_WORD.findall, lines) for _, word in words]
    commas_are_decimal = all(count > 1 and is_numeric(word) for count, word in bare if "," in word)
    spaced = any(count > 1 for count, _ in bare) or all(line.lstrip().startswith('"') for line in lines)
    return " " if spaced and commas_are_decimal else ","


def _spaced(text: str) -> list[Row]:
    """A run of spaces is one gap, so an empty cell would shift its neighbours. Rows must be of one length."""
    check_size(len(re.sub(r"[ \t]+", " ", text).replace("\n ", "\n").split(" ", MAX_CELLS)) + text.count("\n") - 1)
    lines = text.split("\n")
    rows = [row for number, line in enumerate(lines, start=1) if (row := row_of(number, _words(line)))]
    table = [row for row in rows if not is_comment(row.cells)]
    data = [row for row in table if any(is_numeric(cell) or is_missing(cell) for cell in row.cells)]
    if data and data[0] is table[0] and lines[data[0].number - 1].startswith('"'):
        data = data[1:]  # numbers as names, with none for R's row names
    sizes = {row.number: len(_words(lines[row.number - 1])) for row in data}
    width = max(sizes.values(), default=0)
    if (short := next((number for number, size in sizes.items() if size < width), None)) is None:
        return rows
    exact = {number: next(csv.reader([lines[number - 1][:100_000]], delimiter=" ")) for number in sizes}
    if all(len(cells) == width for cells in exact.values()):  # single spaces, as pandas writes them
        return [found for row in rows if (found := row_of(row.number, exact.get(row.number, row.cells)))]
    cause = f"row {short} has {sizes[short]} cells between spaces where others have {width}"
    raise InputError(f"{cause}: write NA for a missing reward, and quote names that hold spaces")


def _words(line: str) -> list[str]:
    words = [bare or re.sub(r'[\\"](")', r"\1", inside) for inside, bare in _WORD.findall(line)]
    return [f"# {words[1]}", *words[2:]] if len(words) > 1 and words[0] == "#" else words
