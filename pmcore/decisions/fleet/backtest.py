"""Forecast against fact: the failures after a day, as the log until that day would have foretold them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmcore.advice.learning.posterior import DRAWS, LawDraws, Posterior
from pmcore.advice.learning.prior import learn_prior, start_prior
from pmcore.arrays import FloatArray, IntArray
from pmcore.decisions.fleet.forecast import DAYS_AHEAD
from pmcore.decisions.fleet.merging import visible_lives
from pmcore.decisions.fleet.plan import Plan
from pmcore.decisions.fleet.practice import lives_after, lives_until, practice_in, service_ages
from pmcore.reading.orders.read import date_of
from pmcore.units import counted, day_in_words

NO_PROOF = "This tests the life laws. It cannot prove a saving, since the plan was not followed."
TOO_SHORT = "The log is too short for a check against its last 12 months."
_FEWEST_FAILURES = 5
_MOST_LIVES = 8000  # in one run; beyond them an even share of the parts stands for all
_GROUPS_AT_ONCE = 200
_SHARES = (np.arange(20) + 0.5) / 20
_FAR = 2.0  # half-widths of the range


class Count(NamedTuple):
    """Failures that happened, beside their forecast and its 90% range."""

    failures: int
    expected: float
    low: int
    high: int

    @classmethod
    def of(cls, failures: int, runs: IntArray) -> "Count":
        low, high = np.quantile(runs, [0.05, 0.95], method="inverted_cdf")
        return cls(int(failures), float(runs.mean()), int(low), int(high))

    @property
    def holds(self) -> bool:
        return self.low <= self.failures <= self.high


@dataclass(frozen=True, eq=False)
class Backtest:
    """The log's last 12 months, forecast from the rest under the services that were really done."""

    day: int
    total: Count
    table: pd.DataFrame
    """A row a group: group, failures, expected, low, high."""
    sampled: bool
    """Whether only a share of the parts was counted."""

    @property
    def verdict(self) -> str:
        seen, expected, low, high = self.total
        figures = (
            f"the log until {day_in_words(date_of(self.day))} foretold {low:,} to "
            f"{counted(high, 'failure')} for the next 12 months{' on a sample of the parts' * self.sampled}, "
            f"and there were {seen:,}."
        )
        if self.total.holds:
            return f"The forecast held: {figures}"
        side, edge = ("more", high) if seen > high else ("fewer", low)
        far = abs(seen - expected) > _FAR * abs(edge - expected)
        advice = "Find out what changed before you act." if far else "Chance does that one year in ten."
        return f"The forecast missed, with {side} failures than expected: {figures} {advice}"


def backtest(plan: Plan) -> Backtest | None:
    """None if the log has under a year, or hardly a failure, before its last 12 months."""
    lives, day = plan.history.lives, plan.history.end - DAYS_AHEAD
    earlier = lives["failed"] & (lives["end"] <= day)
    if earlier.sum() < _FEWEST_FAILURES or lives["start"].min() > day - DAYS_AHEAD:
        return None
    later = _watched_across(lives, day)
    every = -(-len(later) // _MOST_LIVES)
    later = later[pd.factorize(later["part"])[0] % max(every, 1) == 0]
    seen, runs = _foretold(plan, day, later, as_before=False)
    if seen.empty:
        return None
    table = pd.DataFrame(map(Count.of, seen, runs))
    table.insert(0, "group", [plan.history.groups[group] for group in seen.index])
    return Backtest(day, Count.of(seen.sum(), runs.sum(axis=0)), table, every > 1)


def count_since(plan: Plan, group: int, day: int) -> Count | None:
    """One group's failures after `day`, beside those of the practice before it."""
    lives = plan.history.lives
    seen, runs = _foretold(plan, day, _watched_across(lives[lives["group"] == group], day), as_before=True)
    return None if seen.empty else Count.of(seen.iloc[0], runs[0])


def _watched_across(lives: pd.DataFrame, day: int) -> pd.DataFrame:
    """The lives after `day` of the parts whose age was known on it."""
    later = lives_after(lives, day)
    return later[later["part"].isin(later.loc[later["start"] <= day, "part"])]


def _foretold(plan: Plan, day: int, later: pd.DataFrame, *, as_before: bool) -> tuple[pd.Series, IntArray]:
    """By group: the failures in the `later` lives, and those of each simulated run."""
    count, earlier = len(plan.history.groups), lives_until(plan.history.lives, day)
    records, (usual, practice) = visible_lives(earlier, count).binned(), practice_in(earlier, count, day)
    later = later[records.watched[later["group"]]]
    seen = later.groupby("group")["failed"].sum()
    if seen.empty:
        return seen, np.zeros((0, DRAWS), np.int64)
    prior = (start_prior if plan.planning.alone else learn_prior)(records, usual)
    told = plan.groups[["shape_low", "shape_high"]].sort_index().to_numpy()
    places, rng = seen.index.to_numpy(), np.random.default_rng(1)
    shares = np.split(places, range(_GROUPS_AT_ONCE, len(places), _GROUPS_AT_ONCE))
    drawn = [Posterior(records[own], usual[own], told[own], prior).draws() for own in shares]
    order = rng.permuted(np.tile(np.arange(DRAWS), (len(places), 1)), axis=1)
    form, median = (np.take_along_axis(np.vstack(each), order, 1) for each in zip(*drawn, strict=True))

    if not as_before:
        # Beyond the oldest age of that year, the earlier interval still holds.
        oldest = later.groupby("group")["time"].max().reindex(range(count)).to_numpy()
        practice = np.minimum(
            service_ages(later, count, _SHARES), np.where(oldest <= usual, usual, np.inf)[:, None]
        )
    parts = (
        later.assign(watched=later["time"] - later["entry"], group=np.searchsorted(places, later["group"]))
        .groupby("part")
        .agg({"group": "first", "entry": "first", "watched": "sum", "merge_age": "max"})
    )
    return seen, _failures(LawDraws(form, median), practice[places], parts, rng)


def _failures(
    laws: LawDraws, practice: FloatArray, parts: pd.DataFrame, rng: np.random.Generator
) -> IntArray:
    """By group and run. Each life is serviced at one of its group's ages in `practice`, taken at random."""
    group, age, left, hidden = (np.repeat(parts[name].to_numpy(), DRAWS) for name in parts)
    run, failures = np.tile(np.arange(DRAWS), len(parts)), np.zeros(laws.form.size, np.int64)
    choices = practice.shape[1]
    passed = np.repeat((practice[parts["group"]] < parts[["entry"]].to_numpy()).sum(axis=1), DRAWS)
    while run.size:
        due = np.maximum(
            practice[group, rng.integers(np.minimum(passed, choices - 1), choices, run.size)], age
        )
        own = LawDraws(laws.form[group, run], laws.log_median[group, run])
        life = own.failure_ages(np.maximum(age, hidden), rng)
        failed = life < due + hidden
        left = left - np.maximum(np.minimum(life, due) - age, hidden * (age == 0))
        going = left > 0
        failures += np.bincount((group * DRAWS + run)[going & failed], minlength=failures.size)
        group, run, left, hidden = group[going], run[going], left[going], hidden[going]
        age, passed = np.zeros(run.size), np.zeros(run.size, np.int64)
    return failures.reshape(laws.form.shape)
