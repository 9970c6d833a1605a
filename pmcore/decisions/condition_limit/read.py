"""Reading failed units' lives, each with the condition signal that was read just before the failure."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pmcore.arrays import FloatArray
from pmcore.reading import vocabulary
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.lives.status import outcomes_said, read_failed
from pmcore.reading.options import ReadingOptions
from pmcore.reading.plausible import doubt_extremes, doubt_records
from pmcore.reading.question import Choice, Question, quoted
from pmcore.reading.tables.columns import Columns, names_units
from pmcore.reading.tables.headers import Role, which_column
from pmcore.reading.understanding import Understanding, assign_by_header, understand
from pmcore.reading.words import mentions
from pmcore.units import counted

ROLES = (
    Role("signal", "Signal before the failure", vocabulary.SIGNAL, kind="number", required=True),
    Role("time", "Life", vocabulary.TIME, kind="number", required=True),
    Role("status", "Outcome", vocabulary.STATUS, kind="text"),
    Role("series", "Unit, if it has several readings", ""),
)
SIGNAL_TEMPLATES = {
    "Lives and signals": pd.DataFrame({"Hours": [4100, 5250, 6020, 7800], "Signal": [6.8, 7.9, 7.1, 9.4]})
}


class SignalRecords(NamedTuple):
    times: FloatArray
    signals: FloatArray


def understand_signals(content: bytes, name: str, options: ReadingOptions) -> Understanding[SignalRecords]:
    return understand(content, name, options, ROLES, _build, _assign)


def _assign(columns: Columns) -> None:
    """Whatever its header, a column that tells failures from running units is the status."""
    worded = [c for c in columns.table.columns if (outcomes_said(c) == -1).any()]
    if len(worded) > 1 and not columns.chose("status"):
        raise which_column(ROLES[2], [c.name for c in worded], "More than one column could be meant.")
    if (
        worded
        and not columns.chose("status")
        and worded[0].name not in dict(columns.options.columns).values()
    ):
        columns.names["status"] = worded[0].name
    assign_by_header(columns)
    rivals = [c.name for c in columns.unused() if c.holds_values and mentions(c.name, vocabulary.WEAR)]
    if rivals and not columns.chose("signal"):
        raise which_column(
            ROLES[0], [columns.names["signal"], *rivals], "More than one column could be meant."
        )


def _build(columns: Columns) -> SignalRecords:
    doubt_records(columns)
    if columns.has("series"):
        _keep_last_readings(columns)
    elif "series" not in dict(columns.options.columns):
        _ask_about_repeats(columns)
    if columns.has("status"):
        columns.leave_out(
            ~read_failed(columns),
            "a unit that has not failed has no signal at failure. Without such units, lives look shorter "
            "than they are, and the limit may be too cautious",
        )
    times = columns.times("time")
    columns.refuse(times == 0, "time", "is zero, so the signal had no time to move")
    signals, rows = columns.numbers("signal"), np.arange(len(times))
    doubt_extremes(columns, times, rows)
    doubt_extremes(columns, np.abs(signals), rows, "signal")
    columns.summary = counted(len(times), "failed unit")
    return SignalRecords(times, signals)


def _ask_about_repeats(columns: Columns) -> None:
    """A name that repeats may be a unit with many readings, or a place where many units failed."""
    repeating = {}
    for column in columns.table.columns:
        if column.name in columns.names.values() or names_units(column) or holds_dates(column):
            continue
        names = len({" ".join(word.casefold().split()) for word in column.distinct()[0]})
        # Figures repeat by chance and remarks are mostly blank, so those count only if most rows repeat.
        most = len(columns.table) / 2 if column.holds_values or column.blank.any() else len(columns.table) - 1
        if names <= most and not column.blank[0]:
            repeating[column.name] = (column.holds_values, -names)
    if likeliest := sorted(repeating, key=repeating.__getitem__)[:3]:
        raise Question(
            f"Names repeat in column {quoted(likeliest[0])}. Are a name's rows the readings of one unit as "
            "it ages, or is each row another unit that failed?",
            [
                *(Choice(f"Readings of each {quoted(name)}", "columns.series", name) for name in likeliest),
                Choice("Each row is another failed unit", "columns.series", ""),
            ],
        )


def _keep_last_readings(columns: Columns) -> None:
    names = columns.labels("series")
    columns.refuse(names == "", "series", "names no unit", "Fill it in")
    ages = pd.Series(columns.times("time"))
    steps = ages.groupby(names).diff()
    rises = (steps > 0).groupby(names).transform("any")
    columns.refuse(
        (rises & (steps < 0)).to_numpy(),
        "time",
        "is less than the same unit's age in its row before",
        "Sort each unit's rows by age, and give a replacement a name of its own",
    )
    earlier = np.ones(len(names), bool)
    earlier[ages[::-1].groupby(names[::-1]).idxmax()] = False
    columns.leave_out(earlier, "only each unit's last reading counts")
    if not columns.has("status"):
        columns.notes.append(
            "Every unit is taken to have failed at its last reading. If some still run, or were replaced "
            "before they failed, say so in a column headed Status."
        )
