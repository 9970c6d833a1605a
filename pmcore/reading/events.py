"""The history of repairable machines, from a file with a row for each failure and service."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmcore.arrays import FloatArray
from pmcore.life.repairable.events import KINDS, EventLog
from pmcore.reading import vocabulary
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.files.source import Source, load
from pmcore.reading.options import ReadingOptions, options_from
from pmcore.reading.question import listed
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.headers import Role, chosen_columns, which_column
from pmcore.reading.tables.meanings import cell_key, vocabulary_meanings
from pmcore.reading.understanding import Understanding, all_notes, assign_by_header, understand
from pmcore.units import counted

_WORDS = {
    "failure": vocabulary.FAILURE_EVENT,
    "service": f"p, {vocabulary.SERVICED}",
    "end": f"{vocabulary.OBSERVATION_END}, {vocabulary.RUNNING}",
}
_START_WORDS = f"new, {vocabulary.START}"
_MEANINGS = (*KINDS, "start")
_EVENT_HEADERS = "event, event type, action, activity, work type, maintenance type, intervention, maßnahme"
EVENT_ROLES = (
    Role("asset", "Machine", vocabulary.ASSET),
    Role("time", "Age or date", f"{vocabulary.METER}, {vocabulary.TIME}, {vocabulary.DATE}", "moment", True),
    Role("event", "Event", f"{_EVENT_HEADERS}, {vocabulary.STATUS}"),
)


def read_event_log(source: Source, **keywords: Any) -> EventLog:
    """Read the failures and services of machines from a path, an open file, bytes, text or a DataFrame.

    Times are each machine's running time since new, or dates. The keywords asset, time and event name
    columns; failure, service, end, start and ignore give words of the event column; the others are those
    of `read_life_data`.
    """
    options = options_from(keywords, EVENT_ROLES, _MEANINGS)
    return understand_event_log(*load(source), options).result()


def understand_event_log(content: bytes, name: str, options: ReadingOptions) -> Understanding[EventLog]:
    return understand(content, name, options, EVENT_ROLES, _event_log, _assign)


def _assign(columns: Columns) -> None:
    """A column that went unnoticed could be the one that tells machines, or events, apart."""
    table, usual = columns.table, vocabulary_meanings(_WORDS)
    chosen = chosen_columns(table, EVENT_ROLES, columns.options.columns)
    worded = [
        c.name for c in table.columns if 2 * sum(cell_key(x) in usual for x in c.sample) > len(c.sample)
    ]
    if "event" not in chosen and len(worded) == 1 and worded[0] not in chosen.values():
        columns.names["event"] = worded[0]
    assign_by_header(columns)
    for role in (EVENT_ROLES[0], EVENT_ROLES[2]):
        free = [c for c in table.columns if c.name not in columns.names.values()]
        repeating = [c.name for c in free if len(set(c.sample)) < len(c.sample) and not holds_dates(c)]
        if repeating and not columns.has(role.name) and role.name not in chosen:
            raise which_column(role, repeating, "The headers leave this open.", optional=True)


def _event_log(columns: Columns) -> EventLog:
    rows = len(columns.table)
    asset, event = np.full(rows, "Machine", object), np.full(rows, "failure", object)
    if columns.has("event"):
        event = columns.meanings("event", {**_WORDS, "start": _START_WORDS})
    else:
        columns.notes.append("The file has no column of events, so every row counts as a failure.")
    if columns.has("asset"):
        columns.refuse(columns.column("asset").blank, "asset", "names no machine", "Fill it in")
        asset = columns.labels("asset")
    time, is_event = _ages(columns, asset, event == "start")
    _refuse_early_ends(columns, asset, time, event)
    log = EventLog(asset[is_event], time[is_event], event[is_event], all_notes(columns), columns.unit)
    events = f"{counted(log.failures, 'failure')} and {counted(log.services, 'service')}"
    columns.summary = f"{events} on {counted(log.machines, 'machine')}"
    return log


def _ages(columns: Columns, asset: NDArray[np.object_], starts: np.ndarray) -> tuple[FloatArray, np.ndarray]:
    """Each row's time since its machine was new, and which rows are events rather than that beginning."""
    dated = holds_dates(columns.column("time"))
    if dated:
        dates = columns.dates("time")
        moments = columns.elapsed(dates.min(), dates)
    else:
        moments = columns.times("time")
    first = pd.Series(moments).groupby(asset).transform("min").to_numpy()
    started = pd.Series(starts).groupby(asset).transform("any").to_numpy()
    columns.refuse(starts & (moments > first), "time", "starts a machine that has an earlier row")
    if not dated:
        return moments - np.where(started, first, 0), ~starts
    if not started.all():
        columns.notes.append(
            f"No row says when {listed(pd.unique(asset[~started]), 3)} went into service, so the first date "
            'of each counts as new, not as an event. Add a row with the event "start" to change that.'
        )
    return moments - first, ~starts & (started | (moments > first))


def _refuse_early_ends(
    columns: Columns, asset: NDArray[np.object_], time: FloatArray, event: NDArray[np.object_]
) -> None:
    last = pd.Series(time).groupby(asset).transform("max").to_numpy()
    fix = "Count all of a machine's times from when it was new"
    columns.refuse((event == "end") & (time < last), "time", "ends the observation before a later event", fix)
