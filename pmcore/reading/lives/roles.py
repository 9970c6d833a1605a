"""The columns that a failure history may have, and what each header and its cells suggest."""

import re

from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.cells.time_units import measure_in_header
from pmcore.reading.lives.status import header_meaning
from pmcore.reading.tables.columns import Columns, names_units
from pmcore.reading.tables.headers import EXACT, Role, chosen_columns, likeness, which_column
from pmcore.reading.words import header_words, mentions, phrases, plain, without_brackets

LIFE_ROLES = (
    Role(
        "time", "Running time", f"{vocabulary.TIME}, {vocabulary.EXIT_AGE}, {vocabulary.LAST_GOOD}", "number"
    ),
    Role("status", "Failure or suspension", vocabulary.STATUS),
    Role("count", "Number of units", vocabulary.COUNT, "number"),
    Role("start", "Start reading or date", f"{vocabulary.START}, {vocabulary.FROM}", "moment"),
    Role("end", "End reading or date", f"{vocabulary.END}, {vocabulary.TO}, {vocabulary.METER}", "moment"),
    Role("entry", "Age at entry", vocabulary.ENTRY, "number"),
    Role("time_to", "Age when found failed", vocabulary.TIME_TO, "number"),
    Role("failure_mode", "Failure mode", vocabulary.FAILURE_MODE),
    Role(
        "failure_column",
        "Failures in their own column",
        f"{vocabulary.FAILURES}, {vocabulary.FAILED}, {vocabulary.FAILURE_TIME}",
        "moment",
    ),
    Role(
        "suspension_column",
        "Suspensions in their own column",
        f"{vocabulary.SUSPENSIONS}, {vocabulary.RUNNING}, {vocabulary.SERVICED}",
        "moment",
    ),
    Role("at_risk", "Units at risk or inspected", f"{vocabulary.AT_RISK}, {vocabulary.ON_TEST}", "number"),
    Role("asset", "Machine", vocabulary.ASSET),
    Role("part", "Part", vocabulary.PART),
    Role("group", "Supplier, site or design", vocabulary.GROUP),
)
ROLE = {role.name: role for role in LIFE_ROLES}
OUTCOMES = ("failure_column", "suspension_column")
OTHER, UNKNOWN = "other", "unknown"
"""A column that is plainly about something else, and one whose header says nothing."""

RANGE = r"^(\d[\d.,]*) ?(?:-|–|to|a|à|bis) ?(\d[\d.,]*)$"
_SUSPENDED = f"{vocabulary.SUSPENSIONS}, {vocabulary.SUSPENDED}"
_OTHER_AMOUNTS = ", ".join(
    phrase for phrase in phrases(vocabulary.NOT_A_LIFE) if phrase not in ("no", "nr", "line", "year", "index")
)


def suggested_role(column: Column) -> str:
    """The role that a column's header names, given what kind of cells it holds."""
    if not column.sample or names_units(column):
        return OTHER
    if not column.holds_values:
        return _role_of_words(column)
    if holds_dates(column):
        return _role_of_dates(column.name)
    role = _role_of_numbers(column.name)
    measured = measure_of(column) or (role == UNKNOWN and mentions(column.name, vocabulary.WEAR))
    if measured and not mentions(column.name, vocabulary.LIFE):
        return OTHER
    if role in (UNKNOWN, "time") and holds_ranges(column):
        return "time"
    if role == "count" and not _surely_counts(column):
        return OTHER if re.fullmatch(r"(?i)n\.? ?[°º]\.?", column.name) or is_serial(column) else UNKNOWN
    if role == "entry" and is_serial(column) and not likeness(column.name, vocabulary.TIME):
        return OTHER
    if not is_serial(column) or likeness(column.name, f"{vocabulary.FAILURES}, {vocabulary.SUSPENSIONS}"):
        return role
    if role == "count":
        return role if len(column) < 5 else UNKNOWN
    return OTHER if role in (UNKNOWN, *OUTCOMES) else role


def measure_of(column: Column) -> str | None:
    """The unit in the header or the cells, if it is one such as mm or € in which no life is counted."""
    marks = {re.sub(r"[-\d.,' ]+", "", cell) for cell in column.sample[:20]}
    return measure_in_header(column.name) or (
        measure_in_header(f"({marks.pop()})") if len(marks) == 1 else None
    )


def _surely_counts(column: Column) -> bool:
    """Unlike "Oil quantity", "Frequency (Hz)", "N°", and an N that is never the same twice."""
    header = re.sub(r"(?i)[(\[](pcs|pieces|units|stk|stück|uds|un|ea|n)\.?[)\]]", "", column.name)
    if plain(header) == "n":
        repeats = len(set(column.sample)) < len(column.sample) or len(column) < 5
        return header in "nN" and repeats and not is_serial(column)
    return header_words(header) in phrases(vocabulary.COUNT)


def holds_ranges(column: Column) -> bool:
    """Whether most cells are like 500-1000."""
    return 2 * sum(bool(re.match(RANGE, cell)) for cell in column.sample) > len(column.sample)


def is_clock(column: Column) -> bool:
    """Whether the cells could be times of day."""
    clock = r"(?i)([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d)?( ?[ap]\.?m\.?)?"
    return bool(column.sample) and all(re.fullmatch(clock, cell) for cell in column.sample)


def is_serial(column: Column) -> bool:
    """Whether the cells count up one by one, apart from a few gaps."""
    if len(column.sample) < 3 or not all(re.fullmatch(r"\d{1,15}", cell) for cell in column.sample):
        return False
    numbers, filled = set(map(int, column.sample)), int((~column.blank).sum())
    close = len(numbers) == len(column.sample) and max(numbers) - min(numbers) < 1.25 * filled
    return close and len(column.cells.unique()) >= filled


def _role_of_words(column: Column) -> str:
    header = column.name
    fits = {name: likeness(header, ROLE[name].words) for name in ("failure_mode", "status", "asset")}
    fits[OTHER] = likeness(header, vocabulary.NOT_A_LIFE)
    if header_meaning(header):
        fits["status"] = EXACT
    best = max(fits, key=fits.__getitem__)
    return best if fits[best] else UNKNOWN


def _role_of_dates(header: str) -> str:
    if mentions(header, vocabulary.OTHER_DATE):
        return OTHER
    if _side(header, "start") or plain(header) in phrases(vocabulary.IN_SERVICE):
        return "start"
    if mentions(header, "out of service"):
        return "end"
    if mentions(header, ROLE["failure_column"].words):
        return "failure_column"
    if mentions(header, _SUSPENDED):
        return "suspension_column"
    return "end" if _side(header, "end") or mentions(header, f"{vocabulary.DATE}, time") else UNKNOWN


def _side(header: str, role: str) -> bool:
    """Whether a header names the start, or the end. Short words such as "to" count only as its last."""
    words, short = (vocabulary.START, vocabulary.FROM) if role == "start" else (vocabulary.END, vocabulary.TO)
    bare = header_words(without_brackets(header))
    if mentions(bare, words) or bare == ("de" if role == "start" else "a"):
        return True
    ended = mentions(bare, f"{vocabulary.END}, {vocabulary.FAILED}, {vocabulary.REPLACEMENTS}, {_SUSPENDED}")
    return bare.rpartition(" ")[2] in phrases(short) and not (role == "start" and ended)


def _role_of_numbers(header: str) -> str:
    for name in ("entry", "time_to", "time", "status", "count", "failure_mode", "asset"):
        if likeness(header, ROLE[name].words) == EXACT:
            return name
    bare = without_brackets(header)
    if mentions(bare, _OTHER_AMOUNTS) or likeness(header, vocabulary.NOT_A_LIFE) == EXACT:
        return OTHER
    if likeness(header, ROLE["suspension_column"].words) == EXACT:
        return "suspension_column"
    if mentions(bare, vocabulary.AT_RISK):
        return "at_risk"
    since = mentions(bare, vocabulary.SINCE)
    for name, named in (
        ("time", (since or mentions(bare, vocabulary.AFTER_ENTRY)) and likeness(header, vocabulary.TIME)),
        ("start", mentions(bare, vocabulary.ENTRY) and mentions(bare, f"{vocabulary.METER}, km")),
        ("entry", mentions(bare, vocabulary.ENTRY) and mentions(bare, vocabulary.TIME)),
        ("time", likeness(header, vocabulary.LAST_GOOD) > len("right")),
        ("time_to", likeness(header, vocabulary.TIME_TO) > len("time to")),
        ("start", _side(header, "start")),
        ("end", mentions(bare, vocabulary.METER)),
        ("time", mentions(bare, vocabulary.AGE) and _side(header, "end")),
        ("end", _side(header, "end")),
        ("suspension_column", mentions(bare, _SUSPENDED)),
        ("status", mentions(bare, vocabulary.STATE)),
        ("failure_column", mentions(bare, ROLE["failure_column"].words)),
        ("time", likeness(header, vocabulary.TIME)),
        ("count", likeness(header, vocabulary.COUNT)),
        ("asset", likeness(header, vocabulary.ASSET)),
    ):
        if named:
            return name
    return UNKNOWN


class Draft:
    """`names` has the settled roles, `chosen` the user's word, and `suggested` what each header says."""

    def __init__(self, columns: Columns) -> None:
        self.columns, self.names = columns, columns.names
        self.chosen = chosen_columns(columns.table, LIFE_ROLES, columns.options.columns)
        self.names |= {role: name for role, name in self.chosen.items() if name}
        self.suggested = {column: suggested_role(column) for column in columns.table.columns}

    def free(self, *roles: str) -> list[Column]:
        """The columns that have no role yet, among those that suggest one of `roles` if any are given."""
        taken = self.names.values()
        return [c for c, role in self.suggested.items() if c.name not in taken and role in (roles or [role])]

    def is_open(self, role: str) -> bool:
        return role not in self.names and role not in self.chosen

    def holds_numbers(self, role: str) -> bool:
        return role in self.names and not holds_dates(self.columns.column(role))

    def take(self, role: str, candidates: list[Column]) -> None:
        if self.is_open(role) and candidates:
            if len(candidates) > 1:
                raise ask_column(
                    role, candidates, "More than one column could be meant.", optional=role != "time"
                )
            self.names[role] = candidates[0].name


def ask_column(role: str, candidates: list[Column], reason: str, *, optional: bool = False) -> InputError:
    return which_column(ROLE[role], [column.name for column in candidates], reason, optional=optional)


def numeric(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.holds_values and not holds_dates(column)]
