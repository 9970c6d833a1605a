"""What an interval is chosen for."""

from dataclasses import dataclass
from typing import TypeAlias

from pmcore.arrays import not_negative, positive, single, whole

MAX_TRANSITIONS = 1_000_000


@dataclass(frozen=True)
class LongRun:
    """The most income less costs per unit of calendar time, with no end date.

    With a `discount_rate` per unit of time, the value is that rate times the present value from new. The
    first part is free there, so never set such a value against an undiscounted one.
    """

    discount_rate: float = 0.0

    def __post_init__(self) -> None:
        rate = single(self.discount_rate, "The discount rate", not_negative)
        object.__setattr__(self, "discount_rate", rate)


@dataclass(frozen=True)
class Availability:
    """The largest share of calendar time spent running."""


@dataclass(frozen=True)
class Horizon:
    """The most income less costs from new until the calendar time `time`."""

    time: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", single(self.time, "The time to the end date", positive))


@dataclass(frozen=True)
class Transitions:
    """The most income less costs over `count` changes of state; a run and its stop are two."""

    count: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "count", whole(self.count, "The number of transitions", 1, MAX_TRANSITIONS))


Goal: TypeAlias = LongRun | Availability | Horizon | Transitions


def discount_of(goal: Goal) -> float:
    return goal.discount_rate if isinstance(goal, LongRun) else 0.0


def last_start(time: float) -> float:
    """Stops begin only before this time, so that rounding cannot bring forward one that is due at the end."""
    return time * (1 - 1e-10)
