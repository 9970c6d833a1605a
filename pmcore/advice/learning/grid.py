"""Laws on a grid: each form at a ladder of median lives, so that a likelihood is one matrix product.

Ages and medians are logarithms of multiples of a group's own typical life. One grid therefore serves every
group, and nothing depends on the unit of time.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pmcore.advice.learning.forms import forms, look_up
from pmcore.arrays import BoolArray, FloatArray, IntArray

Table: TypeAlias = NDArray[np.float32]
"""Single precision halves the time of the large products."""
AGE_STEP = 0.05
AGES = AGE_STEP * np.arange(-170, 91)
_SHORTEST_MEDIAN, _LONGEST_MEDIAN = -4.5, 6.0
_RUNG = 0.06
MOST_FAILURES = 200
"""No group counts as more failures. Its parts are never that much alike, and the grid is no finer."""


@dataclass(frozen=True, eq=False)
class Grid:
    """One entry a law, sorted by form. The tables run by law and age."""

    form: IntArray
    first_of_form: IntArray
    median: FloatArray
    width: FloatArray
    """Of the stretch of medians that the law stands for."""
    hazard: Table
    log_slope: Table
    rates: Table
    """Failures, then services, per unit of time at each interval in `AGES` and at run to failure."""


@cache
def grid() -> Grid:
    """The rungs are closest near the typical life, and for steep forms, where records are most telling."""
    tables, medians, widths = forms(), [], []
    for shape in tables.shape:
        reach = 2.5 / max(shape, 1.0)
        low, high = np.arcsinh(np.array([_SHORTEST_MEDIAN, _LONGEST_MEDIAN]) / reach) / _RUNG
        rungs = _RUNG * np.arange(round(low), round(high) + 1)
        medians.append(reach * np.sinh(rungs))
        widths.append(reach * np.cosh(rungs) * _RUNG)
    form = np.repeat(np.arange(len(medians)), [len(ladder) for ladder in medians])
    median = np.concatenate(medians)
    x = np.append(AGES, np.inf) - median[:, None]
    hazard, log_slope = look_up(form[:, None], x[:, :-1], tables.hazard, tables.log_slope)
    rates = np.hstack(look_up(form[:, None], x, tables.failures, tables.services)) / np.exp(median)[:, None]
    rates[rates < 1e-12] = hazard[hazard < 1e-20] = 0.0  # subnormal numbers would slow every product
    first = np.searchsorted(form, np.arange(len(medians)))
    return Grid(
        form,
        first,
        median,
        np.concatenate(widths),
        *(t.astype(np.float32) for t in (hazard, log_slope, rates)),
    )


@dataclass(frozen=True, eq=False)
class Lives:
    """The lives of `groups` groups, each watched from the age `entry` to the age `time`."""

    groups: int
    group: IntArray
    entry: FloatArray
    time: FloatArray
    failed: BoolArray

    def total(self, values: FloatArray | BoolArray) -> FloatArray:
        return np.bincount(self.group, values, self.groups).astype(float)

    @cached_property
    def typical(self) -> FloatArray:
        """The length of the life in which a random moment falls; 1 for a group without lives."""
        lived = self.total(self.time)
        return np.divide(self.total(self.time**2), lived, out=np.ones(self.groups), where=lived > 0)

    def binned(self) -> "Binned":
        def shared(ages: FloatArray, group: IntArray) -> FloatArray:
            """Each age is shared between the two nearest of `AGES`."""
            place = (np.log(ages / self.typical[group]) - AGES[0]) / AGE_STEP
            place = place.clip(0, len(AGES) - 1.000001)
            below = place.astype(np.int64)
            cell, upper, size = group * len(AGES) + below, place - below, self.groups * len(AGES)
            counts = np.bincount(cell, 1 - upper, size) + np.bincount(cell + 1, upper, size)
            return counts.reshape(self.groups, len(AGES)).astype(float)

        late = self.entry > 0
        exposure = shared(self.time, self.group) - shared(self.entry[late], self.group[late])
        failures = shared(self.time[self.failed], self.group[self.failed])
        return Binned(
            self.typical, self.total(self.failed), self.total(self.time > 0) > 0, failures, exposure
        )


@dataclass(frozen=True, eq=False)
class Binned:
    """One entry, or one row along `AGES`, a group."""

    typical: FloatArray
    count: FloatArray
    """Of failures."""
    watched: BoolArray
    failures: FloatArray
    exposure: FloatArray
    """Lives that end at each age, less those that enter there."""

    def __getitem__(self, groups: slice | IntArray) -> "Binned":
        return Binned(*(column[groups] for column in vars(self).values()))

    def likelihood(self) -> tuple[Table, Table]:
        """By group and law: the likelihood as a share of the group's highest, and the failures expected."""
        expected = self.exposure.astype(np.float32) @ grid().hazard.T
        log = self.failures.astype(np.float32) @ grid().log_slope.T
        log -= expected
        log -= log.max(axis=1, keepdims=True)
        log *= (MOST_FAILURES / np.maximum(self.count, MOST_FAILURES)).astype(np.float32)[:, None]
        return np.exp(np.maximum(log, -35.0, out=log), out=log), expected
