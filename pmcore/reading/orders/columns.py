"""Which column of a log plays which role. The header and the values must agree."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pyarrow as pa

from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.orders.code_words import known_meaning, status_meaning, ticked_meaning
from pmcore.reading.orders.names import name_key
from pmcore.reading.orders.roles import COST_PARTS, ROLES
from pmcore.reading.orders.words import say, words
from pmcore.reading.tables.headers import EXACT, Role, likeness
from pmcore.reading.tables.table import Table
from pmcore.reading.words import header_words, mentions, phrases, plain, without_brackets

_MOST_CODES = 40
_ONLY_EXACT = ("order", "site", "position")
_DATE_KINDS = ("unrelated", "planned", "opened", "", "done")
_SHORT_WORD = 4  # letters. "Job", "art" and "end" are within too many other headers.


def holds_codes(column: Column) -> bool:
    """Whether a few different values fill it."""
    return 0 < len(set(column.sample)) <= _MOST_CODES and not holds_dates(column)


def is_prose(column: Column) -> bool:
    cells = column.sample
    wordy = sum(len(re.findall(r"[^\W\d]{2,}", cell)) >= 3 for cell in cells)
    return 2 * wordy > len(cells) and len(set(cells)) > max(_MOST_CODES / 2, len(cells) / 3)


def share_among(column: Column, vocabulary: str) -> float:
    """The share of a column's filled cells that are made of these words."""
    known = set(phrases(vocabulary))
    return float(np.mean([set(plain(cell).split() or [cell]) <= known for cell in column.sample] or [False]))


def suggested(table: Table, chosen: Mapping[str, str], codes: Collection[str] = ()) -> dict[str, str]:
    """The user's choices, and the columns that suit the other roles. `codes` are the user's order codes."""
    chosen = {"failure_date": "", **chosen} if "date" in chosen else dict(chosen)
    columns = _by_header(table, chosen)
    free = [column for column in table.columns if column.name not in columns.values()]
    dates = [column.name for column in table.columns if "date" not in columns and holds_dates(column)]
    if "date" not in chosen and (len(dates) == 1 or (dates and "failure_date" in columns)):
        date = next((name for name in dates if name != columns.get("failure_date")), dates[0])
        columns = {role: name for role, name in columns.items() if name != date} | {"date": date}
    if "event" not in chosen:
        open_to_it = [c for c in table.columns if c.name not in chosen.values() and holds_codes(c)]
        if event := _event_column(open_to_it, columns, codes):
            columns = {role: name for role, name in columns.items() if name != event} | {"event": event}
    for role, suits in (("text", _describes_work), ("status", _holds_statuses), ("position", _holds_sides)):
        wanted = role not in columns and role not in chosen
        if found := [c.name for c in free if wanted and c.name not in columns.values() and suits(c)]:
            columns[role] = found[0]
    unused = _unused_costs(columns, chosen)
    return {role: name for role, name in columns.items() if role not in unused}


def _by_header(table: Table, chosen: Mapping[str, str]) -> dict[str, str]:
    """The best likeness goes first. A column whose values belie its header is passed over."""
    fair = [column for column in table.columns if not mentions(column.name, words("header.lookalike"))]
    claims = [
        (_fit(role, column), role.name, column.name)
        for role in ROLES
        for column in fair
        if role.name not in chosen and likeness(column.name, role.words) and _agree(role, column)
    ]
    found = dict(chosen)
    for _, role, name in sorted(claims, key=lambda claim: -claim[0]):
        if role not in found and name not in found.values():
            found[role] = name
    return {role: name for role, name in found.items() if name}


def _fit(role: Role, column: Column) -> float:
    fit, known = likeness(column.name, role.words), phrases(role.words)
    if role.name == "date" and likeness(column.name, words("date.first", "date.usual")) < EXACT:
        # A date that only some orders have, such as the end of a breakdown, cannot date them all.
        return _DATE_KINDS.index(date_kind(column.name)) / 10 + float(column.filled.mean() > 0.6) + 0.01
    header = header_words(without_brackets(column.name))
    return fit + (1 / (1 + known.index(header)) if header in known else fit >= EXACT)


def date_kind(header: str) -> str:
    """Whether a date says when the work was "done", "opened" or "planned", is "unrelated", or is unclear."""
    kinds = ("unrelated", "planned", "done", "opened")
    return next((kind for kind in kinds if mentions(header, words(f"date.{kind}"))), "")


def _agree(role: Role, column: Column) -> bool:
    fit, header = likeness(column.name, role.words), header_words(column.name)
    if not column.sample:
        return role.name == "failure_date"
    if role.kind == "date":
        return holds_dates(column) or (fit >= EXACT and column.holds_values and _says_date(column.name))
    if holds_dates(column) and role.name not in ("asset", "order"):
        return False
    if fit < EXACT and (role.name in _ONLY_EXACT or (role.name == "text" and fit <= _SHORT_WORD)):
        return False
    match role.name:
        case "group" if fit < EXACT or header == "group":
            of_people = "group" in header.split()[1:] and not mentions(header, words("header.of_parts"))
            amount = column.holds_values and mentions(header, words("header.cost", "header.amount"))
            return not (
                of_people or amount or share_among(column, words("mark.trade")) > 0.5 or is_prose(column)
            )
        case "event":
            return not is_prose(column)
        case "position":
            return _holds_sides(column)
        case "text":
            return not column.holds_values
    return fit >= EXACT or role.suits(column)


def _says_date(header: str) -> bool:
    return likeness(header, words("date.first", "date.usual", "header.failure_date")) > 0


def _event_column(coded: list[Column], columns: Mapping[str, str], codes: Collection[str]) -> str:
    """The column that holds the user's codes or, failing those, words such as Breakdown and Planned."""
    wanted = set(map(name_key, codes))

    def merit(column: Column) -> tuple[int, bool, bool]:
        cells = column.distinct()[0][: 5 * _MOST_CODES]
        meanings = {known_meaning(cell) or ticked_meaning(column.name, cell) for cell in cells}
        worded = {"failure", "service"} <= meanings and column.name not in (
            columns.get("text"),
            columns.get("group"),
        )
        return len(wanted & set(map(name_key, cells))), worded, column.name == columns.get("event")

    merits = {column.name: merit(column) for column in coded}
    if "event" in columns and merits.get(columns["event"], (1,))[0]:
        return columns["event"]
    best = max(merits, key=merits.__getitem__, default="")
    return best if best and any(merits[best]) else ""


def _describes_work(column: Column) -> bool:
    phrased = pa.array([cell if " " in cell else "" for cell in column.sample], pa.string())
    return is_prose(column) or 2 * say(phrased, "job.replacement", "job.fault").sum() > len(phrased)


def _holds_sides(column: Column) -> bool:
    return holds_codes(column) and share_among(column, words("mark.side")) > 0.8


def _holds_statuses(column: Column) -> bool:
    meanings = [status_meaning(cell) for cell in column.sample] if holds_codes(column) else []
    return "done" in meanings and len({*meanings} - {""}) > 1 and 4 * meanings.count("") < len(meanings)


def _unused_costs(columns: Mapping[str, str], chosen: Mapping[str, str]) -> set[str]:
    """A total and its parts never both count. Beside several parts, a total must say that it is one."""
    parts = columns.keys() & COST_PARTS
    if "cost" in chosen:
        return parts if chosen["cost"] else parts - chosen.keys()
    header = plain(without_brackets(columns.get("cost", "")))
    total = len(header.split()) == 1 or mentions(header, "total, actual") or (header and len(parts) < 2)
    return parts if total and parts.isdisjoint(chosen) else {"cost"}
