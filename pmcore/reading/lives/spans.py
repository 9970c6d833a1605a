"""Lives that a file gives by where they start and end: meter readings or dates."""

import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmcore.arrays import BoolArray, FloatArray, IntArray
from pmcore.reading import vocabulary
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import DateArray, holds_dates, parse_dates
from pmcore.reading.cells.numbers import parse_numbers
from pmcore.reading.cells.time_units import factor
from pmcore.reading.lives.status_words import says_running
from pmcore.reading.options import DateOrder
from pmcore.reading.question import Choice, Question, quoted
from pmcore.reading.tables.columns import Columns
from pmcore.reading.words import mentions
from pmcore.units import counted

_END_ROLES = ("failure_column", "suspension_column", "end")
_ROWS_COMPARED = 1000
_LEAST_USE = 0.01  # of the calendar time
_READINGS = Choice("Meter readings at the start and the end of each life", "layout", "readings")


class Spans(NamedTuple):
    time: FloatArray
    failed: BoolArray
    """What the ends imply, for a file without a status."""
    open: BoolArray
    """Rows without an end."""


def are_inspections(columns: Columns) -> bool:
    """Whether start and end are the ages between which a failure was found."""
    if columns.options.layout or not columns.has("end") or holds_dates(columns.column("start")):
        return columns.options.layout == "inspections" and columns.has("end")
    start, end = columns.names["start"], columns.names["end"]
    grouped = any(columns.has(role) for role in ("count", "failure_column", "suspension_column"))
    if grouped or not mentions(start, f"{vocabulary.START}, {vocabulary.METER}, in, on, entrada"):
        raise Question(
            f"What are the columns {quoted(start)} and {quoted(end)}?",
            [
                _READINGS,
                Choice("Ages at the inspections between which units failed", "layout", "inspections"),
            ],
        )
    return False


def read_spans(columns: Columns) -> Spans:
    roles = [role for role in _END_ROLES if columns.has(role)]
    ends = [_without_running_words(columns.column(role)) for role in roles]
    if holds_dates(columns.column("start")):
        start = columns.dates("start")
        dates = [columns.dates(column, blank=True) for column in ends]
        lives = [columns.elapsed(start, end) for end in dates]
    else:
        readings = columns.times("start")
        lives = [_difference(readings, columns.times(column, blank=True)) for column in ends]
    time, failed = np.full(len(columns.table), np.nan), np.zeros(len(columns.table), bool)
    for role, column, life in zip(roles, ends, lives, strict=True):
        column.refuse(life < 0, f"is before the start in column {quoted(columns.names['start'])}")
        if role == "failure_column" or roles == ["end"]:
            failed = ~np.isnan(life)
        time = np.where(np.isnan(time), life, time)
    is_open = np.isnan(time)
    if is_open.any():
        if not holds_dates(columns.column("start")):
            ends[-1].refuse(is_open, "holds no reading", "Give the latest reading of a unit that still runs")
        time[is_open] = _time_so_far(columns, start, np.concatenate([start, *dates]), is_open)
    return Spans(time, failed, is_open)


def check_against_readings(columns: Columns, time: FloatArray) -> None:
    """A running time given beside its start and end readings must be their difference."""
    span = _difference(columns.times("start", blank=True), columns.times("end", blank=True))
    differs = np.abs(span - time) > np.maximum(0.01 * time, np.minimum(0.05 * time, 1))
    if differs.any():
        first, name = int(differs.argmax()), columns.names["time"]
        raise Question(
            f"{columns.column('time').place(first)}: {time[first]:,.10g} is not the end less the start, "
            f"which is {span[first]:,.10g}. Correct the row, or say which to trust.",
            [
                Choice(f"Column {quoted(name)}", "columns.time", name),
                Choice("The end less the start", "columns.time", "none"),
            ],
        )


def read_gaps(columns: Columns) -> FloatArray:
    """Lives that run from one event to the next on the same machine. NaN for each machine's first event."""
    role = next(role for role in _END_ROLES if columns.has(role))
    column = columns.column(role)
    if columns.options.layout != "readings":
        raise _what_are_lone_ends(columns, column)
    moments = columns.times(role) if not holds_dates(column) else _since_first(columns, columns.dates(role))
    machine = _machines(columns) if columns.has("asset") else np.zeros(len(column))
    if columns.has("part"):
        machine = machine * len(column) + columns.column("part").labelled[1]
    order = np.lexsort((moments, machine))
    gaps = np.full(len(column), np.nan)
    gaps[order[1:]] = np.where(np.diff(machine[order]) == 0, np.diff(moments[order]), np.nan)
    columns.notes.append(
        "Each life runs from one event to the next. The time before a machine's first row and after its last "
        "is not counted; add a suspension at the latest date or reading to include the running life."
    )
    return gaps


def _machines(columns: Columns) -> IntArray:
    """Each row's machine as a number. People write a machine's name only on the first of its rows."""
    labels = columns.labels("asset")
    if (labels == "").any():
        columns.notes.append(
            f"Rows with nothing under {quoted(columns.names['asset'])} belong to the machine above."
        )
    named_at = np.maximum.accumulate(np.where(labels == "", 0, np.arange(len(labels))))
    return np.asarray(pd.factorize(labels[named_at])[0], dtype=np.int64)


def _what_are_lone_ends(columns: Columns, column: Column) -> Question:
    machine = f" on the same {quoted(columns.names['asset'])}" if columns.has("asset") else ""
    choices = [Choice(f"Each life runs from one row's event to the next{machine}", "layout", "readings")]
    if not holds_dates(column) or column.sample[0].isdecimal():
        choices.append(Choice("Each number is a whole life", "columns.time", column.name))
    return Question(
        f"Column {quoted(column.name)} says when each life ended, but no column says when it began. "
        'Add a column "Start", or say how to count the lives.',
        choices,
    )


def _since_first(columns: Columns, dates: DateArray) -> FloatArray:
    return columns.elapsed(dates.min(), dates)


def _difference(start: FloatArray, end: FloatArray) -> FloatArray:
    """Rounded to the readings' own precision, so that equal lives stay equal."""
    largest = np.fmax.reduce(end, initial=0)
    digits = 13 - int(np.ceil(np.log10(largest))) if 1e-100 < largest < 1e100 else 0
    return np.round(end - start, digits)


def check_against_dates(columns: Columns, start: Column, end: Column) -> None:
    """Hours beside a life's two dates may be the repair's, or the hours a day, and not the life."""
    name = columns.names["time"]
    times, *ends = (column.top(_ROWS_COMPARED) for column in (columns.column("time"), start, end))
    numbers = parse_numbers(times, columns.options.decimal, strict=False)
    in_days = numbers.values * (factor(numbers.unit or "", "days") or np.nan)
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    for order in orders:
        first, last = (parse_dates(column, strict=False, hint=order).values for column in ends)
        days = (last - first) / np.timedelta64(1, "D")
        shares = in_days[days > 0] / days[days > 0]
        shares = shares[shares > 0]
        if len(shares) < 3 or _LEAST_USE <= np.median(shares) <= 1.1:
            return
    raise Question(
        f"Column {quoted(name)} does not match the time between {quoted(start.name)} and {quoted(end.name)}. "
        "Which is the life of each unit?",
        [
            Choice("The time between the dates", "columns.time", "none"),
            Choice(f"Column {quoted(name)}", "columns.time", name),
        ],
    )


def _without_running_words(column: Column) -> Column:
    if all(cell[0].isdigit() for cell in column.sample) and len(column.sample) >= len(column):
        return column
    words, codes = column.distinct()
    running = [not word[:1].isdigit() and says_running(word) for word in words]
    return column.emptied(np.array(running)[codes])


def _time_so_far(columns: Columns, start: DateArray, dates: DateArray, is_open: BoolArray) -> FloatArray:
    column, as_of = columns.column("start"), columns.options.as_of
    rows = counted(int(is_open.sum()), "row has", "rows have")
    if as_of is None:
        latest, today = datetime.date.fromisoformat(str(np.nanmax(dates))[:10]), datetime.date.today()
        raise Question(
            f"{rows} a start but no end, the first being row {column.rows[is_open][0]}. "
            "Up to which day are those units known to have run?",
            [
                Choice(f"The last date in the file, {latest}", "as_of", latest),
                Choice(f"Today, {today}", "as_of", today),
            ],
        )
    day = np.datetime64(as_of, "s")
    column.refuse(is_open & (start >= day + np.timedelta64(1, "D")), f"is after {as_of}", "Give a later day")
    columns.notes.append(f"{rows} no end. Such units count as still running on {as_of}.")
    return np.maximum(columns.elapsed(start[is_open], np.full(is_open.sum(), day)), 0)
