"""Which orders were carried out, going by their status."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from pmcore.arrays import BoolArray
from pmcore.reading.orders.answers import LogQuestion, keywords
from pmcore.reading.orders.code_words import status_meaning
from pmcore.reading.orders.codes import MOST_CODES, census, for_reading
from pmcore.reading.orders.log import LogFile
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.names import name_key
from pmcore.reading.orders.words import words
from pmcore.reading.question import listed, quoted
from pmcore.reading.words import mentions

_MOST_OPEN = 0.3  # of the orders. More, and the site probably does not close the orders that it has done.


def count_as_done(statuses: Sequence[str], done: Sequence[str]) -> list[bool]:
    """SAP lists several statuses in a cell, so TECO also stands for "TECO CNF", but not for "TECO NCMP".

    Until the user says which are `done`, all count but those whose words say otherwise.
    """
    if not done:
        return [status_meaning(status) not in ("open", "void") for status in statuses]
    wanted, undone = set(map(name_key, done)), words("status.open", "status.void")
    patterns = [".*".join(map(re.escape, status.split("*"))) for status in wanted]
    return [
        any(re.fullmatch(pattern, name_key(status)) for pattern in patterns)
        or (not wanted.isdisjoint(name_key(status).split()) and not mentions(status, undone))
        for status in statuses
    ]


def usually_done(statuses: Iterable[str]) -> list[str]:
    """The first word that means done in each status that does."""
    done = (status.split() for status in statuses if status_meaning(status) == "done")
    firsts = (next((word for word in own if status_meaning(word) == "done"), " ".join(own)) for own in done)
    return list(dict.fromkeys(firsts))


def done_rows(file: LogFile, mapping: LogMapping) -> BoolArray:
    if "status" not in file.columns:
        return np.ones(len(file.table), bool)
    statuses, places = file.column("status").distinct()
    done = np.array(count_as_done(statuses, mapping.done))
    still_open = np.array([status_meaning(status) == "open" for status in statuses])
    if not done.any() or (not mapping.done and still_open[places].mean() > _MOST_OPEN):
        raise which_statuses(file)
    return np.asarray(done[places])


def which_statuses(file: LogFile, suspect: Sequence[str] = ()) -> LogQuestion:
    """Statuses that no word explains are taken as done, but for the `suspect` ones."""
    table = census(file, "status").head(MOST_CODES)
    statuses = list(table["code"])
    unknown = [status for status in statuses if not status_meaning(status) and status not in suspect]
    likely = (*usually_done(statuses), *unknown)
    not_void = tuple(status for status in statuses if status_meaning(status) != "void")
    choices = [keywords(f"Only {listed(likely, 4)}", done=likely)] if likely else []
    if count_as_done(statuses, not_void) != count_as_done(statuses, likely or ["\0"]) and len(not_void) < len(
        statuses
    ):
        choices.append(keywords("All that were not called off", done=not_void))
    table["likely"] = np.where(count_as_done(statuses, likely or not_void), "Done", "Not done")
    return LogQuestion(
        f"Which statuses in column {quoted(file.columns['status'])} mean that the work was done? "
        f"It holds {listed(filter(None, statuses)) or 'nothing'}.",
        [*choices, keywords("All of them", done=("*",))],
        effect="An order that was not carried out renews nothing.",
        recommends=True,
    ).showing(for_reading(table, "Status"))
