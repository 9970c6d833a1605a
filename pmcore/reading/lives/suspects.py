"""Columns without a role that would change the answer if they had one. The user is asked about them."""

from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.lives.draft import Draft, ask_column, numeric
from pmcore.reading.lives.roles import OTHER, OUTCOMES, UNKNOWN
from pmcore.reading.lives.status import is_yes_no, may_be_no_mode
from pmcore.reading.lives.status_words import header_meaning, hints_at_running
from pmcore.reading.question import Choice, Question, listed, quoted
from pmcore.reading.tables.headers import EXACT, likeness
from pmcore.reading.words import mentions

_MAYBE_COUNTS = (
    f"{vocabulary.COUNT_OR_SERIAL}, {vocabulary.COUNT}, {vocabulary.FAILURES}, {vocabulary.SUSPENSIONS}"
)
_MOST_STATUS_WORDS = 6


def question_unused_columns(draft: Draft) -> None:
    _suspect_machine(draft)
    _suspect_status(draft)
    _suspect_suspensions(draft)
    _suspect_tallies(draft)
    _suspect_count(draft)


def _suspect_machine(draft: Draft) -> None:
    """Lives counted from event to event must not run from one machine to another."""
    from_events = "time" not in draft.names and "start" not in draft.names
    if from_events and draft.is_open("asset") and not any(map(draft.holds_numbers, OUTCOMES)):
        suspects = [c for c in draft.free(UNKNOWN, OTHER) if 1 < len(set(c.sample)) < len(c.sample)]
        if suspects:
            raise ask_column("asset", suspects, "The rows may be about several machines.", optional=True)


def _suspect_status(draft: Draft) -> None:
    """A status that went unnoticed would turn every suspension into a failure."""
    if "suspension_column" in draft.names:
        return
    draft.take("status", draft.free("status"))
    if draft.is_open("status") and "failure_mode" in draft.names:
        modes = draft.columns.column("failure_mode")
        if any(map(may_be_no_mode, modes.distinct()[0][:1000])):
            draft.names["status"] = modes.name
    if not draft.is_open("status"):
        return
    suspects = [column for column in draft.free(UNKNOWN) if has_few_values(column)]
    suspects += [column for column in draft.free() if column not in suspects and may_tell_outcome(column)]
    if suspects:
        reason = (
            f"Column {quoted(suspects[0].name)} holds {listed(dict.fromkeys(suspects[0].sample), 4)}, "
            "which may tell failures from suspensions. Without such a column, every row is a failure."
        )
        raise ask_column("status", suspects, reason, optional=True)


def _suspect_suspensions(draft: Draft) -> None:
    """Without a status, a second list of numbers of another length may be the suspensions."""
    lives = [draft.columns.column(role) for role in ("time", *OUTCOMES) if draft.holds_numbers(role)]
    if "status" in draft.names or len(lives) != 1 or draft.chosen.keys() & {"time", *OUTCOMES}:
        return
    for column in numeric(draft.free(UNKNOWN, "end")):
        if (column.blank != lives[0].blank).any():
            raise Question(
                f"Column {quoted(column.name)} holds numbers too. Are they the times of suspensions?",
                [
                    Choice("Yes, suspensions", "columns.suspension_column", column.name),
                    Choice("No, leave them out", "columns.suspension_column", "none"),
                ],
            )


def _suspect_tallies(draft: Draft) -> None:
    """Small whole numbers under "Failures" may count them, and running totals count each unit many times."""
    others = numeric(draft.free())
    for column in others if "status" not in draft.names and "time" not in draft.chosen else ():
        totals = mentions(column.name, vocabulary.METER) and mentions(column.name, vocabulary.FAILURES)
        if totals or mentions(column.name, "at risk, en riesgo, unter risiko, à risque, em risco"):
            raise InputError(
                f"Column {quoted(column.name)} is a running total. Give instead the number of new failures "
                'at each time under "Failures", and the units last seen working then under "Suspensions".'
            )
    role = next((role for role in ("time", "failure_column") if role in draft.names), None)
    if role is None or role in draft.chosen or "status" in draft.names or "start" in draft.names:
        return
    column = draft.columns.column(role)
    small = all(cell.isdecimal() and len(cell) < 3 for cell in column.sample)
    if others and small and header_meaning(column.name):
        raise Question(
            f"Column {quoted(column.name)} may count failures, and not give their running times. If you only "
            "know how many failed in a total running time, enter that as a count instead of a file.",
            [
                Choice("It gives running times", f"columns.{role}", column.name),
                *(
                    Choice(f"It counts those at each {quoted(c.name)}", "columns.time", c.name)
                    for c in others
                ),
            ],
        )


def _suspect_count(draft: Draft) -> None:
    unused = [c for c in numeric(draft.free(UNKNOWN, "start", "end")) if not is_yes_no(c)]
    whole = [column for column in unused if all(map(str.isdecimal, column.sample))]
    suspects = [column for column in unused if likeness(column.name, _MAYBE_COUNTS) == EXACT]
    suspects += [
        c
        for c in whole
        if c not in suspects and likeness(c.name, f"{vocabulary.COUNT}, {vocabulary.NUMBER_OF}")
    ]
    if suspects and draft.is_open("count"):
        reason = f"Column {quoted(suspects[0].name)} may count the units that each row stands for."
        raise ask_column("count", suspects, reason, optional=True)
    # Whole numbers could still be counts, under a header that is not known.
    doubtful = [column.name for column in whole if column not in suspects]
    if doubtful:
        draft.columns.notes.append(f"The numbers under {listed(doubtful)} were not used.")


def may_tell_outcome(column: Column) -> bool:
    cells = set(column.sample)
    if column.holds_values:
        return cells == {"0", "1"}
    return any(map(hints_at_running, cells))


def has_few_values(column: Column) -> bool:
    distinct = len(set(column.sample))
    if column.holds_values:
        return not holds_dates(column) and (is_yes_no(column) or 2 <= distinct <= min(3, len(column) / 2))
    repeats = 1 < distinct < len(column.sample)
    return distinct <= _MOST_STATUS_WORDS and (repeats or bool(column.blank.any()))
