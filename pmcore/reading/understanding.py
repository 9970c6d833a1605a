"""Reading a file to a result, while keeping how it was understood even if reading fails."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Generic, TypeVar, cast

from pmcore.errors import InputError
from pmcore.reading.cells.column import row_problem
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.cells.time_units import measure_in_header
from pmcore.reading.checks import Doubt
from pmcore.reading.files.limits import MB
from pmcore.reading.options import DateOrder, DecimalMark, ReadingOptions
from pmcore.reading.question import listed
from pmcore.reading.tables.columns import Columns, FewerRows
from pmcore.reading.tables.headers import Role, chosen_columns, match_columns, which_column
from pmcore.reading.tables.table import LeftOut, Table, read_table

T = TypeVar("T", covariant=True)
_MOST_SHARED = 2 * MB


@dataclass(frozen=True, eq=False)
class Understanding(Generic[T]):
    roles: Sequence[Role]
    value: T | None = None
    problem: InputError | None = None
    table: Table | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, str | None] = field(default_factory=dict)
    possible_meanings: tuple[str, ...] = ()
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    unit: str | None = None
    notes: tuple[str, ...] = ()
    summary: str = ""
    dated: bool = False
    """Whether the times were counted between dates."""
    settled: Sequence[tuple[Doubt, str]] = ()
    """The doubts that reading got past, each with the way that was taken."""

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        return () if self.table is None else self.table.left_out

    def result(self) -> T:
        if self.problem is not None:
            # Raising the kept error itself would lengthen its traceback at every call.
            raise copy.copy(self.problem)
        return cast(T, self.value)


def assign_by_header(columns: Columns) -> None:
    """Give each role the column that names it. A required role takes the only column left that suits it."""
    table, names = columns.table, columns.names
    for role_name, name in match_columns(table, columns.roles, columns.options.columns).items():
        if name not in names.values():
            names.setdefault(role_name, name)
    declined = chosen_columns(table, columns.roles, columns.options.columns)
    missing = [role for role in columns.roles if role.required and role.name not in names]
    for role in sorted(missing, key=lambda role: role.kind == "text"):
        free = [column for column in table.columns if column.name not in names.values()]
        free = [column for column in free if role.suits(column)]
        if role.kind in ("number", "date"):
            free = [column for column in free if holds_dates(column) == (role.kind == "date")]
        if not free:
            raise InputError(
                f'No column holds "{role.label}". The columns are {listed(table.names)}. '
                f'Add one headed "{role.words.split(",")[0].strip()}".'
            )
        if (
            len(free) > 1
            or role.name in declined
            or (role.name == "time" and measure_in_header(free[0].name))
        ):
            raise which_column(role, [column.name for column in free], "The headers leave this open.")
        names[role.name] = free[0].name
        if table.header_row:
            columns.notes.append(f'Column {listed([free[0].name])} was taken as "{role.label}".')


def understand(
    content: bytes,
    name: str,
    options: ReadingOptions,
    roles: Sequence[Role],
    build: Callable[[Columns], T],
    assign: Callable[[Columns], None] = assign_by_header,
) -> Understanding[T]:
    """What `build` makes of a file's columns, or the problem that stopped it."""
    shared = bool(options.where) and len(content) <= _MOST_SHARED
    columns, problem = (_shared if shared else _assigned)(
        content, name, options.updated(where=()), tuple(roles), assign
    )
    if columns is None:
        return Understanding(roles, problem=problem)
    value = None
    try:
        if problem is None:
            for column, label in options.where:
                columns = columns.narrowed(column, label)
            value = built(columns, build)
    except InputError as error:
        problem = copy.copy(error)
    return Understanding(
        roles,
        value,
        problem,
        columns.table,
        columns.names,
        columns.words,
        columns.possible_meanings,
        columns.decimal,
        columns.date_order,
        columns.unit,
        all_notes(columns),
        columns.summary,
        columns.dated,
        tuple(columns.settled.values()),
    )


def _assigned(
    content: bytes,
    name: str,
    options: ReadingOptions,
    roles: Sequence[Role],
    assign: Callable[[Columns], None],
) -> tuple[Columns | None, InputError | None]:
    columns = None
    try:
        columns = Columns(read_table(content, name, options, roles), options, roles)
        _refuse_overlong(columns.table)
        assign(columns)
    except InputError as error:
        return columns, copy.copy(error)
    return columns, None


_shared = lru_cache(maxsize=2)(_assigned)
"""The parts of one table are read one after another. Each works on a copy, which `narrowed` makes."""


def all_notes(columns: Columns) -> tuple[str, ...]:
    """What was left out or taken for granted."""
    left_out = [rows.note for rows in columns.table.left_out if rows.notable]
    return tuple(dict.fromkeys([*columns.table.notes, *left_out, *columns.notes]))


def built(columns: Columns, build: Callable[[Columns], T]) -> T:
    while True:
        earlier_notes = len(columns.notes)
        try:
            return build(columns)
        except FewerRows:
            del columns.notes[earlier_notes:]


def _refuse_overlong(table: Table) -> None:
    if table.overlong.any():
        rows = table.rows[table.overlong]
        raise row_problem(
            f"Row {rows[0]} has more cells than the header, as happens when a number or a text holds the "
            "separator.",
            rows,
            "Put such cells in quotation marks",
        )
