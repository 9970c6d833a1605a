"""Which column of a failure history is which. Where two would do, or one is suspect, the user is asked."""

from dataclasses import replace

import numpy as np

from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.cells.numbers import parse_numbers
from pmcore.reading.cells.time_units import unit_in_header
from pmcore.reading.checks import Doubt, Way
from pmcore.reading.files.grid import is_value
from pmcore.reading.lives.groups import names_groups
from pmcore.reading.lives.roles import (
    OTHER,
    OUTCOMES,
    ROLE,
    UNKNOWN,
    Draft,
    ask_column,
    is_clock,
    is_serial,
    measure_of,
    numeric,
    suggested_role,
)
from pmcore.reading.lives.status import (
    FAILURE,
    REPLACED,
    SUSPENSION,
    cell_meaning,
    header_meaning,
    is_yes_no,
    known_share,
    times_meaning,
)
from pmcore.reading.lives.suspects import (
    check_against_dates,
    has_few_values,
    is_time_to_repair,
    may_tell_outcome,
    question_unused_columns,
    refuse_other_kinds,
)
from pmcore.reading.lives.tallies import period_columns
from pmcore.reading.question import Choice, Question, listed, quoted
from pmcore.reading.tables.columns import Columns, names_units
from pmcore.reading.tables.headers import EXACT, likeness
from pmcore.reading.tables.sheets import SHEET, TOGETHER, stacked
from pmcore.reading.words import header_words, mentions

_PLURALS = f"{vocabulary.FAILURES}, {vocabulary.SUSPENSIONS}"
_MOST_READ_OUTS = 1000
_IDS = f"id, {vocabulary.SERIAL}, {vocabulary.STATUS}, {vocabulary.MONEY}"


def assign_life_columns(columns: Columns) -> None:
    _stack_lists(columns)
    draft = Draft(columns)
    if period_columns(columns.table):
        return _warranty(draft)
    _times_of_day(draft)
    _worded_status(draft)
    _parts_and_groups(draft)
    refuse_other_kinds(draft)
    _units_at_risk(draft)
    _paired_times(draft)
    _outcome_columns(draft)
    draft.take("status", _one_of_two_ticks([c for c in draft.free("status") if is_yes_no(c)]))
    for role in ("failure_mode", "asset"):
        draft.take(role, sorted(draft.free(role), key=lambda c: -likeness(c.name, ROLE[role].words))[:1])
    for role in ("count", "entry", "time_to"):
        draft.take(role, draft.free(role))
    _times(draft)
    return question_unused_columns(draft)


def _stack_lists(columns: Columns) -> None:
    """Under headers such as "Pump A" and "Pump B", each column may list one machine's lives."""
    table = columns.table
    lists = [c for c in numeric(list(table.columns)) if not is_serial(c)]
    stems = {header_words(column.name).rpartition(" ")[0] for column in lists}
    alike = len(stems) == 1 and stems != {""} and {suggested_role(c) for c in lists} <= {"asset", UNKNOWN}
    if len(lists) < 2 or not alike or not table.header_row or columns.chose("time") or period_columns(table):
        return
    if len(table.columns) > len(lists) + 1 or any(not c.holds_values for c in table.columns):
        return
    only = [Choice(f"Only column {quoted(column.name)}", "columns.time", column.name) for column in lists]
    cause = f"The columns {listed((column.name for column in lists), 4)} are alike."
    columns.settle(Doubt("lists", cause, "Each may list lives.", [Way("all", "Read them all"), *only]))
    rows = np.tile(table.rows, len(lists))
    named = {c.name: [replace(c, name=f"Life ({unit_in_header(c.name) or 'as given'})")] for c in lists}
    life, names = stacked(named, rows)
    long = replace(table, columns=(life, replace(names, name="Machine")), rows=rows, overlong=rows < 0)
    columns.table = long.only(life.filled)


def _warranty(draft: Draft) -> None:
    periods = period_columns(draft.columns.table)
    others = [column for column in draft.free() if column not in periods and column.holds_values]
    draft.take("start", list(filter(holds_dates, others))[:1])
    shipped = [c for c in numeric(others) if mentions(c.name, f"{vocabulary.SHIPPED}, {vocabulary.COUNT}")]
    draft.take("count", shipped or numeric(others))
    if not {"start", "count"} <= draft.names.keys():
        raise InputError(
            "The columns are headed by dates, as in a warranty table. Such a table needs a column with the "
            'month of each row, and one headed "Shipped" with its number of units.'
        )


def _units_at_risk(draft: Draft) -> None:
    """Beside a count of failures at each age, another count may say among how many units they were."""
    if "status" in draft.names or draft.chosen.get("count") or len(draft.columns.table) > _MOST_READ_OUTS:
        return
    named = [draft.columns.column(r) for r in ("failure_column", "at_risk", "time") if r in draft.names]
    values = {c: parse_numbers(c, strict=False, hint=".").values for c in numeric(draft.free() + named)}
    whole = {c: np.nan_to_num(found) for c, found in values.items() if not (found % 1 > 0).any()}
    times = [
        c for c in values if draft.suggested[c] in ("time", "start") or c.name == draft.names.get("time")
    ]
    counts = [
        c
        for c in whole
        if header_meaning(c.name) == FAILURE or likeness(c.name, vocabulary.FAILURES) == EXACT
    ]
    counts = [c for c in whole if c.name == draft.names.get("failure_column")] or counts
    if not times or len(counts) != 1 or counts[0] in times:
        return
    order = np.argsort(values[times[0]], kind="stable")
    failures = whole[counts[0]][order]
    for column in (c for c in whole if c not in (*times, *counts)):
        units, counted = whole[column][order], failures.max() > 1
        drops = -np.diff(units) if len(units) >= 3 and failures[1:-1].any() else np.nan
        headed = mentions(column.name, f"{vocabulary.AT_RISK}, {vocabulary.ON_TEST}, {vocabulary.INSPECTION}")
        headed = (headed and not unit_in_header(column.name)) or (
            counted and draft.suggested[column] == "count"
        )
        if np.all(drops == failures[1:]) and not np.all(drops == failures[:-1]):
            role = "suspension_column"
        elif draft.suggested[column] == "suspension_column" or (units < failures).any():
            continue
        elif headed or np.all(drops == failures[:-1]) or column.name == draft.names.get("at_risk"):
            role = "at_risk"
        else:
            continue
        if draft.is_open(role) or draft.names.get(role) == column.name:
            draft.names |= {role: column.name, "failure_column": counts[0].name}
            draft.take("suspension_column", numeric(draft.free("suspension_column")))
            return


def _worded_status(draft: Draft) -> None:
    """Words such as "Failure" make a column the status, under any header."""
    worded = [column for column in draft.free() if known_share(column) >= 0.5 and not names_units(column)]
    best = [column for column in worded if draft.suggested[column] == "status"] or worded
    if len(best) == 1 and len(set(best[0].sample)) == 1:
        best += [column for column in draft.free() if column != best[0] and _rivals(draft, column, best[0])]
    draft.take("status", best)


def _parts_and_groups(draft: Draft) -> None:
    """Names that recur under a header such as "Component" or "Supplier". Unique ones are serial numbers."""
    for column in draft.free():
        if column.name == SHEET and not any(map(is_value, column.sample)):
            draft.take("part", [column] * (TOGETHER in (draft.columns.table.sheet or "")))
    for role in ("part", "group"):
        fits = {c: likeness(c.name, ROLE[role].words) for c in draft.free("asset", OTHER, UNKNOWN)}
        named = [
            column
            for column, fit in fits.items()
            if (fit == EXACT or (fit and not column.holds_values and not mentions(column.name, _IDS)))
            and names_groups(column)
        ]
        several = [column for column in named if len(column.labelled[0]) > 1]
        draft.take(role, sorted(several or named, key=lambda column: -fits[column])[:1])


def _rivals(draft: Draft, column: Column, uniform: Column) -> bool:
    """Whether a column may tell the outcomes apart, where the `uniform` one says the same of them all."""
    if len(set(column.sample)) < 2 and not (column.sample and column.blank.any()):
        return False
    if is_yes_no(column):
        return header_meaning(column.name) is not None
    if cell_meaning(uniform.sample[0]) != FAILURE:
        return draft.suggested[column] != "asset" and not column.holds_values and has_few_values(column)
    if draft.suggested[column] == "status" and draft.suggested[uniform] != "status":
        return True
    return draft.suggested[column] in ("status", "failure_mode") and may_tell_outcome(column)


def _times_of_day(draft: Draft) -> None:
    clocks = [column for column in draft.free() if is_clock(column)]
    if clocks and any(map(holds_dates, draft.free())):
        draft.suggested |= dict.fromkeys(clocks, OTHER)
        draft.columns.notes.append(f"The times of day under {listed(c.name for c in clocks)} were not used.")


def _paired_times(draft: Draft) -> None:
    """Two columns such as "Hours to failure" and "Replaced at", with no other word on time or outcome."""
    if draft.chosen.keys() & {"time", "end", *OUTCOMES} or "status" in draft.names or draft.free("start"):
        return
    meanings = {c: times_meaning(c.name) for c in numeric(draft.free()) if not _is_coded(c)}
    failures = [column for column, meaning in meanings.items() if meaning == FAILURE]
    others = [column for column, meaning in meanings.items() if meaning in (SUSPENSION, REPLACED)]
    pair = {*failures, *others}
    if len(failures) != 1 or len(others) != 1 or set(draft.free("time", "end", "status")) - pair:
        return
    if meanings[others[0]] == SUSPENSION or any(column.blank.any() for column in pair):
        draft.names |= {"failure_column": failures[0].name, "suspension_column": others[0].name}


def _outcome_columns(draft: Draft) -> None:
    """Settle whether numbers under "Failed" or "Suspensions" are a status, times or counts."""
    found = numeric(draft.free(*OUTCOMES))
    coded = [column for column in found if _is_coded(column)]
    timed = "time" in draft.names or bool(draft.free("time", "end"))
    paired = timed and len([column for column in found if header_meaning(column.name)]) > 1
    if len(coded) == 1 and not paired:
        draft.suggested[coded[0]] = "status"
        found.remove(coded[0])
    if draft.chosen.get("suspension_column") and not found:
        draft.take("failure_column", draft.free("time"))
    has_status = "status" in draft.names or any(map(is_yes_no, draft.free("status")))
    for column in found:
        if timed and header_meaning(column.name):
            if has_status:
                draft.suggested[column] = UNKNOWN
        elif draft.chosen.get("suspension_column"):
            continue
        elif len(found) == 1 and (has_status or draft.suggested[column] == "failure_column"):
            draft.suggested[column] = "end" if numeric(draft.free("start")) else "time"
        elif timed and not draft.free("start"):
            draft.suggested[column] = "time"
    for role in OUTCOMES:
        draft.take(role, draft.free(role))


def _times(draft: Draft) -> None:
    if not (draft.chosen.get("start") and draft.chosen.get("end")):
        named = draft.free("time")
        draft.take("time", [column for column in named if not is_serial(column)] or named)
    if "time" in draft.names and not is_time_to_repair(draft):
        _ends_beside_time(draft)
        return
    if draft.columns.answer("repair-time") == "dates" and "end" in draft.names:
        return
    _start_and_end(draft)
    if "start" not in draft.names and draft.holds_numbers("end"):
        _drop_dated_outcomes(draft)
    has_end = any(role in draft.names for role in ("end", *OUTCOMES))
    if "start" in draft.names and has_end:
        return
    if (
        "end" in draft.names
        and "end" not in draft.chosen
        and ("entry" in draft.names or _ends_are_ages(draft))
    ):
        draft.names["time"] = draft.names.pop("end")
    elif not any(map(draft.holds_numbers, ("end", *OUTCOMES))):
        _times_without_headers(draft, has_end)


def _ends_are_ages(draft: Draft) -> bool:
    """Whether lone "Hours at removal" are each unit's own: a meter's would be in order on its machine."""
    ends = draft.columns.column("end")
    machines = draft.columns.column("asset").sample if "asset" in draft.names else []
    if likeness(ends.name, "state end time") == EXACT:
        return True
    if holds_dates(ends) or mentions(ends.name, vocabulary.METER) or len(set(machines)) < len(machines):
        return False
    steps = np.diff(parse_numbers(ends.top(1000), strict=False, hint=".").values)
    return bool(mentions(ends.name, vocabulary.TIME) and (steps > 0).any() and (steps < 0).any())


def _start_and_end(draft: Draft) -> None:
    """Both must be readings, or both dates. Readings tell the running time, so they come first."""
    starts, ends = draft.free("start"), draft.free("end")
    if "start" in draft.names or "end" in draft.names:
        readings = draft.holds_numbers("start") or draft.holds_numbers("end")
    else:
        readings = bool(numeric(starts) and numeric(ends)) or any(map(draft.holds_numbers, OUTCOMES))
        readings |= bool(numeric(ends)) and (ends == numeric(ends) or not starts)
    for role, named in (("start", starts), ("end", ends)):
        draft.take(role, [column for column in named if holds_dates(column) != readings])


def _ends_beside_time(draft: Draft) -> None:
    """Readings beside a running time serve as a check on it, and dates are not needed."""
    began, ended = (list(filter(holds_dates, draft.free(role))) for role in ("start", "end"))
    ended += [draft.columns.column(r) for r in OUTCOMES if r in draft.names and not draft.holds_numbers(r)]
    if began and ended and "time" not in draft.chosen:
        check_against_dates(draft.columns, began[0], ended[0])
    _drop_dated_outcomes(draft)
    if ended:
        _check_undated(draft, ended[-1])
    starts, ends = numeric(draft.free("start")), numeric(draft.free("end"))
    if len(starts) == len(ends) == 1 and "time" not in draft.chosen:
        draft.take("start", starts)
        draft.take("end", ends)
    elif len(ends) == 1 and likeness(draft.names["time"], vocabulary.LAST_GOOD):
        draft.take("time_to", ends)
    elif starts and "time" not in draft.chosen and likeness(draft.names["time"], vocabulary.TIME) < EXACT:
        name = draft.names["time"]
        raise Question(
            f"Column {quoted(starts[0].name)} gives a start. What does {quoted(name)} give?",
            [
                Choice("The reading at the end", "columns.end", name),
                Choice("The life", "columns.time", name),
            ],
        )


def _drop_dated_outcomes(draft: Draft) -> None:
    for role in OUTCOMES:
        if role in draft.names and not draft.holds_numbers(role):
            _check_undated(draft, draft.columns.column(role))
            del draft.names[role]


def _check_undated(draft: Draft, dates: Column) -> None:
    if dates.blank.any() and draft.is_open("status") and draft.is_open("end") and not draft.free("status"):
        raise Question(
            f"Some rows have no date under {quoted(dates.name)}. Did only the units with a date fail?",
            [
                Choice("Yes, the others are suspensions", "columns.end", dates.name),
                Choice("No, every row is a failure", "columns.status", "none"),
            ],
        )


def _times_without_headers(draft: Draft, has_end: bool) -> None:
    table = draft.columns.table
    unknown = [column for column in draft.free(UNKNOWN) if column.holds_values]
    numbers = [column for column in numeric(unknown) if not is_yes_no(column)]
    dates = [column for column in unknown if holds_dates(column)]
    if len(table.columns) == 1 and not table.header_row:
        numbers = numeric(draft.free())
    if numbers and draft.is_open("time"):
        numbers = [column for column in numbers if unit_in_header(column.name)] or numbers
        draft.take("time", numbers)
        _ends_beside_time(draft)
        if table.header_row or len(table.columns) > 2:
            draft.columns.notes.append(f"Column {quoted(numbers[0].name)} was taken as the running time.")
    elif dates and not has_end:
        draft.take("end" if "start" in draft.names or len(dates) == 1 else "start", dates)
        draft.take("end", [column for column in dates if column.name not in draft.names.values()])
    elif not has_end:
        draft.take("time", [c for c in draft.free() if likeness(c.name, vocabulary.TIME) == EXACT])
    if not any(role in draft.names for role in ("time", "end", *OUTCOMES)):
        raise _no_time(draft)


def _no_time(draft: Draft) -> InputError:
    table = draft.columns.table
    if numbers := numeric(list(table.columns)):
        measures = [
            f" {quoted(c.name)} is in {measure_of(c)}, which is no time." for c in numbers if measure_of(c)
        ]
        return ask_column("time", numbers, "No header names the running time." + "".join(measures[:2]))
    return InputError(
        f"No column holds running times. The columns are {listed(table.names)}. "
        'Add one headed "Time", or two headed "Start" and "End".'
    )


def _one_of_two_ticks(flags: list[Column]) -> list[Column]:
    """Of "Failure" and "Suspension" with a tick in one or the other on every row, the first says it all."""
    if len(flags) == 2 and {header_meaning(flag.name) for flag in flags} == {FAILURE, SUSPENSION}:
        return flags[:1] if (flags[0].blank != flags[1].blank).all() else flags
    return flags


def _is_coded(column: Column) -> bool:
    """0 and 1, or a few small codes under a header that is not a plural."""
    small = set(column.sample) <= {"-1", "0", "1", "2", *"3" * (header_meaning(column.name) != FAILURE)}
    return is_yes_no(column) or (small and not likeness(column.name, _PLURALS))
