"""The ages at which a plant really services its parts."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray

_FEWEST_SERVICES = 3
_FEWEST_FOR_A_NEW_PRACTICE = 6
_CLEARLY = 1.15  # times longer
_FEWEST_FOR_A_SPREAD = 10
_RECENT_DAYS = 365
_SHARES = (np.arange(8) + 0.5) / 8


class Practice(NamedTuple):
    """An entry or a row a group. An infinite age is run to failure."""

    interval: FloatArray
    """The median age at service."""
    ages: FloatArray
    """Equally likely ages at service, rising. They are all the `interval` unless they clearly scatter."""

    def overruled(self, typed: FloatArray) -> "Practice":
        """With the intervals that are not NaN in place of those of the log."""
        logged = np.isnan(typed)
        return Practice(
            np.where(logged, self.interval, typed), np.where(logged[:, None], self.ages, typed[:, None])
        )


def lives_until(lives: pd.DataFrame, day: int) -> pd.DataFrame:
    """The lives as they were known on `day`."""
    lives = lives[lives["start"] < day]
    over = lives["end"] <= day
    time = lives["time"].where(over, lives["pace"] * (day - lives["start"]))
    cut = lives.assign(time=time, failed=lives["failed"] & over, serviced=lives["serviced"] & over)
    return cut[over | (time > lives["entry"])]


def lives_after(lives: pd.DataFrame, day: int) -> pd.DataFrame:
    """The lives as they were watched from `day` on."""
    lives = lives[lives["end"] > day]
    return lives.assign(entry=np.maximum(lives["entry"], lives["pace"] * (day - lives["start"])))


def service_ages(lives: pd.DataFrame, groups: int, shares: ArrayLike) -> FloatArray:
    """By group and share: the age by which that share of the parts that do not fail first is serviced.

    It is Kaplan and Meier's estimate, and infinite where it does not reach the share.
    """
    group, time, entry, serviced = (lives[name].to_numpy() for name in ("group", "time", "entry", "serviced"))
    ages = np.full((groups, np.size(shares)), np.inf)
    serviced = serviced & (time > entry)
    if not serviced.any():
        return ages
    # One sorted key holds the group and the age, so that one search counts the lives at risk.
    span, late = 2 * time.max(), entry > 0
    key = group * span + time
    done, first, count = np.unique(key[serviced], return_index=True, return_counts=True)
    owner, age = group[serviced][first], time[serviced][first]

    def beyond(keys: FloatArray) -> FloatArray:
        keys = np.sort(keys)
        return np.asarray(np.searchsorted(keys, (owner + 0.75) * span) - np.searchsorted(keys, done), float)

    at_risk = beyond(key) - beyond(group[late] * span + entry[late])
    left = pd.Series(1 - count / np.maximum(at_risk, count)).groupby(owner).cumprod().to_numpy()
    for column, share in enumerate(np.atleast_1d(shares)):
        reached = left <= 1 - share + 1e-9
        np.minimum.at(ages[:, column], owner[reached], age[reached])
    return ages


def _count(lives: pd.DataFrame, which: pd.Series, groups: int) -> FloatArray:
    return np.bincount(lives["group"], which, groups).astype(float)


def practice_in(lives: pd.DataFrame, groups: int, end: int) -> Practice:
    """That of all the lives or, where it has clearly changed, that of the year before `end`."""
    recent = lives_after(lives, end - _RECENT_DAYS)
    ages, lately = (service_ages(each, groups, [0.5, *_SHARES]) for each in (lives, recent))
    services, usual = _count(lives, lives["serviced"], groups), ages[:, 0]
    # A few services make an interval only if they agree, and only two if no part grew clearly older.
    age = lives["time"] / usual[lives["group"]]
    reached = _count(lives, (lives["entry"] < usual[lives["group"]]) & (age >= 1), groups)
    agreeing = _count(lives, lives["serviced"] & age.between(1 / _CLEARLY, _CLEARLY), groups)
    habit = (services >= _FEWEST_FOR_A_SPREAD) | (agreeing >= np.maximum(services / 2, 2))
    backed = np.minimum(services, reached) >= _FEWEST_SERVICES
    ages[~(habit & (backed | (_count(lives, age > _CLEARLY, groups) == 0))), 0] = np.inf

    overdue = _count(recent, recent["time"] >= _CLEARLY * usual[recent["group"]], groups)
    done = _count(recent, recent["serviced"], groups)
    longer = (lately[:, 2] > _CLEARLY * usual) & (overdue >= _FEWEST_FOR_A_NEW_PRACTICE)
    changed = longer | ((_CLEARLY * lately[:, -2] < usual) & (done >= _FEWEST_FOR_A_NEW_PRACTICE))
    ages[changed], services[changed] = lately[changed], done[changed]
    irregular = (ages[:, -2] > _CLEARLY**2 * ages[:, 2]) & (services >= _FEWEST_FOR_A_SPREAD)
    return Practice(ages[:, 0], np.where(irregular[:, None], ages[:, 1:], ages[:, :1]))
