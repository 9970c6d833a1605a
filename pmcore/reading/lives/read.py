"""A failure history, from a file as people keep it."""

from dataclasses import replace
from typing import Any

import numpy as np

from pmcore.errors import InputError
from pmcore.life.data import LifeData, RecordError
from pmcore.reading.cells.column import row_problem
from pmcore.reading.files.grid import has_only_figures, matches
from pmcore.reading.files.source import Source, load
from pmcore.reading.lives.columns import assign_life_columns
from pmcore.reading.lives.groups import doubt_pooling
from pmcore.reading.lives.records import Records, note_rising_times, read_counts, read_records
from pmcore.reading.lives.roles import LIFE_ROLES, OUTCOMES
from pmcore.reading.lives.status import MEANINGS, known_share
from pmcore.reading.lives.status_words import hints_at_running
from pmcore.reading.options import ReadingOptions, options_from
from pmcore.reading.question import quoted
from pmcore.reading.tables.columns import Columns
from pmcore.reading.understanding import Understanding, all_notes, understand
from pmcore.units import counted

_ROWS_WITH_HEADINGS = 1000
_TIME_ROLES = ("time", "time_to", "start", "end", *OUTCOMES)


def read_life_data(source: Source, **keywords: Any) -> LifeData:
    """Read a failure history from a path, an open file, bytes, pasted text or a DataFrame.

    What the file leaves open raises an InputError that names the keyword which settles it:

    - columns, by name or number: time, status, count, start, end, entry, time_to, failure_mode,
      failure_column, suspension_column, asset, part, group
    - where={"Component": "Seal"} reads one part of the table; answers={question: answer} settles a doubt
    - words in the status column, one or a list: failure, suspension, ignore
    - sheet, header_row, separator, encoding, decimal, date_order, unit, layout, as_of, skip_rows, keep_rows
    """
    options = options_from(keywords, LIFE_ROLES, MEANINGS)
    return understand_life_data(*load(source), options).result()


def understand_life_data(content: bytes, name: str, options: ReadingOptions) -> Understanding[LifeData]:
    return understand(content, name, options, LIFE_ROLES, life_data, assign_life_columns)


def life_data(columns: Columns) -> LifeData:
    _leave_out_rows_without_life(columns)
    records = _with_counts(columns, read_records(columns))
    if not len(records.time):
        raise InputError("The file holds no complete life. Give at least one running time.")
    _refuse_failures_at_zero(columns, records)
    note_rising_times(columns, records)
    entry = np.nan_to_num(columns.times("entry", blank=True))[records.index] if columns.has("entry") else None
    doubt_pooling(columns, records, entry)
    mode = columns.labels("failure_mode", records.index) if columns.has("failure_mode") else None
    try:
        data = LifeData(
            records.time,
            records.failed,
            records.extras.get("count"),
            entry,
            records.extras.get("time_to"),
            mode,
            notes=all_notes(columns),
            unit=columns.unit,
        )
    except RecordError as error:
        raise InputError(f"Row {columns.table.rows[records.index[error.record]]}: {error.problem}") from None
    columns.summary = f"{counted(data.failures, 'failure')} and {counted(data.suspensions, 'suspension')}"
    return data


def _leave_out_rows_without_life(columns: Columns) -> None:
    """A row without a time is dropped only if nothing in it says that it is a record."""
    timeless = np.logical_and.reduce(
        [~columns.column(role).filled for role in _TIME_ROLES if columns.has(role)]
    )
    if columns.has("time") and columns.has("status") and not columns.column("status").filled.all():
        # A formula that was filled down below the records gives 0.
        timeless |= ~columns.column("status").filled & matches(columns.column("time").cells, r"^0([.,]0+)?$")
    if timeless.any() and columns.has("status"):
        status = columns.column("status")
        timeless &= ~status.filled if known_share(status) < 0.5 else ~_has_letters(columns)
    if not columns.has("status") and not all(has_only_figures(c.cells) for c in columns.table.columns):
        _refuse_headings(columns)
    columns.leave_out(timeless, "no running time")


def _refuse_headings(columns: Columns) -> None:
    """Leaving out a heading such as "Still running" would turn the lives below it into failures."""
    top = [column.cells[:_ROWS_WITH_HEADINGS].to_pylist() for column in columns.table.columns]
    for index, row in enumerate(list(zip(*top, strict=True))[:-1]):
        cells = [cell for cell in row if cell]
        if len(cells) == 1 and not cells[0][0].isdigit() and hints_at_running(cells[0]):
            raise InputError(
                f"Row {columns.table.rows[index]} is a heading, {quoted(cells[0])}, within the table. Remove "
                'it, and add a column "Status" with F for each failure and S for each suspension.'
            )


def _has_letters(columns: Columns) -> np.ndarray:
    words, codes = columns.column("status").distinct()
    return np.array([any(map(str.isalpha, word)) for word in words])[codes]


def _with_counts(columns: Columns, records: Records) -> Records:
    if columns.has("count") and "count" not in records.extras:
        counts = read_counts(columns, "count")
        columns.leave_out(counts == 0, "a count of 0")
        records = replace(records, extras={**records.extras, "count": counts[records.index]})
    return records.only(records.extras["count"] > 0) if "count" in records.extras else records


def _refuse_failures_at_zero(columns: Columns, records: Records) -> None:
    at_zero = records.failed & (records.time == 0)
    if "time_to" in records.extras:
        at_zero &= ~(records.extras["time_to"] > 0)
    if at_zero.any():
        rows = columns.table.rows[records.index[at_zero]]
        problem = f"Row {rows[0]} is a failure at time 0, which no life law can fit."
        raise row_problem(problem, rows, "Give its real running time")
