"""Each asset's meter: where it cannot be believed, and how fast it turns."""

import numpy as np
import pandas as pd

from pmcore.arrays import BoolArray
from pmcore.reading.orders.orders import Orders

_SLACK_DAYS = 10


def check_meters(orders: Orders) -> None:
    """Give the orders a `meter_run`. Two readings can be subtracted only within one run.

    A step back starts a new run, as does a leap far beyond the asset's pace. A reading that is out of line
    with its neighbours is a slip of the pen, or a 0 for "not read", and is dropped.
    """
    read = _readings(orders)
    fastest = _fastest(read)
    zero = (read["meter"] == 0) & _unread(read, fastest)
    orders.book(
        _among(orders, read[zero]), "remark", "The meter reads 0, which is taken as not read", fault=True
    )
    read = read[~zero]
    before, after = (read.groupby("asset")[["meter", "day"]].shift(step) for step in (1, -1))
    leaps, backwards = _leaps(before, read, fastest), read["meter"] < before["meter"]
    breaks = leaps | backwards
    breaks_next = breaks.shift(-1, fill_value=False)
    bridged = (after["meter"] >= before["meter"]) & ~_leaps(before, after, fastest)
    at_an_end = (leaps & after["meter"].isna()) | (before["meter"].isna() & leaps.shift(-1, fill_value=False))
    out_of_line = ((breaks | breaks_next) & bridged) | at_an_end
    reasons = {
        "The meter runs backwards, so the life around this row is left out": backwards,
        "The meter leaps far beyond the asset's pace, so the life around this row is left out": leaps
        & ~(out_of_line & backwards).shift(1, fill_value=False),
    }
    for reason, rows in reasons.items():
        orders.book(_among(orders, read[rows]), "remark", reason, fault=True)
    run = (breaks | before["meter"].isna()).cumsum().mask(out_of_line)
    every = pd.RangeIndex(len(orders))
    orders["meter"] = read["meter"].mask(out_of_line).reindex(every).to_numpy()
    orders["meter_run"] = run.reindex(every).to_numpy(float)


def _readings(orders: Orders) -> pd.DataFrame:
    names = [name for name in ("asset", "day", "meter", "meter_run") if name in orders.columns]
    read = pd.DataFrame({name: orders[name] for name in names}).dropna(subset="meter")
    return read.sort_values(["asset", "day", "meter"])


def _among(orders: Orders, read: pd.DataFrame) -> BoolArray:
    chosen = np.zeros(len(orders), bool)
    chosen[read.index] = True
    return chosen


def _fastest(read: pd.DataFrame) -> pd.Series:
    """For each reading, the most that its asset can run in a day: less, the steadier the fleet is."""
    steps = read[read["meter"] > 0].groupby("asset")[["meter", "day"]].diff()
    pace = (steps["meter"] / steps["day"]).where((steps > 0).all(axis=1))
    by_asset = pace.groupby(read["asset"])
    usual = by_asset.quantile(0.6).where(by_asset.count() >= 3, pace.quantile(0.9))
    low, high = (pace / by_asset.transform("median")).quantile([0.15, 0.85])
    return read["asset"].map(usual) * max(2.0, min((high / low) ** 2, 8.0))


def _leaps(before: pd.DataFrame, after: pd.DataFrame, fastest: pd.Series) -> pd.Series:
    possible = fastest.reindex(after.index) * (after["day"] - before["day"] + _SLACK_DAYS)
    return after["meter"] - before["meter"] > possible


def _unread(read: pd.DataFrame, fastest: pd.Series) -> pd.Series:
    """Whether the next reading above 0 is too high for the meter to have been new here."""
    later = read[["meter", "day"]].where(read["meter"] > 0).groupby(read["asset"]).bfill()
    return _leaps(read, later, fastest) | (later["meter"].isna() & read["asset"].duplicated())


def meter_states(orders: Orders) -> pd.DataFrame:
    """By asset: the last reading with its `day` and `meter_run`, and the `pace` in meter units a day."""
    read = _readings(orders)
    runs = read.groupby(["asset", "meter_run"])[["meter", "day"]]
    covered = (runs.last() - runs.first()).groupby("asset").sum()
    pace = (covered["meter"] / covered["day"]).where((covered > 0).all(axis=1), np.nan)
    return read.groupby("asset")[["meter", "day", "meter_run"]].last().assign(pace=pace)
