"""The failures, services and spare parts of the coming year, from the parts' present ages."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw, Weibull

DAYS_AHEAD = 365
COVER = 0.95
_STEPS = 365
_NEGLIGIBLE = 1e-9
_NEVER = 1e9  # intervals


class Forecast(NamedTuple):
    failures: float
    services: float
    spares: int
    """The fewest parts that cover every failure and service with the chance `COVER`."""


def forecast_groups(groups: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """A group without a law is taken never to fail, but its services are still to come."""
    laws = groups[["forecast_shape", "forecast_scale", "first_step"]]
    laws = laws.fillna({"forecast_shape": 1.0, "forecast_scale": _NEVER * laws["first_step"]})
    ages, horizons, rows = (
        parts["age"].to_numpy(),
        DAYS_AHEAD * parts["pace"].to_numpy(),
        parts.groupby("group").indices,
    )
    years = {
        group: forecast(Weibull(shape, scale), interval, ages[rows[group]], horizons[rows[group]])
        for group, shape, scale, interval in laws[laws["forecast_scale"] < np.inf].itertuples()
        if group in rows
    }
    return pd.DataFrame(
        list(years.values()), list(years), ["next_failures", "next_services", "spares"], float
    )


def forecast(law: LifeLaw, interval: float, ages: FloatArray, horizons: FloatArray) -> Forecast:
    """For parts of these ages that each run for their horizon. An overdue part is serviced at once.

    The renewal equation is solved on a grid of the time left, whose step divides the interval.
    """
    longest = horizons.max()
    step = longest / _STEPS
    interval = max(interval, step)
    lag = math.ceil(interval / step - 1e-9) if interval < longest else None
    step = interval / lag if lag else step
    grid = step * np.arange(math.ceil(longest / step - 1e-9) + 1)

    kinds, count = np.unique(ages + 1j * horizons, return_counts=True)
    first, first_is_service = _first_renewal(law, interval, kinds.real[:, None], kinds.imag[:, None], grid)
    further = _further_renewals(law, interval, grid)
    at_least = first @ further.T
    services = count @ first_is_service
    if lag:
        cycles_begun = further.sum(axis=0)[: first.shape[1] - lag]
        services += law.reliability(interval) * (count @ first[:, lag:] @ cycles_begun)
    exactly = -np.diff(at_least, axis=1, prepend=1.0, append=0.0)
    total = _sum_of_counts(np.repeat(exactly, count, axis=0))
    renewals = count @ at_least.sum(axis=1)
    return Forecast(
        float(max(renewals - services, 0.0)), float(services), int(np.argmax(total.cumsum() >= COVER))
    )


def _first_renewal(
    law: LifeLaw, interval: float, age: FloatArray, horizon: FloatArray, grid: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Each part's chance of a first renewal in each step of the time left, and that it is a service."""
    wait, due = horizon - grid, np.maximum(interval - age, 0.0)
    running = law.survival(age, np.maximum(wait, 0.0)) * (wait <= due + 1e-9 * grid[1])
    serviced = np.where(due < horizon, law.survival(age, np.minimum(due, horizon)), 0.0)
    return np.diff(running, axis=1), serviced[:, 0]


def _further_renewals(law: LifeLaw, interval: float, grid: FloatArray) -> FloatArray:
    """Row k: the chance that a new part is renewed k times or more within each step of the grid."""
    # Taking the steps' chances from the uptime keeps a cycle's mean length exact.
    outlasts = np.diff(law.uptime(np.minimum(grid, interval))) / grid[1]
    cycle = -np.diff(outlasts, prepend=1.0)
    rows = [np.ones(len(cycle))]
    while rows[-1][-1] > _NEGLIGIBLE:
        rows.append(np.convolve(rows[-1], cycle)[: len(cycle)])
    return np.array(rows)


def _sum_of_counts(chances: FloatArray) -> FloatArray:
    """The law of the sum of independent counts, one a row, added in pairs."""
    while len(chances) > 1:
        size = 2 * chances.shape[1]
        spectra = np.fft.rfft(chances, size)
        if len(spectra) % 2:
            spectra = np.vstack([spectra, np.ones(spectra.shape[1])])
        chances = np.fft.irfft(spectra[::2] * spectra[1::2], size)
        chances = chances[:, : np.flatnonzero(chances.max(axis=0) > _NEGLIGIBLE**1.5)[-1] + 1]
    return np.asarray(chances[0])
