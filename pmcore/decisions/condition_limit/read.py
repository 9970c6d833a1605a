"""Reading failed units' lives, each with the condition signal that was read just before the failure."""

from functools import partial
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
from pmcore.reading.tables.headers import Role, likeness, which_column
from pmcore.reading.understanding import Understanding, assign_by_header, understand
from pmcore.reading.words import mentions
from pmcore.units import counted

ROLES = (
    Role("signal", "Signal before the failure", vocabulary.SIGNAL, kind="number", required=True),
    Role("time", "Life", vocabulary.TIME, kind="number", required=True),
    Role("status", "Outcome", vocabulary.STATUS, kind="text"),
    Role("series", "Unit, if it has several readings", ""),
    Role("start", "Day of fitting, if the life is a date", "", kind="date"),
)
SIGNAL_TEMPLATES = {
    "Lives and signals": pd.DataFrame({"Hours": [4100, 5250, 6020, 7800], "Signal": [6.8, 7.9, 7.1, 9.4]})
}


class SignalRecords(NamedTuple):
    times: FloatArray
    signals: FloatArray


def understand_signals(content: bytes, name: str, options: ReadingOptions) -> Understanding[SignalRecords]:
    return understand(content, name, options, ROLES, partial(_build, dated={}), _assign)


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
    _find_dates(columns)
    assign_by_header(columns)
    rivals = [c.name for c in columns.unused() if c.holds_values and mentions(c.name, vocabulary.WEAR)]
    if rivals and not columns.chose("signal"):
        raise which_column(
            ROLES[0], [columns.names["signal"], *rivals], "More than one column could be meant."
        )


def _find_dates(columns: Columns) -> None:
    """Where no column gives ages, take the dates: of a unit's readings, or of its fitting and its failure."""
    dates = list(filter(holds_dates, columns.table.columns))
    others = [c for c in columns.table.columns if c not in dates]
    if columns.chose("time") or any(c.holds_values and likeness(c.name, vocabulary.TIME) for c in others):
        return
    starts = [c for c in dates if mentions(c.name, vocabulary.START)]
    ends = [c for c in dates if c not in starts and not mentions(c.name, vocabulary.OTHER_DATE)]
    units = [c for c in others if likeness(c.name, vocabulary.ASSET) and len(c.labelled[0]) < len(c)]
    if not ends or not (starts or units or sum(c.holds_values for c in others) == 1):
        return
    if len(ends) > 1:
        raise which_column(ROLES[1], [c.name for c in ends], "More than one column could be meant.")
    columns.names["time"] = ends[0].name
    for role, found in ("start", starts), ("series", units):
        if len(found) == 1 and not columns.chose(role):
            columns.names[role] = found[0].name


def _build(columns: Columns, dated: dict[int, float]) -> SignalRecords:
    """`dated` keeps each life's length by its last row, as reading starts again when rows are left out."""
    doubt_records(columns)
    if not dated and not columns.has("series") and not columns.chose("series"):
        _ask_about_repeats(columns)
    if holds_dates(columns.column("time")):
        dated |= dated or _dated_lives(columns)
        last = np.isin(columns.table.rows, list(dated))
        columns.leave_out(~last, "only the last reading of each life counts, and a life needs two days")
        if not columns.has("start"):
            columns.notes.append(
                "Each life is counted from its first reading, so that should be of a new unit."
            )
    elif columns.has("series"):
        _keep_last_readings(columns)
    if columns.has("series") and not columns.has("status"):
        columns.notes.append(
            "Every unit is taken to have failed at its last reading. If some still run, or were replaced "
            "before they failed, say so in a column headed Status."
        )
    if columns.has("status"):
        columns.leave_out(
            ~read_failed(columns),
            "a unit that has not failed has no signal at failure. Without such units, lives look shorter "
            "than they are, and the limit may be too cautious",
        )
    times = np.array([dated[row] for row in columns.table.rows]) if dated else columns.times("time")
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


def _dated_lives(columns: Columns) -> dict[int, float]:
    """Each life's length by its last row. A new day of fitting, or a jump back to new, begins another."""
    rows = pd.DataFrame({"day": columns.dates("time"), "unit": ""}, columns.table.rows)
    if columns.has("series"):
        columns.refuse(columns.column("series").blank, "series", "names no unit", "Fill it in")
        rows["unit"] = columns.labels("series")
    if columns.has("start"):
        rows["start"] = columns.dates("start")
        columns.refuse((rows["day"] <= rows["start"]).to_numpy(), "time", "is not after the day of fitting")
        rows["life"] = rows["start"] if columns.has("series") else rows.index
    else:
        rows = rows.assign(signal=columns.numbers("signal", blank=True)).dropna().sort_values("day")
        signals = rows.groupby("unit")["signal"]
        steps, whole = signals.diff(), signals.transform("max") - signals.transform("min")
        back = -np.sign(steps.apply(np.sign).sum()) * steps > whole / 2
        rows["life"] = back.groupby(rows["unit"]).cumsum()
        rows["start"] = rows.groupby(["unit", "life"])["day"].transform("min")
    last = rows.sort_values("day").groupby(["unit", "life"]).tail(1).query("day > start")
    lives = columns.elapsed(last["start"].to_numpy(), last["day"].to_numpy())
    return dict(zip(last.index, lives, strict=True))
