"""One column of a table: its cells as text, and where each is in the file."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pmcore.arrays import BoolArray, IntArray
from pmcore.errors import InputError
from pmcore.reading.files.grid import is_value, joined, lengths, mask, matches
from pmcore.reading.question import Choice, Question, quoted
from pmcore.reading.words import mentions
from pmcore.units import in_words

BLANKS = (
    "",
    "-",
    "--",
    "–",
    "—",
    "NA",
    "N/A",
    "n/a",
    "#N/A",
    "NaN",
    "nan",
    "NaT",
    "NULL",
    "null",
    "<NA>",
    "\\N",
)
NO_VALUE = "#FORMULA!"
"""What stands for a formula that no spreadsheet has computed."""
_FAULT = re.compile(r"#[A-ZÄ¡¿][A-Z/0_ .]*[!?]|Err:\d+|#{3,}")
_MOST_TO_SKIP = 10_000
_SAMPLE = 200
_MOST_PAIRED = 30_000
_FEW = 12


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: pa.StringArray
    rows: IntArray
    stored_numbers: BoolArray | None = None
    comma_separated: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def blank(self) -> BoolArray:
        """Cells that are empty or say so."""
        content = joined(self.cells)
        if any(sign in content for sign in (b"-", b"N", b"n", b"\xe2")):
            return mask(pc.is_in(self.cells, pa.array(BLANKS)))
        return ~self.filled

    @cached_property
    def sample(self) -> list[str]:
        """Cells from all over the column, with every word if it has few. Blanks are left out, and faults too.

        So the order of the rows does not change what a column seems to hold.
        """
        partial = len(self) > _SAMPLE
        cells = [cell for cell in self.cells.take(_spread(len(self))).to_pylist() if cell not in BLANKS]
        if partial and len(cells) < _SAMPLE / 4:
            filled = np.flatnonzero(~self.blank)
            cells = self.cells.take(filled[_spread(len(filled))]).to_pylist()
        if partial and len(seen := {*cells, *BLANKS}) <= _FEW + len(BLANKS):
            cells += [word for word in self.distinct()[0][:_SAMPLE] if word not in seen]
        return [cell for cell in cells if not _FAULT.fullmatch(cell)] or cells

    @cached_property
    def holds_values(self) -> bool:
        """Whether it is mainly numbers or dates."""
        return 2 * sum(map(is_value, self.sample)) >= len(self.sample) > 0

    @cached_property
    def _encoded(self) -> tuple[list[str], IntArray]:
        encoded = self.cells.dictionary_encode()
        return encoded.dictionary.to_pylist(), np.asarray(encoded.indices, dtype=np.int64)

    def distinct(self) -> tuple[list[str], IntArray]:
        """The different cells in order of appearance, and which of them each row holds."""
        return self._encoded

    @cached_property
    def labelled(self) -> tuple[list[str], IntArray]:
        """Like `distinct`, but cells that differ only in case or spacing are one, and blanks are ""."""
        words, codes = self.distinct()
        first: dict[str, tuple[int, str]] = {}
        named = ("" if word in BLANKS else word for word in words)
        places = [first.setdefault(label_key(word), (len(first), word))[0] for word in named]
        return [word for _, word in first.values()], np.array(places, dtype=np.int64)[codes]

    def determines(self, other: "Column") -> bool:
        """Whether its values recur, and nearly always beside the same value of the `other` column."""
        rows = np.random.default_rng(0).choice(len(self), min(len(self), _MOST_PAIRED), replace=False)
        rows = rows[~(self.blank | other.blank)[rows]]
        own, its = (
            np.asarray(c.cells.take(rows).dictionary_encode().indices, np.int64) for c in (self, other)
        )
        pair, pairs = pd.factorize(own * len(own) + its)
        commonest = pd.Series(np.bincount(pair)).groupby(pairs // max(len(own), 1)).max()
        repeats = len(own) - len(commonest)
        return bool(repeats >= 8 and len(own) - commonest.sum() <= 0.03 * repeats)

    def text(self) -> NDArray[np.object_]:
        words, codes = self.distinct()
        return np.array(words, dtype=object)[codes]

    @cached_property
    def filled(self) -> BoolArray:
        return lengths(self.cells) > 0

    def part(self, kept: BoolArray, rows: IntArray) -> Self:
        stored = None if self.stored_numbers is None else self.stored_numbers[kept]
        return replace(self, cells=self.cells.filter(kept), rows=rows, stored_numbers=stored)

    def top(self, count: int) -> Self:
        stored = None if self.stored_numbers is None else self.stored_numbers[:count]
        return replace(self, cells=self.cells[:count], rows=self.rows[:count], stored_numbers=stored)

    def emptied(self, where: BoolArray) -> Self:
        return replace(self, cells=pc.if_else(where, "", self.cells)) if where.any() else self

    def cell(self, index: int) -> str:
        return str(self.cells[index].as_py())

    def place(self, index: int) -> str:
        return f"Row {self.rows[index]}, column {quoted(self.name)}"

    def says(self, vocabulary: str) -> BoolArray:
        """The cells in which one of these words stands."""
        words, codes = self.distinct()
        return np.array([mentions(word, vocabulary) for word in words])[codes]

    def faults(self) -> BoolArray:
        """Cells that show a spreadsheet's error, or a formula without a value."""
        return matches(self.cells, f"^(?:{_FAULT.pattern})$")

    def refuse(self, bad: BoolArray, fault: str, fix: str = "Correct it") -> None:
        """Raise for the first `bad` cell, if there is one. `fault` follows its value: "is negative"."""
        if bad.any():
            first = int(bad.argmax())
            if self.cell(first) == NO_VALUE:
                raise InputError(
                    f"{self.place(first)} holds a formula that has never been computed. Open the workbook "
                    "in a spreadsheet and save it again."
                )
            if _FAULT.fullmatch(self.cell(first)):
                fault, fix = "is a spreadsheet's error", "Correct its formula"
            value = quoted(self.cell(first)) if self.cell(first) else "the cell"
            raise row_problem(f"{self.place(first)}: {value} {fault}.", self.rows[bad], fix)


def _spread(count: int) -> IntArray:
    """Places all over a column, in steps that no regular pattern of rows keeps time with."""
    if count <= _SAMPLE:
        return np.arange(count)
    return np.unique((np.arange(_SAMPLE) * 0.6180339887 % 1 * count).astype(np.int64))


def label_key(label: str) -> str:
    return " ".join(label.casefold().split())


def row_problem(problem: str, rows: IntArray, fix: str) -> InputError:
    """An error about the first of `rows`, with the offer to leave them all out."""
    if len(rows) > 1:
        problem += f" The same goes for {row_list(rows[1:])}."
    if len(rows) > _MOST_TO_SKIP:
        return InputError(f"{problem} {fix}.")
    these = "the row" if len(rows) == 1 else f"these {len(rows):,} rows"
    leave_out = Choice(f"Leave {these} out", "skip_rows", tuple(rows.tolist()))
    return Question(f"{problem} {fix}, or leave {these} out.", [leave_out])


def row_list(rows: IntArray, most: int = 5) -> str:
    """Row numbers in words: "row 4", or "rows 4, 9 and 120 more"."""
    shown = [str(row) for row in rows[:most]] + ([f"{len(rows) - most:,} more"] if len(rows) > most else [])
    return f"{'row' if len(shown) == 1 else 'rows'} {in_words(shown)}"
