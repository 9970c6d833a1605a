"""From the bytes of a file to a table with named columns, and an account of every row left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from pmcore.arrays import BoolArray, IntArray
from pmcore.errors import InputError
from pmcore.reading.cells.column import BLANKS, Column, row_list
from pmcore.reading.files.decoding import to_utf8
from pmcore.reading.files.grid import Grid, is_value, lengths, turned
from pmcore.reading.files.limits import TOP_ROWS, check_bytes, check_rows
from pmcore.reading.files.text_file import read_text
from pmcore.reading.files.workbook import Workbook, is_workbook
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Choice, Question, listed, quoted
from pmcore.reading.tables import clutter
from pmcore.reading.tables.header_row import Top, find_top, is_subheader, is_units_row, runs_across
from pmcore.reading.tables.headers import Role
from pmcore.reading.words import plain

_PREVIEW = 100  # rows


class LeftOut(NamedTuple):
    rows: IntArray
    reason: str
    notable: bool = True
    """Whether the rows could have been records, so that results must mention them."""

    @property
    def note(self) -> str:
        return f"Left out {row_list(self.rows)}: {self.reason}."


@dataclass(frozen=True, eq=False)
class Table:
    columns: tuple[Column, ...]
    rows: IntArray
    """The file's own number of each row."""
    overlong: BoolArray
    """Rows with more cells than the header."""
    header_row: int
    left_out: tuple[LeftOut, ...] = ()
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    separator: str | None = None
    encoding: str | None = None
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def column(self, name: str) -> Column:
        for column in self.columns:
            if column.name == name:
                return column
        raise InputError(f"No column is called {quoted(name)}. The columns are {listed(self.names)}.")

    def without(self, unwanted: BoolArray, reason: str, *, notable: bool = True) -> Self:
        if not unwanted.any():
            return self
        left_out = (*self.left_out, LeftOut(self.rows[unwanted], reason, notable))
        return replace(self.only(~unwanted), left_out=left_out)

    def only(self, kept: BoolArray) -> Self:
        rows = self.rows[kept]
        columns = tuple(column.part(kept, rows) for column in self.columns)
        return replace(self, columns=columns, rows=rows, overlong=self.overlong[kept])

    def preview(self, rows: Sequence[int] = ()) -> pd.DataFrame:
        """These rows of the file, or else the first, as text and indexed by their numbers."""
        places = np.flatnonzero(np.isin(self.rows, rows))[:_PREVIEW]
        places = places if len(places) else np.arange(min(len(self), _PREVIEW))
        cells = {column.name: column.cells.take(places).to_pylist() for column in self.columns}
        return pd.DataFrame(cells, index=pd.Index(self.rows[places], name="Row"))


def read_table(content: bytes, name: str, options: ReadingOptions, roles: Sequence[Role] = ()) -> Table:
    """The table in a file. `roles` help to find its sheet and its header; `name` is for messages."""
    check_bytes(len(content))
    called = f"The file {quoted(name)}" if name else "The file"
    if is_workbook(content):
        book = Workbook(content)
        sheet, notes = _choose_sheet(book, options.sheet, roles)
        table = _table_of(book.grid(sheet), options, roles, f"The sheet {quoted(sheet)}")
        return replace(table, sheet=sheet, sheets=book.sheets, notes=notes + table.notes)
    utf8, encoding = to_utf8(content, options.encoding)
    grid, separator = read_text(utf8, options.separator)
    table = _table_of(grid, options, roles, called, comma_separated=separator == ",")
    return replace(table, separator=separator, encoding=encoding)


def _choose_sheet(book: Workbook, wanted: str | None, roles: Sequence[Role]) -> tuple[str, tuple[str, ...]]:
    """The sheet to read, and a note if another could have been meant."""
    if not book.sheets:
        raise InputError("The workbook is empty: it has no sheet of cells. Choose another file.")
    if wanted is not None:
        numbered = {str(number): sheet for number, sheet in enumerate(book.sheets, 1)}
        named = {spell(sheet): sheet for spell in (plain, str) for sheet in book.sheets}
        if sheet := named.get(wanted) or named.get(plain(wanted)) or numbered.get(wanted):
            return sheet, ()
        raise _which_sheet(f"No sheet is called {quoted(wanted)}.", book.sheets)
    sheets = book.visible or book.sheets
    tops = (
        {sheet: book.grid(sheet, TOP_ROWS).rows(0, TOP_ROWS) for sheet in sheets} if len(sheets) > 1 else {}
    )
    with_data = [sheet for sheet, rows in tops.items() if sum(any(map(is_value, row)) for row in rows) > 1]
    merit = {sheet: min(find_top(tops[sheet], roles).roles_named, 2) for sheet in with_data}
    likely = [sheet for sheet in with_data if merit[sheet] == max(merit.values())]
    if len(likely) > 1:
        raise _which_sheet("Several sheets hold data.", with_data)
    sheet = [*likely, *(sheet for sheet, rows in tops.items() if rows), *sheets][0]
    others = [other for other in with_data if other != sheet]
    return sheet, (f"Only the sheet {quoted(sheet)} was read, not {listed(others)}.",) * bool(others)


def _which_sheet(reason: str, sheets: Sequence[str]) -> Question:
    choices = [Choice(f"Sheet {quoted(sheet)}", "sheet", sheet) for sheet in sheets]
    return Question(f"{reason} Which sheet should be read: {listed(sheets)}?", choices)


def _table_of(
    grid: Grid, options: ReadingOptions, roles: Sequence[Role], called: str, comma_separated: bool = False
) -> Table:
    if options.header_row is None and len(grid) <= 10 and runs_across(grid.rows(0, 10), roles):
        table = _table_of(turned(grid), options, roles, called, comma_separated)
        return replace(table, notes=("The table runs across the page, so its columns were read as rows.",))
    filled = [lengths(cells) > 0 for cells in grid.columns]
    if not any(cells.any() for cells in filled):
        raise InputError(f"{called} is empty. Choose one with a row for each record.")
    used = np.logical_or.reduce(filled)
    top = _top(grid, int(used.argmax()), options.header_row, roles)
    headers, start = _headers(grid, top)
    places = [at for at, header in enumerate(headers) if header or filled[at][start:].any()]
    if not places or not used[start:].any():
        raise InputError(f"{called} has a header but no rows of data below it. Add a row for each record.")
    rows = np.arange(start + 1, len(grid) + 1)
    stored = grid.stored_numbers
    columns = tuple(
        Column(name, grid.columns[at][start:], rows, stored[at][start:] if stored else None, comma_separated)
        for at, name in zip(places, _names(headers, places), strict=True)
    )
    overlong = np.zeros(len(rows), bool)
    if top.header is not None and grid.widths is not None:
        for cells in filled[grid.widths[top.header] :]:
            overlong |= cells[start:]
    above = np.flatnonzero(used[: start if top.header is None else top.header]) + 1
    titles = (LeftOut(above, "above the table", _has_records(grid, above)),) if len(above) else ()
    table = Table(columns, rows, overlong, 0 if top.header is None else top.header + 1, titles)
    table = _records_only(table.without(~used[start:], "empty", notable=False), options, headers, places)
    check_rows(len(table))
    if not len(table):
        raise InputError(f"{called} has no rows of data. {table.left_out[-1].note}")
    return table


def _top(grid: Grid, first_used: int, header_row: int | None, roles: Sequence[Role]) -> Top:
    if header_row is None:
        found = find_top(grid.rows(first_used, first_used + TOP_ROWS), roles)
        return Top(
            None if found.header is None else first_used + found.header, first_used + found.first_record
        )
    if header_row > len(grid):
        raise InputError(f"The header cannot be in row {header_row}: the last row is {len(grid)}.")
    return Top(header_row - 1 if header_row else None, header_row)


def _headers(grid: Grid, top: Top) -> tuple[list[str], int]:
    """Each column's header, with its unit if a row below gives units, and the place of the first record."""
    if top.header is None:
        return [""] * len(grid.columns), top.first_record
    headers, *below = grid.rows(top.header, top.header + 3)
    if len(below) == 2 and is_subheader(headers, *below):
        spanning = [next(filter(None, headers[at::-1]), "") for at in range(len(headers))]
        triples = zip(headers, spanning, below[0], strict=True)
        return [
            f"{wide} {part}".strip() if part else name for name, wide, part in triples
        ], top.first_record + 1
    if not below or not is_units_row(below[0]):
        return headers, top.first_record
    units = [unit.strip("()[]") for unit in below[0]]
    pairs = zip(headers, units, strict=True)
    return [name if unit in BLANKS else f"{name} ({unit})" for name, unit in pairs], top.first_record + 1


def _names(headers: list[str], places: list[int]) -> list[str]:
    names: list[str] = []
    for at in places:
        name = re.sub(r"\s+", " ", headers[at][:200]) or f"Column {at + 1}"
        while name in names:
            name += f" (column {at + 1})"
        names.append(name)
    return names


def _has_records(grid: Grid, rows: IntArray) -> bool:
    """Whether any of these rows begins with a number, as no title or export detail does."""
    return any(is_value(next(filter(None, row), "")) for row in grid.rows(0, min(rows[-1], TOP_ROWS)))


def _records_only(table: Table, options: ReadingOptions, headers: list[str], places: list[int]) -> Table:
    if options.skip_rows:
        table = table.without(_among(table.rows, options.skip_rows), "as you asked")
    own_headers = [headers[at] for at in places]
    for reason, notable, find in (
        ("a repeat of the header", False, lambda columns: clutter.repeated_headers(columns, own_headers)),
        ("a rule or a comment", False, clutter.rules_and_comments),
        ("a note below the table", True, clutter.signatures),
        ("totals", True, clutter.labelled_totals),
        ("a note below the table", True, clutter.footnotes),
        ("the total or mean of the rows above", True, clutter.unlabelled_total),
    ):
        if len(table) and (found := find(table.columns)).any():
            table = table.without(found & ~_among(table.rows, options.keep_rows), reason, notable=notable)
    return table


def _among(rows: IntArray, wanted: tuple[int, ...]) -> BoolArray:
    return np.isin(rows, [row for row in wanted if 0 < row <= rows[-1]])
