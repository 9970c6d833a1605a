"""How large a file may be."""

from pmcore.errors import InputError

MB = 2**20
"""The megabyte of every limit, as Windows, nginx and Streamlit count it."""
MOST_BYTES = 100 * MB
MOST_UNPACKED_BYTES = 300 * MB
MOST_ROWS = 2_000_000
MOST_COLUMNS = 2_000
MOST_TEXT_CELLS = 60_000_000
MOST_SHEET_CELLS = 20_000_000
TOP_ROWS = 100
"""The header is looked for in so many rows, which do not count towards the limit."""


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MOST_BYTES // MB} MB. "
            "Remove the columns that are not needed, or split it."
        )


def check_rows(rows: int, allowance: int = 0) -> None:
    if rows > MOST_ROWS + allowance:
        raise InputError(
            f"The file has {rows:,} rows, and the limit is {MOST_ROWS:,}. "
            "Split it, or put equal rows together with a count."
        )


def check_extent(rows: int, columns: int, most_cells: int) -> None:
    check_rows(rows, TOP_ROWS)
    if columns > MOST_COLUMNS or rows * columns > most_cells:
        raise InputError(
            f"The table spans {rows:,} rows by {columns:,} columns, and the limit is {MOST_COLUMNS:,} "
            f"columns or {most_cells:,} cells. Delete stray cells and the columns that are not needed."
        )
