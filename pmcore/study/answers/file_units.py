"""The units of a page that has a file of its own."""

from typing import Any, cast

from pmcore.reading.understanding import Understanding
from pmcore.units import PER_CALENDAR_YEAR, TimeUnit, Units


def file_units(units: Units, understanding: Understanding[Any]) -> Units:
    """The study's `units`, but with the time unit that the file names, if it names one."""
    named = understanding.unit
    if named not in (None, units.time):
        units = units.with_time(cast(TimeUnit, named))
    if understanding.dated and units.time in PER_CALENDAR_YEAR:
        # Time between dates passes whether or not the equipment runs.
        return units.updated(per_year=PER_CALENDAR_YEAR[units.time])
    return units
