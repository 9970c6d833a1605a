"""The ages at which a plant really services its parts."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray
from pmcore.reading.orders.lives import History

_FEWEST_SERVICES = 3
_FEWEST_FOR_A_NEW_PRACTICE = 6
_CLEARLY = 1.15  # times longer
_RECENT_DAYS = 365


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


def _reaching(lives: pd.DataFrame, ages: FloatArray) -> FloatArray:
    """By group: how many lives were watched at its age."""
    age = ages[lives["group"]]
    return np.bincount(lives["group"], (lives["entry"] < age) & (lives["time"] >= age), len(ages)).astype(
        float
    )


def usual_intervals(lives: pd.DataFrame, groups: int, end: int) -> FloatArray:
    """Each group's median age at service, or that of the year before `end` if the practice has changed.

    One or two services make an interval only if no part was left to grow clearly older.
    """
    usual = service_ages(lives, groups, 0.5)[:, 0]
    services = np.bincount(lives["group"], lives["serviced"], groups)
    backed = np.minimum(services, _reaching(lives, usual)) >= _FEWEST_SERVICES
    usual = np.where(backed | (_reaching(lives, _CLEARLY * usual) == 0), usual, np.inf)

    recent = lives_after(lives, end - _RECENT_DAYS)
    early, middle, late = service_ages(recent, groups, [0.15, 0.5, 0.85]).T
    overdue = np.bincount(recent["group"], recent["time"] >= _CLEARLY * usual[recent["group"]], groups)
    longer = (early > _CLEARLY * usual) & (overdue >= _FEWEST_FOR_A_NEW_PRACTICE)
    enough = np.bincount(recent["group"], recent["serviced"], groups) >= _FEWEST_FOR_A_NEW_PRACTICE
    return np.where(longer | (enough & (_CLEARLY * late < usual)), middle, usual)


def logged_intervals(history: History) -> FloatArray:
    return usual_intervals(history.lives, len(history.groups), history.end)
