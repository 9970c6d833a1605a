"""From delimited text to a grid of cells."""

import csv
import io
import re
from collections import Counter
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pmcore.errors import InputError
from pmcore.reading.files.grid import Grid, columns_of, is_value, joined
from pmcore.reading.files.limits import MOST_TEXT_CELLS, TOP_ROWS, check_extent, check_rows
from pmcore.reading.files.separators import find_separator, split_rows

_NEVER_IN_TEXT = "\x1a"
_BLOCK = 2**22


def read_text(utf8: bytes, separator: str | None) -> tuple[Grid, str]:
    """The cells, and the separator that was given, declared or found."""
    utf8 = utf8 if utf8.endswith(b"\n") else utf8 + b"\n"
    lines = int(np.count_nonzero(np.frombuffer(utf8, np.uint8) == ord("\n")))
    check_rows(lines, TOP_ROWS)
    if declared := re.match(rb'(?i)"?sep=([\t -!#-~])"?[,;\t ]*(?=\n)', utf8):
        separator, utf8 = separator or declared[1].decode(), utf8[declared.end() :]
    separator = separator or find_separator(_top(utf8))
    utf8, delimiter = _with_one_delimiter(utf8, separator)
    bare = separator == "none" and b'"' not in utf8
    grid = _one_column(utf8) if bare else _split(utf8, delimiter, lines)
    if len(grid) < lines:
        _refuse_open_quote(utf8, delimiter)
    return _upright(grid), separator


def _top(utf8: bytes) -> str:
    lines = utf8[: 2**16].lstrip(b"\n").decode(errors="ignore").split("\n")
    return "\n".join(lines[: min(2 * TOP_ROWS, max(len(lines) - 1, 1))])


def _with_one_delimiter(utf8: bytes, separator: str) -> tuple[bytes, str]:
    """Text in which exactly one character stands between cells, and that character."""
    if separator == "none":
        return utf8, _NEVER_IN_TEXT
    if separator == " ":
        lines = _top(utf8).split("\n")
        aligned = sum("  " in line.strip() for line in lines if line.strip()) >= 0.9 * sum(map(bool, lines))
        gap = rb'("[^"\n]*")|[ \t]{2,}|\t' if aligned else rb'("[^"\n]*")|[ \t]+'
        trimmed = b"\n".join(line.strip() for line in utf8.split(b"\n"))
        return re.sub(gap, lambda found: found[1] or b"\t", trimmed), "\t"
    mark = separator.encode()
    if b'"' in utf8:
        utf8 = utf8.replace(mark + b' "', mark + b'"')
    return utf8, separator


def _one_column(utf8: bytes) -> Grid:
    """Each line is a cell, which needs no parser."""
    ends = np.flatnonzero(np.frombuffer(b"\n" + utf8, np.uint8) == ord("\n")).astype(np.int32)
    ends -= np.arange(len(ends), dtype=np.int32)
    buffers = [None, pa.py_buffer(ends), pa.py_buffer(utf8.translate(None, b"\n"))]
    return Grid([_trimmed(pa.Array.from_buffers(pa.string(), len(ends) - 1, buffers))])


def _split(utf8: bytes, delimiter: str, lines: int) -> Grid:
    """Arrow reads the rows of the usual width, and the csv module the few others."""
    widths = Counter(len(row) for row in split_rows(_top(utf8), delimiter) if row)
    width = max(widths, key=widths.__getitem__, default=1)
    check_extent(lines, width, MOST_TEXT_CELLS)
    ragged: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        ragged[row.number - 1] = row.text
        return "skip"

    names = [str(place) for place in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(utf8),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=b'"' in utf8,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        _refuse_open_quote(utf8, delimiter)
        raise InputError(
            "The file has a line too long to be a row of a table. Save it again as CSV."
        ) from None
    columns = [column.combine_chunks() for column in table.columns]
    grid = _with_ragged(columns, ragged, delimiter) if ragged else Grid(columns, np.full(len(table), width))
    if not any(sign in utf8 for sign in b' \t"'):
        return grid
    return Grid([_trimmed(cells) for cells in grid.columns], grid.widths)


def _trimmed(cells: pa.StringArray) -> pa.StringArray:
    content = joined(cells)
    return pc.ascii_trim_whitespace(cells) if any(space in content for space in b" \t\n") else cells


def _with_ragged(columns: list[pa.StringArray], ragged: dict[int, str], delimiter: str) -> Grid:
    rows = [split_rows(text, delimiter)[0] for text in ragged.values()]
    regular, width = len(columns[0]), max(len(columns), *map(len, rows))
    check_extent(regular + len(rows), width, MOST_TEXT_CELLS)
    is_ragged = np.zeros(regular + len(rows), bool)
    is_ragged[list(ragged)] = True
    order = np.where(is_ragged, regular + np.cumsum(is_ragged), np.cumsum(~is_ragged)) - 1
    widths = np.concatenate([np.full(regular, len(columns)), [len(row) for row in rows]])
    parts = zip(_padded(columns, width), _padded(columns_of(rows), width), strict=True)
    return Grid([pa.concat_arrays(pair).take(order) for pair in parts], widths[order])


def _padded(columns: list[pa.StringArray], width: int) -> list[pa.StringArray]:
    return columns + [pa.repeat("", len(columns[0]))] * (width - len(columns))


def _refuse_open_quote(utf8: bytes, delimiter: str) -> None:
    """A quotation mark that is never closed would swallow the rows below it."""
    reader = csv.reader(io.StringIO(utf8.decode() + "\n"), delimiter=delimiter, strict=True)
    while True:
        line = reader.line_num + 1
        try:
            next(reader)
        except StopIteration:
            return
        except csv.Error:
            if reader.line_num > line:
                raise InputError(
                    f"Row {line} opens a quotation mark that is not closed. Close it or remove it."
                ) from None


def _upright(grid: Grid) -> Grid:
    """A single line of numbers is a list, so it becomes a column."""
    rows = [row for row in grid.rows(0, 4) if any(row)] if len(grid) <= 4 else []
    cells = [cell for row in rows for cell in row if cell]
    if len(rows) == 1 and len(cells) > 2 and all(map(is_value, cells)):
        return Grid([pa.array(cells)])
    return grid
