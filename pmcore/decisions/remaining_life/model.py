"""A unit's readings as a walk with drift towards a threshold."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pmcore.arrays import FloatArray, checked_level, finite, not_negative, positive, share, single
from pmcore.errors import InputError
from pmcore.units import counted, number

CLEAR_BEND = 2.0
"""The normal score from which on the steps are said to grow, or to shrink."""
_STEEPEST_POWER = 10


def straightened(readings: ArrayLike, power: float) -> FloatArray:
    """y to the power, or ln y for 0, with the sign that keeps the readings' order."""
    values = np.asarray(readings, dtype=np.float64)
    if power == 1:
        return values
    return np.log(values) if power == 0 else math.copysign(1, power) * values**power


def unstraightened(values: FloatArray, power: float) -> FloatArray:
    """The inverse of `straightened`. Beyond its range, a reading is zero or infinite."""
    if power == 1:
        return values
    with np.errstate(divide="ignore", over="ignore"):
        return np.exp(values) if power == 0 else np.maximum(np.sign(power) * values, 0.0) ** (1 / power)


@dataclass(frozen=True, eq=False)
class Walk:
    """Straightened readings at rising times, counted towards the threshold."""

    times: FloatArray
    values: FloatArray
    resolution: float = 0.0

    @cached_property
    def span(self) -> float:
        return float(self.times[-1] - self.times[0])

    @cached_property
    def drift(self) -> float:
        return float(self.values[-1] - self.values[0]) / self.span

    @property
    def degrees(self) -> int:
        return len(self.times) - 2

    @cached_property
    def _surprises(self) -> tuple[FloatArray, FloatArray]:
        """The time that each step took, and how far it went beyond the drift."""
        waits = self.times[1:] - self.times[:-1]
        return waits, self.values[1:] - self.values[:-1] - self.drift * waits

    @cached_property
    def variance(self) -> float:
        """s², which is at least what the rounding of the readings alone would give."""
        waits, surprises = self._surprises
        least = self.resolution**2 * len(waits) / (6 * self.span)
        return max(float(surprises**2 @ (1 / waits)) / self.degrees, least)

    def gain(self, ahead: ArrayLike, chance: float) -> FloatArray:
        """How much further the walk has gone so long after its last reading, with this chance."""
        wait = np.asarray(ahead, dtype=np.float64)
        spread = np.sqrt(self.variance * (wait + wait**2 / self.span))
        return np.asarray(self.drift * wait - special.stdtrit(self.degrees, chance) * spread)

    def time_until(self, distance: float, chance: float) -> float:
        """When the chance of having gained this `distance` first reaches `chance`; it may never."""
        margin = float(special.stdtrit(self.degrees, chance)) * math.sqrt(self.variance) / distance
        pace = self.drift / distance
        under_root = margin**2 + 4 * pace + 4 / self.span
        if under_root < 0 or (pace <= 0 <= margin):
            return math.inf
        speed = pace + margin * (margin - math.sqrt(under_root)) / 2
        return 1 / speed if speed > 0 else math.inf

    @cached_property
    def bend(self) -> float:
        """The normal score of the steps' growth over time; 0 if there are too few to tell."""
        if self.degrees < 2:
            return 0.0
        waits, surprises = self._surprises
        middles = self.times[1:] - waits / 2 - (self.times[0] + self.span / 2)
        total = self.variance * self.degrees
        if total <= 1e-20 * self.drift**2 * self.span:
            return 0.0
        growth = float(surprises @ middles)
        explained = min(growth**2 / float(middles**2 @ waits) / total, 1 - 1e-9)
        score = math.sqrt((self.degrees - 1) * explained / (1 - explained))
        return math.copysign(special.ndtri(max(special.stdtr(self.degrees - 1, -score), 1e-15)), growth)


@dataclass(frozen=True, eq=False)
class Readings:
    """One life's readings, one for each time, in order."""

    times: FloatArray
    values: FloatArray
    threshold: float
    sign: float
    """1 if the readings rise to the threshold, and −1 if they fall to it."""
    resolution: float
    restarted: bool
    """Whether earlier readings were dropped, because the unit seems to have been renewed."""

    @property
    def notes(self) -> list[str]:
        if not self.restarted:
            return []
        return [f"The readings jump back at {number(self.times[0], 6)}: taken as a renewal."]

    @property
    def is_past(self) -> bool:
        return bool(self.sign * (self.threshold - self.values[-1]) <= 0)

    @property
    def was_past(self) -> bool:
        return bool((self.sign * (self.threshold - self.values) <= 0).any())

    @property
    def can_bend(self) -> bool:
        """Whether a power other than 1 applies."""
        return bool(min(self.values.min(), self.threshold) > 0)

    def walk(self, power: float) -> Walk:
        if power != 1 and not self.can_bend:
            raise InputError("A power other than 1 needs readings and a limit above zero. Use a power of 1.")
        slope = 1.0 if power == 1 else (abs(power) or 1.0) * float(self.values[-1]) ** (power - 1)
        return Walk(self.times, self.sign * straightened(self.values, power), self.resolution * slope)

    def distance(self, power: float) -> float:
        last, threshold = straightened([self.values[-1], self.threshold], power)
        return float(self.sign * (threshold - last))


@dataclass(frozen=True, eq=False)
class RemainingLife:
    """All times count from the last reading. 0 means now, and infinity that no end is in sight."""

    remaining: float
    bounds: tuple[float, float] | None
    """None with only two readings."""
    next_reading: float
    readings: Readings = field(repr=False)
    power: float = 1.0

    @cached_property
    def notes(self) -> tuple[str, ...]:
        life = self.readings
        if life.is_past:
            return (*life.notes, "The last reading is at or past the limit.")
        return (*life.notes, *_cautions(life, life.walk(self.power)))


def remaining_life(
    times: ArrayLike,
    readings: ArrayLike,
    threshold: float,
    power: float = 1,
    level: float = 0.9,
    risk: float = 0.05,
    *,
    cap: float | None = None,
    resolution: float | None = None,
    rising: bool | None = None,
    restart: bool = True,
) -> RemainingLife:
    """When one unit's readings reach the `threshold`, and when to measure next.

    Readings to the `power` should lie on a straight line: 1 for steady wear, 0 for growth by a share. The
    next reading comes before the chance of being past the threshold exceeds `risk`, and within `cap`.
    Unless given, the gauge's `resolution` is the readings' common step, and they are `rising` if the first
    is below the threshold. With `restart`, a jump back towards new counts as a renewal.
    """
    life = last_life(times, readings, threshold, resolution=resolution, rising=rising, restart=restart)
    return forecast(life, power, level, risk, cap)


def forecast(life: Readings, power: float, level: float, risk: float, cap: float | None) -> RemainingLife:
    power, tail = single(power, "The power"), (1 - checked_level(level)) / 2
    if abs(power) > _STEEPEST_POWER:
        raise InputError(
            f"The power must be from -{_STEEPEST_POWER} to {_STEEPEST_POWER}, but it is {power:g}."
        )
    risk = single(risk, "The risk", share)
    longest = math.inf if cap is None else single(cap, "The longest time between readings", positive)
    if life.is_past:
        return RemainingLife(0.0, (0.0, 0.0), 0.0, life, power)
    if len(life.times) < 2:
        raise InputError(
            " ".join([*life.notes, "A forecast needs readings at two times or more. Measure again."])
        )
    walk, distance = life.walk(power), life.distance(power)
    remaining = distance / walk.drift if walk.drift > 0 else math.inf
    due, bounds = min(remaining / 2, walk.span, longest), None
    if walk.degrees:
        bounds = walk.time_until(distance, tail), walk.time_until(distance, 1 - tail)
        due = min(due, walk.time_until(distance, risk))
    return RemainingLife(remaining, bounds, due, life, power)


def _cautions(life: Readings, walk: Walk) -> list[str]:
    applies = {
        "Two readings give no band. A third will.": not walk.degrees,
        "The readings do not move towards the limit, so no end is in sight. Check that the first was not "
        "already past it.": walk.drift <= 0,
        "An earlier reading was already at or past the limit.": life.was_past,
        "The steps grow, so the limit will come sooner than this. Try another power.": walk.bend > CLEAR_BEND,
    }
    return [note for note, holds in applies.items() if holds]


def last_life(
    times: ArrayLike,
    readings: ArrayLike,
    threshold: float,
    *,
    resolution: float | None = None,
    rising: bool | None = None,
    restart: bool = True,
) -> Readings:
    """The checked readings since the last renewal, with those of one time averaged."""
    when, read = np.asarray(finite(times, "A time")), np.asarray(finite(readings, "A reading"))
    if when.ndim != 1 or when.shape != read.shape or not when.size:
        raise InputError(
            f"Give two lists with a time for each reading, not {counted(when.size, 'time')} and "
            f"{counted(read.size, 'reading')}."
        )
    threshold = single(threshold, "The limit (threshold)")
    step = common_step(read) if resolution is None else single(resolution, "The resolution", not_negative)
    moments, values = when, read
    if not (when[1:] > when[:-1]).all():
        moments, place = np.unique(when, return_inverse=True)
        values = np.bincount(place, read) / np.bincount(place)
    if rising is None:
        rising = values[0] < threshold if values[0] != threshold else values[-1] >= threshold
    sign = 1.0 if rising else -1.0
    start = _last_renewal(sign * values, sign * threshold) if restart else 0
    return Readings(moments[start:].copy(), values[start:].copy(), threshold, sign, step, start > 0)


def common_step(readings: FloatArray) -> float:
    """The coarsest gauge that could have given these readings: the greatest common divisor of their gaps."""
    ordered = sorted(readings.tolist())
    rounding, step = 1e-9 * max(-ordered[0], ordered[-1]), 0.0
    for low, high in pairwise(ordered):
        gap = high - low
        while gap > rounding:
            step, gap = gap, abs(math.remainder(step, gap))
    return step


def _last_renewal(values: FloatArray, threshold: float) -> int:
    """Where rising values last fell most of the way back to new, far beyond their scatter, and stayed down.

    One stray reading, high or low, is no renewal.
    """
    steps, way = values[1:] - values[:-1], threshold - values[0]
    for place in (steps < -way / 4).nonzero()[0][::-1] + 1:
        if place < 2 or way <= 0:
            break
        before, others = values[place - 2 : place].min(), np.delete(steps, place - 1)
        fall, scatter = values[place - 1] - values[place], np.median(abs(others - np.median(others)))
        went_back = fall > max(0.6 * (values[place - 1] - values[0]), 8 * scatter)
        if went_back and before - values[place] > way / 8 and (values[place : place + 2] < before).all():
            return int(place)
    return 0
