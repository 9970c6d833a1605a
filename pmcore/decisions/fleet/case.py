"""From the stored files of a plant to its history and its plan."""

import pandas as pd

from pmcore.decisions.fleet.inputs import EXAMPLE_LOG, FleetInput
from pmcore.errors import InputError
from pmcore.planning.model import FleetPlan, make_plan
from pmcore.planning.plan import Progress
from pmcore.reading.orders.described import name_texts
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.log import LogFile
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.reader import history_from, open_files, table_in, with_columns_named
from pmcore.study.cache import cached
from pmcore.study.stored_file import sample_file

_table, _named = cached(table_in), cached(name_texts)


def as_read(fleet: FleetInput) -> FleetInput:
    """Without what cannot change the reading, so that results are found again."""
    names = ("file", "later_files", "failure_file", "mapping", "observation")
    return FleetInput(**{name: getattr(fleet, name) for name in names})


def log_of(fleet: FleetInput) -> LogFile:
    """The log, even if its file of failures cannot be read."""
    try:
        return files_of(fleet)[0]
    except InputError:
        return files_of(fleet.updated(failure_file=None))[0]


def files_of(fleet: FleetInput) -> tuple[LogFile, ...]:
    """The log with its later exports, and the file of failures if there is one."""
    return _files(as_read(fleet))


@cached
def _files(fleet: FleetInput) -> tuple[LogFile, ...]:
    log = fleet.file or sample_file(EXAMPLE_LOG)
    return open_files(log, fleet.mapping, later=fleet.later_files, failures=fleet.failure_file, table=_table)


def history_of(fleet: FleetInput) -> History:
    return read_history(as_read(fleet))


@cached
def read_history(fleet: FleetInput, progress: Progress | None = None) -> History:
    """`history_of`, for a `fleet` that is already `as_read`."""
    files = files_of(fleet)
    if progress:
        progress(0.4)
    return history_from(files, fleet.mapping, fleet.observation, _named)


def plan_of(fleet: FleetInput, progress: Progress | None = None) -> FleetPlan:
    return _plan(fleet.updated(group="", pareto_by="failures"), progress=progress)


@cached
def _plan(fleet: FleetInput, progress: Progress | None) -> FleetPlan:
    plan = make_plan(history_of(fleet), fleet.planning, progress=progress)
    _ = plan.backtest  # the card needs it, and a page should not work it out in its own thread
    return plan


def year_of(fleet: FleetInput, progress: Progress | None = None) -> pd.DataFrame:
    return plan_of(fleet, progress).year


def mapping_to_save(fleet: FleetInput) -> LogMapping:
    """The mapping for next month's export, as far as this one can be read."""
    try:
        return history_of(fleet).mapping
    except InputError:
        return with_columns_named(fleet.mapping, files_of(fleet))
