"""What an interval loses under many laws at once, quickly enough for a band.

Under an end date the figures come from one coarse grid, and the optimum from a few candidates.
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw
from pmcore.renewal import model
from pmcore.renewal.cap import cap_age, within_cap
from pmcore.renewal.discount import discounted_stops
from pmcore.renewal.economics import Economics
from pmcore.renewal.goals import Availability, Goal, Horizon, Transitions, discount_of
from pmcore.renewal.horizon import next_teeth, rough_losses
from pmcore.renewal.interval import interval_loss
from pmcore.renewal.optimum import Optimum, least_stake_rate, least_transitions_loss

_AROUND_LONG_RUN = np.array([0.7, 0.85, 1.0, 1.2, 1.45])
_CELLS = 100
_MANY_CYCLES = 30  # with more than this before the end date, the long run stands for it


@dataclass(frozen=True)
class Losses:
    economics: Economics
    goal: Goal
    cap: float | None = None
    """On the chance of a failure before the service."""

    def at(self, law: LifeLaw, interval: ArrayLike) -> FloatArray:
        """The loss in the goal's own measure; infinite where the cap is broken."""
        loss = (self.exact_at if isinstance(self.goal, Transitions) else self.rate)(law, interval)
        if self.cap is None:
            return loss
        return np.where(np.greater(interval, cap_age(law, self.goal, self.cap)), math.inf, loss)

    def rate(self, law: LifeLaw, interval: ArrayLike) -> FloatArray:
        """The loss per unit of calendar time: in money, or for availability in time."""
        if not isinstance(self.goal, Horizon):
            return model.stake_rate(law, self._stops, self._stakes, interval, discount_of(self.goal))
        time, rate = self.goal.time, model.loss_rate(law, self.economics, interval)
        near = np.less_equal(time, _MANY_CYCLES * law.mean())
        if not near.any():
            return rate
        return np.where(near, rough_losses(law, self.economics, time, interval, _CELLS) / time, rate)

    def exact_at(self, law: LifeLaw, interval: ArrayLike) -> FloatArray:
        """Like `at`, with no short cut."""
        return np.asarray(interval_loss(law, self.economics, self.goal, interval))

    def exact_rate(self, law: LifeLaw, interval: ArrayLike) -> FloatArray:
        """Like `rate`, with no short cut."""
        if isinstance(self.goal, Horizon):
            return self.exact_at(law, interval) / self.goal.time
        return self.rate(law, interval)

    def least(self, law: LifeLaw) -> Optimum:
        """Each law's optimum."""
        free = self._least_without_cap(law)
        if self.cap is None:
            return free
        latest = cap_age(law, self.goal, self.cap)
        if isinstance(self.goal, Horizon):
            interval = np.minimum(free.interval, latest)
            return free._replace(interval=interval, loss=self.rate(law, interval))
        return within_cap(free, latest, law, partial(self.at, law))

    def _least_without_cap(self, law: LifeLaw) -> Optimum:
        if isinstance(self.goal, Transitions):
            return least_transitions_loss(law, self.economics, self.goal.count)
        long_run = least_stake_rate(law, self._stops, self._stakes, discount_of(self.goal))
        if isinstance(self.goal, Horizon):
            return self._least_until(self.goal.time, law, long_run.interval)
        return long_run

    def _least_until(self, time: float, law: LifeLaw, long_run: FloatArray) -> Optimum:
        spread = np.where(long_run * _MANY_CYCLES < time, 1.0, _AROUND_LONG_RUN[:, None, None])
        near = np.minimum(long_run * spread, 0.75 * time)
        teeth = next_teeth(self.economics, time, np.maximum(near, time * 1e-9))
        tried = np.concatenate([np.full((1, *long_run.shape), math.inf), near, teeth])
        tried[(tried >= time) | np.isinf(long_run)] = math.inf
        losses = self.rate(law, tried)
        best = losses.argmin(axis=0)[None]
        return Optimum(np.take_along_axis(tried, best, axis=0)[0], losses.min(axis=0), losses[0])

    @cached_property
    def _stops(self) -> Economics:
        return discounted_stops(self.economics, discount_of(self.goal))

    @property
    def _stakes(self) -> model.Stakes:
        stakes = model.time_stakes if isinstance(self.goal, Availability) else model.money_stakes
        return stakes(self._stops)
