"""What kind of table a file holds, so that one upload can lead to the right reader."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.cells.numbers import parse_numbers
from pmcore.reading.lives.roles import LIFE_ROLES, OTHER, OUTCOMES, UNKNOWN, is_serial, suggested_role
from pmcore.reading.lives.status import SUSPENSION, cell_meaning, known_share
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Question, listed, quoted
from pmcore.reading.tables.headers import Role, likeness
from pmcore.reading.tables.meanings import cell_key, keys_of
from pmcore.reading.tables.table import Table, read_table
from pmcore.reading.words import mentions

Kind: TypeAlias = Literal["lives", "orders", "events", "signals", "readings", "costs", "unknown"]
KINDS: dict[Kind, str] = {
    "lives": "A table of lives",
    "orders": "A work-order log",
    "events": "An event log of machines",
    "signals": "Condition signals at failure",
    "readings": "Repeated readings of wear",
    "costs": "A machine's yearly costs",
    "unknown": "Not a kind that pmcore knows",
}
_HEADERS = (vocabulary.ORDER, vocabulary.DATE, vocabulary.MONEY, vocabulary.SIGNAL, vocabulary.PERIOD)
_ROLES = (*LIFE_ROLES, *(Role(str(place), "", words) for place, words in enumerate(_HEADERS)))
_ROWS = 5000


class FileKind(NamedTuple):
    kind: Kind
    reason: str


def file_kind(content: bytes, name: str, options: ReadingOptions | None = None) -> FileKind:
    """The likeliest kind, and why. It never raises: a file that cannot be read is "unknown"."""
    options = options or ReadingOptions()
    for _ in range(3):
        try:
            return kind_of(read_table(content, name, options, _ROLES))
        except InputError as error:
            problem = error
            if not isinstance(error, Question):
                break
            options = options.answered(error.choices[0])  # The reader of that kind will ask it again.
    return FileKind("unknown", str(problem))


def kind_of(table: Table) -> FileKind:
    look = _Look(table)
    found = _costs(look) or _readings(look) or _log(look) or _signals(look) or _lives(look)
    return found or FileKind("unknown", f"No column holds times or dates. It has {listed(table.names)}.")


class _Look:
    """The top of a table, with its columns by what they seem to hold."""

    def __init__(self, table: Table) -> None:
        self.roles = {c: suggested_role(c) for c in (c.top(_ROWS) for c in table.columns) if c.sample}
        self.dates = list(filter(holds_dates, self.roles))
        self.numbers = [c for c in self.roles if c.holds_values and c not in self.dates]
        self.times = [c for c in self.having("time", "end", *OUTCOMES) if c in self.numbers]
        self.status = [c for c, role in self.roles.items() if role == "status" or known_share(c) >= 0.5]
        self.machines = [c for c in self.having("asset") if len(c.labelled[0]) < len(c)]
        self.spans = any(
            {*self.having("start")} & {*same} and {*self.having("end", *OUTCOMES)} & {*same}
            for same in (self.dates, self.numbers)
        )

    def having(self, *roles: str) -> list[Column]:
        return [column for column, role in self.roles.items() if role in roles]

    def headed(self, words: str) -> list[Column]:
        return [column for column in self.roles if likeness(column.name, words)]

    def says(self, words: str) -> bool:
        return any(cell_key(cell) in keys_of(words) for c in self.status for cell in c.distinct()[0][:50])

    def rises(self, column: Column) -> bool:
        """Whether the numbers only rise from row to row on each machine."""
        machine = self.machines[0].labelled[1] if self.machines else np.zeros(len(column))
        order = np.argsort(machine, kind="stable")
        values = parse_numbers(column, strict=False, hint=".").values
        steps = np.diff(values[order])[np.diff(machine[order]) == 0]
        return len(steps) >= 3 and not (steps < 0).any()


def _costs(look: _Look) -> FileKind | None:
    money = [c for c in look.headed(vocabulary.MONEY) if c in look.numbers]
    years = [c for c in look.headed(vocabulary.YEARS) if c in look.numbers and look.rises(c)]
    if money and years and not (look.status or look.dates or {*look.times} - {*years, *money}):
        return FileKind("costs", f"It gives {quoted(money[0].name)} for each {quoted(years[0].name)}.")
    return None


def _readings(look: _Look) -> FileKind | None:
    first = next(iter(look.roles))
    if (
        not look.machines
        and first not in (*look.times, *look.dates)
        and 2 * len(first.labelled[0]) <= len(first)
    ):
        look.machines = [first]
    clock = [c for c in look.times if look.rises(c) and not likeness(c.name, vocabulary.SIGNAL)] or look.dates
    named = [c for c in look.headed(vocabulary.SIGNAL) if c in look.numbers and c not in clock]
    others = [c for c in look.having(UNKNOWN) if c in look.numbers and len(set(c.sample)) > len(c.sample) / 4]
    measured = named or [c for c in others if not is_serial(c) and c not in look.machines]
    if not (clock and measured) or look.status or look.spans or look.headed(vocabulary.ORDER):
        return None
    if (look.machines and look.rises(clock[0])) or (named and (look.dates or look.rises(named[0]))):
        return FileKind("readings", f"It follows {quoted(measured[0].name)} over {quoted(clock[0].name)}.")
    return None


def _log(look: _Look) -> FileKind | None:
    details = look.headed(vocabulary.ORDER) + [
        c for c in look.headed(vocabulary.PART) if c not in look.numbers
    ]
    bounded = look.says(f"{vocabulary.OBSERVATION_END}, {vocabulary.START}, {vocabulary.ENTRY}")
    if not look.spans and look.status and (look.times or look.dates):
        if bounded and not details:
            return FileKind(
                "events", f"Column {quoted(look.status[0].name)} says when watching began or ended."
            )
        counted_on = look.machines and look.times and not look.dates and look.rises(look.times[0])
        if counted_on and len(look.times[0]) >= len(look.machines[0].labelled[0]) + 6:
            return FileKind("events", f"Column {quoted(look.times[0].name)} rises on each machine.")
    lives = [c for c in look.having("time") if not mentions(c.name, vocabulary.METER)]
    running = any(cell_meaning(x) == SUSPENSION for c in look.status for x in c.distinct()[0][:50])
    if look.dates and len(look.headed(vocabulary.ORDER)) >= 2 - (not look.spans and not (lives and running)):
        return FileKind("orders", f"It has dates and {listed(c.name for c in details[:3])}.")
    if look.dates and not (look.spans or lives) and len(look.roles) > 1 and len(look.dates) < len(look.roles):
        return FileKind("orders", f"Each row is a job on a day, under {quoted(look.dates[0].name)}.")
    return None


def _signals(look: _Look) -> FileKind | None:
    signals = [c for c in look.headed(vocabulary.SIGNAL) if c in look.having(UNKNOWN) and c in look.numbers]
    if signals and look.times:
        return FileKind("signals", f"Each life comes with a reading under {quoted(signals[0].name)}.")
    return None


def _lives(look: _Look) -> FileKind | None:
    if look.spans:
        return FileKind(
            "lives", f"Each row is a life that begins under {quoted(look.having('start')[0].name)}."
        )
    if times := look.times or [c for c in look.numbers if look.roles[c] != OTHER] or look.dates:
        return FileKind("lives", f"Each row gives a life under {quoted(times[0].name)}.")
    return None
