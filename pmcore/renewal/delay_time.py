"""Delay time: a defect can be found for a while before it becomes a failure."""

import numpy as np

from pmcore.arrays import FloatArray, Values


def share_caught(delays: Values, detection: float = 1.0) -> FloatArray:
    """The share of the defects that are found in time, by inspections that are so many mean `delays` apart.

    The delay is exponential, and an inspection finds a defect with the chance `detection`.
    """
    fails = -np.expm1(-delays)
    return np.asarray(detection * fails / (delays * (detection + (1 - detection) * fails)))
