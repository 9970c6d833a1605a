"""Reading repeated measurements: a row for each reading, a column for each unit, or a column for each day."""

import datetime
import math
import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from pmcore.arrays import FloatArray
from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.checks import Doubt, Way
from pmcore.reading.files.grid import is_value
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Choice, listed, quoted
from pmcore.reading.tables.columns import Columns, names_units
from pmcore.reading.tables.headers import EXACT, Role, chosen_columns, likeness, match_columns, which_column
from pmcore.reading.understanding import Understanding, understand
from pmcore.reading.words import mentions
from pmcore.units import counted

MOST_UNITS = 5000
_UNITS = "specimen, sample, line, pipe, tank, vessel, liner, tyre, tire, wheel, bearing, belt, probe, name"
_POINTS = "point, measuring point, location, spot, cml, tml, side, punto, messpunkt, messstelle, ponto"
_LIMITS = """
limit, threshold, minimum allowed, min allowed, allowable, required, t min, tmin, retirement, alarm, límite,
grenze, grenzwert, limite, seuil
"""
_NOT_READ = "nominal, original, initial, new, design, rate, cost"
_RENEWED = f"""
replaced, replacement, renewed, renewal, relined, rebuilt, overhauled, removed, retired, sustituido, ersetzt,
getauscht, remplacé, {vocabulary.FAILED}
"""
_MAYBE_RENEWED = "changed, new, installed, nuevo, cambiado, neu, neuf, novo"
_NOT_YET = f"""
{vocabulary.NEGATIONS}, t, never, be, being, will, should, must, need, needs, needed, recommend, recommended,
required, requires, plan, planned, schedule, scheduled, due, next, soon, pending, awaiting, order, ordered,
consider, deferred, postponed, if, wird, werden, muss, soll, être, prévoir, pendiente, será
"""
_REASON = r"(?i)[,.;]|\b(?:due to|because|as|but|and|after)\b"
"""What ends the part of a remark that "not" or "to be" can refer to."""
_RISING = "vibration, crack, loss, lost, elongation, schwingung, riss, vibración"
_FALLING = "thickness, wall, tread, remaining, wanddicke, dicke, espesor, épaisseur, espessura"
_EITHER_WAY = "wear, worn, temperature, pressure, deposit, scale, fouling"
_METERS = "hours, hrs, km, miles, cycles, odometer, meter, smu, counter"
_CLOCKS = f"{vocabulary.TIME}, hour meter, odometer, smu, {vocabulary.DATE}, {vocabulary.PERIOD}"
ROLES = (
    Role("unit", "Unit", f"{vocabulary.ASSET}, {_UNITS}"),
    Role("point", "Measuring point", _POINTS),
    Role("time", "Age or date", _CLOCKS, "moment", required=True),
    Role("limit", "Limit", _LIMITS, "number"),
    Role("value", "Reading", vocabulary.SIGNAL, "number", required=True),
)
_ROLE = {role.name: role for role in ROLES}
TEMPLATES = {
    "A row for each reading": pd.DataFrame(
        {
            "Unit": ["Pipe 1"] * 3 + ["Pipe 2"] * 3,
            "Date": ["2021-05-17", "2023-05-15", "2025-05-19"] * 2,
            "Thickness (mm)": [12.0, 11.5, 11.1, 9.5, 8.8, 8.2],
            "Limit (mm)": [8.0] * 3 + [6.0] * 3,
        }
    ),
    "A column for each unit": pd.DataFrame(
        {"Hours": [0, 500, 1000, 1500], "Liner 1": [60, 57.1, 53.8, 51], "Liner 2": [60, 56.2, 52.9, 48.7]}
    ),
}


class Series(NamedTuple):
    """One unit's readings, in the order of time. Its `limit` is NaN if the file gives none."""

    name: str
    times: FloatArray
    readings: FloatArray
    limit: float
    last_day: datetime.date | None
    per_year: float | None
    """How far its meter runs in a year, if the file has both a meter and dates."""
    rises: bool | None
    """Whether such readings rise with wear, if their name tells."""


class Survey(NamedTuple):
    units: tuple[Series, ...]
    measured: str
    """What the file calls the readings."""


def understand_readings(content: bytes, name: str, options: ReadingOptions) -> Understanding[Survey]:
    understanding = understand(content, name, options, ROLES, _survey, _assign)
    table = understanding.table
    if table is not None and not table.header_row and options.header_row is None:
        # Headers that are dates or numbers pass for data, so the word in the corner has to decide.
        corner, *rest = table.columns
        dated = sum(holds_dates(column.top(1)) and not holds_dates(column) for column in rest)
        if dated > 1 or any(likeness(corner.cell(0), role.words) >= EXACT for role in ROLES):
            return understand_readings(content, name, options.updated(header_row=int(table.rows[0])))
    return understanding


def _free(columns: Columns) -> list[Column]:
    used = columns.names.values()
    return [c for c in columns.table.columns if c.name not in used and c.sample and not names_units(c)]


def _measurements(columns: Columns) -> list[Column]:
    return [column for column in _free(columns) if column.holds_values and not holds_dates(column)]


def _times_in_headers(columns: Columns) -> Column | None:
    """The headers as a column of their own, if most of them are dates or times."""
    names = list(filter(is_value, columns.table.names))
    if len(names) < max(2, len(columns.table.names) / 2) or columns.has("time"):
        return None
    return Column("the headers", pa.array(names), np.full(len(names), columns.table.header_row))


def _assign(columns: Columns) -> None:
    table, names = columns.table, columns.names
    chosen = chosen_columns(table, ROLES, columns.options.columns)
    found = match_columns(table, ROLES, columns.options.columns)
    names |= {role: name for role, name in found.items() if role != "value" or role in chosen}
    if "time" in names.keys() - chosen.keys() and is_value(names["time"]):
        del names["time"]
    for role in {"unit", "point"} & {*names} - {*chosen}:
        column = table.column(names[role])
        if not _can_name_units(column) and not _times_in_headers(columns):
            del names[role]
    if _times_in_headers(columns):
        if table.names[0] not in names.values() and not is_value(table.names[0]):
            names.setdefault("unit", table.names[0])
        return
    if "time" not in names or (names["time"] not in chosen.values() and _is_vague_date(columns)):
        names.pop("time", None)
        names["time"] = _unnamed_clock(columns)
    if "time" not in chosen and holds_dates(columns.column("time")):
        _prefer_meter(columns)
    if not {"unit", "point"} & {*names, *chosen}:
        _find_units(columns)
    if "value" not in names:
        _find_readings(columns)


def _prefer_meter(columns: Columns) -> None:
    """Wear goes by use, so a full meter beside the dates is the clock."""
    measured, other = (
        _measurements(columns),
        f"{vocabulary.NOT_A_LIFE}, {vocabulary.WEAR}, {vocabulary.SINCE}",
    )
    meters = [c for c in measured if mentions(c.name, _METERS) and not mentions(c.name, other)]
    if len(meters) == 1 and len(measured) + columns.has("value") > 1 and not meters[0].blank.any():
        columns.names["time"] = meters[0].name


def _is_vague_date(columns: Columns) -> bool:
    """A header that only mentions a date may be the day of installation, or the next one due."""
    column = columns.column("time")
    rivals = any(map(holds_dates, _free(columns)))
    return rivals and holds_dates(column) and likeness(column.name, _CLOCKS) < EXACT


def _unnamed_clock(columns: Columns) -> str:
    dated = [column.name for column in _free(columns) if holds_dates(column)]
    if len(dated) == 1:
        return dated[0]
    if not (possible := dated + [column.name for column in _measurements(columns)]):
        raise InputError(f"No column holds ages or dates. The columns are {listed(columns.table.names)}.")
    raise which_column(_ROLE["time"], possible, "The headers leave this open.")


def _can_name_units(column: Column) -> bool:
    """Names repeat, and have no decimals. "Liner 1" may also head that liner's readings."""
    repeats = 1.5 * len(column.labelled[0]) <= len(column) or not column.holds_values
    return repeats and not holds_dates(column) and not names_units(column)


def _find_units(columns: Columns) -> None:
    """The column within whose names no time repeats, if times do repeat."""
    moment = columns.column("time").distinct()[1]
    naming = [c for c in _free(columns) if _can_name_units(c) and 2 * len(c.labelled[0]) <= len(c)]
    naming = [c for c in naming if len(c.labelled[0]) > 1 and not likeness(c.name, vocabulary.SIGNAL)]
    apart = [c for c in naming if not pd.MultiIndex.from_arrays([c.labelled[1], moment]).has_duplicates]
    if len(apart) == 1 and len(set(moment)) < len(moment):
        columns.names["unit"] = apart[0].name
    elif worded := [c.name for c in naming if not c.blank.any() and (not c.holds_values or c in apart)]:
        raise which_column(_ROLE["unit"], worded, "The headers leave this open.", optional=True)


def _find_readings(columns: Columns) -> None:
    measured = [c for c in _measurements(columns) if not mentions(c.name, _NOT_READ)] or _measurements(
        columns
    )
    named = [column for column in measured if likeness(column.name, vocabulary.SIGNAL)]
    if len(named) == 1 or len(measured) == 1:
        columns.names["value"] = (named or measured)[0].name
        if others := [column.name for column in _measurements(columns)]:
            columns.notes.append(
                f"The readings are {quoted(columns.names['value'])}, not {listed(others, 4)}."
            )
    elif not measured:
        raise InputError(f"No column holds readings. The columns are {listed(columns.table.names)}.")
    else:
        each = Way("each", "Each column is a unit or a point of its own")
        one = [Choice(f"Only {quoted(c.name)}", "columns.value", c.name) for c in named or measured]
        cause = f"Several columns could be the readings: {listed(c.name for c in measured)}."
        ways: list[Way | Choice] = [*one, each] if columns.has("unit") else [each, *one]
        stems = {re.sub(r"\d+|\b[A-Z]\b", "", column.name).strip() for column in measured}
        effect, numbered = "One limit applies to all that are read.", len(stems) == 1 and all(stems)
        taken = "They are numbered alike, so each is read as a unit of its own."
        columns.settle(Doubt("several-readings", cause, effect, ways, matters=not numbered, taken=taken))


def _survey(columns: Columns) -> Survey:
    rows = _rows(columns)
    if rows.empty:
        raise InputError(
            "The file holds no readings. Give a row for each: the unit, its age or date, the value."
        )
    _ask_about_points(columns, rows)
    rows = _without_strays(columns, _since_renewal(columns, rows).sort_values("time", kind="stable"))
    if (count := rows["unit"].nunique()) > MOST_UNITS:
        raise InputError(f"The file has {count:,} units, and the most is {MOST_UNITS:,}. Split it.")
    arrays = {name: rows[name].to_numpy() for name in rows}
    units, measured = [], columns.names.get("value", "Reading")
    for name, places in rows.groupby("unit", sort=False).indices.items():
        times, readings, limits, days = (arrays[key][places] for key in ("time", "value", "limit", "day"))
        limit = limits[~np.isnan(limits)][-1] if not np.isnan(limits).all() else math.nan
        day = None if np.isnat(days[-1]) else days[-1].astype("datetime64[D]").item()
        per_year = None if columns.dated else _use_per_year(times, days)
        units.append(
            Series(str(name), times, readings, float(limit), day, per_year, _rises(measured, str(name)))
        )
    columns.summary = f"{counted(len(rows), 'reading')} of {counted(len(units), 'unit')}"
    return Survey(tuple(units), measured)


def _use_per_year(times: FloatArray, days: np.ndarray) -> float | None:
    times, days = times[~np.isnat(days)], days[~np.isnat(days)]
    if len(days) < 2 or days[-1] <= days[0]:
        return None
    return float((times[-1] - times[0]) / ((days[-1] - days[0]) / np.timedelta64(365, "D"))) or None


def _rises(*names: str) -> bool | None:
    """Whether readings rise with wear, by the first of their names that says what is measured."""
    for name in names:
        for words, rises in (_RISING, True), (_EITHER_WAY, None), (_FALLING, False):
            if mentions(name, words):
                return rises
    return None


def _rows(columns: Columns) -> pd.DataFrame:
    """A row for each reading, whatever the layout."""
    if columns.has("value"):
        columns.leave_out(columns.column("value").blank, "there is no reading")
    keys = [role for role in ("unit", "point") if columns.has(role)]
    names = pd.Series("", range(len(columns.table)))
    for role in keys:
        columns.refuse(columns.column(role).blank, role, "names no unit", "Fill it in")
        labels = pd.Series(columns.labels(role))
        names += " " + (f"{columns.names[role]} " + labels if columns.column(role).holds_values else labels)
    limits = columns.numbers("limit", blank=True) if columns.has("limit") else math.nan
    common = {"row": columns.table.rows, "limit": limits}
    if headers := _times_in_headers(columns):
        times, days = _clock(columns, headers)
        parts = [(names, times[at], days[at], columns.table.column(c)) for at, c in enumerate(headers.text())]
    else:
        times, days = _clock(columns, columns.column("time"))
        read = [columns.column("value")] if columns.has("value") else _measurements(columns)
        parts = [(names if keys and len(read) == 1 else names + f" {c.name}", times, days, c) for c in read]
    frames = (
        pd.DataFrame(
            {"unit": unit.str.strip(), "time": time, "day": day, "value": columns.numbers(c, blank=True)}
            | common
        )
        for unit, time, day, c in parts
    )
    return pd.concat(frames, ignore_index=True).dropna(subset="value")


def _clock(columns: Columns, column: Column) -> tuple[FloatArray, np.ndarray]:
    """The times, and the days if the file has them, be it in another column."""
    if holds_dates(column):
        days = columns.dates(column)
        return columns.elapsed(days.min(), days), days
    times = columns.times(column)
    if (
        times.min() > 1900
        and times.max() < 2200
        and (mentions(column.name, vocabulary.YEARS) or not columns.unit)
    ):
        calendar = Way("calendar", "They are calendar years"), Way("ages", "They are ages")
        cause = f"The times in {quoted(column.name)} look like calendar years, counted here from mid-year."
        plain = mentions(column.name, vocabulary.YEARS) or not columns.has("time")
        if columns.settle(Doubt("calendar-years", cause, "", calendar, matters=not plain)) == "calendar":
            days = np.datetime64("2000-07-01", "s") + ((times - 2000) * 31_556_952).astype("timedelta64[s]")
            return columns.elapsed(days.min(), days), days
    dated = list(filter(holds_dates, _free(columns))) if columns.has("time") else []
    if len(dated) == 1 and not mentions(dated[0].name, vocabulary.START):
        return times, columns.dates(dated[0], blank=True)
    return times, np.full(len(times), np.datetime64("NaT", "s"))


def _of_rows(columns: Columns, rows: pd.DataFrame, values: np.ndarray) -> np.ndarray:
    """A value for each of the table's rows, as one for each reading."""
    return np.asarray(values[np.searchsorted(columns.table.rows, rows["row"])])


def _ask_about_points(columns: Columns, rows: pd.DataFrame) -> None:
    """Readings of one unit and time are averaged, which would hide the worst of several points."""
    if not (shared := rows.duplicated(["unit", "time"]).sum()):
        return
    role = "point" if columns.has("unit") else "unit"
    if not columns.has(role) and role not in dict(columns.options.columns):
        for column in filter(_can_name_units, _free(columns)):
            key = rows[["unit", "time"]].assign(more=_of_rows(columns, rows, column.labelled[1]))
            if 2 * key.duplicated().sum() < shared and 2 * len(column.labelled[0]) <= len(column):
                raise which_column(_ROLE[role], [column.name], "Readings share a time.", optional=True)
    columns.notes.append(f"{counted(shared, 'reading')} with the same unit and time as another: averaged.")


def _since_renewal(columns: Columns, rows: pd.DataFrame) -> pd.DataFrame:
    """Without the readings of earlier lives, where an age starts again or a remark says so."""
    if columns.has("time"):
        ordered = rows if rows["day"].isna().any() else rows.sort_values("day", kind="stable")
        steps = ordered.groupby("unit")["time"].diff()
        if 0 < 2 * (back := steps < 0).sum() <= (steps > 0).sum():
            at = ordered["row"][back].to_numpy()
            cause = (
                f"In row {at[0]}, {quoted(columns.names['time'])} is less than at the unit's reading before."
            )
            ways = Way("renewed", "The unit was renewed there"), Way("sort", "The rows are only out of order")
            effect = "After a renewal, the earlier readings no longer count."
            if columns.settle(Doubt("age-falls", cause, effect, ways, at)) == "renewed":
                rows = _last_lives(ordered, back)
    for column in (c for c in _free(columns) if not c.holds_values):
        words, codes = column.distinct()
        rows = rows.sort_values("time", kind="stable")
        back = _goes_back(rows)
        surely, maybe = (
            _of_rows(columns, rows, np.array([_says_done(word, jobs) for word in words])[codes])
            for jobs in (_RENEWED, _MAYBE_RENEWED)
        )
        if (marked := rows["unit"].duplicated() & (surely | (back & maybe))).any():
            rows = _after_remarks(columns, column, rows, marked, back)
    return rows


def _says_done(remark: str, jobs: str) -> bool:
    """Whether a remark says that one of these jobs was done, and not that it was not or is yet to be."""
    return any(mentions(part, jobs) and not mentions(part, _NOT_YET) for part in re.split(_REASON, remark))


def _goes_back(rows: pd.DataFrame) -> pd.Series:
    """Mark the readings that move against most steps of their unit."""
    signs = rows.groupby("unit")["value"].diff().apply(np.sign)
    by_unit = signs.groupby(rows["unit"])
    usual = by_unit.transform("sum") + by_unit.transform("first") / 2  # The first step breaks a tie.
    return signs * usual < 0


def _after_remarks(
    columns: Columns, column: Column, rows: pd.DataFrame, marked: pd.Series, back: pd.Series
) -> pd.DataFrame:
    at = rows["row"][marked].to_numpy()
    first = int(np.searchsorted(column.rows, at[0]))
    starts, ends = Way("starts", "That reading is of a new unit"), Way("ends", "It is the old unit's last")
    ways = [Way("no", "Nothing was renewed"), starts, ends]
    if back[marked].any():
        ways = [starts, ends, ways[0]]
    elif back.groupby(rows["unit"]).shift(-1, fill_value=True)[marked].all():
        ways.reverse()
    cause = f"{column.place(first)} says {quoted(column.cell(first))}."
    way = columns.settle(
        Doubt(f"renewed-{column.name}", cause, "Only the unit now in place counts.", ways, at)
    )
    if way == "no":
        return rows
    kept = _last_lives(rows, marked)
    kept = kept if way == "starts" else kept[~marked[kept.index]]
    if kept.empty:
        raise InputError("Every unit in the file has been taken out, so none has a life left to forecast.")
    if gone := sorted({*rows["unit"]} - {*kept["unit"]}):
        columns.notes.append(f"Taken out, so without a forecast: {listed(gone)}.")
    return kept


def _last_lives(rows: pd.DataFrame, begins: pd.Series) -> pd.DataFrame:
    life = begins.groupby(rows["unit"]).cumsum()
    return rows[life == life.groupby(rows["unit"]).transform("max")]


def _stray(readings: FloatArray) -> int | None:
    """A reading that lies three times as far from the others as they spread, and far for its size."""
    if len(readings) < 4:
        return None
    place = int(abs(readings - np.median(readings)).argmax())
    others = np.delete(readings, place)
    gap = abs(others - readings[place]).min()
    return place if gap > max(3 * np.ptp(others), 0.75 * abs(others).min()) else None


def _without_strays(columns: Columns, rows: pd.DataFrame) -> pd.DataFrame:
    """Ask about stray readings. Only a last one that goes the way of the wear may well be true."""
    slips, jumps, values = list[int](), list[int](), rows["value"].to_numpy()
    for places in rows.groupby("unit", sort=False).indices.values():
        if (stray := _stray(read := values[places])) is not None:
            onwards = stray == len(read) - 1 and (read[-1] - read[-2]) * (read[-2] - read[0]) >= 0
            (jumps if onwards else slips).append(places[stray])
    keep, drop = Way("keep", "Such readings are right"), Way("drop", "Leave out just these readings")
    kept, keys = np.ones(len(rows), bool), iter(("stray-readings", "more-stray-readings"))
    for strays, ways, effect in (
        (jumps, (keep, drop), "A true jump in the last reading is urgent."),
        (slips, (drop, keep), "A slip would bend the forecast."),
    ):
        if strays:
            at, (row, unit, value) = (
                rows["row"].to_numpy()[strays],
                rows[["row", "unit", "value"]].iloc[strays[0]],
            )
            cause = f"In row {row}, {quoted(unit)} reads {value:g}, far from its other readings."
            kept[strays] = columns.settle(Doubt(next(keys), cause, effect, ways, at)) == "keep"
    return rows[kept]
