"""What a log's order types and statuses mean. They differ from site to site, so only the user can say."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum

import numpy as np
import pandas as pd

from pmcore.arrays import BoolArray, IntArray
from pmcore.errors import InputError
from pmcore.reading.options import IGNORE
from pmcore.reading.orders.log import LogFile
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.names import name_key
from pmcore.reading.question import listed, quoted
from pmcore.reading.words import mentions, phrases, plain


class Kind(IntEnum):
    """The gravest first."""

    FAILURE = 0
    SERVICE = 1
    INSTALLATION = 2
    NOTHING = 3


UNMAPPED = -1
MEANINGS = {"failure": Kind.FAILURE, "service": Kind.SERVICE, "installation": Kind.INSTALLATION}
_MAYBE_NOT_DONE = (
    "can, cancel, cancelled, canceled, void, rejected, deleted, dlfl, dlt, crtd, rel, ncmp, osno, wappr, "
    "appr, wsch, wmatl, wpcond, inprg, open, new, draft, planned, scheduled, pending, progress, hold, not, "
    "cancelado, cancelada, abierta, aberta, pendiente, storniert, offen, lövm, erof, frei, annulé, ouvert"
)
_USUALLY_DONE = (
    "teco, clsd, comp, close, closed, complete, completed, done, finished, tabg, abgs, erledigt, cerrado, "
    "cerrada, terminado, terminada, terminé, clôturé, concluído, concluída, encerrada"
)


class UnsaidError(InputError):
    """The user has yet to say what codes mean. `ask` suits a page; the message adds the flags."""

    def __init__(self, ask: str, flags: str) -> None:
        super().__init__(f"{ask} {flags}")
        self.ask = ask


def meanings_of(codes: Sequence[str], mapping: LogMapping) -> list[str]:
    """Each code's meaning, or "". A code that is itself the word for a meaning needs no mapping."""
    said = {word: word for word in MEANINGS} | {name_key(code): word for code, word in mapping.log.meanings}
    return [said.get(name_key(code), "") for code in codes]


def kinds_of(log: LogFile, mapping: LogMapping, *, alone: bool) -> IntArray:
    """Each row's `Kind`, or UNMAPPED. Beside a file of failures, a log without codes lists services."""
    if "event" not in log.columns:
        if alone and not mapping.only_failures:
            raise UnsaidError(
                "No column tells failures from services. Choose it, add a file of failures, "
                "or say that every row is a failure.",
                "The flags are --event, --failure-log and --only-failures.",
            )
        return np.full(len(log.table), Kind.FAILURE if alone else Kind.SERVICE)
    _refuse_two_meanings(mapping)
    codes, places = log.column("event").distinct()
    known = {**MEANINGS, IGNORE: Kind.NOTHING}
    kinds = np.array([known.get(meaning, UNMAPPED) for meaning in meanings_of(codes, mapping)])
    if not (Kind.FAILURE in kinds if alone else kinds.max() > UNMAPPED):
        raise UnsaidError(
            f"Which codes in column {quoted(log.columns['event'])} mean a failure, and which a planned "
            f"service? It holds {listed(filter(None, census(log, 'event')['code'])) or 'nothing'}.",
            "Give them with --failure and --service.",
        )
    return np.asarray(kinds[places])


def _refuse_two_meanings(mapping: LogMapping) -> None:
    said: dict[str, str] = {}
    for code, meaning in mapping.log.meanings:
        if (other := said.setdefault(name_key(code), meaning)) != meaning:
            raise InputError(f"The code {quoted(code)} is given as both {other} and {meaning}. Choose one.")


def count_as_done(statuses: Sequence[str], done: Sequence[str]) -> list[bool]:
    """SAP lists several statuses in a cell, so TECO also stands for "TECO CNF", but not for "TECO NCMP"."""
    wanted = set(map(name_key, done))
    patterns = [".*".join(map(re.escape, status.split("*"))) for status in wanted]
    return [
        any(re.fullmatch(pattern, name_key(status)) for pattern in patterns)
        or (not wanted.isdisjoint(name_key(status).split()) and not mentions(status, _MAYBE_NOT_DONE))
        for status in statuses
    ]


def usually_done(statuses: Iterable[str]) -> list[str]:
    """The words in these statuses that mean done at most sites. They are offered, never assumed."""
    words = (word for status in statuses if not mentions(status, _MAYBE_NOT_DONE) for word in status.split())
    return [word for word in dict.fromkeys(words) if plain(word) in phrases(_USUALLY_DONE)]


def done_rows(file: LogFile, mapping: LogMapping) -> BoolArray:
    """Until the user chooses, every status counts, unless one of them gives reason to ask."""
    if "status" not in file.columns:
        return np.ones(len(file.table), bool)
    statuses, places = file.column("status").distinct()
    done = np.array(count_as_done(statuses, mapping.done or ["*"]))
    doubtful = not mapping.done and any(mentions(status, _MAYBE_NOT_DONE) for status in statuses)
    if doubtful or not done.any():
        likely = ",".join(usually_done(statuses))
        raise UnsaidError(
            f"Which statuses in column {quoted(file.columns['status'])} mean that the work was done? "
            f"It holds {listed(filter(None, census(file, 'status')['code'])) or 'nothing'}.",
            f'Give them with --done{likely and f" (perhaps {likely})"}, or count all with --done "*".',
        )
    return np.asarray(done[places])


def census(file: LogFile, role: str) -> pd.DataFrame:
    """Each `code` of a column, the commonest first, with its `rows` and some `examples` of their text."""
    codes, places = file.column(role).distinct()
    sound = np.flatnonzero(~file.shifted)
    spellings: dict[str, str] = {}
    spelled = np.array([spellings.setdefault(name_key(code), code) for code in codes], dtype=object)
    texts = file.column("text") if "text" in file.columns else None
    rows = [
        (code, len(own), "; ".join(dict.fromkeys(map(texts.cell, _spread(own.to_numpy())))) if texts else "")
        for code, own in pd.Series(sound).groupby(spelled[places[sound]])
    ]
    table = pd.DataFrame(rows, columns=["code", "rows", "examples"])
    return table.sort_values("rows", ascending=False, kind="stable", ignore_index=True)


def _spread(rows: IntArray) -> IntArray:
    return rows[[0, len(rows) // 2, -1]]
