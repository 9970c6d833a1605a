"""Each group's own Weibull fit, and its test for a trend."""

import numpy as np
import pandas as pd

from pmcore.life.repairable.trend import trend_test
from pmcore.life.weibull import fit_weibull_groups

_TREND_LEVEL = 0.01


def own_fits(lives: pd.DataFrame, groups: int) -> pd.DataFrame:
    time, failed, entry, group = (lives[name].to_numpy() for name in ("time", "failed", "entry", "group"))
    fits = fit_weibull_groups(time, failed, group, groups, entry=entry)
    clock = lives.groupby("part", sort=False)["time"].cumsum().to_numpy()
    trend = trend_test(clock[failed], lives["part"].to_numpy()[failed], group[failed], groups)
    figures = {
        "failures": fits.failures,
        "suspensions": np.bincount(group, minlength=groups) - fits.failures,
        "shape": fits.shape,
        "scale": fits.scale,
        "trend": np.where(trend.p_value < _TREND_LEVEL, trend.direction, 0),
    }
    return pd.DataFrame(figures)
