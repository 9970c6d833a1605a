"""Each asset's meter: where it runs backwards, and how fast it turns."""

import numpy as np
import pandas as pd


def check_meters(orders: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The orders with a `meter_run`, and those whose reading is below the one before.

    Two readings can be subtracted only within one run; a step back starts a new one. A lone reading that
    is out of line with both its neighbours may be a slip of the pen, so it is dropped as well.
    """
    read = orders.dropna(subset="meter").sort_values(["asset", "day", "meter"])
    meters = read.groupby("asset")["meter"]
    reading, before, after = read["meter"], meters.shift(1), meters.shift(-1)
    backwards = reading < before
    out_of_line = (backwards | (reading > after)) & (after >= before)
    run = (backwards | before.isna()).cumsum().mask(out_of_line)
    return orders.assign(meter=reading.mask(out_of_line), meter_run=run), read[backwards]


def meter_states(orders: pd.DataFrame) -> pd.DataFrame:
    """By asset: the last reading with its `day` and `meter_run`, and the `pace` in meter units a day."""
    read = orders.dropna(subset="meter").sort_values(["asset", "day", "meter"])
    runs = read.groupby(["asset", "meter_run"])[["meter", "day"]]
    covered = (runs.last() - runs.first()).groupby("asset").sum()
    pace = (covered["meter"] / covered["day"]).where((covered > 0).all(axis=1), np.nan)
    return read.groupby("asset")[["meter", "day", "meter_run"]].last().assign(pace=pace)
