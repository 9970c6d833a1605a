"""The race of random clocks within one state: how long it lasts, and which clock wins."""

from collections.abc import Sequence

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw

# Each law's cumulative rate at the ends of the panels, so that they are short wherever any law changes.
_LEVELS = np.concatenate(
    [[0.0], np.geomspace(1e-12, 0.1, 400), np.linspace(0.11, 6, 300), np.geomspace(6.1, 200, 300)]
)
_NEARLY_NONE_LEFT = 1e-5


class Race:
    """Laws that run side by side from the `age` at which the state is entered."""

    def __init__(self, laws: Sequence[LifeLaw], age: float) -> None:
        self._laws, self._age = laws, age
        self._spent = np.array([law.cumulative_rate(age) if age else 0.0 for law in laws])
        self._exact = len(laws) == 1 and np.exp(-self._spent[0]) > _NEARLY_NONE_LEFT
        if laws and not self._exact:
            self._knots = np.union1d(self.times_at(_LEVELS), [0.0])
            # What a law puts at age zero strikes at once.
            at_once = np.append(0.0, self._shared(self._rates(np.zeros(1)), np.ones(1)))
            panels = self._panels(self._knots[:-1], self._knots[1:])
            self._so_far = np.cumsum(np.vstack([at_once, panels]), axis=0)

    def times_at(self, levels: FloatArray) -> FloatArray:
        """The times after entry at which one of the laws has run up these cumulative rates."""
        ages = np.array(
            [law.age_at(spent + levels) for law, spent in zip(self._laws, self._spent, strict=True)]
        )
        return np.asarray(np.maximum(ages[np.isfinite(ages)] - self._age, 0.0))

    def until(self, limit: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """If a fixed clock ends the race at `limit`: the mean stay, each law's chance, and that clock's."""
        if not self._laws:
            return limit, np.zeros((*limit.shape, 0)), np.ones_like(limit)
        rates = self._rates(limit)
        left = np.exp(-rates.sum(axis=-1))
        if self._exact:
            running = self._laws[0].uptime(self._age + limit) - self._laws[0].uptime(self._age)
            return running * np.exp(self._spent[0]), -np.expm1(-rates), left
        end = np.minimum(limit, self._knots[-1])
        last = np.searchsorted(self._knots, end, side="right") - 1
        sums = self._so_far[last] + self._panels(self._knots[last], end)
        return sums[..., 0], sums[..., 1:], left

    def _rates(self, time: FloatArray) -> FloatArray:
        rates = np.stack([law.cumulative_rate(self._age + time) for law in self._laws], axis=-1)
        return np.asarray(np.clip(rates - self._spent, 0.0, 1e300))

    @staticmethod
    def _shared(added: FloatArray, left: FloatArray) -> FloatArray:
        """Those of the `left` who go while the rates rise by `added`, shared out by each law's rise."""
        total = added.sum(axis=-1, keepdims=True)
        return np.asarray(-np.expm1(-total) * left[..., None] * added / np.maximum(total, 1e-300))

    def _panels(self, start: FloatArray, end: FloatArray) -> FloatArray:
        """The stay by Simpson's rule, then each law's chance, extrapolated from one step and from two."""
        first, middle, last = (self._rates(time) for time in (start, (start + end) / 2, end))
        at_first, at_middle, at_last = (np.exp(-rates.sum(axis=-1)) for rates in (first, middle, last))
        stay = (end - start) * (at_first + 4 * at_middle + at_last) / 6
        halves = self._shared(middle - first, at_first) + self._shared(last - middle, at_middle)
        chances = np.maximum(4 * halves - self._shared(last - first, at_first), 0.0) / 3
        return np.concatenate([stay[..., None], chances], axis=-1)
