"""What a log's types of work mean. Words such as Breakdown say it; of a code, only the user can be sure."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from textwrap import shorten

import numpy as np
import pandas as pd

from pmcore.arrays import IntArray
from pmcore.errors import InputError
from pmcore.reading.options import IGNORE
from pmcore.reading.orders.answers import LogQuestion, keywords
from pmcore.reading.orders.code_words import known_meaning, likely_meaning, ticked_meaning
from pmcore.reading.orders.columns import holds_codes
from pmcore.reading.orders.job_words import small_jobs
from pmcore.reading.orders.log import LogFile
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.names import name_key
from pmcore.reading.orders.words import say, words
from pmcore.reading.question import Choice, listed, quoted
from pmcore.reading.words import phrases, plain


class Kind(IntEnum):
    """The gravest first."""

    FAILURE = 0
    SERVICE = 1
    INSTALLATION = 2
    NOTHING = 3


UNMAPPED = -1
MEANINGS = {"failure": Kind.FAILURE, "service": Kind.SERVICE, "installation": Kind.INSTALLATION}
LABELS = {
    "failure": "Failure",
    "service": "Planned service",
    "installation": "Installation",
    IGNORE: "Nothing",
}
MOST_CODES = 40
_LINE = 64  # letters
_TEXTS_READ = 300


class CodesQuestion(LogQuestion):
    """It has too many possible answers to list, so a page offers the means to give any."""


def meanings_of(codes: Sequence[str], mapping: LogMapping) -> list[str]:
    """Each code's meaning, or "". Its own words count unless the user has named the codes of that meaning."""
    said = {word: word for word in MEANINGS} | {name_key(code): word for code, word in mapping.log.meanings}
    closed = {word for _, word in mapping.log.meanings} - {IGNORE}
    known = ("" if known_meaning(code) in closed else known_meaning(code) for code in codes)
    return [said.get(name_key(code), its) for code, its in zip(codes, known, strict=True)]


def kinds_of(log: LogFile, mapping: LogMapping, *, alone: bool) -> IntArray:
    """Each row's `Kind`, or UNMAPPED. Beside a file of failures, a log without codes lists services."""
    if "event" not in log.columns:
        if alone and not mapping.only_failures:
            raise _which_column(log)
        return np.full(len(log.table), Kind.FAILURE if alone else Kind.SERVICE)
    _refuse_two_meanings(mapping)
    codes, places = log.column("event").distinct()
    known = {**MEANINGS, IGNORE: Kind.NOTHING}
    kinds = np.array([known.get(meaning, UNMAPPED) for meaning in meanings_of(codes, mapping)])
    if not (Kind.FAILURE in kinds if alone else kinds.max() > UNMAPPED):
        raise _which_codes(log, mapping)
    return np.asarray(kinds[places])


def _refuse_two_meanings(mapping: LogMapping) -> None:
    said: dict[str, str] = {}
    for code, meaning in mapping.log.meanings:
        if (other := said.setdefault(name_key(code), meaning)) != meaning:
            raise InputError(f"The code {quoted(code)} is given as both {other} and {meaning}. Choose one.")


def _which_column(log: LogFile) -> LogQuestion:
    coded = [column.name for column in log.unused if holds_codes(column)]
    return LogQuestion(
        "No column tells failures from services. Is every row a failure, or does one of the columns say?",
        [
            keywords("Every row is a failure", only_failures=True),
            *(Choice(f"Column {quoted(name)} says", "columns.event", name) for name in coded),
        ],
        effect="If the failures are in a file of their own, add that file (--failure-log).",
    ).showing(log.preview(np.arange(min(len(log.table), 5))))


def _which_codes(log: LogFile, mapping: LogMapping) -> LogQuestion:
    table = census(log, "event").head(MOST_CODES)
    codes = list(table["code"])
    likely = [its or guess(log, code) for code, its in zip(codes, meanings_of(codes, mapping), strict=True)]
    choices = [_all_meanings(codes, likely)] if "failure" in likely else []
    if len(codes) == 2:
        pairs = (["failure", "service"], ["service", "failure"])
        choices += [_all_meanings(codes, meanings) for meanings in pairs if meanings != likely]
    elif not choices:
        choices = [keywords(f"{quoted(code)} is a failure", failure=(code,)) for code in codes]
    if "service" not in likely:
        place = len(choices) if "failure" in likely else 0
        choices.insert(place, keywords("Every row is a failure", only_failures=True))
    unexplained = int(table["rows"][[not its for its in likely]].sum())
    if "failure" in likely:
        table = table.assign(likely=[LABELS[meaning or IGNORE] for meaning in likely])
    return CodesQuestion(
        f"Which codes in column {quoted(log.columns['event'])} mean a failure, and which a planned service? "
        f"It holds {listed(filter(None, codes)) or 'nothing'}.",
        choices,
        recommends="failure" in likely and unexplained < 0.1 * len(log.table),
    ).showing(for_reading(table, "Code"))


def _all_meanings(codes: Sequence[str], meanings: Sequence[str]) -> Choice:
    pairs = [(code, its) for code, its in zip(codes, meanings, strict=True) if code or its]
    given = {meaning: tuple(code for code, its in pairs if (its or IGNORE) == meaning) for meaning in LABELS}
    said = [f"{LABELS[meaning]}: {listed(given[meaning], 3)}" for meaning in MEANINGS if given[meaning]]
    return keywords(". ".join(said), **given)


def guess(log: LogFile, code: str) -> str:
    """What a code probably means, by its own words, its orders' texts or SAP's custom; or ""."""
    shares = dict.fromkeys((IGNORE, "installation", "failure", "service", "replacement"), 0.0)
    if "text" in log.columns:
        codes, places = log.column("event").distinct()
        rows = np.flatnonzero(np.array([name_key(its) == name_key(code) for its in codes])[places])
        texts = log.column("text").cells.take(rows[:: max(len(rows) // _TEXTS_READ, 1)])
        entries = {
            "installation": "installation",
            "failure": "fault",
            "service": "planned",
            "replacement": "replacement",
        }
        shares |= {meaning: say(texts, f"job.{entry}").mean() for meaning, entry in entries.items()}
        shares[IGNORE] = (small_jobs(texts) != "").mean()
    usual = [its for its in ("failure", "service") if plain(code)[:4] in phrases(words(f"code.usual_{its}"))]
    said = [meaning for meaning in (IGNORE, "installation", "failure", "service") if shares[meaning] > 0.6]
    if said[:1] == [IGNORE] and shares["replacement"] > 0.05:
        said[0] = "service"  # Its small jobs are told from its replacements later, one by one.
    worded = likely_meaning(code) or ticked_meaning(log.columns["event"], code)
    return worded or [*said, *usual, "service" if shares["replacement"] > 0.8 else ""][0]


def census(file: LogFile, role: str) -> pd.DataFrame:
    """Each `code` of a column, the commonest first, with its `rows` and some `examples` of their text."""
    codes, places = file.column(role).distinct()
    sound = np.flatnonzero(~file.shifted)
    spellings: dict[str, int] = {}
    first = np.array([spellings.setdefault(name_key(code), at) for at, code in enumerate(codes)])
    own = pd.Series(sound).groupby(first[places[sound]]).indices.values()
    rows = [(codes[first[places[sound[its[0]]]]], len(its), examples(file, sound[its])) for its in own]
    table = pd.DataFrame(rows, columns=["code", "rows", "examples"])
    return table.sort_values("rows", ascending=False, kind="stable", ignore_index=True)


def examples(file: LogFile, places: IntArray) -> str:
    """The texts of the first, the middle and the last of these rows."""
    if "text" not in file.columns or not len(places):
        return ""
    return in_a_line(map(file.column("text").cell, places[[0, len(places) // 2, -1]]))


def in_a_line(texts: Iterable[str]) -> str:
    """As many different texts as fit in a table's cell."""
    line = ""
    for text in dict.fromkeys(" ".join(text.split()) for text in texts if text):
        longer = f"{line}; {text}" if line else shorten(text, _LINE, placeholder="...")
        line = longer if len(longer) <= _LINE else line
    return line


def for_reading(codes: pd.DataFrame, heading: str) -> pd.DataFrame:
    """A census under the user's headings."""
    headings = {"code": heading, "rows": "Orders", "likely": "Probably", "examples": "For example"}
    shown = codes.assign(code=codes["code"].replace("", "(empty)"))
    return shown[[name for name in headings if name in shown and shown[name].any()]].rename(columns=headings)
