"""The failure rate that a fitted effect gives a machine with evenly spaced services."""

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.life.repairable.effect import MaintenanceEffect
from pmcore.life.repairable.events import SERVICE, EventLog
from pmcore.life.repairable.likelihood import Likelihood
from pmcore.life.repairable.model import EffectModel

_POINTS = 40
_MOST_CYCLES = 8


def usual_services(log: EventLog) -> FloatArray:
    """Service times at the log's median interval, as many as its serviced machines mostly had."""
    services = log.timeline.only((log.timeline.kind == SERVICE) & (log.timeline.time > 0))
    services = services.only(~services.repeats())
    if not len(services.time):
        return services.time
    is_first = np.diff(services.machine, prepend=-1) != 0
    gaps = np.where(is_first, services.time, np.diff(services.time, prepend=0))
    count = np.clip(round(len(gaps) / is_first.sum()), 2, _MOST_CYCLES - 1)
    return float(np.median(gaps)) * np.arange(1, count + 1, dtype=np.float64)


def rate_with_services(effect: MaintenanceEffect, services: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Ages up to one interval past the last service, and the rate at each if no repair has had an effect."""
    steps = np.linspace(1e-6 if effect.law.shape >= 1 else 0.02, 1, _POINTS)
    ages = (np.r_[0.0, services][:, None] + services[0] * (steps - 1e-9)).ravel()
    # Failures that get a minimal repair change nothing, so they serve as probes of the rate.
    kinds = ["failure"] * len(ages) + ["service"] * len(services)
    probes = EventLog(np.zeros(len(kinds)), np.r_[ages, services], kinds)
    model = EffectModel(effect.service, "minimal", "wear_factor" in effect.parameters)
    factors = {name: value for name, value in effect.parameters.items() if name != "repair_kept"}
    return ages, Likelihood(probes.timeline, model).failure_rates(factors)
