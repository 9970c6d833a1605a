"""Less maintenance is reached in steps, because the records end near today's interval."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray

LONGEST_STEP = 1.5
UNSEEN_BENEFIT = "The records cannot show what the service prevents."
_SOONEST_REVIEW, _LATEST_REVIEW = 0.25, 5.0  # years


def first_step(today: ArrayLike, goal: ArrayLike) -> FloatArray:
    """The interval to try first on the way from `today` to `goal`."""
    return np.asarray(np.minimum(goal, LONGEST_STEP * np.asarray(today)), dtype=np.float64)


def review_after(step: float, per_year: float) -> int:
    """The days until a step can be judged: two lives at the new interval, within a quarter and five years."""
    return math.ceil(365 * min(max(2 * step / per_year, _SOONEST_REVIEW), _LATEST_REVIEW))
