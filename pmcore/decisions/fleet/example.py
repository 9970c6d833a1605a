"""The example plant: simulated work orders and their register, with dates that follow today."""

import datetime
import re
from functools import lru_cache

from pmcore.decisions.fleet.inputs import EXAMPLE_LOG, FleetInput
from pmcore.study.stored_file import StoredFile, sample_file

_LAST_DAY = datetime.date(2025, 12, 30)
_DATE = re.compile(rb"(\d\d)\.(\d\d)\.(\d{4})")


def or_example(fleet: FleetInput) -> FleetInput:
    """Return `fleet`, with the example's files as of today if it has no log."""
    if fleet.file:
        return fleet
    log, register = example_files(today := datetime.date.today())
    return fleet.updated(file=log, register_file=register).changed("observation.today", today)


@lru_cache(maxsize=1)
def example_files(today: datetime.date) -> tuple[StoredFile, StoredFile]:
    """Return the log and the register, with every date moved so that the log ends `today`."""

    def moved(date: re.Match[bytes]) -> bytes:
        day, month, year = map(int, date.groups())
        return f"{datetime.date(year, month, day) + (today - _LAST_DAY):%d.%m.%Y}".encode()

    machines = sample_file("simulated_machine_log.csv").content.partition(b"\n")[2]
    log, register = sample_file(EXAMPLE_LOG).content + machines, sample_file("simulated_register.csv")
    return (
        StoredFile(name="simulated work orders.csv", content=_DATE.sub(moved, log)),
        register.updated(content=_DATE.sub(moved, register.content)),
    )
