"""From work orders to events: the orders of one part that belong to one stoppage are one."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from pmcore.arrays import BoolArray, FloatArray, IntArray
from pmcore.reading.checks import Way
from pmcore.reading.orders.answers import keywords
from pmcore.reading.orders.orders import KEEP, Orders, mean_by
from pmcore.units import counted

_FOLLOW_UP_DAYS = (1, 2, 3, 5, 7, 10, 14)
_UNLIKELY = 0.002


def merge_orders(orders: Orders) -> pd.DataFrame:
    """The events, sorted by part and day. Each has its first order's day and its gravest order's kind."""
    places = np.flatnonzero(orders.work)
    first = _first_in_window(orders["part"][places], orders["day"][places], orders.mapping.window)
    heads, starts = places[first], np.flatnonzero(first)
    used = np.zeros(len(orders), bool)
    used[heads] = True
    orders.book(used, "used", "An event")
    orders.book(orders.work & ~used, "merged", "Part of the same event as another row")
    events = {name: orders[name][heads] for name in ("group", "asset", "position", "day")}
    events["part"] = np.cumsum(np.diff(orders["part"][heads], prepend=-1) != 0) - 1
    events["kind"] = np.minimum.reduceat(orders["kind"][places], starts)
    events["back"] = events["day"] + np.maximum.reduceat((orders["back"] - orders["day"])[places], starts)
    for figure in ("cost", "downtime"):
        values = orders[figure][places]
        known = np.logical_or.reduceat(~np.isnan(values), starts)
        events[figure] = np.where(known, np.add.reduceat(np.nan_to_num(values), starts), np.nan)
    if "meter_run" in orders.columns:
        meters = pd.DataFrame({name: orders[name][places] for name in ("meter", "meter_run")})
        events |= {str(k): v.to_numpy() for k, v in meters.groupby(np.cumsum(first)).first().items()}
    return pd.DataFrame(events, copy=False)


def _first_in_window(part: IntArray, day: IntArray, window: int) -> BoolArray:
    """The window counts from an event's first order, so that daily orders do not chain into one event."""
    key = part * (np.ptp(day) + window + 1) + day
    first = np.diff(key, prepend=key[0] - window - 1) > window
    marked = np.append(first, True)
    found = np.flatnonzero(first & ~marked[1:])
    while found.size:
        following = np.searchsorted(key, key[found] + window, side="right")
        found = following[~marked[following]]
        marked[found] = True
    return marked[:-1]


def join_previous(orders: Orders, followers: IntArray) -> None:
    """Give these orders, and those of their part on the same day, the day of the order before them."""
    renewals, work = orders.renewals(), np.flatnonzero(orders.work)
    own = np.searchsorted(renewals, work, side="right") - 1
    heads = np.where(np.isin(renewals, followers), 0, np.arange(len(renewals)))
    day, back = orders["day"].copy(), orders["back"].copy()
    day[work] = day[renewals[np.maximum.accumulate(heads)[own]]]
    orders["back"], orders["day"] = np.where(back > orders["day"], back, day), day


def check_follow_ups(orders: Orders) -> None:
    """Far more orders within days of the last than in the weeks after are one stoppage, written up again."""
    places = orders.renewals()
    part, kind, size = orders["part"][places], orders["kind"][places], len(orders.groups)
    same, gaps = np.diff(part) == 0, np.diff(orders["day"][places])
    group = orders["group"][places[1:]]
    half_life = mean_by(group[same], gaps[same], size) / 2
    soon = same & (np.diff(kind) == 0) & (gaps > orders.mapping.window) & (gaps <= half_life[group])
    followers, gaps, group = places[1:][soon], gaps[soon], group[soon]
    early, found = np.bincount(group, minlength=size), []
    for days in _FOLLOW_UP_DAYS:
        reach = np.nan_to_num(days / half_life, nan=1)
        short = np.bincount(group[gaps <= days], minlength=size) * (reach <= 0.2)
        chances = _chance_of(short, early, reach.clip(max=1))
        concerned = chances * max(int(np.count_nonzero(short)), 1) < _UNLIKELY
        if (counts := early * (reach <= 0.2)).any():
            pooled = _chance_of(short.sum(), counts.sum(), np.average(reach, weights=counts))
            concerned |= (pooled < _UNLIKELY) & (short > 0)
        found.append((concerned[group] & (gaps <= days)) if concerned.any() else np.zeros(len(gaps), bool))
    # A longer reach is taken only for what it adds beyond chance.
    most = max(map(np.count_nonzero, found))
    if not most:
        return
    days, close = next(
        pair for pair in zip(_FOLLOW_UP_DAYS, found, strict=True) if pair[1].sum() >= 0.9 * most
    )
    chosen = np.zeros(len(orders), bool)
    chosen[followers[close]] = True
    way = orders.settle(
        "follow-ups",
        f"{counted(chosen.sum(), 'order')} follow another for the same part within {counted(days, 'day')} "
        f"({orders.rows(chosen)}), far more than in the weeks after.",
        "If they are one stoppage, counting each as a new life hides wear.",
        [
            Way("merge", "They are the same stoppage"),
            Way(KEEP, "Each is a new failure or service"),
            keywords(f"Merge all orders within {counted(2 * days, 'day')}", window=2 * days),
        ],
        chosen,
    )
    if way != KEEP:
        join_previous(orders, followers[close])


def _chance_of(short: Any, early: Any, reach: Any) -> FloatArray:
    """The chance of so many short gaps among the early ones, even for a part that often fails when new."""
    return np.where(short > early * reach**0.3, bdtrc(short - 1, np.maximum(early, short), reach**0.6), 1.0)


def count_costs_once(orders: Orders) -> None:
    """A failure that both files list with the same figure has that figure once."""
    for figure in ("cost", "downtime"):
        frame = pd.DataFrame({name: orders[name] for name in ("part", "day", figure)})
        listed = (
            frame.assign(logged=orders.in_log).groupby(["part", "day", figure])["logged"].transform("any")
        )
        orders[figure] = np.where(listed.eq(True) & ~orders.in_log, np.nan, orders[figure])
