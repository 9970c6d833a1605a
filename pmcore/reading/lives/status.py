"""Whether each row of a history is a failure or a suspension."""

import re

import numpy as np

from pmcore.arrays import BoolArray
from pmcore.reading import vocabulary
from pmcore.reading.cells.column import Column
from pmcore.reading.lives.status_words import (
    FAILURE,
    REPLACED,
    SUSPENSION,
    cell_meaning,
    header_meaning,
    hints_at_running,
)
from pmcore.reading.options import IGNORE
from pmcore.reading.question import Choice, Question, listed, quoted
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.meanings import BLANK, cell_key, keys_of

MEANINGS = (FAILURE, SUSPENSION)
_OPPOSITE: dict[str, str] = {FAILURE: SUSPENSION, SUSPENSION: FAILURE}
_YES, _NO = keys_of(vocabulary.YES), keys_of(vocabulary.NO)
_MOST_WORDS = 1000


def known_share(column: Column) -> float:
    """The share of the first cells that are usual words for a failure or a suspension."""
    if column.holds_values:
        return 0.0
    known = {cell for cell in set(column.sample) if cell_meaning(cell)}
    return sum(cell in known for cell in column.sample) / max(len(column.sample), 1)


def is_yes_no(column: Column) -> bool:
    return bool(column.sample) and all(cell_key(cell) in _YES | _NO for cell in set(column.sample))


def may_be_no_mode(cell: str) -> bool:
    """Whether a cell among failure modes may stand for a unit that did not fail."""
    return cell_key(cell) in (BLANK, "0") or hints_at_running(cell) or cell_meaning(cell) == REPLACED


def read_failed(columns: Columns, more_words: dict[str, str] | None = None) -> BoolArray:
    """Which rows the status column calls failures. `more_words` have a meaning in one layout only."""
    column = columns.column("status")
    words, codes = columns.in_whole(column).distinct()[0], column.distinct()[1]
    given = columns.given_meanings(MEANINGS)
    keys = {cell_key(word) for word in words[:_MOST_WORDS]}
    keys -= {key for key, meaning in given.items() if meaning == IGNORE}
    usual = _legend(column.name)
    if _is_flag(column, keys - {BLANK}):
        usual |= _flag_meanings(columns, keys, usual | given)
    else:
        usual = _word_meanings(words[:_MOST_WORDS], given) | usual
    if columns.names.get("failure_mode") == column.name:
        usual = _mode_meanings(columns, usual, given)
    meanings = columns.decode("status", MEANINGS, usual | (more_words or {}))
    return np.array([meaning == FAILURE for meaning in meanings])[codes]


def _word_meanings(words: list[str], given: dict[str, str]) -> dict[str, str]:
    """R, C, P and "replaced" are suspensions only beside a word for failure: they could be the failures."""
    meanings = {cell_key(word): meaning for word in words if (meaning := cell_meaning(word))}
    if "p" in meanings:
        meanings.pop("c", None)  # Beside P for preventive, C may be corrective.
    if FAILURE in (*meanings.values(), *given.values()):
        return {key: SUSPENSION if meaning == REPLACED else meaning for key, meaning in meanings.items()}
    return {key: meaning for key, meaning in meanings.items() if meaning != REPLACED}


def _mode_meanings(columns: Columns, usual: dict[str, str], given: dict[str, str]) -> dict[str, str]:
    """In a column of modes that also gives the status, any other word names a failure."""
    column = columns.column("status")
    known = usual | given
    unknown = [word for word in column.distinct()[0] if cell_key(word) not in known]
    if modes := [word for word in unknown if not may_be_no_mode(word)]:
        columns.notes.append(f"In column {quoted(column.name)}, {listed(modes)} count as failures.")
    return usual | dict.fromkeys(map(cell_key, modes), FAILURE)


def _legend(header: str) -> dict[str, str]:
    """What a header such as "Status (1 = failed, 0 = running)" or "Failure (1) or suspension (0)" says."""
    pairs = re.findall(r"(-?\w+) ?[=:] ?([^\W\d][^,;/()\[\]=:\d]*)", header)
    pairs += [
        (code, words) for words, code in re.findall(r"(\w+) ?(?:\(|= ?)(\d)\b(?! ?[=:/,-] ?\w)", header)
    ]
    meanings = {cell_key(code): header_meaning(words) for code, words in pairs}
    if yes := header_meaning(header):
        answers = dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, _OPPOSITE[yes])
        meanings |= {
            cell_key(code): answers[key] for code, words in pairs if (key := cell_key(words)) in answers
        }
    return {code: meaning for code, meaning in meanings.items() if meaning}


def _is_flag(column: Column, keys: set[str]) -> bool:
    """Whether the cells say yes and no. S and F may be sí and false, or suspension and failure."""
    yes, no = keys & _YES, keys & _NO
    if keys <= {"s", "f"}:
        return keys == {"s"} and header_meaning(column.name) is not None
    if keys & {"s", "f"} and keys not in ({"s", "n"}, {"t", "f"}, {"v", "f"}):
        return False
    return 2 * len(yes | no) > len(keys)


def _flag_meanings(columns: Columns, keys: set[str], given: dict[str, str]) -> dict[str, str]:
    column = columns.column("status")
    yes, no = keys & _YES, keys & _NO
    if not no and yes & {"x", "✓"}:
        no = {BLANK}
    said = [given[key] for key in _YES if given.get(key) in MEANINGS]
    said += [_OPPOSITE[given[key]] for key in _NO if given.get(key) in MEANINGS]
    meaning = said[0] if said else header_meaning(column.name)
    if meaning is None:
        words = [word for word in column.distinct()[0][:_MOST_WORDS] if cell_key(word) in yes | no]
        columns.possible_meanings, columns.words = MEANINGS, dict.fromkeys(words)
        raise _which_is_failure(column, sorted(filter(None, words), key=lambda word: cell_key(word) in no))
    return dict.fromkeys(yes, meaning) | dict.fromkeys(no, _OPPOSITE[meaning])


def _which_is_failure(column: Column, words: list[str]) -> Question:
    return Question(
        f"Column {quoted(column.name)} holds {' and '.join(map(quoted, words))}. Some tools write a failure "
        f"one way and some the other. What does {quoted(words[0])} mean?",
        [Choice(f"{quoted(words[0])} is a {name}", f"meanings.{name}", words[0]) for name in MEANINGS],
    )
