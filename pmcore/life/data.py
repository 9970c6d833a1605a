"""Life records: how long each unit ran, and how that ended."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pmcore.arrays import BoolArray, FloatArray


@dataclass(frozen=True, init=False, eq=False)
class LifeData:
    time: FloatArray
    failed: BoolArray
    count: FloatArray | None
    entry: FloatArray | None
    time_to: FloatArray | None  # NaN where the failure time is exact
    mode: NDArray[np.object_] | None  # "" where there is none
    assumed: bool  # made from a count of failures, so no evidence of wear
    notes: tuple[str, ...]  # what the reader left out or took for granted; a fit repeats them
    unit: str | None  # the time unit that the file named

    def __init__(
        self,
        time: ArrayLike,
        failed: ArrayLike,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        time_to: ArrayLike | None = None,
        mode: ArrayLike | None = None,
        *,
        assumed: bool = False,
        notes: tuple[str, ...] = (),
        unit: str | None = None,
    ) -> None:
        numbers = {"time": time, "count": count, "entry": entry, "time_to": time_to}
        vars(self).update({k: None if v is None else np.asarray(v, float) for k, v in numbers.items()})
        vars(self).update(failed=np.asarray(failed, bool), assumed=assumed, notes=notes, unit=unit)
        vars(self).update(mode=None if mode is None else np.asarray(mode, object))

    @property
    def failures(self) -> int:
        return int(self.failed.sum() if self.count is None else self.count[self.failed].sum())

    @property
    def suspensions(self) -> int:
        return int(len(self.time) if self.count is None else self.count.sum()) - self.failures
