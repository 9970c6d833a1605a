"""From work orders to events: the orders of one part that lie close together are one."""

import numpy as np
import pandas as pd

from pmcore.arrays import BoolArray, IntArray


def merge_orders(orders: pd.DataFrame, window: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The events, sorted by part and day, and the orders that were merged into another.

    A part is one component on one asset. An event has its first order's day and its gravest order's kind.
    """
    # Sorting by the figures too makes every sum independent of the order of the file's rows.
    orders = orders.sort_values(["group", "asset", "day", "kind", "meter", "cost", "downtime"])
    part = np.cumsum(orders[["group", "asset"]].diff().ne(0).any(axis=1).to_numpy()) - 1
    first = _first_in_window(part, orders["day"].to_numpy(), window)
    together = orders.assign(part=part).groupby(np.cumsum(first) - 1, sort=False)
    events = together[["part", "group", "asset", "day", "meter", "meter_run"]].first()
    events["kind"] = together["kind"].min()
    events[["cost", "downtime"]] = together[["cost", "downtime"]].sum(min_count=1)
    return events, orders[~first]


def _first_in_window(part: IntArray, day: IntArray, window: int) -> BoolArray:
    """The window counts from an event's first order, so that daily orders do not chain into one event."""
    key = part * (np.ptp(day) + window + 1) + day
    first = np.diff(key, prepend=key[0] - window - 1) > window
    marked = np.append(first, True)
    found = np.flatnonzero(first)
    while found.size:
        following = np.searchsorted(key, key[found] + window, side="right")
        found = following[~marked[following]]
        marked[found] = True
    return marked[:-1]
