"""From the columns of a failure history, in any of its layouts, to one record a life."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pyarrow.compute as pc

from pmcore.arrays import BoolArray, FloatArray, IntArray
from pmcore.errors import InputError
from pmcore.reading.cells.column import Column, row_list
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.cells.time_units import unit_in_header
from pmcore.reading.files.grid import has_only_figures, joined, matches
from pmcore.reading.lives.roles import RANGE, holds_ranges
from pmcore.reading.lives.spans import are_inspections, check_against_readings, read_gaps, read_spans
from pmcore.reading.lives.status import read_failed
from pmcore.reading.lives.status_words import SUSPENSION
from pmcore.reading.question import quoted
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.meanings import BLANK, cell_key, keys_of
from pmcore.reading.vocabulary import PERIOD, START
from pmcore.reading.words import mentions, phrases, plain

_OUTCOMES = {"failure_column": True, "suspension_column": False}
_START_KEYS = keys_of(f"new, {START}")
_LETTER = r"\(?[fs]\)?$"
_ALL_FAILURES = (
    "The file does not say how each life ended, so every one counts as a failure. Units that were replaced "
    "early or still run belong in it as suspensions; without them, life looks shorter than it is."
)


@dataclass(frozen=True, eq=False)
class Records:
    index: IntArray
    """The table row that each record comes from."""
    time: FloatArray
    failed: BoolArray
    extras: dict[str, FloatArray] = field(default_factory=dict)
    """`count` and `time_to`, where the layout gives them."""

    def only(self, kept: BoolArray) -> Self:
        if kept.all():
            return self
        extras = {name: values[kept] for name, values in self.extras.items()}
        return type(self)(self.index[kept], self.time[kept], self.failed[kept], extras)


def read_records(columns: Columns) -> Records:
    outcomes = [role for role in _OUTCOMES if columns.has(role)]
    if columns.has("time"):
        lower, upper = _time_columns(columns)
        return _counted(columns, lower, upper) if outcomes else _timed(columns, lower, upper)
    if columns.has("start"):
        if are_inspections(columns):
            return (_counted if outcomes else _timed)(columns, columns.column("start"), columns.column("end"))
        return _spanned(columns)
    if outcomes and not holds_dates(columns.column(outcomes[0])):
        return _side_by_side(columns, outcomes)
    return _from_event_to_event(columns)


def _time_columns(columns: Columns) -> tuple[Column, Column | None]:
    """The times, and the ends of their intervals: from a column of their own, or from cells like 500-1000."""
    column = columns.column("time")
    if columns.has("time_to") or not holds_ranges(column):
        return column, columns.column("time_to") if columns.has("time_to") else None
    lower, upper = (pc.replace_substring_regex(column.cells, RANGE, part) for part in (r"\1", r"\2"))
    return replace(column, cells=lower), replace(column, cells=upper)


def _from_event_to_event(columns: Columns) -> Records:
    """An event such as "Installed" begins a life and ends none."""
    gaps = read_gaps(columns)
    if not columns.has("status"):
        return _each_row(gaps, _failed(columns, None)).only(~np.isnan(gaps))
    failed = read_failed(columns, dict.fromkeys(_START_KEYS, SUSPENSION))
    words, codes = columns.column("status").distinct()
    begins = np.array([cell_key(word) in _START_KEYS for word in words])[codes]
    return _each_row(gaps, failed).only(~np.isnan(gaps) & (failed | ~begins))


def _each_row(time: FloatArray, failed: BoolArray) -> Records:
    return Records(np.arange(len(time)), time, failed)


def _failed(columns: Columns, implied: BoolArray | None) -> BoolArray:
    if columns.has("status"):
        return read_failed(columns)
    if implied is None or implied.all():
        columns.notes.append(_ALL_FAILURES)
        return np.ones(len(columns.table), bool)
    return implied


def _timed(columns: Columns, lower: Column, upper: Column | None) -> Records:
    """One time a row, or the two ages between which the unit failed."""
    column, marked = _without_marks(lower)
    if upper is not None:
        time, time_to = _intervals(columns, column, upper)
        if not columns.has("status") and np.isnan(time_to).any():
            columns.notes.append(f"Rows with nothing under {quoted(upper.name)} are suspensions.")
        failed = read_failed(columns) if columns.has("status") else ~np.isnan(time_to)
        return replace(_each_row(time, failed), extras={"time_to": time_to})
    time = columns.times(column)
    failed = _failed(columns, ~marked & ~_undated(columns))
    if marked.any():
        lower.refuse(marked & failed, "is marked as a suspension, but its status is failure")
        example = lower.cell(int(marked.argmax()))
        columns.notes.append(f"Times that are marked like {quoted(example)} count as suspensions.")
    if columns.has("start") and columns.has("end"):
        check_against_readings(columns, time)
    return _each_row(time, failed)


def _undated(columns: Columns) -> BoolArray:
    """The rows without an end date, where only that can tell the suspensions."""
    if columns.has("status") or not columns.has("end") or not holds_dates(columns.column("end")):
        return np.zeros(len(columns.table), bool)
    columns.notes.append(f"Rows with no date under {quoted(columns.names['end'])} are suspensions.")
    return columns.column("end").blank


def _without_marks(column: Column) -> tuple[Column, BoolArray]:
    """The times, and which are marked as suspensions: 1200+, >1200, or 1200 S where not all have an S."""
    marked = np.zeros(len(column), bool)
    content = b"" if has_only_figures(column.cells) else joined(column.cells)
    if not any(sign in content for sign in b"+>SsFf"):
        return column, marked
    lettered = matches(column.cells, rf"(?i)^[\d.,' ]+{_LETTER}")
    plain_times = matches(column.cells, r"(?i)^[\d.,' ]+(\(?f\)?)?$")
    if plain_times.any() and (lettered | plain_times).all() and unit_in_header(column.name) != "seconds":
        marked, marks = ~plain_times, rf"(?i) ?{_LETTER}"
    else:
        marked, marks = matches(column.cells, r"^> ?\d|\d.*\+$"), r"^> ?| ?\+$"
    return replace(column, cells=pc.replace_substring_regex(column.cells, marks, "")), marked


def _intervals(columns: Columns, lower: Column, upper: Column) -> tuple[FloatArray, FloatArray]:
    """The ages between which each unit failed. A blank first age is 0."""
    upper = upper.emptied(matches(upper.cells, r"(?i)^\+?(inf|infinity|∞|\*)$"))
    time, time_to = columns.times(lower, blank=True), columns.times(upper, blank=True)
    lower.refuse(np.isnan(time) & np.isnan(time_to), "holds no number", "Fill it in")
    upper.refuse(time_to < time, f"is before the age in column {quoted(lower.name)}")
    return np.nan_to_num(time), time_to


def _spanned(columns: Columns) -> Records:
    spans = read_spans(columns)
    if columns.has("status"):
        only_running = not (columns.column("status").blank & ~spans.open).any()
        failed = read_failed(columns, {BLANK: SUSPENSION} if only_running else None)
        columns.refuse(failed & spans.open, "status", "is a failure, but the row has no end", "Give the end")
        return _each_row(spans.time, failed)
    failed = _failed(columns, spans.failed)
    if not failed.all() and not columns.has("failure_column"):
        columns.notes.append("The file has no status, so every life with an end counts as a failure.")
    return _each_row(spans.time, failed)


def _side_by_side(columns: Columns, outcomes: list[str]) -> Records:
    """The times of failures in one column, and those of suspensions in another."""
    if outcomes == ["failure_column"] and not columns.has("status"):
        columns.notes.append(_ALL_FAILURES)
    time = np.concatenate([columns.times(role, blank=True) for role in outcomes])
    records = _stacked(columns, outcomes, time)
    if columns.has("status"):
        records = replace(records, failed=np.tile(read_failed(columns), len(outcomes)))
    return records.only(~np.isnan(time))


def _counted(columns: Columns, lower: Column, upper: Column | None) -> Records:
    """How many units failed, and how many were suspended, at each time or in each interval."""
    outcomes = [role for role in _OUTCOMES if columns.has(role)]
    name, counts = lower.name, columns.names[outcomes[0]]
    periods = any(plain(other) in phrases(PERIOD) for other in columns.table.names if other != name)
    if len(outcomes) == 1 and (periods or columns.has("asset") or mentions(name, "total, gesamt, totales")):
        raise InputError(
            f"The file seems to give a total running time ({quoted(name)}) and a count of failures "
            f"({quoted(counts)}), not each life. Add them up, and enter them as a count of failures."
        )
    columns.notes.append(f"Column {quoted(counts)} was read as the number of units at each time.")
    if outcomes == ["failure_column"]:
        columns.notes.append(_ALL_FAILURES)
    extras = {"count": np.concatenate([np.nan_to_num(read_counts(columns, r, blank=True)) for r in outcomes])}
    if len(outcomes) == 2:
        _count_survivors_once(columns, *extras["count"].reshape(2, -1))
    if upper is None:
        return replace(
            _stacked(columns, outcomes, np.tile(columns.times(lower), len(outcomes))), extras=extras
        )
    time, time_to = (np.tile(ages, len(outcomes)) for ages in _intervals(columns, lower, upper))
    records = _stacked(columns, outcomes, time)
    if "suspension_column" in outcomes:
        columns.notes.append("Suspensions count at the end of their interval.")
    extras["time_to"] = np.where(records.failed, time_to, np.nan)
    return replace(records, time=np.where(records.failed, time, np.fmax(time, time_to)), extras=extras)


def _count_survivors_once(columns: Columns, failures: FloatArray, others: FloatArray) -> None:
    """If the `others` fall by each row's failures, they are the same units again, so only the last count."""
    if len(others) >= 3 and failures[1:].any() and (others[:-1] - others[1:] == failures[1:]).all():
        others[:-1] = 0
        name = quoted(columns.names["suspension_column"])
        columns.notes.append(f"Column {name} gives the units left at each time, so only its last row counts.")


def _stacked(columns: Columns, outcomes: list[str], time: FloatArray) -> Records:
    rows = len(columns.table)
    failed = np.repeat([_OUTCOMES[role] for role in outcomes], rows)
    return Records(np.tile(np.arange(rows), len(outcomes)), time, failed)


def read_counts(columns: Columns, role: str, blank: bool = False) -> FloatArray:
    counts = columns.numbers(role, blank)
    columns.refuse((counts < 0) | (counts % 1 > 0), role, "is not a whole number of units")
    return counts


def note_rising_times(columns: Columns, records: Records) -> None:
    """Times that only rise on each machine may be meter readings, which would be mistaken for lives."""
    if not (columns.has("asset") and columns.has("time")) or len(records.time) != len(columns.table):
        return
    machine = np.asarray(columns.column("asset").cells[:10_000].dictionary_encode().indices)
    order = np.argsort(machine, kind="stable")
    steps = np.diff(records.time[order])[np.diff(machine[order]) == 0]
    if len(steps) >= 6 and (steps >= 0).all() and (np.diff(records.time[:10_000]) < 0).any():
        rows = row_list(columns.table.rows[order[:3]])
        columns.notes.append(
            f"The times rise from row to row on every machine, as in {rows}. Each was read as a life. "
            f"If they are meter readings, choose {quoted(columns.names['time'])} as the end reading instead."
        )
