"""The renewal model of one asset as the papers draw it: a semi-Markov chain of three states."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw
from pmcore.renewal.economics import Economics
from pmcore.renewal.model import run_return
from pmcore.renewal.optimum import least_transitions_loss

STATES = ("Running", "Repair", "Service")


@dataclass(frozen=True, eq=False)
class Chain:
    """Every array is in the order of STATES."""

    transitions: FloatArray
    """P, the chance of going from the row's state to the column's."""
    stationary: FloatArray
    """Each state's share of the visits."""
    time_shares: FloatArray
    stay_times: FloatArray
    returns: FloatArray
    """V(1), the mean return of one visit."""


def semi_markov_chain(law: LifeLaw, economics: Economics, interval: float) -> Chain:
    repair, service = economics.repair, economics.service
    failed = float(law.cdf(interval))
    stationary = np.array([1, failed, 1 - failed]) / 2
    stay_times = np.array([law.uptime(interval), repair.duration, service.duration])
    times = stationary * stay_times
    return Chain(
        transitions=np.array([[0, failed, 1 - failed], [1, 0, 0], [1, 0, 0]]),
        stationary=stationary,
        time_shares=times / times.sum() if times.any() else np.array([1.0, 0.0, 0.0]),
        stay_times=stay_times,
        returns=np.array([run_return(law, economics, interval), -repair.work_cost, -service.work_cost]),
    )


def intervals_by_count(law: LifeLaw, economics: Economics, counts: ArrayLike) -> FloatArray:
    """τ₀, the best interval for each number of transitions."""
    return least_transitions_loss(law, economics, counts).interval
