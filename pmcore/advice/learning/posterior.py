"""What each group's records and the plant's prior together say about its life law."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from pmcore.advice.learning.forms import LOG_RATIOS, forms, look_up, where_hazard_is
from pmcore.advice.learning.grid import AGES, Binned, Table, grid
from pmcore.advice.learning.prior import TOLD_SHARE, Prior, told_forms
from pmcore.arrays import FloatArray, IntArray

DRAWS = 256
# Multiples of irrational steps fill a cube evenly, so that few draws do, and no seed is needed.
_EVEN = (0.5 + np.arange(DRAWS) / 1.2207440846 ** np.arange(1, 4)[:, None]) % 1
_EVEN = (_EVEN.argsort(axis=1).argsort(axis=1) + 0.5) / DRAWS
NORMAL_DRAWS: FloatArray = special.ndtri(_EVEN[:2])
"""Two rows that are independent of the draws of laws."""

_CLASSES = 8
_MISFIT_LEVEL = 0.005
_OVERRULED = 0.4


class LawDraws(NamedTuple):
    """Equally likely laws, by group and draw."""

    form: IntArray
    log_median: FloatArray

    def cost_rate(self, interval: FloatArray, failure: FloatArray, service: FloatArray) -> FloatArray:
        """Per unit of time, at one interval a group, or one a draw."""
        x = np.log(interval).reshape(len(interval), -1) - self.log_median
        failures, services = look_up(self.form, x, forms().failures, forms().services)
        return np.asarray((failure * failures + service * services) * np.exp(-self.log_median))

    def mixed_cost_rate(self, ages: FloatArray, failure: FloatArray, service: FloatArray) -> FloatArray:
        """When each life is serviced at one of its group's `ages`, taken at random."""
        rate, mixed = self.cost_rate(ages[:, 0], failure, service), ages[:, 0] < ages[:, -1]
        x = np.log(ages[mixed].T)[:, :, None] - self.log_median[mixed]
        form = np.broadcast_to(self.form[mixed], x.shape)
        failures, services = look_up(form, x, forms().failures, forms().services)
        uptime = 1 / (failures + services)
        cost = (failure[mixed] * failures + service[mixed] * services) * uptime
        rate[mixed] = cost.sum(axis=0) / uptime.sum(axis=0) * np.exp(-self.log_median[mixed])
        return rate

    def failure_ages(self, age: FloatArray, rng: np.random.Generator) -> FloatArray:
        """One for each law, of a part that has reached its `age`."""
        (reached,) = look_up(self.form, np.log(age) - self.log_median, forms().hazard)
        x = where_hazard_is(self.form, reached + rng.standard_exponential(age.shape))
        return np.asarray(np.maximum(np.exp(self.log_median + x), age))

    def best_intervals(self, ratio: FloatArray) -> FloatArray:
        place = np.rint(np.log(ratio.clip(1, np.exp(LOG_RATIOS[-1]))) / LOG_RATIOS[1]).astype(np.int64)
        return np.asarray(np.exp(self.log_median + forms().optimum[self.form, place]))


class Posterior:
    """For some groups. `shape_between` has a row a group, of NaN where no range was given."""

    def __init__(self, records: Binned, today: FloatArray, shape_between: FloatArray, prior: Prior) -> None:
        self.records, told = records, ~np.isnan(shape_between[:, 0])
        self._medians, self._forms = prior.of_medians(records.typical, today), prior.of_forms(today)
        weights, self._expected = records.likelihood()
        self._likeliest = weights.argmax(axis=1)
        weights *= self._medians

        by_form = np.add.reduceat(weights[told], grid().first_of_form, axis=1)
        belief = TOLD_SHARE * told_forms(shape_between[told])
        self._forms[told] = belief + (1 - TOLD_SHARE) * self._forms[told]
        self.range_overruled = told.copy()
        """Whether the records speak against the range for the shape."""
        share = (by_form * belief).sum(axis=1) / (by_form * self._forms[told]).sum(axis=1)
        self.range_overruled[told] = share < _OVERRULED

        weights *= self._forms.astype(np.float32)[:, grid().form]
        weights /= weights.sum(axis=1, keepdims=True)
        weights[weights < 1e-20] = 0.0
        self.weights = weights

    @cached_property
    def _by_form(self) -> FloatArray:
        return np.asarray(np.add.reduceat(self.weights, grid().first_of_form, axis=1) + 1e-30, float)

    def rates(self) -> list[FloatArray]:
        """Mean failures, and mean services, per unit of time, at each of `AGES` and at run to failure."""
        return np.hsplit(self.weights @ grid().rates / self.records.typical[:, None], 2)

    def draws(self) -> LawDraws:
        chances = (np.arange(DRAWS, dtype=np.float32) + 0.5) / DRAWS
        law = np.array([np.searchsorted(below[:-1], chances) for below in np.cumsum(self.weights, axis=1)])
        median = grid().median[law] + (_EVEN[2] - 0.5) * grid().width[law]
        return LawDraws(grid().form[law], median + np.log(self.records.typical)[:, None])

    def own_share(self) -> FloatArray:
        """How far the law rests on the group's records: the mean of that share for the life and the wear.

        For the life it is the prior's doubt that they remove. Of the log shape, n failures leave a variance
        of about 1/n, and are weighed against the prior by that.
        """

        def variance(weights: FloatArray | Table, values: FloatArray) -> FloatArray:
            total, first, second = (weights @ np.vander(values, 3, increasing=True)).T
            return np.asarray(second / total - (first / total) ** 2)

        life = 1 - variance(self.weights, grid().median) / variance(self._medians, grid().median)
        wear = 1 - 1 / (1 + self.records.count * variance(self._forms, np.log(forms().shape)))
        return np.asarray((life.clip(0, 1) + wear) / 2)

    def weibull_shape(self) -> FloatArray:
        """The shape to expect, if the law is a Weibull."""
        weights = self._by_form[:, forms().weibull]
        return np.asarray(np.exp(weights @ np.log(forms().shape[forms().weibull]) / weights.sum(axis=1)))

    def expected_failures(self) -> FloatArray:
        """In the time that the group was watched."""
        return np.asarray(np.einsum("gl,gl->g", self.weights, self._expected), float)

    def misfit(self) -> FloatArray:
        """The likeliest law's deviance per failure over classes of age; 0 unless it is beyond chance."""
        records, groups = self.records, len(self.weights)
        at_risk = np.cumsum(records.exposure[:, ::-1], axis=1)[:, ::-1]
        steps = at_risk * np.diff(grid().hazard[self._likeliest], axis=1, prepend=0.0)
        expected = np.maximum(steps + np.pad(steps[:, 1:], ((0, 0), (0, 1))), 0.0) / 2
        both = np.cumsum(expected + records.failures, axis=1) - (expected + records.failures) / 2
        classes = (_CLASSES * both / np.maximum(both[:, -1:], 1e-9)).astype(np.int64).clip(0, _CLASSES - 1)
        cell = (classes + _CLASSES * np.arange(groups)[:, None]).reshape(groups * len(AGES))
        seen, due = (np.bincount(cell, n.ravel(), groups * _CLASSES) for n in (records.failures, expected))
        deviance = 2 * special.kl_div(seen, due + 1e-9).reshape(groups, _CLASSES).sum(axis=1)
        clear = special.chdtrc(_CLASSES - 2, deviance) < _MISFIT_LEVEL
        return np.asarray(clear * deviance / np.maximum(records.count, 1))
