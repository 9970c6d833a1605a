"""The roles of a failure history's columns while they are being settled."""

from pmcore.errors import InputError
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.lives.roles import LIFE_ROLES, ROLE, suggested_role
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.headers import chosen_columns, which_column


class Draft:
    """`names` has the settled roles, `chosen` the user's word, and `suggested` what each header says."""

    def __init__(self, columns: Columns) -> None:
        self.columns, self.names = columns, columns.names
        self.chosen = chosen_columns(columns.table, LIFE_ROLES, columns.options.columns)
        self.names |= {role: name for role, name in self.chosen.items() if name}
        self.suggested = {column: suggested_role(column) for column in columns.table.columns}

    def free(self, *roles: str) -> list[Column]:
        """The columns that have no role yet, among those that suggest one of `roles` if any are given."""
        taken = self.names.values()
        return [c for c, role in self.suggested.items() if c.name not in taken and role in (roles or [role])]

    def is_open(self, role: str) -> bool:
        return role not in self.names and role not in self.chosen

    def holds_numbers(self, role: str) -> bool:
        return role in self.names and not holds_dates(self.columns.column(role))

    def take(self, role: str, candidates: list[Column]) -> None:
        if self.is_open(role) and candidates:
            if len(candidates) > 1:
                raise ask_column(
                    role, candidates, "More than one column could be meant.", optional=role != "time"
                )
            self.names[role] = candidates[0].name


def ask_column(role: str, candidates: list[Column], reason: str, *, optional: bool = False) -> InputError:
    return which_column(ROLE[role], [column.name for column in candidates], reason, optional=optional)


def numeric(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.holds_values and not holds_dates(column)]
