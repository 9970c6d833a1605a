"""Columns without a role that would change the answer if they had one. The user is asked about them."""

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.cells.column import NO_VALUE, Column
from pmcore.reading.cells.dates import holds_dates, parse_dates
from pmcore.reading.cells.numbers import parse_numbers
from pmcore.reading.cells.time_units import factor, unit_in_header
from pmcore.reading.checks import Doubt, Way
from pmcore.reading.kind import plainly_other_kind
from pmcore.reading.lives.roles import OUTCOMES, UNKNOWN, Draft, ask_column, is_serial, numeric
from pmcore.reading.lives.spans import ask_about_machines
from pmcore.reading.lives.status import (
    header_meaning,
    hints_at_running,
    is_yes_no,
    may_be_no_mode,
)
from pmcore.reading.options import DateOrder
from pmcore.reading.plausible import machine_numbers
from pmcore.reading.question import Choice, Question, listed, quoted
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.headers import EXACT, likeness
from pmcore.reading.words import mentions

_MAYBE_COUNTS = (
    f"{vocabulary.COUNT_OR_SERIAL}, {vocabulary.COUNT}, {vocabulary.FAILURES}, {vocabulary.SUSPENSIONS}"
)
_NO_COUNTS = (
    f"{vocabulary.LABEL}, {vocabulary.PLACE}, {vocabulary.GROUP}, {vocabulary.PERIOD}, {vocabulary.SIGNAL}"
)
_MOST_STATUS_WORDS = 6
_ROWS_COMPARED = 1000
_LEAST_USE = 0.01  # of the calendar time


def question_unused_columns(draft: Draft) -> None:
    if not draft.names.keys() & {"time", "start"} and not any(map(draft.holds_numbers, OUTCOMES)):
        ask_about_machines(draft.columns)
    _suspect_status(draft)
    _suspect_suspensions(draft)
    _suspect_tallies(draft)
    _suspect_count(draft)


def refuse_other_kinds(draft: Draft) -> None:
    """Yearly costs and repeated readings have numbers that rise with age, but no lives."""
    if "status" in draft.names or draft.chosen.keys() & {"time", "end", *OUTCOMES}:
        return
    if len(numeric(draft.free())) > 1 and (other := plainly_other_kind(draft.columns.table)):
        kind, reason = other
        held, page = (
            ("yearly costs", "Economic life") if kind == "costs" else ("readings of wear", "Remaining life")
        )
        raise Question(
            f"The table seems to hold {held}, and no lives. {reason} The page {page} takes such a table.",
            [
                Choice(f"It has lives, under {quoted(c.name)}", "columns.time", c.name)
                for c in numeric(draft.free())
            ],
        )


def is_time_to_repair(draft: Draft) -> bool:
    """Times that are a sliver of those between their rows' dates may be the repairs'. If so, drop them."""
    columns, name = draft.columns, draft.names["time"]
    dates = [c for c in draft.free("end", "failure_column", UNKNOWN) if holds_dates(c)]
    dates += [columns.column(r) for r in OUTCOMES if r in draft.names and not draft.holds_numbers(r)]
    if not dates or draft.free("start") or "time" in draft.chosen:
        return False
    if mentions(name, vocabulary.LIFE):
        return False
    times, machine = _in_days(columns, columns.column("time"), "hours"), machine_numbers(columns, ask=False)
    for order in _date_orders(columns):
        days = parse_dates(dates[0], strict=False, hint=order).values.astype("datetime64[s]")
        known = np.flatnonzero(~np.isnat(days) & (times > 0))
        known = known[np.lexsort((days[known], machine[known]))]
        gaps = (np.diff(days[known]) / np.timedelta64(1, "D"))[np.diff(machine[known]) == 0]
        brief = len(known) >= 10 and np.median(times[known]) < min(
            1, np.ptp(days[known]) / np.timedelta64(400, "D")
        )
        sliver = 0.05 if unit_in_header(name) else 0.02
        if not brief and (len(gaps) < 3 or np.median(times[known]) >= sliver * np.median(gaps)):
            return False
    doubt = Doubt(
        "repair-time",
        f"The times under {quoted(name)} fill almost none of the calendar between the dates under "
        f"{quoted(dates[0].name)}. They look like the lengths of stops, not like lives.",
        "A fit of them would describe how long a repair takes.",
        (
            Way("dates", "A life runs from one date to the next"),
            Choice("They are lives", "columns.time", name),
        ),
    )
    columns.settle(doubt)
    for role in ("time", *OUTCOMES):
        draft.names.pop(role, None)
    draft.names["end"], columns.options = dates[0].name, columns.options.updated(layout="readings")
    return True


def check_against_dates(columns: Columns, start: Column, end: Column) -> None:
    """Hours beside a life's two dates may be the repair's, or the hours a day, and not the life."""
    name = columns.names["time"]
    times, *ends = (column.top(_ROWS_COMPARED) for column in (columns.column("time"), start, end))
    for order in _date_orders(columns):
        first, last = (parse_dates(column, strict=False, hint=order).values for column in ends)
        days = (last - first) / np.timedelta64(1, "D")
        shares = _in_days(columns, times, "")[days > 0] / days[days > 0]
        shares = shares[shares > 0]
        if len(shares) >= 3 and not _LEAST_USE <= np.median(shares) <= 1.1:
            continue
        # Times that match their dates are the stops' lengths if those are short and far apart.
        span = np.ptp(first[days > 0].astype(np.int64)) / 86_400 if len(shares) >= 5 else 0
        if not span or np.median(days[days > 0]) >= min(2, span / 100) or mentions(name, vocabulary.LIFE):
            return
        ask = f"Column {quoted(name)} gives short spans that lie far apart, as stops for repair do."
        break
    else:
        ask = f"Column {quoted(name)} does not match the time between {listed([start.name, end.name])}."
    raise Question(
        f"{ask} Which tells the life of each unit?",
        [Choice("The dates", "columns.time", "none"), Choice(f"Column {quoted(name)}", "columns.time", name)],
    )


def _date_orders(columns: Columns) -> tuple[DateOrder, ...]:
    return (columns.options.date_order,) if columns.options.date_order else ("dmy", "mdy")


def _in_days(columns: Columns, times: Column, assumed: str) -> FloatArray:
    numbers = parse_numbers(times, columns.options.decimal, strict=False)
    return numbers.values * (factor(numbers.unit or columns.options.unit or assumed, "days") or np.nan)


def _suspect_status(draft: Draft) -> None:
    """A status that went unnoticed would turn every suspension into a failure."""
    if "suspension_column" in draft.names:
        return
    draft.take("status", draft.free("status"))
    if draft.is_open("status") and "failure_mode" in draft.names:
        modes = draft.columns.column("failure_mode")
        if any(map(may_be_no_mode, modes.distinct()[0][:1000])):
            draft.names["status"] = modes.name
    if not draft.is_open("status"):
        return
    suspects = [column for column in draft.free(UNKNOWN) if has_few_values(column)]
    suspects += [column for column in draft.free() if column not in suspects and may_tell_outcome(column)]
    if suspects:
        reason = (
            f"Column {quoted(suspects[0].name)} holds {listed(dict.fromkeys(suspects[0].sample), 4)}, "
            "which may tell failures from suspensions. Without such a column, every row is a failure."
        )
        raise ask_column("status", suspects, reason, optional=True)


def _suspect_suspensions(draft: Draft) -> None:
    """Without a status, a second list of numbers of another length may be the suspensions."""
    lives = [draft.columns.column(role) for role in ("time", *OUTCOMES) if draft.holds_numbers(role)]
    if "status" in draft.names or len(lives) != 1 or draft.chosen.keys() & {"time", *OUTCOMES}:
        return
    for column in numeric(draft.free(UNKNOWN, "end")):
        if (column.blank != lives[0].blank).any():
            raise Question(
                f"Column {quoted(column.name)} holds numbers too. Are they the times of suspensions?",
                [
                    Choice("Yes, suspensions", "columns.suspension_column", column.name),
                    Choice("No, leave them out", "columns.suspension_column", "none"),
                ],
            )


def _suspect_tallies(draft: Draft) -> None:
    """Small whole numbers under "Failures" may count them, and running totals count each unit many times."""
    others = numeric(draft.free())
    for column in others if "status" not in draft.names and "time" not in draft.chosen else ():
        totals = mentions(column.name, vocabulary.METER) and mentions(column.name, vocabulary.FAILURES)
        if totals or mentions(column.name, vocabulary.AT_RISK):
            raise InputError(
                f"Column {quoted(column.name)} is a running total. Give instead the number of new failures "
                'at each time under "Failures", and the units last seen working then under "Suspensions".'
            )
    role = next((role for role in ("time", "failure_column") if role in draft.names), None)
    if (
        "at_risk" in draft.names
        or role is None
        or role in draft.chosen
        or "status" in draft.names
        or "start" in draft.names
    ):
        return
    column = draft.columns.column(role)
    small = all(cell.isdecimal() and len(cell) < 3 for cell in column.sample)
    if others and small and header_meaning(column.name):
        raise Question(
            f"Column {quoted(column.name)} may count failures, and not give their running times. If you only "
            "know how many failed in a total running time, enter that as a count instead of a file.",
            [
                Choice("It gives running times", f"columns.{role}", column.name),
                *(
                    Choice(f"It counts those at each {quoted(c.name)}", "columns.time", c.name)
                    for c in others
                ),
            ],
        )


def _suspect_count(draft: Draft) -> None:
    unused = [c for c in numeric(draft.free(UNKNOWN, "start", "end")) if not is_yes_no(c)]
    whole = [column for column in unused if all(map(str.isdecimal, column.sample))]
    suspects = [column for column in unused if likeness(column.name, _MAYBE_COUNTS) == EXACT]
    suspects += [
        c
        for c in whole
        if c not in suspects
        and mentions(c.name.replace("°", "o"), f"{vocabulary.COUNT}, {vocabulary.NUMBER_OF}")
    ]
    suspects += [column for column in whole if column not in suspects and _looks_like_counts(column)]
    suspects += [c for c in draft.free() if c.sample[:1] == [NO_VALUE] and likeness(c.name, vocabulary.COUNT)]
    tallied = "time" in draft.names and any(map(draft.holds_numbers, OUTCOMES))
    if suspects and draft.is_open("count") and not tallied:
        reason = f"Column {quoted(suspects[0].name)} may count the units that each row stands for."
        raise ask_column("count", suspects, reason, optional=True)
    if doubtful := [column.name for column in unused if column not in suspects and column in whole]:
        draft.columns.notes.append(f"The numbers under {listed(doubtful)} were not used.")


def _looks_like_counts(column: Column) -> bool:
    """Counts begin near 1, and are lopsided or leave gaps. The numbers of a few rigs do neither."""
    if (
        column.blank.any()
        or is_serial(column)
        or unit_in_header(column.name)
        or mentions(column.name, _NO_COUNTS)
    ):
        return False
    numbers, often = np.unique([float(cell) for cell in column.sample], return_counts=True)
    lopsided = numbers[often.argmax()] == 1 and 2 * often.max() > often.sum()
    gappy = numbers[-1] - numbers[0] >= len(numbers)
    return bool(len(numbers) > 1 and numbers[0] <= 3 and (lopsided or gappy))


def may_tell_outcome(column: Column) -> bool:
    cells = set(column.sample)
    if column.holds_values:
        return cells == {"0", "1"} or (
            {"0", "1"} < cells <= {"-1", "0", "1", "2", "3"} and len(column.name) < 3
        )
    return any(map(hints_at_running, cells))


def has_few_values(column: Column) -> bool:
    distinct = len(set(column.sample))
    if column.holds_values:
        return not holds_dates(column) and (is_yes_no(column) or 2 <= distinct <= min(3, len(column) / 2))
    repeats = 1 < distinct < len(column.sample)
    return distinct <= _MOST_STATUS_WORDS and (repeats or bool(column.blank.any()))
