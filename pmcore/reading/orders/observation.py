"""When each asset was under observation, and from when its failures were recorded."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from pmcore.arrays import IntArray
from pmcore.settings import Settings

_SHORTEST_SILENCE = 180
_SHORTEST_GAP = 20
_YEARS_APART = 730
_FEW = 0.02
_UNLIKELY = 0.001


def silent_assets(orders: pd.DataFrame, end: int) -> IntArray:
    """The assets whose records stop so long before `end` that they have probably been sold or scrapped.

    A long-lived part is silent too, and is the best evidence there is against servicing it. So a silence
    counts only if it is far out of line with the asset's own pace of records, or with every other gap.
    """
    seen = orders[["asset", "day"]].drop_duplicates().sort_values(["asset", "day"])
    days = seen.groupby("asset")["day"]
    gaps = days.diff().dropna()
    span, silence = days.max() - days.min(), (end - days.max()).clip(lower=1)
    unlike_itself = _unlikely(silence, span, days.size()) & (silence > gaps.quantile(0.99))
    unlike_others = silence > 2 * gaps.max()
    rare = unlike_others.mean() <= 0.5 and len(gaps) >= 10
    silent = (unlike_itself | (unlike_others & rare)) & (silence > _SHORTEST_SILENCE)
    return np.asarray(silent.index[silent], dtype=np.int64)


def stray_dates(days: pd.Series) -> pd.Series:
    """The few orders that lie years apart from all the others, as a mistyped year does."""
    distinct = np.unique(days)
    low, high = np.quantile(days, [_FEW, 1 - _FEW], method="nearest")
    apart = np.diff(distinct) > max(_YEARS_APART, (high - low) / 2)
    before, after = distinct[:-1][apart], distinct[1:][apart]
    return (days <= max(before[after <= low], default=-np.inf)) | (
        days >= min(after[before >= high], default=np.inf)
    )


def stops_early(days: pd.Series, end: int) -> bool:
    """Whether records that came on these days stop too long before `end` for it to be chance."""
    silence = end - days.max()
    return bool(silence > _SHORTEST_GAP and _unlikely(silence, days.max() - days.min(), days.nunique()))


def _unlikely(silence: Any, span: Any, records: Any) -> Any:
    """For records that fall at random, the chance that all but the first fall within their span is tiny."""
    return (span / (span + silence)) ** (records - 1) < _UNLIKELY


def failures_look_unrecorded(lives: pd.DataFrame, first_failure: int) -> bool:
    """Whether parts grew so old before the log's first failure that some must have failed unrecorded."""
    days = lives["end"] - lives["start"]
    usual = days.where(lives["failed"]).groupby(lives["group"]).transform("median")
    old_from = lives["start"] + usual
    stretches = {
        "before": lives["end"].clip(upper=first_failure) - old_from,
        "after": lives["end"] - old_from.clip(lower=first_failure),
        "failures": (lives["failed"] & (days > usual)).astype(float),
    }
    old = pd.DataFrame(stretches).clip(lower=0).groupby(lives["group"]).sum()
    old = old[old["failures"] >= 5]
    expected = (old["failures"] * old["before"] / old["after"].clip(lower=1)).sum()
    return bool(expected > -np.log(_UNLIKELY))


class AssetEnd(Settings):
    asset: str
    day: datetime.date


class Observation(Settings):
    """The period that the log covers. What is left open is taken from the log."""

    today: datetime.date = Field(description="Later dates are in the future. Stored, so that results last.")
    end: datetime.date | None = None
    failures_from: datetime.date | None = None
    asset_ends: tuple[AssetEnd, ...] = ()
    keep_silent: bool = Field(default=False, description="Assets that fell silent are still running.")
