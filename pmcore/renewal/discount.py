"""Money later is worth less: an amount at time t counts e^(−rate·t) today. Everything broadcasts."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pmcore.arrays import FloatArray, not_negative, positive, single
from pmcore.laws import LifeLaw
from pmcore.renewal.economics import Economics, Stop

# The integral is cut where the law has run up these cumulative rates, and the discount these exponents.
_LAW_CUTS = np.array([0, 1e-12, 1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 0.01, 0.04, 0.12, 0.3, 0.6, 1, 2, 4, 8, 16, 36])
_DISCOUNT_CUTS = np.array([0, 0.01, 0.1, 0.4, 1.5, 4, 9, 18, 36])
_NODES, _WEIGHTS = special.roots_sh_legendre(8)


def discount_rate(yearly_rate: float, per_year: float) -> float:
    """The rate per unit of time, from a rate a year (0.08 for 8%) and the time units in a year."""
    yearly = single(yearly_rate, "The discount rate a year", not_negative)
    return math.log1p(yearly) / single(per_year, "The time units in a year", positive)


def discounted_stops(economics: Economics, rate: float) -> Economics:
    """Each stop with the duration that it counts for, as seen from its start."""

    def shortened(stop: Stop) -> Stop:
        return replace(stop, duration=stop.duration * special.exprel(-rate * stop.duration))

    if not rate:
        return economics
    return Economics(economics.income_rate, shortened(economics.repair), shortened(economics.service))


@np.errstate(invalid="ignore", over="ignore")
def discounted_run(law: LifeLaw, rate: float, interval: ArrayLike) -> tuple[FloatArray, ...]:
    """What a run from new counts for today: its running time, its end in a failure, and in a service."""
    unfailed = np.exp(-rate * np.asarray(interval) - law.cumulative_rate(interval))
    down = (-1, *[1] * unfailed.ndim)
    by_law = law.age_at(_LAW_CUTS.reshape(down))
    by_time = np.broadcast_to(_DISCOUNT_CUTS.reshape(down) / rate, (len(_DISCOUNT_CUTS), *by_law.shape[1:]))
    cuts = np.minimum(np.sort(np.concatenate([by_law, by_time]), axis=0), np.minimum(interval, by_time[-1]))
    widths = np.diff(cuts, axis=0)
    ages = cuts[:-1] + widths * _NODES.reshape(-1, 1, *down[1:])
    worth = np.exp(-rate * ages) * widths * _WEIGHTS.reshape(-1, 1, *down[1:])
    spent = law.cumulative_rate(ages)
    # By parts, so that a rare failure is not the small difference of large terms.
    failed = np.exp(-rate * cuts[-1]) * law.cdf(cuts[-1]) - rate * (worth * np.expm1(-spent)).sum(axis=(0, 1))
    return (worth * np.exp(-spent)).sum(axis=(0, 1)), failed, unfailed
