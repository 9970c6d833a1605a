"""Bands on the best interval and on a saving, over the laws that the records leave open."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pmcore.advice.losses import Losses
from pmcore.advice.plausible_laws import PlausibleLaws, PlausibleLines
from pmcore.advice.verdict import WEAR_PROVEN
from pmcore.arrays import BoolArray, FloatArray
from pmcore.laws import LifeLaw
from pmcore.renewal.goals import Horizon
from pmcore.renewal.optimum import Optimum
from pmcore.renewal.reasons import NEGLIGIBLE_SAVING

_VERDICT_LEVEL = 0.9  # its ends are one-sided 5% bounds
_REACHED_BY_NONE = 1e-6  # an interval that so few units reach is run to failure
_RADII = np.linspace(0.0, 4.0, 11)
_FEW_RADII = np.array([0.0, 0.8, 1.6, 2.6, 4.0])


class Savings(NamedTuple):
    """For each group: a saving per unit of calendar time, its band, and the chance that it is above zero."""

    rate: FloatArray
    low: FloatArray
    high: FloatArray
    chance: FloatArray


def pays(best: Optimum) -> BoolArray:
    """Whether the optimum saves enough against run to failure to be worth planning."""
    return best.loss < (1 - NEGLIGIBLE_SAVING) * best.run_to_failure_loss


@dataclass(frozen=True, eq=False)
class Bands:
    """Every band also holds the best guess, which may come from a line that the likelihood did not draw."""

    laws: PlausibleLaws
    losses: Losses
    level: float
    weibulls: PlausibleLines | None
    """The plain Weibulls, which hold a constant failure rate, judge the wear; None if they cannot."""

    @cached_property
    def wear(self) -> FloatArray:
        """The chance that the failure rate rises with age. A known shape needs no test."""
        if self.laws.shape_known or self.weibulls is None:
            return np.ones(len(self.laws.failures))
        return self.weibulls.chance_of_wear()

    @property
    def _slow(self) -> bool:
        return isinstance(self.losses.goal, Horizon)

    @property
    def _radii(self) -> FloatArray:
        return _FEW_RADII if self._slow else _RADII

    @cached_property
    def _families(self) -> tuple[PlausibleLaws, ...]:
        """While wear is in doubt, so is the choice of the law, and the plain Weibull counts too."""
        if self.weibulls is None or self.weibulls is self.laws or np.all(self.wear >= WEAR_PROVEN):
            return (self.laws,)
        return self.laws, self.weibulls

    def _rings_at(self, level: float) -> list[LifeLaw]:
        return [laws.ring(laws.radius(level), sparse=self._slow) for laws in self._families]

    @cached_property
    def _band_rings(self) -> list[LifeLaw]:
        return self._rings_at(self.level)

    @cached_property
    def _band_optima(self) -> list[Optimum]:
        return [self.losses.least(ring) for ring in self._band_rings]

    @cached_property
    def _rings(self) -> LifeLaw:
        """By radius, direction and group."""
        rings = [self.laws.ring(radius, sparse=self._slow) for radius in self._radii]
        values = np.array([np.broadcast_arrays(*ring.parameters.values()) for ring in rings]).swapaxes(0, 1)
        return rings[0].with_parameters(dict(zip(rings[0].parameters, values, strict=True)))

    @cached_property
    def _rates(self) -> dict[bytes, tuple[FloatArray, FloatArray]]:
        return {}

    def _rates_at(self, interval: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The loss rates on the band's rings, and on the rings of every radius."""
        if (key := interval.tobytes()) not in self._rates:
            on_band = np.concatenate([self.losses.rate(ring, interval) for ring in self._band_rings])
            self._rates[key] = on_band, self.losses.rate(self._rings, interval)
        return self._rates[key]

    def interval(self, best: FloatArray) -> tuple[FloatArray, FloatArray]:
        optima = np.concatenate(
            [
                np.where(ring.cdf(each.interval) > 1 - _REACHED_BY_NONE, math.inf, each.interval)
                for ring, each in zip(self._band_rings, self._band_optima, strict=True)
            ]
        )
        return np.minimum(optima.min(axis=0), best), np.maximum(optima.max(axis=0), best)

    def earliest_age(self, share: float) -> FloatArray:
        """The band's low end for the age by which that `share` of the parts has failed."""
        return np.asarray(np.concatenate([ring.quantile(share) for ring in self._band_rings]).min(axis=0))

    def could_pay(self) -> BoolArray:
        """Whether a service pays under any law that a one-sided 5% test would let stand."""
        same = self.level == _VERDICT_LEVEL
        optima = self._band_optima if same else map(self.losses.least, self._rings_at(_VERDICT_LEVEL))
        return np.asarray(np.concatenate([pays(each) for each in optima]).any(axis=0))

    def saving(self, rate: FloatArray, interval: FloatArray, current: FloatArray) -> Savings:
        """Around the best guess `rate` of what `interval` saves against `current`."""
        now, then = self._rates_at(current), self._rates_at(interval)
        on_ring, distance = now[0] - then[0], _distance_to_zero(self._radii, now[1] - then[1])
        chance = np.where(interval == current, 0.0, self.laws.chance_short_of(distance))
        # Servicing sooner can only pay if there is wear, and the test for wear is the more careful judge.
        chance = np.where(interval < current, np.minimum(chance, self.wear), chance)
        return Savings(
            rate, np.minimum(on_ring.min(axis=0), rate), np.maximum(on_ring.max(axis=0), rate), chance
        )


def _distance_to_zero(radii: FloatArray, saved: FloatArray) -> FloatArray:
    """The radius at which the saving first changes sign; negative if there is no saving at the centre.

    `saved` runs by radius, direction and group.
    """
    side = np.where(saved[0, 0] > 0, 1.0, -1.0)
    margin = (side * saved).min(axis=1)
    crossed = margin < 0
    after, group = np.maximum(crossed.argmax(axis=0), 1), np.arange(len(side))
    inner, outer = margin[after - 1, group], margin[after, group]
    part = np.divide(inner, inner - outer, out=np.zeros_like(inner), where=inner > outer)
    distance = radii[after - 1] + part * (radii[after] - radii[after - 1])
    return np.asarray(side * np.where(crossed.any(axis=0), distance, radii[-1]))
