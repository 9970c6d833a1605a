"""What the words in a coded column mean."""

import re
from collections.abc import Mapping

from pmcore.reading.cells.column import BLANKS, Column
from pmcore.reading.options import IGNORE
from pmcore.reading.question import Choice, Question, quoted
from pmcore.reading.words import plain

BLANK = "blank"
"""The word by which options refer to an empty cell."""


def cell_key(cell: str) -> str:
    """One spelling for a word or a number, so that "Failed." is "failed" and "1,0" is "1"."""
    if cell in BLANKS:
        return BLANK
    if re.fullmatch(r"-?\d{1,15}([.,]\d+)?(e[-+]\d\d)?", cell):
        return f"{float(cell.replace(',', '.')):.15g}"
    return plain(cell) or cell


def keys_of(vocabulary: str) -> set[str]:
    return {cell_key(word.strip()) for word in vocabulary.split(",") if word.strip()}


def vocabulary_meanings(vocabularies: Mapping[str, str]) -> dict[str, str]:
    return {key: meaning for meaning, words in vocabularies.items() for key in keys_of(words)}


def meaning_label(meaning: str) -> str:
    return meaning.replace("_", " ").capitalize()


def meanings_of(column: Column, known: Mapping[str, str], possible: tuple[str, ...]) -> list[str]:
    """The meaning of each distinct cell. The first that is not `known` is asked about."""
    words, codes = column.distinct()
    meanings = []
    for code, word in enumerate(words):
        if (meaning := known.get(cell_key(word))) is None:
            rows = codes == code
            column.refuse(rows & column.faults(), "cannot be read")
            subject = "an empty cell" if not word else quoted(word)
            more = f" It is in {rows.sum():,} rows." if rows.sum() > 1 else ""
            choices = [Choice(meaning_label(name), f"meanings.{name}", word or BLANK) for name in possible]
            usual = " or ".join(name for name in possible if "_" not in name)
            raise Question(
                f"{column.place(int(rows.argmax()))}: does {subject} mean {usual}?{more}",
                [*choices, Choice("Leave such rows out", f"meanings.{IGNORE}", word or BLANK)],
            )
        meanings.append(meaning)
    return meanings
