"""Which column of a failure history is which. Where two would do, or one is suspect, the user is asked."""

from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.column import Column
from pmcore.reading.columns import Columns
from pmcore.reading.dates import holds_dates
from pmcore.reading.headers import EXACT, chosen_columns, likeness, which_column
from pmcore.reading.life_roles import LIFE_ROLES, OTHER, ROLE, UNKNOWN, is_serial, suggested_role
from pmcore.reading.question import listed, quoted
from pmcore.reading.status import is_yes_no, known_share, says_running

_OUTCOME_COLUMNS = ("failure_column", "suspension_column")
_MOST_STATUS_WORDS = 6
_AMOUNTS = f"{ROLE['failure_column'].words}, {ROLE['suspension_column'].words}"


def assign_life_columns(columns: Columns) -> None:
    _Assignment(columns).run()


class _Assignment:
    def __init__(self, columns: Columns) -> None:
        self.columns, self.names = columns, columns.names
        self.chosen = chosen_columns(columns.table, LIFE_ROLES, columns.options.columns)
        self.names |= {role: name for role, name in self.chosen.items() if name}
        self.suggested = {column: suggested_role(column) for column in columns.table.columns}

    def run(self) -> None:
        self._outcome_columns()
        for role in ("failure_mode", "asset"):
            self._take(role, sorted(self._free(role), key=lambda c: -likeness(c.name, ROLE[role].words))[:1])
        self._status()
        for role in ("count", "entry", "time_to"):
            self._take(role, self._free(role))
        self._times()
        self._suspect_status()
        self._suspect_count()

    def _free(self, *roles: str) -> list[Column]:
        """The columns that have no role yet, among those that suggest one of `roles` if any are given."""
        taken = self.names.values()
        return [c for c, role in self.suggested.items() if c.name not in taken and role in (roles or [role])]

    def _is_open(self, role: str) -> bool:
        return role not in self.names and role not in self.chosen

    def _take(self, role: str, candidates: list[Column]) -> None:
        if self._is_open(role) and candidates:
            if len(candidates) > 1:
                raise _ask(role, candidates, "More than one column could be meant.", optional=role != "time")
            self.names[role] = candidates[0].name

    def _outcome_columns(self) -> None:
        """A lone "Failed" column of 0 and 1 is a status; with a partner, or as "Failures", it is amounts."""
        found = self._free(*_OUTCOME_COLUMNS)
        coded = [column for column in found if _is_coded(column)]
        # "Failure time" beside "Censored" is a time and its status, not two kinds of amount.
        amounts = [column for column in found if likeness(column.name, _AMOUNTS) == EXACT]
        if len(coded) == 1 and (len(found) == 1 or len(amounts) < 2 or not self._free("time", "end")):
            self.suggested[coded[0]] = "status"
        elif coded and any(_is_status(column) for column in self._free("status")):
            self.suggested |= dict.fromkeys(coded, OTHER)
        failures, suspensions = self._free("failure_column"), self._free("suspension_column")
        if len(failures) == 1 and not suspensions and _is_failure_time(failures[0], self._free("time")):
            self.suggested[failures[0]] = "end" if self._free("start") else "time"
        if "time" not in self.chosen or all(map(_is_whole, failures + suspensions)):
            for role in _OUTCOME_COLUMNS:
                self._take(role, self._free(role))

    def _status(self) -> None:
        named = self._free("status")
        worded = [column for column in self._free() if known_share(column) >= 0.5]
        coded = [column for column in named if is_yes_no(column)]
        self._take("status", [c for c in named if c in worded + coded] or worded)

    def _times(self) -> None:
        if not (self.chosen.get("start") and self.chosen.get("end")):
            self._take("time", self._free("time"))
        if "time" in self.names:
            self._ends_beside_time()
            return
        self._take("start", self._free("start"))
        ends = self._free("end")
        if "start" in self.names:
            ends = [c for c in ends if holds_dates(c) == holds_dates(self.columns.column("start"))]
        self._take("end", ends)
        has_end = any(role in self.names for role in ("end", *_OUTCOME_COLUMNS))
        if "start" in self.names and has_end:
            return
        if "end" in self.names and "entry" in self.names and "end" not in self.chosen:
            self.names["time"] = self.names.pop("end")
        elif not any(self._holds_numbers(role) for role in ("end", *_OUTCOME_COLUMNS)):
            self._times_without_headers(has_end)

    def _holds_numbers(self, role: str) -> bool:
        return role in self.names and not holds_dates(self.columns.column(role))

    def _ends_beside_time(self) -> None:
        """Readings beside a running time serve as a check on it, and dates are not needed."""
        for role in _OUTCOME_COLUMNS:
            if role in self.names and role not in self.chosen and not self._holds_numbers(role):
                del self.names[role]
        starts, ends = ([c for c in self._free(side) if not holds_dates(c)] for side in ("start", "end"))
        if "time" in self.chosen:
            return
        if len(starts) == len(ends) == 1:
            self._take("start", starts)
            self._take("end", ends)
        elif len(ends) == 1 and likeness(self.names["time"], vocabulary.LAST_GOOD):
            self._take("time_to", ends)

    def _times_without_headers(self, has_end: bool) -> None:
        unknown = [column for column in self._free(UNKNOWN) if column.holds_values]
        dates = [column for column in unknown if holds_dates(column)]
        numbers = [column for column in unknown if column not in dates and not is_yes_no(column)]
        if len(self.suggested) == 1 and not dates:
            numbers = [
                c for c in self._free() if c.holds_values and not self.columns.table.header_row
            ] or numbers
        if numbers and self._is_open("time"):
            self._take("time", numbers)
            self._ends_beside_time()
            self._note(f"Column {quoted(numbers[0].name)} was taken as the running time.")
        elif dates and not has_end:
            role = "end" if "start" in self.names or len(dates) == 1 else "start"
            self._take(role, dates)
            self._take("end", [column for column in dates if column.name not in self.names.values()])
        elif not has_end:
            self._take("time", [c for c in self._free() if likeness(c.name, vocabulary.TIME) == EXACT])
            if "time" not in self.names:
                raise self._no_time()

    def _no_time(self) -> InputError:
        table = self.columns.table
        numbers = [column for column in table.columns if column.holds_values and not holds_dates(column)]
        if numbers:
            return _ask("time", numbers, "No header names the running time.")
        return InputError(
            f"No column holds running times. The columns are {listed(table.names)}. "
            'Add one headed "Time", or two headed "Start" and "End".'
        )

    def _suspect_status(self) -> None:
        """A status that went unnoticed would turn every suspension into a failure."""
        if not self._is_open("status") or "suspension_column" in self.names:
            return
        self._take("status", self._free("status"))
        if self._is_open("status") and "failure_mode" in self.names:
            modes = self.columns.column("failure_mode")
            if modes.blank.any() or any(map(says_running, modes.distinct()[0][:1000])):
                self.names["status"] = modes.name
        suspects = [column for column in self._free(UNKNOWN) if _has_few_values(column)]
        suspects += [c for c in self._free() if c not in suspects and any(map(says_running, c.sample))]
        if self._is_open("status") and suspects:
            shown = listed(dict.fromkeys(suspects[0].sample), 4)
            reason = (
                f"Column {quoted(suspects[0].name)} holds {shown}, which may tell failures from suspensions."
            )
            raise _ask("status", suspects, f"{reason} Without one, every row is a failure.", optional=True)

    def _suspect_count(self) -> None:
        unused = [
            c for c in self._free(UNKNOWN, "time", "start", "end") if c.holds_values and not holds_dates(c)
        ]
        suspects = [
            c for c in unused if likeness(c.name, vocabulary.COUNT_OR_SERIAL) == EXACT and _is_whole(c)
        ]
        if suspects and self._is_open("count"):
            reason = f"Column {quoted(suspects[0].name)} may count the units in each row, or only label them."
            raise _ask("count", suspects, reason, optional=True)
        if unused and not self.chosen:
            self._note(f"The numbers under {listed(column.name for column in unused)} were not used.")

    def _note(self, note: str) -> None:
        if len(self.suggested) > 2 or self.columns.table.header_row:
            self.columns.notes.append(note)


def _ask(role: str, candidates: list[Column], reason: str, *, optional: bool = False) -> InputError:
    return which_column(ROLE[role], [column.name for column in candidates], reason, optional=optional)


def _is_status(column: Column) -> bool:
    return known_share(column) >= 0.5


def _is_whole(column: Column) -> bool:
    return all(cell.isdecimal() for cell in column.sample) and not is_serial(column)


def _is_coded(column: Column) -> bool:
    """0 and 1, or a few small codes under a header that is not a plural."""
    plural = likeness(column.name, f"{vocabulary.FAILURES}, {vocabulary.SUSPENSIONS}")
    return is_yes_no(column) or (not plural and set(column.sample) <= {"-1", "0", "1", "2"})


def _is_failure_time(column: Column, times: list[Column]) -> bool:
    """Beside a column of times, "Failures" counts them; but "Failure hours" is a second column of times."""
    counts = likeness(column.name, f"{vocabulary.FAILURES}, {vocabulary.FAILED}") == EXACT
    return not holds_dates(column) and not (counts and times) and not (column.blank.any() and counts)


def _has_few_values(column: Column) -> bool:
    distinct = len(set(column.sample))
    if column.holds_values:
        return not holds_dates(column) and (is_yes_no(column) or 2 <= distinct <= min(3, len(column) / 2))
    repeats = distinct < len(column.sample)
    return 0 < distinct <= _MOST_STATUS_WORDS and (column.blank.any() or (distinct > 1 and repeats))
