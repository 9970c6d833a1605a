"""The units of a page that has a file of its own."""

from typing import Any, cast

from pmcore.reading.understanding import Understanding
from pmcore.units import TimeUnit, Units


def file_units(units: Units, understanding: Understanding[Any]) -> Units:
    """The study's `units`, but with the time unit that the file names, if it names one."""
    named = understanding.unit
    return units if named in (None, units.time) else units.with_time(cast(TimeUnit, named))
