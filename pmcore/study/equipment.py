"""What a plant knows of its parts, for the decisions that span them."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from pmcore.advice.evidence import EvidenceGrade
from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw
from pmcore.renewal.economics import Economics
from pmcore.units import Units


@dataclass(frozen=True, eq=False, kw_only=True)
class Equipment:
    """One kind of part, wherever it is installed. Its times are in its own `units`."""

    name: str
    units: Units
    law: LifeLaw
    economics: Economics | None
    """None until the costs are known."""
    interval: float
    """The advised one; infinite for run to failure."""
    ages: FloatArray
    """Of each installed unit on `day`; NaN where it is not known."""
    day: datetime.date
    assets: tuple[str, ...] = ()
    """Where each unit is installed, if that is known."""
    required: bool = False
    """By safety, law or warranty, so that `interval` may not be exceeded."""
    evidence: EvidenceGrade | None = None
    law_bounds: Callable[[], tuple[LifeLaw, LifeLaw] | None] = lambda: None
    """The shortest-lived and the longest-lived law that the records allow, if the law was fitted."""
    failure_count: Callable[[FloatArray], FloatArray] | None = None
    """Where jobs do not renew: one unit's long-run failures between two services that are so far apart."""


class Register:
    """A plant's equipment, worked out at first use. It is compared by identity, so it can key a cache."""

    def __init__(self, gather: Callable[[], Iterable[Equipment]] = tuple) -> None:
        self._gather = gather

    @cached_property
    def _items(self) -> tuple[Equipment, ...]:
        return tuple(self._gather())

    def __iter__(self) -> Iterator[Equipment]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)
