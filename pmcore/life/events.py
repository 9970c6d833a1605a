"""The history of repairable machines: their failures and services, by running time since new."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pmcore.arrays import FloatArray

EventKind: TypeAlias = Literal["failure", "service", "end"]


@dataclass(frozen=True, eq=False)
class EventLog:
    """One entry an event. Without an "end", a machine's observation stops at its last event."""

    asset: NDArray[np.object_]
    time: FloatArray
    event: NDArray[np.object_]
    notes: tuple[str, ...] = ()
    unit: str | None = None
