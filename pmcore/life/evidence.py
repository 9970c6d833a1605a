"""Life records sorted into the three kinds of term that a likelihood has."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pmcore.arrays import FloatArray, IntArray
from pmcore.life.data import LifeData

_NONE: FloatArray = np.empty(0)
_FEW = 600  # so many terms of a kind are not worth merging
_MANY = 20_000
_BINS = 256


@dataclass(frozen=True, eq=False)
class Evidence:
    """Failures at known ages, ages that units lived to, and failures between two ages.

    A late entry is an exposure with a negative count: it takes back the part of a life that nobody watched.
    """

    failure_age: FloatArray
    failure_count: FloatArray
    exposure_age: FloatArray
    exposure_count: FloatArray
    earliest: FloatArray
    latest: FloatArray
    interval_count: FloatArray

    @classmethod
    def of(cls, data: LifeData) -> "Evidence":
        time, count, exact = data.time, data.weights, data.failed
        intervals = _NONE, _NONE, _NONE
        if data.time_to is not None:
            between = ~np.isnan(data.time_to)
            exact = exact & ~between
            intervals = time[between], data.time_to[between], count[between]
        failure_age = time.compress(exact)
        failure_count = count[: len(failure_age)] if data.count is None else count[exact]
        if data.entry is not None:
            watched = data.entry < time
            time = np.concatenate([time[watched], data.entry[watched]])
            count = np.concatenate([count[watched], -count[watched]])
        return cls(failure_age, failure_count, *_above_zero(time, count), *intervals)

    @cached_property
    def failures(self) -> float:
        return float(self.failure_count.sum() + self.interval_count.sum())

    @property
    def is_large(self) -> bool:
        """Whether a long search is better run on the condensed evidence."""
        return len(self.exposure_age) + len(self.latest) > _MANY

    @property
    def has_intervals(self) -> bool:
        return len(self.latest) > 0

    @property
    def failed_by(self) -> FloatArray:
        """For each failure, the age by which it had certainly happened."""
        return np.concatenate([self.failure_age, self.latest]) if self.has_intervals else self.failure_age

    @property
    def failed_count(self) -> FloatArray:
        return np.concatenate([self.failure_count, self.interval_count])

    @property
    def first_failure(self) -> float:
        return float(self.failed_by.min(initial=np.inf))

    @property
    def oldest(self) -> float:
        return float(max(self.exposure_age.max(initial=0.0), self.failed_by.max(initial=0.0)))

    @property
    def allows_one_life(self) -> bool:
        """Whether every unit could have had the very same life, so that no spread can be measured."""
        reached = max(self.exposure_age.max(initial=0.0), self.failure_age.max(initial=0.0))
        return bool(reached <= self.first_failure * (1 + 1e-9))

    def shifted(self, location: float) -> "Evidence":
        """The same evidence with ages counted from a `location` before the first failure."""
        if not location:
            return self
        exposure = _above_zero(self.exposure_age - location, self.exposure_count)
        intervals = np.maximum(self.earliest - location, 0.0), self.latest - location, self.interval_count
        return Evidence(self.failure_age - location, self.failure_count, *exposure, *intervals)

    def in_ages(self, convert: Callable[[FloatArray], FloatArray]) -> "Evidence":
        """The same evidence on another scale of age, which keeps the order of the ages."""
        names = ("failure_age", "exposure_age", "earliest", "latest")
        return replace(self, **{name: convert(getattr(self, name)) for name in names})

    def condensed(self) -> "Evidence":
        """Nearly the same likelihood from few terms: close neighbours merge, and the extremes stay."""
        ends = self.exposure_count > 0
        exposures = [_merged(self.exposure_age[kind], self.exposure_count[kind]) for kind in (ends, ~ends)]
        failures, (age, count) = _merged(self.failure_age, self.failure_count), np.hstack(exposures)
        few = Evidence(*failures, age, count, self.earliest, self.latest, self.interval_count)
        return few if len(self.latest) <= _FEW else few._with_merged_intervals()

    def _with_merged_intervals(self) -> "Evidence":
        start, end = _bins(self.earliest, _BINS // 8), _bins(self.latest, _BINS // 8)
        cell = np.unique(start * (end.max() + 1) + end, return_inverse=True)[1]
        earliest, count = _means(cell, self.earliest, self.interval_count)
        latest, _ = _means(cell, self.latest, self.interval_count)
        return replace(self, earliest=earliest, latest=latest, interval_count=count)


def _above_zero(age: FloatArray, count: FloatArray) -> tuple[FloatArray, FloatArray]:
    if age.min(initial=np.inf) > 0:
        return age, count
    return age[age > 0], count[age > 0]


def _bins(age: FloatArray, bins: int) -> IntArray:
    """Each age's bin. Bins are narrow both in rank and in log age, and narrowest at the two ends."""
    distinct = np.unique(age)
    if len(distinct) > 2 * bins:
        last = len(distinct) - 1
        tail = np.geomspace(1, last, bins // 2).astype(int)
        even_in_log = np.searchsorted(distinct[:-1], np.geomspace(distinct[1], distinct[-1], bins // 2))
        ranks = np.concatenate([np.linspace(0, last, bins).astype(int), tail, last + 1 - tail, even_in_log])
        distinct = distinct[np.unique(ranks)]
    return np.searchsorted(distinct, age, side="right") - 1


def _means(cell: IntArray, age: FloatArray, count: FloatArray) -> tuple[FloatArray, FloatArray]:
    total = np.bincount(cell, count).astype(float)
    return np.bincount(cell, count * age) / total, total


def _merged(age: FloatArray, count: FloatArray) -> tuple[FloatArray, FloatArray]:
    if len(age) <= _FEW:
        return age, count
    if np.ptp(count):
        order = np.argsort(age)
        age, count = age[order], count[order]
    else:
        age = np.sort(age)
    return _means(_bins(age, _BINS), age, count)
