"""Reading a log with a row for each inspection, test or failure."""

import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.checks import Doubt, Way
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Choice, listed
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.headers import Role, chosen_columns, which_column
from pmcore.reading.understanding import Understanding, assign_by_header, understand
from pmcore.units import counted

_FINE = f"{vocabulary.NOTHING_FOUND}, {vocabulary.SOUND}"
_NOT_FINE = "not ok, nok, n i o, nicht bestanden, no conforme, non conforme"
# In an inspection log "failed" and "fault" may be a finding or a breakdown, so those are asked about.
_INSPECTED = {
    "nothing found": _FINE,
    "defect found": f"defect, defect found, found, finding, worn, mangel, befund, defecto, anomalie, "
    f"{_NOT_FINE}",
    "breakdown": "breakdown, failure, broke down, ausfall, avería, panne, avaria, quebra",
}
_TESTED = {"passed": _FINE, "failed": f"{vocabulary.FAILED}, stuck, {_NOT_FINE}"}
ROLES = (
    Role("asset", "Machine or device", f"{vocabulary.ASSET}, device, instrument, detector"),
    Role(
        "time",
        "Date or running time",
        f"{vocabulary.DATE}, {vocabulary.METER}, {vocabulary.TIME}",
        "moment",
        True,
    ),
    Role(
        "result", "Result", f"result, finding, findings, as found, befund, {vocabulary.STATUS}", required=True
    ),
)
_DAYS = ["2024-01-08", "2024-02-05", "2024-02-21", "2024-03-04", "2024-04-01"]
TEMPLATES = {
    "defects": {
        "Inspection log": pd.DataFrame(
            {
                "Machine": "Press 1",
                "Date": _DAYS,
                "Result": ["OK", "Defect found", "Breakdown", "OK", "Defect found"],
            }
        )
    },
    "device": {
        "Test log": pd.DataFrame(
            {"Device": "Valve 1", "Date": _DAYS, "Result": ["Pass", "Pass", "Fail", "Pass", "Pass"]}
        )
    },
}


class Log(NamedTuple):
    rows: pd.DataFrame
    """Asset, time and result, in the order of time."""
    last_day: datetime.date | None
    """When the asset that has waited longest was last looked at, of those still in the rounds."""


def understand_inspections(content: bytes, name: str, options: ReadingOptions) -> Understanding[Log]:
    return understand(content, name, options, ROLES, lambda columns: _log(columns, _INSPECTED), _assign)


def understand_tests(content: bytes, name: str, options: ReadingOptions) -> Understanding[Log]:
    return understand(content, name, options, ROLES, lambda columns: _log(columns, _TESTED), _assign)


def _assign(columns: Columns) -> None:
    """A column that went unnoticed could be the one that tells the assets apart."""
    assign_by_header(columns)
    if not columns.has("asset") and "asset" not in chosen_columns(
        columns.table, ROLES, columns.options.columns
    ):
        free = [
            c for c in columns.table.columns if c.name not in columns.names.values() and not holds_dates(c)
        ]
        if repeating := [c.name for c in free if 1 < len(c.labelled[0]) <= len(c) / 2 and not c.blank.any()]:
            raise which_column(ROLES[0], repeating, "The headers leave this open.", optional=True)


def _log(columns: Columns, words: dict[str, str]) -> Log:
    rows = pd.DataFrame({"result": columns.meanings("result", words), "asset": ""})
    if columns.has("asset"):
        columns.refuse(columns.column("asset").blank, "asset", "names no machine or device", "Fill it in")
        rows["asset"] = columns.labels("asset")
    if dated := holds_dates(columns.column("time")):
        rows["day"] = days = columns.dates("time")
        rows["time"] = columns.elapsed(days.min(), days)
    else:
        rows["time"] = columns.times("time")
    _ask_about_lone_times(columns, rows["time"])
    rows = rows.sort_values("time", kind="stable", ignore_index=True)
    if not rows.groupby("asset")["time"].diff().gt(0).any():
        raise InputError(
            f"No machine or device has rows at two times in {listed([columns.names['time']])}. The log "
            "needs a row for every inspection or test, also those that found nothing."
        )
    assets, counts = rows["asset"].nunique(), rows["result"].value_counts()
    tally = ", ".join(f"{result}: {counts.get(result, 0):,}" for result in words)
    columns.summary = f"{counted(assets, 'asset')} ({tally})"
    return Log(rows, _longest_waiting(rows[rows["result"] != "breakdown"]) if dated else None)


def _ask_about_lone_times(columns: Columns, times: pd.Series) -> None:
    """A default date or a slip of the year would stretch the time watched, and thin out the failures."""
    moments = np.unique(times)
    if len(moments) >= 6:
        low, high = np.quantile(moments, [0.2, 0.8], method="nearest")
        far = (times < low - 4 * (high - low)) | (times > high + 4 * (high - low))
        if far.any():
            column, at = columns.column("time"), columns.table.rows[far]
            cause = f"{column.place(int(far.argmax()))} lies far from all the other rows."
            ways = Choice("Leave it out", "skip_rows", tuple(at.tolist())), Way("keep", "It is right")
            columns.settle(Doubt("lone-time", cause, "It stretches the time that the log covers.", ways, at))


def _longest_waiting(looks: pd.DataFrame) -> datetime.date | None:
    if looks.empty:
        return None
    gaps = looks.drop_duplicates(["asset", "day"]).groupby("asset")["day"].diff().dropna()
    last = looks.groupby("asset")["day"].max()
    recent = last[last >= last.max() - 2 * gaps.median()] if len(gaps) else last
    return datetime.date.fromordinal(recent.min().toordinal())
