"""From the sheets of an Excel or OpenDocument workbook to grids of cells."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from pmcore.errors import InputError
from pmcore.reading.files.decoding import tidy
from pmcore.reading.files.grid import Grid, columns_of
from pmcore.reading.files.limits import MOST_SHEET_CELLS, MOST_UNPACKED_BYTES, check_extent

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FAR_CELL = re.compile(rb' r="(?=[A-Z]{2}|[A-Z]\d{5})([A-Z]{1,3})(\d{1,10})"[^>/]*>')
_REPEATED_ROW = re.compile(rb'rows-repeated="(\d{4,12})"[^>]*>(?:<[^>]*/>)*<[^>]*value-type')
_CHUNK = 2**22


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _damage_explained():
            if content.startswith(_ZIP):
                _check_unpacked(content)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(sheet.name for sheet in sheets)
        self.visible = tuple(sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible)

    def grid(self, name: str, most_rows: int | None = None) -> Grid:
        with _damage_explained():
            sheet = self._book.get_sheet_by_name(name)
            if sheet.end is None:
                return Grid([])
            check_extent(sheet.end[0] + 1, sheet.end[1] + 1, MOST_SHEET_CELLS)
            rows = sheet.to_python(skip_empty_area=False, nrows=most_rows)
            _fill_merged(rows, sheet.merged_cell_ranges or [])
        stored = [np.array([type(cell) is float for cell in cells]) for cells in zip(*rows, strict=True)]
        return Grid(columns_of([[_as_text(cell) for cell in row] for row in rows]), stored_numbers=stored)


@contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError("The workbook has a password. Save a copy without one.") from None
    except BaseException as error:  # A panic in the reader's Rust code is not an Exception.
        raise InputError(
            "The file is damaged, or is not a workbook. Open it in a spreadsheet and save it as .xlsx or CSV."
        ) from error


def _check_unpacked(content: bytes) -> None:
    """The reader holds a sheet's whole rectangle in memory, so its size must be known beforehand."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > MOST_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to {size / 2**20:,.0f} MB, and the limit is "
                f"{MOST_UNPACKED_BYTES // 2**20} MB. Save the sheet that you need as CSV."
            )
        for member in archive.infolist():
            if member.filename.endswith(".xml"):
                with archive.open(member) as part:
                    _check_far_cells(part)


def _check_far_cells(part: IO[bytes]) -> None:
    rows, columns, overlap = 1, 1, b""
    while chunk := part.read(_CHUNK):
        text, overlap = overlap + chunk, chunk[-500:]
        if cells := _FAR_CELL.findall(text):
            rows = max(rows, *(int(row) for _, row in cells))
            columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
        rows = max([rows, *map(int, _REPEATED_ROW.findall(text))])
        check_extent(rows, columns, MOST_SHEET_CELLS)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _fill_merged(rows: list[list[Any]], ranges: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A cell merged down a column holds for each of its rows."""
    for (first, left), (last, right) in ranges:
        if left == right:
            for row in rows[first + 1 : last + 1]:
                row[left : left + 1] = rows[first][left : left + 1]


def _as_text(cell: object) -> str:
    match cell:
        case str():
            return tidy(cell).strip()
        case float():
            return f"{cell:.15g}"
        case datetime.datetime():
            return cell.isoformat(" ", "seconds")
        case datetime.time():
            return cell.isoformat("seconds")
        case datetime.timedelta():
            minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
            return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
