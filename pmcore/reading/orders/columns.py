"""Which column of a log plays which role. The header and the values must agree."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from pmcore.reading import vocabulary
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates, parse_dates
from pmcore.reading.orders.code_words import known_meaning, status_meaning, ticked_meaning
from pmcore.reading.orders.names import name_key, name_numbers
from pmcore.reading.orders.roles import COST_PARTS, ROLES
from pmcore.reading.orders.words import say, words
from pmcore.reading.tables.headers import EXACT, Role, header_fit, likeness, match_columns
from pmcore.reading.tables.table import Table
from pmcore.reading.words import header_words, mentions, phrases, plain, without_brackets

_MOST_CODES = 40
_ONLY_EXACT = ("order", "parent", "site", "position")
_DATE_KINDS = ("unrelated", "planned", "opened", "", "done")
_LAST = 0.001  # the fit of a column that has a role only if no other will
_SHORT_WORD = 4  # letters. "Job", "art" and "end" are within too many other headers.


def holds_codes(column: Column) -> bool:
    """Whether a few different values fill it."""
    return 0 < len(set(column.sample)) <= _MOST_CODES and not holds_dates(column)


def is_prose(column: Column) -> bool:
    cells = column.sample
    wordy = sum(len(re.findall(r"[^\W\d]{2,}", cell)) >= 3 and " " in cell for cell in cells)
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
    if "date" not in chosen and (date := _only_date(table, columns)):
        columns = {role: name for role, name in columns.items() if name != date} | {"date": date}
    if "event" not in chosen:
        open_to_it = [c for c in table.columns if c.name not in chosen.values() and holds_codes(c)]
        if event := _event_column(open_to_it, columns, codes):
            columns = {role: name for role, name in columns.items() if name != event} | {"event": event}
    for role, suits in (("text", _describes_work), ("status", _holds_statuses), ("position", _holds_sides)):
        wanted = role not in columns and role not in chosen
        if found := [c.name for c in free if wanted and c.name not in columns.values() and suits(c)]:
            columns[role] = found[0]
    columns = {role: name for role, name in _numbered(table, columns).items() if role not in chosen} | columns
    unused = _unused_costs(columns, chosen)
    return {role: name for role, name in columns.items() if role not in unused}


def _by_header(table: Table, chosen: Mapping[str, str]) -> dict[str, str]:
    """The best fit goes first. A date or a component that the asset determines gives way to any other."""
    found = match_columns(table, ROLES, chosen.items(), _fit)
    fixed = {
        found[role]
        for role in found.keys() & {"date", "group"} - chosen.keys()
        if "asset" in found and table.column(found["asset"]).determines(table.column(found[role]))
    }
    if not fixed:
        return found
    return match_columns(
        table, ROLES, chosen.items(), lambda c, role: min(_fit(c, role), _LAST if c.name in fixed else np.inf)
    )


def _fit(column: Column, role: Role) -> float:
    fit = header_fit(column, role)
    if not fit or mentions(column.name, words("header.lookalike")) or not _agree(role, column):
        return 0.0
    if (role.name == "asset" and column.blank.mean() > 0.5) or (
        role.name == "date" and not _can_date(column)
    ):
        return _LAST  # It may be written only at the head of each block.
    if role.name == "date" and likeness(column.name, words("date.first", "date.usual")) < EXACT:
        # A date that only some orders have, such as the end of a breakdown, cannot date them all.
        return _DATE_KINDS.index(date_kind(column.name)) / 10 + float(column.filled.mean() > 0.6) + 0.01
    return fit


def _can_date(column: Column) -> bool:
    """Whether it is neither mostly empty nor constant, as the day of the export is."""
    return column.blank.mean() <= 0.5 and (len(set(column.sample)) > 1 or len(column.sample) < 4)


def _only_date(table: Table, columns: Mapping[str, str]) -> str:
    """The one column that can date the orders, whatever its header, or ""."""
    dates = [column for column in table.columns if holds_dates(column)]
    dates = [c for c in dates if c.name != columns.get("failure_date")] or dates
    asset = table.column(columns["asset"]) if "asset" in columns else None
    keys = list(filter(_can_date, dates))
    keys = [c for c in keys if not (len(keys) > 1 and asset and asset.determines(c))]
    if "date" in columns and (table.column(columns["date"]) in keys or len(keys) != 1):
        return columns["date"]
    found = keys or dates
    return found[0].name if len(found) == 1 or (found and "failure_date" in columns) else ""


def _numbered(table: Table, columns: Mapping[str, str]) -> dict[str, str]:
    """The order number and the parent's by their values: one recurs within weeks, and the other names it."""
    free = [c for c in table.columns if c.name not in columns.values() and _holds_numbers_of_things(c)]
    if not (free and {"asset", "date"} <= columns.keys()):
        return {}
    asset, date = table.column(columns["asset"]), table.column(columns["date"])
    for order in [table.column(columns["order"])] if "order" in columns else free:
        size = np.median([len(cell) for cell in order.sample] or [0])
        links = [c for c in free if c is not order and 3 * len(set(c.sample)) > len(c.sample)]
        for link in (c for c in links if abs(len(c.sample[0]) - size) <= 3):
            own, named = name_numbers(order, link)
            row = pd.Series(np.arange(len(own))).groupby(own).first().reindex(named[named >= 0]).dropna()
            same = asset.cells.take(row.to_numpy(int)).equals(asset.cells.filter(np.isin(named, row.index)))
            if (
                same
                and 2 * len(row) > (named >= 0).sum()
                and (named != own).any()
                and order.blank.mean() < 0.1
            ):
                return {"order": order.name, "parent": link.name}
        if (
            "order" not in columns
            and len(set(order.sample)) > len(set(asset.sample))
            and order.determines(asset)
        ):
            days = pd.Series(parse_dates(date, strict=False, hint="ymd").values).groupby(order.distinct()[1])
            if ((days.max() - days.min())[days.size() > 1] < pd.Timedelta(days=60)).mean() > 0.7:
                return {"order": order.name}
    return {}


def _holds_numbers_of_things(column: Column) -> bool:
    like = [bool(re.fullmatch(r"[\w/#-]*\d{3}[\w/-]*(\.0)?", cell)) for cell in column.sample]
    return len(set(column.sample)) > 1 and all(like) and not holds_dates(column)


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
    waits = role.name == "duration" and mentions(header, words("header.waiting"))
    if waits or (holds_dates(column) and role.name not in ("asset", "order", "parent")):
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
        case "asset" if fit < EXACT and column.holds_values:
            return not mentions(
                header, f"{vocabulary.SIGNAL}, {vocabulary.TIME_WORDS}, {words('header.amount')}"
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
        meanings |= {"service" for cell in cells if plain(cell) in phrases(words("code.upkeep"))}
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
