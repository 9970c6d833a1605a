"""A table's columns by role, read strictly: whatever is wrong is named by row and column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self, get_args

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from pmcore.arrays import BoolArray, FloatArray, IntArray
from pmcore.errors import InputError
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import DateArray, holds_dates, order_in, parse_dates
from pmcore.reading.cells.numbers import Numbers, decimal_in, parse_numbers
from pmcore.reading.cells.time_units import conversion_note, factor, is_other_unit, unit_in_header, unit_named
from pmcore.reading.checks import Doubt, Gate, Way
from pmcore.reading.options import IGNORE, DateOrder, DecimalMark, ReadingOptions
from pmcore.reading.question import Choice, quoted
from pmcore.reading.tables.headers import Role
from pmcore.reading.tables.meanings import cell_key, meanings_of, vocabulary_meanings
from pmcore.reading.tables.table import Table
from pmcore.units import TimeUnit

_EVERY_ROW = slice(None)


class FewerRows(Exception):
    """Rows have just been left out, so arrays read before no longer fit and reading must start again."""


def names_units(column: Column) -> bool:
    """Whether a column only says in which unit each row is. S and D alone are more likely a status."""
    cells = set(column.sample)
    return bool(cells - {"S", "s", "D", "Y", "y", "J", "j"}) and all(map(unit_named, cells))


@dataclass(eq=False)
class Columns:
    """Arrays have one entry for each row of `table`. What is learnt on the way is kept for the user."""

    table: Table
    options: ReadingOptions
    roles: Sequence[Role]
    names: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    words: dict[str, str | None] = field(default_factory=dict)
    """Each word of a coded column, and its meaning if it is known."""
    possible_meanings: tuple[str, ...] = ()
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    summary: str = ""
    dated: bool = False
    _unit: str | None = None
    whole: Table | None = None
    """The table before `narrowed`. It shows how numbers, dates and words are written."""
    settled: dict[str, tuple[Doubt, str]] = field(default_factory=dict)
    """Each doubt that reading got past, by its key, and the way that was taken."""

    def settle(self, doubt: Doubt) -> str:
        way = Gate(self.options, self.notes).settle(doubt)
        self.settled[doubt.key] = doubt, way
        return way

    def answer(self, key: str) -> str | None:
        return dict(self.options.answers).get(key)

    def chose(self, role: str) -> bool:
        """Whether the user has said which column has this role, or that none has."""
        return role in dict(self.options.columns)

    def unused(self) -> list[Column]:
        return [c for c in self.table.columns if c.name not in self.names.values() and c.sample]

    def narrowed(self, name: str, label: str) -> Self:
        """The same columns, with only the rows that have `label` in the column called `name`."""
        return replace(
            self,
            table=self.table.only(self.table.having(name, label)),
            options=self.options.answered(Choice("", f"where.{name}", label)),
            names=dict(self.names),
            notes=list(self.notes),
            settled=dict(self.settled),
            words=dict(self.words),
            whole=self.whole or self.table,
        )

    def in_whole(self, role: str | Column) -> Column:
        """The column with the rows of every part."""
        column = self.column(role)
        return self.whole.column(column.name) if self.whole and column.name in self.whole.names else column

    @property
    def unit(self) -> str | None:
        """The unit of the times read so far."""
        return self._unit if self._unit is None or self._unit in get_args(TimeUnit) else "time units"

    def has(self, role: str) -> bool:
        return role in self.names

    def column(self, role: str | Column) -> Column:
        return role if isinstance(role, Column) else self.table.column(self.names[role])

    def text(self, role: str) -> NDArray[np.object_]:
        return self.column(role).text()

    def labels(self, role: str, rows: IntArray | slice = _EVERY_ROW) -> NDArray[np.object_]:
        """Like `text`, but cells that differ only in case or spacing get one spelling, and blanks are ""."""
        labels, codes = self.column(role).labelled
        return np.array(labels, dtype=object)[codes[rows]]

    def numbers(self, role: str | Column, blank: bool = False) -> FloatArray:
        numbers, name = self._numbers(self.column(role), blank, None), self.column(role).name
        if numbers.unit and numbers.unit.isalpha() and not unit_named(numbers.unit):
            self.notes.append(f"{quoted(numbers.unit)} under {quoted(name)} was taken as the numbers' unit.")
        return numbers.values

    def times(self, role: str | Column, blank: bool = False) -> FloatArray:
        """Numbers that are not negative, in the unit of the times read before."""
        column, wanted = self._with_units(self.column(role)), self._unit or self.options.unit
        numbers = self._numbers(column, blank, wanted)
        column.refuse(numbers.values < 0, "is negative, and a time cannot be")
        if wanted and numbers.unit != wanted:
            raise InputError(
                f"Column {quoted(column.name)} is in {numbers.unit}, which cannot be converted to {wanted}. "
                "Give all times in one unit."
            )
        self._unit = numbers.unit
        if self.unit == "time units":
            self.notes.append(
                f"The unit of column {quoted(column.name)} is not one that pmcore knows. Its numbers are "
                "taken as they stand, and all results are in that same unit."
            )
        return numbers.values

    def dates(self, role: str | Column, blank: bool = False) -> DateArray:
        column, order = self.column(role), self.options.date_order
        others = list(filter(holds_dates, self._others(column)))
        hint = None if order else self.date_order or next(filter(None, map(order_in, others)), None)
        dates = parse_dates(column, order, hint=hint)
        if self.date_order and dates.order not in (None, self.date_order):
            raise InputError(
                f"Column {quoted(column.name)} has day and month in another order than the other dates. "
                "Write all dates like 2024-01-31."
            )
        self.date_order = self.date_order or dates.order
        if not blank:
            column.refuse(np.isnat(dates.values), "holds no date", "Fill it in")
        if swap := dates.swap:
            ways = [Way("swap", "Swap day and month back"), Way("keep", "Take the dates as they stand")]
            doubt = Doubt(f"swapped:{column.name}", swap.cause, swap.effect, ways, column.rows[swap.where])
            if (self.settle(replace(doubt, matters=not swap.mended)) == "swap") != swap.mended:
                return swap.other
        return dates.values

    def elapsed(self, start: DateArray | np.datetime64, end: DateArray) -> FloatArray:
        """The calendar time between dates: in days, unless another unit is in use."""
        self.dated = True
        return self.in_unit((end - start) / np.timedelta64(1, "D"), "days")

    def in_unit(self, spans: FloatArray, unit: str) -> FloatArray:
        """Calendar time in the unit that is in use, or else in its own."""
        self._unit = self._unit or self.options.unit or unit
        if (size := factor(unit, self._unit)) is None:
            raise InputError(
                f"Dates cannot be converted to {self._unit}. Choose days, or give meter readings."
            )
        if self._unit != unit:
            self.notes.append(conversion_note(unit, self._unit))
        return np.asarray(spans * size, dtype=np.float64)

    def ages(self, role: str) -> FloatArray:
        """Times, or the time since the earliest date if the column holds dates."""
        if not holds_dates(self.column(role)):
            return self.times(role)
        dates = self.dates(role)
        self.notes.append(f"Time is counted from the earliest date, {dates.min().astype('datetime64[D]')}.")
        return self.elapsed(dates.min(), dates)

    def meanings(self, role: str, vocabularies: Mapping[str, str]) -> NDArray[np.object_]:
        """What each cell means, given each meaning's usual words. Other words are asked about."""
        meanings = self.decode(role, tuple(vocabularies), vocabulary_meanings(vocabularies))
        return np.array(meanings, dtype=object)[self.column(role).distinct()[1]]

    def decode(self, role: str, possible: tuple[str, ...], usual: Mapping[str, str]) -> list[str]:
        """The meaning of each distinct cell: what the user said, or else the `usual` one for its key."""
        column = self.column(role)
        known = {**usual, **self.given_meanings(possible)}
        self.possible_meanings = possible
        words, codes = column.distinct()
        self.words |= {word: known.get(cell_key(word)) for word in words[:100]}
        meanings = meanings_of(column, known, possible)
        if IGNORE in meanings:
            ignored = np.array([meaning == IGNORE for meaning in meanings])[codes]
            self.leave_out(ignored, f"you chose to ignore what column {quoted(column.name)} says")
        return meanings

    def given_meanings(self, possible: tuple[str, ...]) -> dict[str, str]:
        pairs = self.options.meanings
        return {cell_key(word): meaning for word, meaning in pairs if meaning in (*possible, IGNORE)}

    def refuse(self, bad: BoolArray, role: str, fault: str, fix: str = "Correct it") -> None:
        self.column(role).refuse(bad, fault, fix)

    def leave_out(self, unwanted: BoolArray, reason: str) -> None:
        if unwanted.any():
            self.table = self.table.without(unwanted, reason)
            if not len(self.table):
                raise InputError(f"No row is left to read. {self.table.left_out[-1].note}")
            raise FewerRows

    def _with_units(self, column: Column) -> Column:
        """The cells with their units, if a column of its own gives these."""
        coded = self.names.get("status"), self.names.get("event")
        beside = [c for before, c in pairwise(self.table.columns) if before.name == column.name and c.sample]
        other = next((c for c in beside if c.name not in coded and all(map(is_other_unit, c.sample))), None)
        units = next(filter(names_units, self.table.columns), other)
        if units is None or unit_in_header(column.name) or not column.holds_values:
            return column
        cells = pc.binary_join_element_wise(column.cells, units.cells, " ")
        return replace(column, cells=pc.if_else(column.blank | units.blank, column.cells, cells))

    def _others(self, column: Column) -> list[Column]:
        """The columns that may show how this one is written."""
        valued = [self.in_whole(r.name) for r in self.roles if r.kind != "text" and self.has(r.name)]
        return [other for other in valued if other.name != column.name or self.whole]

    def _numbers(self, column: Column, blank: bool, unit: str | None) -> Numbers:
        others = [other for other in self._others(column) if not holds_dates(other)]
        hint = self.decimal or next(filter(None, map(decimal_in, others)), None)
        numbers = parse_numbers(column, self.options.decimal, hint=hint, unit=unit)
        self.decimal = self.decimal or numbers.decimal
        self.notes += numbers.notes
        if not blank:
            column.refuse(np.isnan(numbers.values), "holds no number", "Fill it in")
        return numbers
