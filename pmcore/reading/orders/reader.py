"""From the files of a plant to its history: the way in for the library, the command and the page."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, TypeAlias

import pyarrow as pa

from pmcore.errors import InputError
from pmcore.reading.files.source import Source, load
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders import notes
from pmcore.reading.orders.answers import about_failure_log
from pmcore.reading.orders.exports import with_later_exports
from pmcore.reading.orders.keywords import settings_from
from pmcore.reading.orders.lives import History, build_history
from pmcore.reading.orders.log import LogFile, open_failure_log, open_log
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.observation import Observation
from pmcore.reading.orders.read import read_work_orders as read_orders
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


def history_from(files: Sequence[LogFile], mapping: LogMapping, observation: Observation) -> History:
    orders = read_orders(files, mapping, observation.today)
    # Arrow would keep the reader's scratch memory, which is several times the size of the file.
    pa.default_memory_pool().release_unused()
    history = replace(build_history(orders, mapping, observation), today=observation.today)
    return replace(
        history,
        columns=tuple(file.columns for file in files for _ in file.names),
        mapping=with_columns_named(mapping, files),
        notes=notes.assumptions(history, files, mapping),
        cautions=notes.cautions(history, files),
    )


def with_columns_named(mapping: LogMapping, files: Sequence[LogFile]) -> LogMapping:
    """The mapping with every column named, and without what is true only of this export's rows."""
    for field, file in [("log", files[0]), *(("failure_log", file) for file in files if file.of_failures)]:
        columns = tuple((role.name, file.columns.get(role.name, "")) for role in ROLES)
        options = mapping.at(field).updated(columns=columns, skip_rows=(), keep_rows=())
        mapping = mapping.changed(field, options)
    return mapping
