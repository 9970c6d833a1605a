"""Units whose condition signal moves in a straight line from its start until they fail (Legát 2017).

Everything here works with the signal's travel, its distance from the start, so that a falling signal is the
same problem as a rising one.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray, as_floats, single
from pmcore.errors import InputError
from pmcore.laws import LifeLaw
from pmcore.life.data import LifeData
from pmcore.life.fit import fit_life
from pmcore.units import counted

POOR_FIT = "The signal's law fits the readings poorly, so the limit and its cost may be wrong."
_FEW_UNITS = 10
_KOLMOGOROV_5_PERCENT = 1.36


@dataclass(frozen=True, eq=False)
class SignalModel:
    """The units, in the order of their travel, and the law of the signal at failure."""

    times: FloatArray
    signals: FloatArray
    start: float
    direction: int  # 1 for a rising signal, −1 for a falling one
    law: LifeLaw
    fitted: bool  # a fitted law is of the travel; a given one is of the readings
    notes: tuple[str, ...] = ()

    @cached_property
    def travels(self) -> FloatArray:
        return self.travel(self.signals)

    def travel(self, signal: ArrayLike) -> FloatArray:
        return self.direction * (np.asarray(signal, np.float64) - self.start)

    def reading(self, travel: ArrayLike) -> FloatArray:
        return self.start + self.direction * np.asarray(travel, np.float64)

    def failure_share(self, limit: ArrayLike) -> FloatArray:
        """F_s, the share of units that fail before their signal passes `limit`, by the law."""
        if not self.fitted:
            return self.law.cdf(limit) if self.direction > 0 else self.law.reliability(limit)
        unwarned = self.observed_share(self.start)
        return unwarned + (1 - unwarned) * self.law.cdf(self.travel(limit))

    def observed_share(self, limit: ArrayLike) -> FloatArray:
        """The same share, counted among the units themselves."""
        return np.searchsorted(self.travels, self.travel(limit), side="right") / len(self.times)

    def mean_time(self, limit: ArrayLike) -> FloatArray:
        """The mean of time·min(1, limit's travel / unit's travel), from running sums over the units."""
        travels = self.travels
        travel = np.minimum(self.travel(limit), travels[-1])
        failed = np.searchsorted(travels, travel, side="right")
        paces = self.times / np.where(travels > 0, travels, np.inf)
        lived, pace_left = np.r_[0.0, np.cumsum(self.times)], np.r_[np.cumsum(paces[::-1])[::-1], 0.0]
        return np.asarray((lived[failed] + travel * pace_left[failed]) / len(travels))

    def law_readings(self, shares: FloatArray) -> FloatArray:
        """Readings spread over the law's range."""
        return self.reading(self.law.quantile(shares)) if self.fitted else self.law.quantile(shares)


def signal_model(
    times: ArrayLike,
    signals: ArrayLike,
    start: float,
    signal_law: LifeLaw | None = None,
    signal_location: float | None = None,
) -> SignalModel:
    """Check the units, and fit the signal's law unless one is given."""
    start = single(start, "The signal of a new unit (start)")
    lives, readings = _checked_units(times, signals)
    direction = _direction(readings, start)
    order = np.lexsort((lives, direction * readings))
    lives, readings = lives[order], readings[order]
    if signal_law is None:
        law = _travel_law(readings, start, direction, signal_location)
    elif signal_location is not None:
        raise InputError("Give signal_law or signal_location, not both: a law has its own location.")
    elif not isinstance(signal_law, LifeLaw) or any(map(np.ndim, signal_law.parameters.values())):
        raise InputError("The signal's law must be one law, such as Weibull(shape, scale, location).")
    else:
        law = signal_law
    model = SignalModel(lives, readings, start, direction, law, fitted=signal_law is None)
    if not model.fitted and model.failure_share(start) > 0.5:
        raise InputError(
            f"By the signal's law, most units fail before the signal leaves its start of {start:g}. "
            "Give the law of the readings themselves, not of their distance from the start."
        )
    return replace(model, notes=_cautions(model))


def _checked_units(times: ArrayLike, signals: ArrayLike) -> tuple[FloatArray, FloatArray]:
    lives, readings = as_floats(times, "Each unit's life"), as_floats(signals, "Each unit's signal")
    if lives.ndim != 1 or lives.shape != readings.shape:
        raise InputError(
            f"Each unit needs one life and one signal, in two flat lists, but there are "
            f"{counted(lives.size, 'life', 'lives')} and {counted(readings.size, 'signal')}."
        )
    if lives.size < 2:
        raise InputError(f"A limit needs the lives of at least 2 failed units, not {lives.size}.")
    rules = (
        (~(np.isfinite(lives) & (lives > 0)), lives, "its life must be a number above zero"),
        (~np.isfinite(readings), readings, "its signal must be a finite number"),
    )
    for broken, values, rule in rules:
        if broken.any():
            at = int(broken.argmax())
            raise InputError(f"Unit {at + 1}: {rule}, but it is {values[at]:g}. Correct it, or leave it out.")
    return lives, readings


def _direction(readings: FloatArray, start: float) -> int:
    above, below = int((readings > start).sum()), int((readings < start).sum())
    if above and below:
        raise InputError(
            f"The signals lie on both sides of the start of {start:g}: {above} above it, up to "
            f"{readings.max():g}, and {below} below it, down to {readings.min():g}. The signal must move one "
            "way as a unit wears. Check the signal of a new unit, and those readings."
        )
    if not (above or below):
        raise InputError(
            f"The signal never moves: every unit failed at its start of {start:g}, so it gives no warning. "
            "Check the signal of a new unit, or monitor something else."
        )
    return 1 if above else -1


def _travel_law(readings: FloatArray, start: float, direction: int, location: float | None) -> LifeLaw:
    """The likeliest Weibull law of the travel, among the units whose signal moved."""
    travels = direction * (readings[readings != start] - start)
    if np.ptp(travels) <= 1e-9 * travels[-1]:
        raise InputError(
            f"The signal at failure never moves from unit to unit: it is {readings[-1]:g} every time that it "
            "leaves its start, so no law can be fitted to it. If that is an alarm level or the end of the "
            "gauge, give the true readings; if units really fail there, set the limit just short of it."
        )
    safe = 0.0
    if location is not None:
        location = single(location, "The signal before which nothing fails")
        safe = direction * (location - start)
        if safe != 0 and not 0 < safe < direction * (readings[0] - start):
            raise InputError(
                f"The signal before which nothing fails is {location:g}, but it must lie between the start "
                f"of {start:g} and the nearest reading at a failure, {readings[0]:g}. Change it, or clear it."
            )
    return fit_life(LifeData(travels, np.ones(len(travels), bool)), location=safe).law


def _cautions(model: SignalModel) -> tuple[str, ...]:
    units, notes = len(model.times), []
    if units < _FEW_UNITS:
        notes.append(f"There are only {units} units, so the limit and its cost are rough.")
    if unwarned := int((model.travels == 0).sum()):
        notes.append(f"{counted(unwarned, 'unit')} failed before the signal moved; no limit prevents that.")
    # Readings are often rounded, so each is compared with the middle of its step.
    readings = model.signals[model.travels > 0]
    before = np.searchsorted(model.travels, model.travel(readings)) / units
    gap = abs(model.failure_share(readings) - (before + model.observed_share(readings)) / 2).max()
    if gap > _KOLMOGOROV_5_PERCENT / math.sqrt(units) and gap > 0.05:
        notes.append(POOR_FIT)
    return tuple(notes)
