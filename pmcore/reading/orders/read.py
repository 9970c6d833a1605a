"""From the rows of a log to dated work orders. No row stops the reading: each is used or accounted for."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pmcore.arrays import BoolArray, FloatArray, IntArray
from pmcore.errors import InputError
from pmcore.reading.cells.column import Column, row_list
from pmcore.reading.cells.dates import parse_dates
from pmcore.reading.cells.numbers import parse_numbers
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders.answers import about_failure_log
from pmcore.reading.orders.codes import UNMAPPED, Kind, kinds_of
from pmcore.reading.orders.log import LogFile
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.names import number_names
from pmcore.reading.orders.roles import ASSET, DATE, GROUP, METER
from pmcore.reading.orders.row_account import Entry, entries
from pmcore.reading.orders.statuses import done_rows, usually_done
from pmcore.reading.question import quoted

POOLED = "All assets"
NOT_MAPPED = "is not mapped"
_DAY_ZERO = datetime.date(1970, 1, 1)
_MOST_CODES_NAMED = 20
_USUAL_BACKLOG = 0.2  # the share of a log that may have one unfinished status without a caution


@dataclass(frozen=True, eq=False)
class WorkOrders:
    files: tuple[str, ...]
    assets: tuple[str, ...]
    groups: tuple[str, ...]
    orders: pd.DataFrame
    """file, row, asset, group, day, kind, meter, cost, downtime.

    An order of `Kind.NOTHING` is already in the account. It only shows that its asset was still running.
    """
    account: tuple[Entry, ...]
    failures_apart: bool


def day_of(date: datetime.date) -> int:
    return (date - _DAY_ZERO).days


def date_of(day: float) -> datetime.date:
    return _DAY_ZERO + datetime.timedelta(days=int(day))


def read_work_orders(files: Sequence[LogFile], mapping: LogMapping, today: datetime.date) -> WorkOrders:
    """The orders of a log, and of its file of failures if there is one."""
    log, grouped = files[0], "group" in files[0].columns
    _require_columns(log, mapping, grouped)
    sieves = [_sift(log, mapping.log, kinds_of(log, mapping, alone=len(files) == 1), mapping, today)]
    for file in files[1:]:
        with about_failure_log(file.name):
            _require_columns(file, mapping, grouped)
            failures = np.full(len(file.table), Kind.FAILURE)
            sieves.append(_sift(file, mapping.failure_log, failures, mapping, today))
    orders = pd.concat([sieve.orders for sieve in sieves], ignore_index=True)
    account = [entry for sieve in sieves for entry in sieve.account]
    seen, work = orders.pop("seen").to_numpy(), (orders["kind"] != Kind.NOTHING).to_numpy()
    if not work.any():
        worst = max(account, key=lambda entry: len(entry.rows))
        raise InputError(f"No row can be used. {worst.reason}: {row_list(worst.rows)}. Check the columns.")

    assets, orders["asset"] = number_names([file.column("asset") for file in files], seen)
    groups, orders["group"] = number_names([f.column("group" if grouped else "asset") for f in files], work)
    if mapping.pool and not grouped:
        groups, orders["group"] = (POOLED,), 0
    orders = _count_costs_once(orders[seen]) if len(files) > 1 else orders[seen]
    return WorkOrders(
        tuple(name for file in files for name in file.names),
        assets,
        groups,
        orders,
        tuple(account),
        len(files) > 1,
    )


def _require_columns(file: LogFile, mapping: LogMapping, grouped: bool) -> None:
    for role in (ASSET, DATE, *[GROUP] * grouped, *[METER] * (mapping.clock == "meter")):
        file.require(role)


def _count_costs_once(orders: pd.DataFrame) -> pd.DataFrame:
    """A failure that both files list with the same figure has that figure once."""
    for figure in ("cost", "downtime"):
        same = orders.groupby(["asset", "group", "day", figure])["file"].transform("min")
        orders = orders.assign(**{figure: orders[figure].mask(orders["file"] > same)})
    return orders


class _Sieve:
    """The rows of one file that are still in play, and the account of the others."""

    def __init__(self, file: LogFile) -> None:
        self.orders = pd.DataFrame({"file": file.sources, "row": file.table.rows})
        self.kept = np.ones(len(file.table), bool)
        self.account = list(file.account)

    def drop(self, rows: BoolArray, reason: str, *, fault: bool = True) -> None:
        self.account += entries(self.orders[rows & self.kept], "left out", reason, fault=fault)
        self.kept = self.kept & ~rows

    def drop_by_code(self, rows: BoolArray, column: Column, reason: str, *, fault: bool) -> None:
        """One entry for each code, which takes the place of {} in the `reason`."""
        words, codes = column.distinct()
        counts = np.bincount(codes[rows & self.kept], minlength=len(words))
        present = sorted(np.flatnonzero(counts), key=lambda code: (-counts[code], words[code]))
        for code in present[:_MOST_CODES_NAMED]:
            self.drop(
                rows & (codes == code),
                reason.format(quoted(words[code]) if words[code] else "(empty)"),
                fault=fault,
            )
        self.drop(rows, reason.format("(one of many rare ones)"), fault=fault)

    def remark(self, rows: BoolArray, reason: str) -> None:
        self.account += entries(self.orders[rows & self.kept], "remark", reason, fault=True)


def _sift(
    file: LogFile,
    options: ReadingOptions,
    kinds: IntArray,
    mapping: LogMapping,
    today: datetime.date,
) -> _Sieve:
    sieve = _Sieve(file)
    sieve.drop(file.repeats, "An exact duplicate of another row", fault=False)
    sieve.drop(file.shifted, "The cells are shifted, probably by a separator inside a text")
    if (undone := ~done_rows(file, mapping)).any():
        status, reason = file.column("status"), "The status {} does not count as done"
        words, places = status.distinct()
        sounds_done = np.array([bool(usually_done([word])) for word in words])[places]
        common = np.bincount(places)[places] > _USUAL_BACKLOG * len(places)
        sieve.drop_by_code(undone & (sounds_done | common), status, reason, fault=True)
        sieve.drop_by_code(undone, status, reason, fault=False)
    sieve.drop(file.column("asset").blank, "The asset is missing")
    day = _days(file, options, kinds == Kind.FAILURE, sieve)
    sieve.drop(day > day_of(today), f"The date is in the future, after {today}")
    seen = sieve.kept

    if "event" in file.columns:
        codes = file.column("event")
        sieve.drop_by_code(kinds == UNMAPPED, codes, f"The code {{}} {NOT_MAPPED}", fault=True)
        sieve.drop_by_code(kinds == Kind.NOTHING, codes, "The code {} renews nothing", fault=False)
    if "group" in file.columns:
        sieve.drop(file.column("group").blank, "The component is missing")
    figures = {role: _figures(file, role, options, mapping, sieve) for role in ("meter", "cost", "downtime")}
    if parts := {role: _figures(file, role, options, mapping, sieve) for role in file.cost_parts}:
        figures["cost"] = pd.DataFrame(parts).sum(axis=1, min_count=1).to_numpy()
    kind = np.where(sieve.kept, kinds, Kind.NOTHING).astype(np.int8)
    sieve.orders = sieve.orders.assign(day=day, kind=kind, seen=seen, **figures)
    return sieve


def _days(file: LogFile, options: ReadingOptions, failed: BoolArray, sieve: _Sieve) -> IntArray:
    """Each row's day. A failure has the start of its breakdown, where the file gives one."""
    dates = parse_dates(file.column("date").emptied(file.shifted), options.date_order, strict=False)
    values = dates.values
    if "failure_date" in file.columns:
        column = file.column("failure_date").emptied(file.shifted | ~failed)
        starts = parse_dates(column, options.date_order, strict=False, hint=dates.order)
        values = np.where(np.isnat(starts.values), values, starts.values)
        sieve.remark(
            starts.bad & ~np.isnat(values), "The breakdown's start is no date, so the order's is used"
        )
    sieve.drop(np.isnat(values) & dates.bad, "The date cannot be read")
    sieve.drop(np.isnat(values), "The date is missing")
    return values.astype("datetime64[D]").astype(np.int64)


def _figures(
    file: LogFile, role: str, options: ReadingOptions, mapping: LogMapping, sieve: _Sieve
) -> FloatArray:
    """A column of numbers, with NaN for those that are missing. A bad one does not cost the row its event."""
    if role not in file.columns or (role == "meter" and mapping.clock != "meter"):
        return np.full(len(file.table), np.nan)
    numbers = parse_numbers(file.column(role).emptied(file.shifted), options.decimal, strict=False)
    if role != "meter":
        sieve.remark(
            numbers.bad, f"The {role.replace('_', ' ')} is not a number, so the row counts without it"
        )
        return numbers.values
    read = numbers.values >= 0
    sieve.remark(~read, "There is no meter reading, so the lives next to this row may be left out")
    return np.where(read, numbers.values, np.nan)
