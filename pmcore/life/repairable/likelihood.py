"""The likelihood of a log: the sum of ln(failure rate) at the failures, less the rate's integral."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.life.repairable.ages import carried, left_after_jobs
from pmcore.life.repairable.events import SERVICE, Timeline
from pmcore.life.repairable.model import FIXED_KEPT, EffectModel, cut_into_stretches

Parameters: TypeAlias = Mapping[str, float]
"""The shape and the model's factors, by name. Without a scale, the best scale is meant."""

_TINY = 1e-300
_LARGEST_EXPONENT = 30.0


class Sums(NamedTuple):
    """All that the likelihood needs from the log, worked out for a law whose scale is `scale`."""

    scale: float
    log_rates: FloatArray  # at each failure
    log_integral: float


class _Ages(NamedTuple):
    """Virtual ages at both ends of each stretch and at each failure, as shares of the oldest."""

    oldest: float
    first: FloatArray
    last: FloatArray
    at_failure: FloatArray
    watched: FloatArray  # where watching begins in each stretch


class Likelihood:
    """One model's likelihood of one log."""

    def __init__(self, events: Timeline, model: EffectModel) -> None:
        self.model = model
        self.stretches = cut_into_stretches(events, model)
        self.failures = len(self.stretches.failed_in)
        opened_by = np.array([model.repair, model.service, "perfect"])[self.stretches.opener]
        self._spares_earlier_age = opened_by == "kijima1"
        self._not_new = (opened_by != "perfect").astype(float)
        self._services = carried(self._not_new, (self.stretches.opener == SERVICE).astype(float))

    def __call__(self, parameters: Parameters) -> float:
        shape = parameters["shape"]
        return self.value(self.sums_by_shape(parameters)(shape), shape, parameters.get("scale"))

    def value(self, sums: Sums, shape: float, scale: float | None = None) -> float:
        """Another scale multiplies the rate by a constant. The best one expects the failures seen."""
        log_expected = math.log(self.failures)
        if scale is not None:
            log_expected = sums.log_integral + shape * math.log(sums.scale / scale)
        # Far from any fit the exponential goes on as a straight line, which a search can still descend.
        beyond = max(log_expected - _LARGEST_EXPONENT, 0.0)
        expected = math.exp(log_expected - beyond) * (1 + beyond)
        return float(sums.log_rates.sum()) + self.failures * (log_expected - sums.log_integral) - expected

    def best_scale(self, parameters: Parameters) -> float:
        shape = parameters["shape"]
        sums = self.sums_by_shape(parameters)(shape)
        return sums.scale * math.exp(min((sums.log_integral - math.log(self.failures)) / shape, 300))

    def failure_rates(self, parameters: Parameters) -> FloatArray:
        """The rate just before each failure."""
        shape = parameters["shape"]
        sums = self.sums_by_shape(parameters)(shape)
        return np.exp(sums.log_rates + shape * math.log(sums.scale / parameters["scale"]))

    def sums_by_shape(self, factors: Parameters) -> Callable[[float], Sums]:
        """The ages do not depend on the shape, so a search over the shape works them out once."""
        repair = factors.get("repair_kept", FIXED_KEPT.get(self.model.repair, 0.0))
        service = factors.get("service_kept", FIXED_KEPT.get(self.model.service, 0.0))
        kept = np.array([repair, service, 0.0])[self.stretches.opener]
        if self.model.cuts_rate:
            return partial(self._rate_cut_sums, self._ages(self._not_new), kept)
        log_wear = self._services * math.log(factors.get("wear_factor", 1.0))
        return partial(self._age_cut_sums, self._ages(kept), log_wear)

    def _ages(self, kept: FloatArray) -> _Ages:
        stretches = self.stretches
        first = left_after_jobs(stretches.length, kept, np.where(self._spares_earlier_age, 1.0, kept))
        last = first + stretches.length
        oldest = float(last.max())
        at_failure = first[stretches.failed_in] + stretches.failed_after
        return _Ages(oldest, *(age / oldest for age in (first, last, at_failure, first + stretches.unseen)))

    def _age_cut_sums(self, ages: _Ages, log_wear: FloatArray, shape: float) -> Sums:
        log_rates = math.log(shape / ages.oldest) + (shape - 1) * np.log(ages.at_failure)
        gained = ages.last**shape - ages.watched**shape
        if not self.model.faster_wear:
            return Sums(ages.oldest, log_rates, math.log(gained.sum() + _TINY))
        log_rates += log_wear[self.stretches.failed_in]
        most = float(log_wear.max())
        return Sums(ages.oldest, log_rates, most + math.log(gained @ np.exp(log_wear - most) + _TINY))

    def _rate_cut_sums(self, ages: _Ages, kept: FloatArray, shape: float) -> Sums:
        first, last, at_failure = (age ** (shape - 1) for age in (ages.first, ages.last, ages.at_failure))
        left = left_after_jobs(last - first, kept)
        failed_in = self.stretches.failed_in
        rates = left[failed_in] + (at_failure - first[failed_in])
        uncut = ages.last * last - ages.watched**shape
        integral = (uncut - shape * (first - left) * (ages.last - ages.watched)).sum()
        log_rates = math.log(shape / ages.oldest) + np.log(rates + _TINY)
        return Sums(ages.oldest, log_rates, math.log(max(integral, _TINY)))
