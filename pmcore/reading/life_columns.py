"""Which column of a failure history is which. Where two would do, or one is suspect, the user is asked."""

from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.column import Column
from pmcore.reading.columns import Columns
from pmcore.reading.dates import holds_dates
from pmcore.reading.headers import EXACT, chosen_columns, likeness, which_column
from pmcore.reading.life_roles import LIFE_ROLES, OTHER, OUTCOMES, ROLE, UNKNOWN, is_serial, suggested_role
from pmcore.reading.question import listed, quoted
from pmcore.reading.status import header_meaning, is_yes_no, known_share, says_running

_PLURALS = f"{vocabulary.FAILURES}, {vocabulary.SUSPENSIONS}"
_MAYBE_COUNTS = f"{vocabulary.COUNT_OR_SERIAL}, {vocabulary.COUNT}, {_PLURALS}"
_MOST_STATUS_WORDS = 6


def assign_life_columns(columns: Columns) -> None:
    _Assignment(columns).run()


class _Assignment:
    def __init__(self, columns: Columns) -> None:
        self.columns, self.names = columns, columns.names
        self.chosen = chosen_columns(columns.table, LIFE_ROLES, columns.options.columns)
        self.names |= {role: name for role, name in self.chosen.items() if name}
        self.suggested = {column: suggested_role(column) for column in columns.table.columns}

    def run(self) -> None:
        self._worded_status()
        self._outcome_columns()
        self._take("status", [column for column in self._free("status") if is_yes_no(column)])
        for role in ("failure_mode", "asset"):
            self._take(role, sorted(self._free(role), key=lambda c: -likeness(c.name, ROLE[role].words))[:1])
        for role in ("count", "entry", "time_to"):
            self._take(role, self._free(role))
        self._times()
        self._suspect_machine()
        self._suspect_status()
        self._suspect_count()

    def _free(self, *roles: str) -> list[Column]:
        """The columns that have no role yet, among those that suggest one of `roles` if any are given."""
        taken = self.names.values()
        return [c for c, role in self.suggested.items() if c.name not in taken and role in (roles or [role])]

    def _is_open(self, role: str) -> bool:
        return role not in self.names and role not in self.chosen

    def _holds_numbers(self, role: str) -> bool:
        return role in self.names and not holds_dates(self.columns.column(role))

    def _take(self, role: str, candidates: list[Column]) -> None:
        if self._is_open(role) and candidates:
            if len(candidates) > 1:
                raise _ask(role, candidates, "More than one column could be meant.", optional=role != "time")
            self.names[role] = candidates[0].name

    def _worded_status(self) -> None:
        """Words such as "Failure" make a column the status, under any header."""
        worded = [column for column in self._free() if known_share(column) >= 0.5]
        self._take("status", [column for column in worded if self.suggested[column] == "status"] or worded)

    def _outcome_columns(self) -> None:
        """Settle whether numbers under "Failed" or "Suspensions" are a status, times or counts."""
        found = _numeric(self._free(*OUTCOMES))
        coded = [column for column in found if _is_coded(column)]
        timed = "time" in self.names or bool(self._free("time", "end"))
        paired = timed and len([column for column in found if header_meaning(column.name)]) > 1
        if len(coded) == 1 and not paired:
            self.suggested[coded[0]] = "status"
            found.remove(coded[0])
        has_status = "status" in self.names or any(map(is_yes_no, self._free("status")))
        for column in found:
            if timed and header_meaning(column.name):
                if has_status:
                    self.suggested[column] = UNKNOWN
            elif len(found) == 1 and (has_status or self.suggested[column] == "failure_column"):
                self.suggested[column] = "end" if _numeric(self._free("start")) else "time"
            elif timed and not self._free("start"):
                self.suggested[column] = "time"
        for role in OUTCOMES:
            self._take(role, self._free(role))

    def _times(self) -> None:
        if not (self.chosen.get("start") and self.chosen.get("end")):
            named = self._free("time")
            self._take("time", [column for column in named if not is_serial(column)] or named)
        if "time" in self.names:
            self._ends_beside_time()
            return
        self._start_and_end()
        has_end = any(role in self.names for role in ("end", *OUTCOMES))
        if "start" in self.names and has_end:
            return
        if "end" in self.names and "entry" in self.names and "end" not in self.chosen:
            self.names["time"] = self.names.pop("end")
        elif not any(map(self._holds_numbers, ("end", *OUTCOMES))):
            self._times_without_headers(has_end)

    def _start_and_end(self) -> None:
        """Both must be readings, or both dates. Readings tell the running time, so they come first."""
        starts, ends = self._free("start"), self._free("end")
        if "start" in self.names or "end" in self.names:
            readings = self._holds_numbers("start") or self._holds_numbers("end")
        else:
            readings = bool(_numeric(starts) and _numeric(ends)) or any(map(self._holds_numbers, OUTCOMES))
            readings |= bool(ends) and ends == _numeric(ends)
        for role, named in (("start", starts), ("end", ends)):
            self._take(role, [column for column in named if holds_dates(column) != readings])

    def _ends_beside_time(self) -> None:
        """Readings beside a running time serve as a check on it, and dates are not needed."""
        for role in OUTCOMES:
            if role in self.names and not self._holds_numbers(role):
                self._check_undated(self.columns.column(role))
                del self.names[role]
        starts, ends = _numeric(self._free("start")), _numeric(self._free("end"))
        if len(starts) == len(ends) == 1 and "time" not in self.chosen:
            self._take("start", starts)
            self._take("end", ends)
        elif len(ends) == 1 and likeness(self.names["time"], vocabulary.LAST_GOOD):
            self._take("time_to", ends)

    def _check_undated(self, dates: Column) -> None:
        if dates.blank.any() and self._is_open("status") and not self._free("status"):
            raise InputError(
                f"Some rows have no date under {quoted(dates.name)}, so not every life ended in the same way. "
                'Add a column "Status" with F for each failure and S for each suspension.'
            )

    def _times_without_headers(self, has_end: bool) -> None:
        table = self.columns.table
        unknown = [column for column in self._free(UNKNOWN) if column.holds_values]
        numbers = [column for column in _numeric(unknown) if not is_yes_no(column)]
        dates = [column for column in unknown if holds_dates(column)]
        if len(table.columns) == 1 and not table.header_row:
            numbers = _numeric(self._free())
        if numbers and self._is_open("time"):
            self._take("time", numbers)
            self._ends_beside_time()
            if table.header_row or len(table.columns) > 2:
                self.columns.notes.append(f"Column {quoted(numbers[0].name)} was taken as the running time.")
        elif dates and not has_end:
            self._take("end" if "start" in self.names or len(dates) == 1 else "start", dates)
            self._take("end", [column for column in dates if column.name not in self.names.values()])
        elif not has_end:
            self._take("time", [c for c in self._free() if likeness(c.name, vocabulary.TIME) == EXACT])
        if not any(role in self.names for role in ("time", "end", *OUTCOMES)):
            raise self._no_time()

    def _no_time(self) -> InputError:
        table = self.columns.table
        if numbers := _numeric(list(table.columns)):
            return _ask("time", numbers, "No header names the running time.")
        return InputError(
            f"No column holds running times. The columns are {listed(table.names)}. "
            'Add one headed "Time", or two headed "Start" and "End".'
        )

    def _suspect_machine(self) -> None:
        """Lives counted from event to event must not run from one machine to another."""
        from_events = "time" not in self.names and "start" not in self.names
        if from_events and self._is_open("asset") and not any(map(self._holds_numbers, OUTCOMES)):
            suspects = [c for c in self._free(UNKNOWN, OTHER) if 1 < len(set(c.sample)) < len(c.sample)]
            if suspects:
                raise _ask("asset", suspects, "The rows may be about several machines.", optional=True)

    def _suspect_status(self) -> None:
        """A status that went unnoticed would turn every suspension into a failure."""
        if "suspension_column" in self.names:
            return
        self._take("status", self._free("status"))
        if self._is_open("status") and "failure_mode" in self.names:
            modes = self.columns.column("failure_mode")
            if modes.blank.any() or any(map(says_running, modes.distinct()[0][:1000])):
                self.names["status"] = modes.name
        if not self._is_open("status"):
            return
        suspects = [column for column in self._free(UNKNOWN) if _has_few_values(column)]
        suspects += [c for c in self._free() if c not in suspects and any(map(says_running, set(c.sample)))]
        if suspects:
            reason = (
                f"Column {quoted(suspects[0].name)} holds {listed(dict.fromkeys(suspects[0].sample), 4)}, "
                "which may tell failures from suspensions. Without such a column, every row is a failure."
            )
            raise _ask("status", suspects, reason, optional=True)

    def _suspect_count(self) -> None:
        unused = [c for c in _numeric(self._free(UNKNOWN, "start", "end")) if not is_yes_no(c)]
        suspects = [column for column in unused if likeness(column.name, _MAYBE_COUNTS) == EXACT]
        if suspects and self._is_open("count"):
            reason = f"Column {quoted(suspects[0].name)} may count the units that each row stands for."
            raise _ask("count", suspects, reason, optional=True)
        # Whole numbers could still be counts, under a header that is not known.
        doubtful = [c.name for c in unused if all(map(str.isdecimal, c.sample)) and c not in suspects]
        if doubtful:
            self.columns.notes.append(f"The numbers under {listed(doubtful)} were not used.")


def _ask(role: str, candidates: list[Column], reason: str, *, optional: bool = False) -> InputError:
    return which_column(ROLE[role], [column.name for column in candidates], reason, optional=optional)


def _numeric(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.holds_values and not holds_dates(column)]


def _is_coded(column: Column) -> bool:
    """0 and 1, or a few small codes under a header that is not a plural."""
    small = set(column.sample) <= {"-1", "0", "1", "2"}
    return is_yes_no(column) or (small and not likeness(column.name, _PLURALS))


def _has_few_values(column: Column) -> bool:
    distinct = len(set(column.sample))
    if column.holds_values:
        return not holds_dates(column) and (is_yes_no(column) or 2 <= distinct <= min(3, len(column) / 2))
    repeats = 1 < distinct < len(column.sample)
    return distinct <= _MOST_STATUS_WORDS and (repeats or column.blank.any())
