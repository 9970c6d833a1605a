"""From the files of a plant to its history: the way in for the library, the command and the page."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from pmcore.errors import InputError
from pmcore.reading.files.source import Source, load
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders import days, described, events, leftovers, notes, parts
from pmcore.reading.orders.answers import about_failure_log
from pmcore.reading.orders.assets import name_assets
from pmcore.reading.orders.codes import Kind
from pmcore.reading.orders.described import Namer, name_texts
from pmcore.reading.orders.exports import with_later_exports
from pmcore.reading.orders.jobs import sort_jobs
from pmcore.reading.orders.keywords import settings_from
from pmcore.reading.orders.lives import History, build_history
from pmcore.reading.orders.log import LogFile, open_failure_log, open_log
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.observation import Observation
from pmcore.reading.orders.orders import Orders
from pmcore.reading.orders.read import read_orders, require_work
from pmcore.reading.orders.roles import ROLES
from pmcore.reading.tables.table import Table, read_table


class File(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def content(self) -> bytes: ...


class _Loaded(NamedTuple):
    content: bytes
    name: str


TableReader: TypeAlias = Callable[[Any, ReadingOptions], Table]


def read_work_orders(
    source: Source, *later: Source, failure_log: "Source | None" = None, **keywords: Any
) -> History:
    """The lives and the present ages of a plant's parts, from its work orders.

    A source is a path, an open file, bytes, pasted text or a DataFrame. `later` exports may overlap the
    first. The keywords are the flags of `pmcore fleet`, such as `failure="PM01"`, `service=["PM02", "PM03"]`,
    `done="TECO"` or `mapping="mapping.json"`. A question about the whole log is raised as an `InputError`
    that names its answers. One about some components is in the history's `doubts`.
    """
    mapping, observation = settings_from(keywords)
    failures = None if failure_log is None else _loaded(failure_log, "the file of failures")
    exports = [_loaded(export, f"export {number}") for number, export in enumerate(later, 2)]
    files = open_files(_loaded(source, "the log"), mapping, later=exports, failures=failures)
    return history_from(files, mapping, observation)


def _loaded(source: Source, unnamed: str) -> _Loaded:
    content, name = load(source)
    return _Loaded(content, name or unnamed)


def table_in(file: File, options: ReadingOptions) -> Table:
    return read_table(file.content, file.name, options, ROLES)


def open_files(
    log: File,
    mapping: LogMapping,
    *,
    later: Sequence[File] = (),
    failures: File | None = None,
    table: TableReader = table_in,
) -> tuple[LogFile, ...]:
    """The log, its later exports and its file of failures. `table` may be a cached `table_in`."""

    def read(file: File, options: ReadingOptions) -> Table:
        return table(file, options.updated(columns=(), meanings=(), where=()))

    first = open_log(log.name, read(log, mapping.log), mapping.log, alone=failures is None)
    exports = [(file.name, _later_table(file, mapping.log, read)) for file in later]
    files = [with_later_exports(first, exports, mapping.log)]
    if failures is not None:
        with about_failure_log(failures.name):
            options = mapping.failure_log
            files.append(open_failure_log(failures.name, read(failures, options), options, files[0]))
    return tuple(files)


def _later_table(file: File, options: ReadingOptions, read: TableReader) -> Table:
    """A later export may have been saved in another way, which the first one's options would spoil."""
    options = options.updated(skip_rows=(), keep_rows=())
    try:
        return read(file, options.updated(sheet=None, header_row=None, separator=None))
    except InputError:
        return read(file, options)


def history_from(
    files: Sequence[LogFile], mapping: LogMapping, observation: Observation, namer: Namer = name_texts
) -> History:
    """`namer` may be a cached `name_texts`."""
    orders = read_orders(files, mapping, observation.today)
    name_assets(orders)
    named = () if "group" in orders.log.columns else described.by_text(orders, namer)
    if not named:
        (parts.by_column if "group" in orders.log.columns else parts.by_asset)(orders)
    require_work(orders)
    jobs = _checked(orders, observation)
    parts.drop_empty_groups(orders)
    texts = described.text_table(orders) if named else None
    if texts is not None:
        described.confirm(orders, texts)
    history = build_history(orders, observation)
    # Arrow would keep the reader's scratch memory, which is several times the size of the file.
    pa.default_memory_pool().release_unused()
    history = replace(
        history,
        columns=tuple(file.columns for file in files for _ in file.names),
        mapping=with_columns_named(described.remembering(orders, named), files),
        currency=orders.currency,
        downtime_days=orders.downtime_days,
        whole_machines=not named and "group" not in orders.log.columns,
        notes=notes.assumptions(history, orders),
        doubts=tuple(sorted(orders.gate.unsettled, key=lambda doubt: doubt.key != described.QUESTION)),
        weighed=tuple(orders.gate.passed),
        service_codes=_service_codes(orders),
        jobs=jobs,
        origins=tuple(orders.origins),
        texts=texts,
        mixed=orders.mixed.intersection(orders.groups),
    )
    return replace(history, cautions=notes.cautions(history, files))


def _checked(orders: Orders, observation: Observation) -> pd.DataFrame:
    """Put the orders through every check, and return the small jobs. What is named in words comes first."""
    orders.sort()
    if len(orders.files) > 1:
        events.count_costs_once(orders)
    days.check_dates(orders, end_given=observation.end is not None)
    leftovers.check_codes(orders)
    leftovers.check_statuses(orders)
    jobs = sort_jobs(orders)
    require_work(orders)
    days.try_other_dates(orders)
    leftovers.try_as_status(orders)
    require_work(orders)
    leftovers.try_as_part(orders)
    leftovers.check_costs(orders)
    return jobs


def _service_codes(orders: Orders) -> tuple[tuple[str, ...], ...]:
    if "event" not in orders.log.columns:
        return ((),) * len(orders.groups)
    (codes, places), serviced = orders.log.column("event").labelled, orders["kind"] == Kind.SERVICE
    found = np.zeros((len(orders.groups), len(codes)), bool)
    found[orders["group"][serviced], places[orders["at"][serviced]]] = True
    return tuple(tuple(sorted(codes[at] for at in np.flatnonzero(own))) for own in found)


def with_columns_named(mapping: LogMapping, files: Sequence[LogFile]) -> LogMapping:
    """The mapping with every column named, and without what is true only of this export's rows."""
    for field, file in [("log", files[0]), *(("failure_log", file) for file in files if file.of_failures)]:
        chosen = dict(mapping.at(field).columns)
        named = [role.name for role in ROLES if role.name in file.columns or role.name in chosen]
        columns = tuple((name, file.columns.get(name, "")) for name in named)
        options = mapping.at(field).updated(columns=columns, skip_rows=(), keep_rows=())
        mapping = mapping.changed(field, options)
    return mapping
