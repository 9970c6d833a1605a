"""Whether each row of a history is a failure or a suspension."""

import re

import numpy as np

from pmcore.arrays import BoolArray
from pmcore.reading import vocabulary
from pmcore.reading.column import Column
from pmcore.reading.columns import Columns
from pmcore.reading.meanings import BLANK, cell_key, keys_of
from pmcore.reading.options import IGNORE
from pmcore.reading.question import Choice, Question, listed, quoted
from pmcore.reading.words import header_words, mentions, plain, without_brackets

MEANINGS = FAILURE, SUSPENSION = ("failure", "suspension")
_OPPOSITE = {FAILURE: SUSPENSION, SUSPENSION: FAILURE}

_FAILURE_WORDS = keys_of(f"f, {vocabulary.FAILED}, {vocabulary.REPAIRED}, interval censored")
_SUSPENSION_WORDS = keys_of(f"s, p, {vocabulary.RUNNING}, {vocabulary.SERVICED}")
_REPLACED_WORDS = keys_of(vocabulary.REPLACED)
_YES, _NO = keys_of(vocabulary.YES), keys_of(vocabulary.NO)
_FILLERS = keys_of("is, has, was, unit, part, flag, indicator, y, n, yes, no, 0, 1")
_MOST_WORDS = 1000


def known_share(column: Column) -> float:
    """The share of the first cells that are usual words for a failure or a suspension."""
    known = _FAILURE_WORDS | _SUSPENSION_WORDS | _REPLACED_WORDS
    return sum(_leading_key(cell) in known for cell in column.sample) / max(len(column.sample), 1)


def says_running(cell: str) -> bool:
    return len(cell) > 1 and _leading_key(cell) in _SUSPENSION_WORDS


def is_yes_no(column: Column) -> bool:
    keys = set(map(cell_key, set(column.sample)))
    return bool(keys) and keys <= _YES | _NO


def header_meaning(header: str) -> str | None:
    """What yes means under a header such as "Failed?" or "is_censored"."""
    return _meaning_of(without_brackets(header))


def read_failed(columns: Columns) -> BoolArray:
    """Which rows the status column calls failures."""
    column = columns.column("status")
    words, codes = column.distinct()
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
    meanings = columns.decode("status", MEANINGS, usual)
    return np.array([meaning == FAILURE for meaning in meanings])[codes]


def _leading_key(cell: str) -> str:
    """The key of a cell, or of its first part in "Failed (bearing)" and "Running - checked in May"."""
    return cell_key(re.split(r"(?<=\w{4}) ?[(:]|(?<=\w{4}) [-–] ", cell, maxsplit=1)[0])


def _word_meanings(words: list[str], given: dict[str, str]) -> dict[str, str]:
    """R, C and "replaced" are suspensions only beside a word for failure: they could be the failures."""
    leading = {cell_key(word): _leading_key(word) for word in words}
    meanings = {key: FAILURE for key, lead in leading.items() if lead in _FAILURE_WORDS}
    suspensions = set(_SUSPENSION_WORDS)
    if meanings or FAILURE in given.values():
        # Beside P for preventive, C may be corrective.
        suspensions |= _REPLACED_WORDS - ({"c"} if "p" in leading else set())
    return meanings | {key: SUSPENSION for key, lead in leading.items() if lead in suspensions}


def _mode_meanings(columns: Columns, usual: dict[str, str], given: dict[str, str]) -> dict[str, str]:
    """In a column of modes that also gives the status, any other word names a failure."""
    column = columns.column("status")
    known = {*usual, *given, BLANK, *_REPLACED_WORDS, *keys_of("0, none, ninguno, keine, aucun, nenhum")}
    if modes := [word for word in column.distinct()[0] if cell_key(word) not in known]:
        columns.notes.append(f"In column {quoted(column.name)}, {listed(modes)} count as failures.")
    return usual | dict.fromkeys(map(cell_key, modes), FAILURE)


def _meaning_of(words: str) -> str | None:
    key = " ".join(word for word in header_words(words).split() if word not in _FILLERS)
    if mentions(words, "no failure") and not mentions(words, "of"):
        return SUSPENSION
    if plain(words) in keys_of(vocabulary.FAILURES):
        return FAILURE
    if key in _FAILURE_WORDS | keys_of(vocabulary.FAILURES):
        return FAILURE
    return SUSPENSION if key in _SUSPENSION_WORDS | keys_of(vocabulary.SUSPENSIONS) else None


def _legend(header: str) -> dict[str, str]:
    """What a header such as "Status (1 = failed, 0 = running)" says."""
    pairs = re.findall(r"(-?\w+) ?[=:] ?([^\W\d][^,;/()\[\]=:\d]*)", header)
    return {cell_key(code): meaning for code, words in pairs if (meaning := _meaning_of(words))}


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
