"""From work orders to the lives of parts, and the ages of the parts now in service."""

import datetime
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pmcore.arrays import IntArray
from pmcore.errors import InputError
from pmcore.reading.checks import Doubt, held_parts
from pmcore.reading.orders.codes import Kind
from pmcore.reading.orders.events import merge_orders
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.meter import check_meters, meter_states
from pmcore.reading.orders.names import places_of
from pmcore.reading.orders.observation import (
    Observation,
    failures_look_unrecorded,
    silent_assets,
    stray_dates,
)
from pmcore.reading.orders.read import WorkOrders, date_of, day_of
from pmcore.reading.orders.row_account import Entry, entries
from pmcore.units import TimeUnit

FRESH_DAYS = 90
"""A log that ends at most this long ago is planned from today; an older one from its own end."""


@dataclass(frozen=True, eq=False)
class History:
    """Assets and groups are places in the two tuples of names, and days count from 1970."""

    files: tuple[str, ...]
    unit: TimeUnit
    assets: tuple[str, ...]
    groups: tuple[str, ...]
    events: pd.DataFrame
    """part, group, asset, day, kind, cost, downtime; sorted by group, asset and day."""
    lives: pd.DataFrame
    """part, group, asset, start, end, time, failed, serviced, entry, pace, merge_age; in the same order.

    A failure before `merge_age` would have been merged into the event that began the life.
    """
    parts: pd.DataFrame
    """Those in service: group, asset, start, age on `plan_day`, pace in time units a day."""
    asset_ends: IntArray
    silent: IntArray
    end: int
    plan_day: int
    failures_from: int | None
    account: tuple[Entry, ...]
    today: datetime.date | None = None
    columns: tuple[dict[str, str], ...] = ()
    """For each file, the name of each role's column."""
    mapping: LogMapping = field(default_factory=LogMapping)
    """What to save for next month's export."""
    currency: str | None = None
    """That of the costs, if the log names it."""
    notes: tuple[str, ...] = ()
    """What was taken for granted in turning the rows into lives."""
    cautions: tuple[str, ...] = ()
    """What was odd about the log, but for the open `doubts`."""
    doubts: tuple[Doubt, ...] = ()
    """Open questions, each about some groups. The lives follow the recommended answers."""

    @property
    def held(self) -> IntArray:
        """The groups that are to show no saving until their doubts are settled."""
        names = held_parts(self.doubts)
        return np.flatnonzero([name in names for name in self.groups])


def build_history(log: WorkOrders, mapping: LogMapping, seen: Observation) -> History:
    orders, account = log.orders, list(log.account)
    end = day_of(seen.end) if seen.end else int(orders["day"].max())
    if end > day_of(seen.today):
        raise InputError(f"The log cannot be complete until {seen.end}, which is after today ({seen.today}).")
    plan_day = day_of(seen.today) if day_of(seen.today) - end <= FRESH_DAYS else end
    asset_ends, silent = _asset_ends(log, seen, end)

    late = orders["day"] > asset_ends[orders["asset"]]
    account += entries(orders[late & (orders["kind"] != Kind.NOTHING)], "left out", "After observation ended")
    orders = orders[~late].assign(meter_run=0.0)
    if mapping.clock == "meter":
        orders, backwards = check_meters(orders)
        reason = "The meter runs backwards, so the life around this row is left out"
        account += entries(backwards, "remark", reason, fault=True)

    work = orders[orders["kind"] != Kind.NOTHING]
    if work.empty:
        raise InputError(
            f"No work order is from before the end of observation, {date_of(end)}. Move that date."
        )
    reason = "The date is years away from all the others, so check it"
    account += entries(work[stray_dates(work["day"])], "remark", reason, fault=True)
    events, merged = merge_orders(work, mapping.window)
    account += entries(work.drop(merged.index), "used", "An event")
    account += entries(merged, "merged", "Part of the same event as another row")

    stretches = _stretches(events, asset_ends)
    if mapping.clock == "meter":
        stretches = _by_meter(stretches, meter_states(orders), plan_day)
    else:
        stretches = _by_calendar(
            stretches, mapping.hours_per_day if mapping.clock == "hours" else 1, plan_day
        )
    in_service = stretches["running"] & (asset_ends[stretches["asset"]] >= end)
    failures_from = _failures_from(stretches, events, log, seen)
    return History(
        log.files,
        mapping.unit,
        log.assets,
        log.groups,
        events[["part", "group", "asset", "day", "kind", "cost", "downtime"]],
        _observed(stretches, failures_from, mapping.window),
        stretches.loc[in_service, ["group", "asset", "start", "age", "pace"]],
        asset_ends,
        silent,
        end,
        plan_day,
        failures_from,
        tuple(account),
    )


def _asset_ends(log: WorkOrders, seen: Observation, end: int) -> tuple[IntArray, IntArray]:
    """Each asset's last day under observation, and the assets whose silence decided it."""
    ends = np.full(len(log.assets), end)
    places = places_of((own.asset for own in seen.asset_ends), log.assets)
    given = {at: day_of(own.day) for at, own in zip(places, seen.asset_ends, strict=True) if at is not None}
    orders = log.orders[log.orders["day"] <= end]
    silent = np.array([], np.int64) if seen.keep_silent else silent_assets(orders, end)
    silent = silent[~np.isin(silent, list(given))]
    ends[silent] = orders.groupby("asset")["day"].max().reindex(silent)
    ends[list(given)] = [min(day, day_of(seen.today)) for day in given.values()]
    return ends, silent


def _stretches(events: pd.DataFrame, asset_ends: IntArray) -> pd.DataFrame:
    """From each event to the next of its part, or to the end of observation."""
    following = events[["part", "day", "kind", "meter", "meter_run"]].shift(-1)
    running = following["part"] != events["part"]
    return events[["part", "group", "asset", "meter", "meter_run"]].assign(
        start=events["day"],
        end=np.where(running, asset_ends[events["asset"]], following["day"]).astype(np.int64),
        end_meter=following["meter"],
        end_run=following["meter_run"],
        running=running,
        failed=~running & (following["kind"] == Kind.FAILURE),
        serviced=~running & (following["kind"] == Kind.SERVICE),
    )


def _by_calendar(stretches: pd.DataFrame, pace: float, plan_day: int) -> pd.DataFrame:
    days, days_old = stretches["end"] - stretches["start"], plan_day - stretches["start"]
    return stretches.assign(
        time=days * float(pace), age=days_old.clip(lower=0) * float(pace), pace=float(pace)
    )


def _by_meter(stretches: pd.DataFrame, meters: pd.DataFrame, plan_day: int) -> pd.DataFrame:
    """A running life ends at its asset's last reading. Beyond that, its age grows at the asset's pace."""
    usual_pace = meters["pace"].median()
    if not usual_pace > 0:
        raise InputError("No asset's meter advances. Choose another meter column, or count calendar days.")
    last = meters.reindex(stretches["asset"]).set_axis(stretches.index)
    running, pace = stretches["running"], last["pace"].fillna(usual_pace)
    same_run = stretches["end_run"].mask(running, last["meter_run"]) == stretches["meter_run"]
    time = (stretches["end_meter"].mask(running, last["meter"]) - stretches["meter"]).where(same_run)
    age = (time + pace * (plan_day - last["day"])).fillna(pace * (plan_day - stretches["start"]))
    return stretches.assign(time=time, age=age.clip(lower=0), pace=pace)


def _failures_from(
    stretches: pd.DataFrame, events: pd.DataFrame, log: WorkOrders, seen: Observation
) -> int | None:
    """When lives enter: the user's day, or the day before the first failure if recording began late."""
    failure_days = events.loc[events["kind"] == Kind.FAILURE, "day"]
    if seen.failures_from:
        return day_of(seen.failures_from)
    if failure_days.empty or failure_days.min() - 1 <= events["day"].min():
        return None
    first = int(failure_days.min())
    return first - 1 if log.failures_apart or failures_look_unrecorded(stretches, first) else None


def _observed(stretches: pd.DataFrame, failures_from: int | None, window: int) -> pd.DataFrame:
    """The stretches of known length in which a failure would have been recorded."""
    lives, entry_day = stretches[stretches["time"] > 0], -np.inf if failures_from is None else failures_from
    lives = lives[(lives["end"] > entry_day) | (lives["failed"] & (lives["end"] == entry_day))]
    pace = lives["time"] / (lives["end"] - lives["start"]).clip(lower=1)
    return lives[["part", "group", "asset", "start", "end", "time", "failed", "serviced"]].assign(
        entry=(pace * (entry_day - lives["start"])).clip(0, lives["time"]),
        pace=pace,
        merge_age=(pace * (window + 0.5)).clip(upper=lives["time"]),
    )
