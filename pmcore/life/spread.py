"""Stand-in records for a history of which only the number of failures is known."""

import numpy as np

from pmcore.arrays import positive, single, whole
from pmcore.errors import InputError
from pmcore.life.data import LifeData
from pmcore.units import number

_NOTE = (
    "Only a count of failures is known, so their times were assumed. The shape is an assumption and "
    "no evidence of wear. Record the running time of each failure to find out."
)


def spread_failures(failures: int, total_time: float, spacing: float | None = None) -> LifeData:
    """So many failure times, `spacing` apart around their mean; by default the spacing is mean/failures."""
    count = whole(failures, "The number of failures", 1, 1_000_000)
    mean = single(total_time, "The total running time", positive) / count
    step = mean / count if spacing is None else single(spacing, "The spacing", positive)
    time = mean + step * (np.arange(count) - (count - 1) / 2)
    if time[0] <= 0:
        raise InputError(
            f"A spacing of {number(step)} puts the first failure at or before time zero. "
            f"Keep it under {number(2 * mean / (count - 1))}."
        )
    return LifeData(time, np.ones(count, dtype=bool), assumed=True, notes=(_NOTE,))
