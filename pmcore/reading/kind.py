"""What kind of table a file holds, so that one upload can lead to the right reader."""

from collections.abc import Sequence
from itertools import product
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from pmcore.arrays import BoolArray, FloatArray, IntArray
from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.asset_kind import asset_kind
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates, parse_dates
from pmcore.reading.cells.numbers import parse_numbers
from pmcore.reading.lives.roles import (
    LIFE_ROLES,
    OTHER,
    OUTCOMES,
    UNKNOWN,
    is_serial,
    measure_of,
    suggested_role,
)
from pmcore.reading.lives.status import known_share
from pmcore.reading.lives.tallies import period_columns
from pmcore.reading.meters import counts_on, steps_on_machines
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Question, listed, quoted
from pmcore.reading.tables.headers import Role, likeness
from pmcore.reading.tables.table import Table, read_table
from pmcore.reading.words import mentions

Kind: TypeAlias = Literal[
    "lives",
    "orders",
    "events",
    "signals",
    "readings",
    "inspections",
    "tests",
    "costs",
    "register",
    "meters",
    "unknown",
]
KINDS: dict[Kind, str] = {
    "lives": "A table of lives",
    "orders": "A work-order log",
    "events": "An event log of machines",
    "signals": "Condition signals at failure",
    "readings": "Repeated readings of wear",
    "inspections": "A log of inspections",
    "tests": "A log of tests of devices",
    "costs": "A machine's yearly costs",
    "register": "A register of assets",
    "meters": "Meter readings of assets",
    "unknown": "Not a kind that pmcore knows",
}
_HEADERS = (vocabulary.ORDER, vocabulary.DATE, vocabulary.MONEY, vocabulary.SIGNAL, vocabulary.PERIOD)
_ROLES = (*LIFE_ROLES, *(Role(str(place), "", words) for place, words in enumerate(_HEADERS)))
_ROWS = 5000
_CURRENCIES = ("$", "€", "£", "¥")


class FileKind(NamedTuple):
    kind: Kind
    reason: str


def file_kind(
    content: bytes, name: str, options: ReadingOptions | None = None, assets: Sequence[str] = ()
) -> FileKind:
    """The likeliest kind, and why. It never raises: a file that cannot be read is "unknown".

    `assets` are those of the plant's log.
    """
    options = options or ReadingOptions()
    for _ in range(3):
        try:
            table = read_table(content, name, options, _ROLES)
            return FileKind(*found) if (found := asset_kind(table, assets)) else _kind_of(table)
        except InputError as error:
            problem = error
            if not isinstance(error, Question):
                break
            options = options.answered(error.choices[0])  # The reader of that kind will ask it again.
    return FileKind("unknown", problem.plain)


def plainly_other_kind(table: Table) -> FileKind | None:
    """Costs or readings, where the table can hardly be one of lives with further columns."""
    look = _Look(table)
    return _costs(look) or _readings(look, plainly=True)


def _kind_of(table: Table) -> FileKind:
    look = _Look(table)
    found = _by_period(look) or _costs(look) or _readings(look) or _survey(look) or _rounds(look)
    found = found or _events(look) or _orders(look) or _signals(look) or _lives(look)
    return found or FileKind("unknown", f"No column holds times or dates. It has {listed(table.names)}.")


class _Look:
    """The top of a table, with its columns by what they seem to hold."""

    def __init__(self, table: Table) -> None:
        columns = (column.top(_ROWS) if len(table) > _ROWS else column for column in table.columns)
        self.table, self.roles = (
            table,
            {column: suggested_role(column) for column in columns if column.sample},
        )
        self.dates = list(filter(holds_dates, self.roles))
        self.numbers = [c for c in self.roles if c.holds_values and c not in self.dates]
        self.times = [c for c in self.having("time", "end", *OUTCOMES) if c in self.numbers]
        self.status = [c for c, role in self.roles.items() if role == "status" or known_share(c) >= 0.5]
        self.machines = [c for c in self.having("asset") if 1 < len(c.labelled[0]) < len(c)]
        self.machines.sort(key=lambda column: bool(likeness(column.name, vocabulary.PART)))
        self.orders = [c for c in self.headed(vocabulary.ORDER) if c not in self.dates]
        # Beside order numbers, a column that is nearly empty makes no lives of the rows.
        filled = {c for c in self.roles if not self.orders or c.blank.mean() < 0.95}
        self.spans = any(
            {*self.having("start")} & same and {*self.having("end", *OUTCOMES)} & same
            for same in (filled & {*self.dates}, filled & {*self.numbers})
        )
        self.parts = [
            c for c in self.headed(vocabulary.PART) if len(set(c.sample)) > 1 and not c.holds_values
        ]

    def having(self, *roles: str) -> list[Column]:
        return [column for column, role in self.roles.items() if role in roles]

    def headed(self, words: str) -> list[Column]:
        return [column for column in self.roles if likeness(column.name, words)]

    def saying(self, words: str) -> BoolArray:
        return np.asarray(np.logical_or.reduce([column.says(words) for column in self.status]))

    def steps(self, column: Column, machines: Sequence[Column] = ()) -> FloatArray:
        """The change in the numbers from row to row on each machine."""
        steps = steps_on_machines(_values(column), _machine(machines, column))
        return steps[~np.isnan(steps)]


def _values(column: Column) -> FloatArray:
    return parse_numbers(column, strict=False, hint=".").values


def _machine(machines: Sequence[Column], beside: Column) -> IntArray:
    return machines[0].labelled[1] if machines else np.zeros(len(beside), np.int64)


def _one_way(steps: FloatArray, share: float = 1.0) -> bool:
    return len(steps) >= 3 and bool(steps.any()) and max((steps >= 0).mean(), (steps <= 0).mean()) >= share


def _by_period(look: _Look) -> FileKind | None:
    if not (periods := period_columns(look.table)):
        return None
    if any(column not in periods for column in look.dates):
        return FileKind("lives", "It is a warranty table: units by month, and their returns by month.")
    return FileKind("readings", "It has a column of readings for each day.")


def _costs(look: _Look) -> FileKind | None:
    money = [c for c in look.numbers if mentions(c.name, vocabulary.MONEY) or measure_of(c) in _CURRENCIES]
    years = [c for c in look.headed(vocabulary.YEARS) if c in look.numbers and c not in money]
    years = [c for c in years if (np.abs(look.steps(c, look.machines)) == 1).all()]
    if money and years and not (look.status or look.dates):
        return FileKind("costs", f"It gives {quoted(money[0].name)} for each {quoted(years[0].name)}.")
    return None


def _readings(look: _Look, plainly: bool = False) -> FileKind | None:
    if look.status or look.spans or look.orders or look.having(*OUTCOMES, "count", "at_risk", "time_to"):
        return None
    first = next(iter(look.roles))
    repeats = first not in (*look.times, *look.dates) and 2 * len(first.labelled[0]) <= len(first)
    machines = look.machines or [first] * repeats
    clocks = [c for c in look.times if _one_way(look.steps(c, machines))] or look.dates
    others = [c for c in look.numbers if c not in (*clocks[:1], *machines) and not is_serial(c)]
    others = [c for c in others if not mentions(c.name, vocabulary.MONEY) and c not in look.times]
    named = [c for c in others if mentions(c.name, vocabulary.SIGNAL) or measure_of(c)]
    drifting = [c for c in others if _one_way(look.steps(c, machines), 0.85) and len(set(c.sample)) > 3]
    if not clocks:
        return None
    # Lives that are sorted have ranks and logarithms that rise beside them, but come at no fixed steps.
    steps = look.steps(clocks[0], machines) if clocks[0] in look.times else np.zeros(0)
    regular = len(steps) > 2 and ((steps == np.median(steps)).mean() >= 0.8 or _values(clocks[0]).min() == 0)
    loosely = [c for c in named if machines or look.dates or c in drifting] * (not plainly)
    if (
        measured := [
            c
            for c in drifting
            if (regular and look.roles[c] != OTHER) or ((regular or machines) and c in named)
        ]
        or loosely
    ):
        return FileKind("readings", f"It follows {quoted(measured[0].name)} over {quoted(clocks[0].name)}.")
    return None


def _survey(look: _Look) -> FileKind | None:
    """Dated readings that show no one trend: beside their limits, or in a column for each unit."""
    if not look.dates or look.spans or look.orders:
        return None
    limits = [c for c in look.numbers if mentions(c.name, "limit, threshold, alarm")]
    if limits and any(c not in limits and mentions(c.name, vocabulary.SIGNAL) for c in look.numbers):
        return FileKind("readings", f"It has dated readings and their {quoted(limits[0].name)}.")
    wearing = [c for c in look.numbers if c not in look.times and _one_way(look.steps(c), 0.7)]
    if len(wearing) > 1 and len(wearing) >= 0.7 * (len(look.roles) - 1):
        return FileKind("readings", "It has a column of readings for each unit.")
    return None


def _rounds(look: _Look) -> FileKind | None:
    """Dated looks at the same equipment, many of which found nothing."""
    fine = f"{vocabulary.NOTHING_FOUND}, {vocabulary.SOUND}"
    named = look.headed(f"result, finding, findings, as found, befund, test, {vocabulary.INSPECTION}")
    result = next((c for c in named + look.status if c.says(fine).mean() >= 0.4), None)
    once_each = look.having("asset") and all(len(c.labelled[0]) == len(c) for c in look.having("asset"))
    if result is None or not look.dates or look.spans or look.times or once_each:
        return None
    jobs = f"{vocabulary.SERVICED}, {vocabulary.REPAIRED}"
    if any(not mentions(c.name, "description") for c in look.orders) or any(
        c.says(jobs).mean() > 0.3 for c in look.roles if not c.holds_values
    ):
        return None
    if measured := [c for c in look.numbers if mentions(c.name, vocabulary.WEAR)]:
        return FileKind("readings", f"Each look gives a reading under {quoted(measured[0].name)}.")
    reason = f"Column {quoted(result.name)} says what each look found, and often that all was well."
    return FileKind("tests" if result.says("pass, passed, fail, bestanden").any() else "inspections", reason)


def _events(look: _Look) -> FileKind | None:
    if look.spans or not look.status or look.parts or len(look.orders) > 1:
        return None
    status = quoted(look.status[0].name)
    ends = look.saying(f"{vocabulary.RUNS_ON}, {vocabulary.OBSERVATION_END}")
    begins = look.saying(f"{vocabulary.NEW}, {vocabulary.START}, {vocabulary.OBSERVATION_START}")
    marks = begins | (ends & ~look.saying(vocabulary.RUNS_ON))
    if marks.any() and (look.times or look.dates) and not look.orders:
        return FileKind("events", f"Column {status} says when watching began or ended.")
    if look.times and look.having("asset") and not look.having("entry", "count") and not look.orders:
        ages = np.nan_to_num(_values(look.times[0]))
        machine = _machine(look.machines or look.having("asset"), look.times[0])
        lone = not machine.any() and len(ages) > 9 and _one_way(np.diff(ages))
        if lone or counts_on(ages, machine, next(iter(look.dates), None), ends) == "likely":
            return FileKind("events", f"Column {quoted(look.times[0].name)} rises on each machine.")
    return None


def _orders(look: _Look) -> FileKind | None:
    dated = look.dates or [c for c in look.headed(vocabulary.DAY) if len(look.headed(vocabulary.PERIOD)) > 1]
    lives = [c for c in look.having("time") if mentions(c.name, vocabulary.LIFE) or not look.orders]
    if not dated or len(look.dates) == len(look.roles) or max(len(c.sample) for c in dated) < 2:
        return None
    if look.spans and not _are_brief(look):
        return None
    if len(look.orders) > bool(lives):
        return FileKind(
            "orders", f"It has dates and {listed(c.name for c in (look.orders + look.parts)[:3])}."
        )
    if not lives or not look.dates:
        return FileKind("orders", f"Each row is a job on a day, under {quoted(dated[0].name)}.")
    return None


def _are_brief(look: _Look) -> bool:
    """Whether the spans between two dates are those of jobs, and not of lives."""
    starts, ends = (
        [c for c in look.having(*roles) if c in look.dates] for roles in (["start"], ["end", *OUTCOMES])
    )
    # An order may be raised long before its work starts.
    for span in product(starts if look.orders else starts[:1], ends[:1]):
        for hint in ("dmy", "mdy"):
            start, end = (parse_dates(c, strict=False, hint=hint).values for c in span)
            if 2 * (np.abs(end - start) <= np.timedelta64(5, "D")).sum() > len(start):
                return True
    return False


def _signals(look: _Look) -> FileKind | None:
    signals = [
        c for c in look.having(UNKNOWN, OTHER) if c in look.numbers and mentions(c.name, vocabulary.WEAR)
    ]
    if signals and look.times and not look.spans:
        return FileKind("signals", f"Each life comes with a reading under {quoted(signals[0].name)}.")
    return None


def _lives(look: _Look) -> FileKind | None:
    if look.spans:
        return FileKind(
            "lives", f"Each row is a life that begins under {quoted(look.having('start')[0].name)}."
        )
    unnamed = [c for c in look.numbers if look.roles[c] != OTHER] or look.dates
    if not (look.status or look.having("asset")) and any(not c.holds_values for c in look.roles):
        unnamed = []  # Any list of names has numbers beside it.
    if times := look.times or unnamed:
        return FileKind("lives", f"Each row gives a life under {quoted(times[0].name)}.")
    return None
