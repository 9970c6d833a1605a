"""One record a life, which is what every layout of a failure history comes to."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from pmcore.arrays import BoolArray, FloatArray, IntArray

ALL_FAILURES = (
    "The file does not say how each life ended, so every one counts as a failure. Units that were replaced "
    "early or still run belong in it as suspensions; without them, life looks shorter than it is."
)


@dataclass(frozen=True, eq=False)
class Records:
    index: IntArray
    """The table row that each record comes from."""
    time: FloatArray
    failed: BoolArray
    extras: dict[str, FloatArray] = field(default_factory=dict)
    """`count`, `entry` and `time_to`, where the layout gives them."""

    @classmethod
    def of_rows(cls, time: FloatArray, failed: BoolArray, **extras: FloatArray) -> Self:
        return cls(np.arange(len(time)), time, failed, extras)

    def only(self, kept: BoolArray) -> Self:
        if kept.all():
            return self
        extras = {name: values[kept] for name, values in self.extras.items()}
        return type(self)(self.index[kept], self.time[kept], self.failed[kept], extras)

    def having(self, **extras: FloatArray) -> Self:
        return replace(self, extras=self.extras | extras)

    def failed_before(self, found: BoolArray, since: FloatArray | float = 0.0) -> Self:
        """These records, where those `found` had failed by their time, at some age after `since`."""
        time_to = self.extras.get("time_to", np.full(len(found), np.nan))
        found = found & ~(time_to > self.time)
        changed = replace(self, time=np.where(found, since, self.time))
        return changed.having(time_to=np.where(found, self.time, time_to))
