"""The history of repairable machines: their failures and services, by running time since new."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pmcore.arrays import BoolArray, FloatArray, IntArray, as_floats
from pmcore.errors import InputError

EventKind: TypeAlias = Literal["failure", "service", "end"]
KINDS: tuple[EventKind, ...] = ("failure", "service", "end")
FAILURE, SERVICE, END = range(3)


class Timeline(NamedTuple):
    """Events sorted by machine, time and kind, so a failure precedes a service at the same instant."""

    machine: IntArray
    time: FloatArray
    kind: IntArray

    def only(self, chosen: BoolArray | IntArray) -> "Timeline":
        return Timeline(self.machine[chosen], self.time[chosen], self.kind[chosen])

    def repeats(self) -> BoolArray:
        """Which events have the machine, time and kind of the one before."""
        return np.asarray(np.all([np.diff(column, prepend=-1) == 0 for column in self], axis=0))


@dataclass(frozen=True, init=False, eq=False)
class EventLog:
    """One entry an event. Without an "end", a machine's observation stops at its last event."""

    asset: NDArray[np.object_]
    time: FloatArray
    event: NDArray[np.object_]
    notes: tuple[str, ...]  # what the reader left out or took for granted; a fit repeats them
    unit: str | None  # the time unit that the file named

    def __init__(
        self,
        asset: ArrayLike,
        time: ArrayLike,
        event: ArrayLike,
        notes: Iterable[str] = (),
        unit: str | None = None,
    ) -> None:
        times = as_floats(time, "The time of each event").copy()
        vars(self).update(asset=np.array(asset, object), time=times, event=np.array(event, object))
        vars(self).update(notes=tuple(notes), unit=unit)
        self._check_entries()
        self._check_ends()
        for column in (self.asset, self.time, self.event):
            column.flags.writeable = False

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(self._kind == FAILURE))

    @property
    def services(self) -> int:
        return int(np.count_nonzero(self._kind == SERVICE))

    @property
    def machines(self) -> int:
        return int(self._machine.max()) + 1

    @cached_property
    def timeline(self) -> Timeline:
        """The events in order, with exactly one end for each machine."""
        acts = self._kind != END
        events = Timeline(
            np.concatenate([self._machine[acts], np.arange(self.machines)]),
            np.concatenate([self.time[acts], self._last_times]),
            np.concatenate([self._kind[acts], np.full(self.machines, END)]),
        )
        return events.only(np.lexsort((events.kind, events.time, events.machine)))

    @cached_property
    def _machine(self) -> IntArray:
        return np.asarray(pd.factorize(self.asset)[0], np.int64)

    @cached_property
    def _kind(self) -> IntArray:
        return np.asarray(pd.Index(KINDS, dtype=object).get_indexer(pd.Index(self.event)), np.int64)

    @cached_property
    def _last_times(self) -> FloatArray:
        last = np.zeros(self.machines)
        np.maximum.at(last, self._machine, self.time)
        return last

    def _check_entries(self) -> None:
        if self.time.ndim != 1 or not self.asset.shape == self.time.shape == self.event.shape:
            raise InputError(
                "A log needs three flat lists of one length, but it has "
                f"{self.asset.size:,} assets, {self.time.size:,} times and {self.event.size:,} events."
            )
        if not self.time.size:
            raise InputError("The log is empty. Give one entry for each failure and each service.")
        rules = (
            (self._machine < 0, self.asset, "the machine must have a name or a number"),
            (~np.isfinite(self.time) | (self.time < 0), self.time, "the time must be zero or more"),
            (self._kind < 0, self.event, 'the event must be "failure", "service" or "end"'),
        )
        for broken, column, rule in rules:
            if broken.any():
                at = int(broken.argmax())
                raise InputError(f'Entry {at + 1} of the log: {rule}, but it is "{column[at]}". Correct it.')

    def _check_ends(self) -> None:
        last = self._last_times[self._machine]
        if (early := (self._kind == END) & (self.time < last)).any():
            at = int(early.argmax())
            raise InputError(
                f'The observation of machine "{self.asset[at]}" ends at {self.time[at]:,.10g}, but it has '
                f"an entry at {last[at]:,.10g}. Give each machine one end, at or after its last event, "
                "and count all its times from when it was new."
            )
