"""A work-order export as a table, and the role of each of its columns."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from pmcore.arrays import BoolArray
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders.roles import COST_PARTS, LOOKALIKES, ROLES
from pmcore.reading.tables.headers import Role, chosen_columns, match_columns, which_column
from pmcore.reading.tables.table import Table
from pmcore.reading.words import mentions, plain, without_brackets

_RAREST_CODE = 3


@dataclass(frozen=True, eq=False)
class LogFile:
    name: str
    table: Table
    columns: dict[str, str]
    """The name of each role's column."""
    of_failures: bool = False
    """Whether it is the second file, all of whose rows are failures."""

    def column(self, role: str) -> Column:
        return self.table.column(self.columns[role])

    @property
    def cost_parts(self) -> list[str]:
        return [role for role in COST_PARTS if role in self.columns]

    def require(self, role: Role) -> None:
        if role.name not in self.columns:
            raise which_column(role, self.table.names, f'No header of "{self.name}" says what this is.')

    @cached_property
    def repeats(self) -> BoolArray:
        """Rows that are equal to an earlier row in every cell."""
        rows, key = np.arange(len(self.table)), np.zeros(len(self.table), np.int64)
        for column in self.table.columns:
            cells = column.cells.take(rows).dictionary_encode()
            key = pd.factorize(key * len(cells.dictionary) + np.asarray(cells.indices))[0]
            # An order number tells most rows apart at once, and only the others need comparing further.
            alike = np.bincount(key)[key] > 1
            rows, key = rows[alike], key[alike]
        repeats = np.zeros(len(self.table), bool)
        repeats[rows] = pd.Index(key).duplicated()
        return repeats

    @cached_property
    def shifted(self) -> BoolArray:
        """Rows whose cells have slid to the right, as when a text holds an unquoted separator."""
        shifted = self.table.overlong.copy()
        for role in self.columns.keys() & {"event", "status"}:
            place = self.table.names.index(self.columns[role])
            for neighbour in self.table.columns[place + 1 : place + 3]:
                shifted |= _slid_into(self.table.columns[place], neighbour, ~self.repeats)
        return shifted


def _slid_into(own: Column, neighbour: Column, counted: BoolArray) -> BoolArray:
    """Rows with a rare value in their `own` column, and one of its usual values in the `neighbour`."""
    words, codes = own.distinct()
    counts = np.bincount(codes[counted], minlength=len(words))
    suspect = (counts[codes] <= _RAREST_CODE) & ~neighbour.blank
    if not suspect.any():
        return suspect
    strays, stray_codes = neighbour.distinct()
    at_home = pd.Series(counts, words).reindex(strays, fill_value=0).to_numpy()
    away = np.bincount(stray_codes[counted], minlength=len(strays))
    return np.asarray(suspect & (at_home > 2 * away)[stray_codes])


def open_log(name: str, table: Table, options: ReadingOptions, *, alone: bool) -> LogFile:
    """The log. If it stands `alone`, without a file of failures, a lone status column is its event column."""
    chosen = chosen_columns(table, ROLES, options.columns)
    columns = _suggested(table, chosen)
    if alone and "status" in columns and not ({"event", "status"} & chosen.keys() or "event" in columns):
        columns["event"] = columns.pop("status")
    return LogFile(name, table, columns)


def open_failure_log(name: str, table: Table, options: ReadingOptions, log: LogFile) -> LogFile:
    """A second file, all of whose rows are failures. It names assets and components as the log does."""
    chosen = chosen_columns(table, ROLES, options.columns) | {"event": ""}
    for role in ("asset", "date", "group", "meter", "cost", "downtime"):
        if role in log.columns and role not in chosen:
            if log.columns[role] in table.names:
                chosen[role] = log.columns[role]
            elif role in ("asset", "group") and (twin := _twin(log.column(role), table, chosen)):
                chosen[role] = twin
    chosen.setdefault("status", log.columns["status"] if log.columns.get("status") in table.names else "")
    if "group" not in log.columns:
        chosen["group"] = ""
    return LogFile(name, table, _suggested(table, chosen), of_failures=True)


def _twin(column: Column, table: Table, taken: dict[str, str]) -> str:
    """The only free column of `table` that mostly holds the same names as `column`."""
    names = set(column.distinct()[0])
    twins = [
        other.name
        for other in table.columns
        if other.name not in taken.values() and 2 * sum(c in names for c in other.sample) > len(other.sample)
    ]
    return twins[0] if len(twins) == 1 else ""


def _suggested(table: Table, chosen: dict[str, str]) -> dict[str, str]:
    """The user's choices, and for the other roles the columns that their headers suggest."""
    if "date" in chosen:
        chosen = {"failure_date": "", **chosen}
    fair = [c for c in table.columns if c.name in chosen.values() or not mentions(c.name, LOOKALIKES)]
    columns = match_columns(replace(table, columns=tuple(fair)), ROLES, chosen.items())
    dates = [column.name for column in table.columns if "date" not in columns and holds_dates(column)]
    if "date" not in chosen and len(dates) == 1:
        columns = {role: name for role, name in columns.items() if name != dates[0]} | {"date": dates[0]}
    unused = _unused_costs(columns, chosen)
    return {role: name for role, name in columns.items() if role not in unused}


def _unused_costs(columns: dict[str, str], chosen: dict[str, str]) -> set[str]:
    """A total and its parts never both count. Beside several parts, a total must say that it is one."""
    parts = columns.keys() & COST_PARTS
    if "cost" in chosen:
        return parts if chosen["cost"] else parts - chosen.keys()
    header = plain(without_brackets(columns.get("cost", "")))
    total = len(header.split()) == 1 or mentions(header, "total, actual") or (header and len(parts) < 2)
    return parts if total and parts.isdisjoint(chosen) else {"cost"}
