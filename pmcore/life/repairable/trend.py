"""Whether failures come faster as machines age: the mean cumulative failures, and a test."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pmcore.arrays import FloatArray, IntArray
from pmcore.life.repairable.events import END, FAILURE, EventLog

_LEVEL = 0.05
_FEWEST_COMPARISONS = 4  # with fewer, no order of the gaps can reach the level


@dataclass(frozen=True, eq=False)
class Trend:
    """One entry a group. The score is standard normal without a trend, and NaN with too few failures."""

    score: FloatArray

    @property
    def p_value(self) -> FloatArray:
        return 2 * special.ndtr(-abs(self.score))

    @property
    def direction(self) -> IntArray:
        """1 where failures come faster and faster, −1 where they slow down, 0 where neither is shown."""
        return np.where(self.p_value < _LEVEL, np.sign(self.score), 0).astype(np.int64)


def trend_test(time: FloatArray, machine: IntArray, group: IntArray, groups: int) -> Trend:
    """Lewis and Robinson's test for many groups at once, from one entry for each failure.

    If a machine's lives are alike, every order of the gaps between its failures is as likely as any other.
    The score weighs early gaps against late ones, and its variance is the exact one over those orders.
    """
    order = np.lexsort((time, machine))
    time, machine, group = time[order], machine[order], group[order]
    follows = machine[1:] == machine[:-1]
    gap, machine, group = np.diff(time)[follows], machine[1:][follows], group[1:][follows]

    _, first, owner, count = np.unique(machine, return_index=True, return_inverse=True, return_counts=True)
    gaps = count[owner]
    earliness = (gaps - 1) / 2 - (np.arange(len(gap)) - first[owner])
    mean = (np.bincount(owner, gap) / count)[owner]
    excess = np.where(np.isclose(gap, mean, rtol=1e-9, atol=0), 0.0, gap - mean)

    total = np.bincount(group, earliness * excess, groups)
    variance = np.bincount(group, excess**2 * gaps * (gaps + 1) / 12, groups)
    enough = np.bincount(group[first], count - 1, groups) >= _FEWEST_COMPARISONS
    return Trend(np.where(enough, total / np.sqrt(np.where(variance > 0, variance, 1.0)), np.nan))


def log_trend(log: EventLog) -> Trend:
    """The test for one log as a single group. Each machine's first gap runs from its entry."""
    failures = log.timeline.only((log.timeline.kind == FAILURE) & (log.timeline.time > log.timeline.entry))
    time = np.concatenate([log.entries, failures.time])
    machine = np.concatenate([np.arange(log.machines), failures.machine])
    return trend_test(time, machine, np.zeros_like(machine), 1)


def mean_cumulative_failures(log: EventLog) -> tuple[FloatArray, FloatArray]:
    """Nelson's estimate: the ages that were observed, and a machine's mean failures by each."""
    events = log.timeline
    ends = np.sort(events.time[events.kind == END])
    ages, failures = np.unique(events.time[events.kind == FAILURE], return_counts=True)
    observed = np.searchsorted(np.sort(log.entries), ages, "right") - np.searchsorted(ends, ages)
    return np.r_[log.entries.min(), ages, ends[-1]], np.cumsum(np.r_[0.0, failures / observed, 0.0])
