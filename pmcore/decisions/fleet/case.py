"""From the stored files of a plant to its history and its plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import pyarrow as pa

from pmcore.decisions.fleet.inputs import EXAMPLE_LOG, FleetInput
from pmcore.decisions.fleet.plan import Plan, Progress, make_plan
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders.lives import History, build_history
from pmcore.reading.orders.log import LogFile, open_failure_log, open_log
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.observation import Observation
from pmcore.reading.orders.read import about_failure_log, read_work_orders
from pmcore.reading.orders.roles import ROLES
from pmcore.reading.tables.table import Table, read_table
from pmcore.study.cache import cached
from pmcore.study.stored_file import StoredFile, sample_file

# Not an argument, because a result is cached by its arguments.
_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


def table_of(file: StoredFile, options: ReadingOptions) -> Table:
    return _table(file, options.updated(columns=(), meanings=()))


@cached
def _table(file: StoredFile, options: ReadingOptions) -> Table:
    return read_table(file.content, file.name, options, ROLES)


def log_of(fleet: FleetInput) -> LogFile:
    options = fleet.mapping.log.updated(meanings=())
    return _log(fleet.file or sample_file(EXAMPLE_LOG), options, fleet.failure_file is None)


@cached
def _log(file: StoredFile, options: ReadingOptions, alone: bool) -> LogFile:
    return open_log(file.name, table_of(file, options), options, alone=alone)


def files_of(fleet: FleetInput) -> tuple[LogFile, ...]:
    """The log, and the file of failures if there is one."""
    log, failures, options = log_of(fleet), fleet.failure_file, fleet.mapping.failure_log
    if failures is None:
        return (log,)
    with about_failure_log(failures.name):
        return log, open_failure_log(failures.name, table_of(failures, options), options, log)


def history_of(fleet: FleetInput) -> History:
    return _history(
        FleetInput(file=fleet.file, failure_file=fleet.failure_file, mapping=fleet.mapping), fleet.observation
    )


@cached
def _history(fleet: FleetInput, observation: Observation) -> History:
    orders = read_work_orders(files_of(fleet), fleet.mapping, observation.today)
    # Arrow would keep the reader's scratch memory, which is several times the size of the file.
    pa.default_memory_pool().release_unused()
    return build_history(orders, fleet.mapping, observation)


def plan_of(fleet: FleetInput) -> Plan:
    return _plan(fleet.updated(group="", pareto_by="failures"))


@cached
def _plan(fleet: FleetInput) -> Plan:
    return make_plan(history_of(fleet), fleet.planning, progress=_progress.get())


@contextmanager
def reporting(progress: Progress) -> Iterator[None]:
    """Tell `progress` how any plan that is made in the block is getting on."""
    token = _progress.set(progress)
    try:
        yield
    finally:
        _progress.reset(token)


def mapping_to_save(fleet: FleetInput) -> LogMapping:
    """The mapping with every column named, and without what is true only of this export's rows."""
    mapping = fleet.mapping
    for field, file in zip(("log", "failure_log"), files_of(fleet), strict=False):
        columns = tuple((role.name, file.columns.get(role.name, "")) for role in ROLES)
        mapping = mapping.changed(
            field, mapping.at(field).updated(columns=columns, skip_rows=(), keep_rows=())
        )
    return mapping
