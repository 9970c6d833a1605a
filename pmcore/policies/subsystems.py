"""Which subsystems cause most failures, and which of them to service at each stop (Kocer Ozturk 2024)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pmcore.arrays import BoolArray, FloatArray
from pmcore.life.laws import LifeLaw
from pmcore.policies.reliability_plan import AgeAndWearModel


@dataclass(frozen=True)
class Subsystem:
    name: str
    law: LifeLaw
    failures: float
    downtime: float | None = None


@dataclass(frozen=True, eq=False)
class SubsystemSchedule:
    """One row a cycle and one column a subsystem. The last row is the replacement, which renews them all."""

    reliability: FloatArray
    serviced: BoolArray


def subsystem_schedule(
    model: AgeAndWearModel, intervals: FloatArray, laws: Sequence[LifeLaw], at_each_stop: int
) -> SubsystemSchedule:
    """Each subsystem's reliability since its last service, with the `at_each_stop` lowest serviced."""
    models = [replace(model, law=law) for law in laws]
    risk = np.empty((len(intervals), len(laws)))
    serviced = np.zeros(risk.shape, dtype=np.bool_)
    since_service = np.zeros(len(laws))
    for i, interval in enumerate(intervals):
        since_service += interval
        with np.errstate(over="ignore", invalid="ignore"):
            risks = [m.failures_after(intervals, t)[i] for m, t in zip(models, since_service, strict=True)]
        risk[i] = np.where(np.isnan(risks), np.inf, risks)
        serviced[i, np.argsort(-risk[i], kind="stable")[:at_each_stop]] = True
        since_service[serviced[i]] = 0
    serviced[-1] = True
    return SubsystemSchedule(np.exp(-risk), serviced)
