"""Dates as an iCalendar (.ics) file."""

import datetime
import re
import uuid
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import icalendar

CALENDAR_TYPE = "text/calendar"
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


@dataclass(frozen=True)
class Appointment:
    day: datetime.date
    title: str
    details: str = ""
    key: str = ""
    """Names the same job when its date or details change. The title does, if this is empty."""


class _Text(icalendar.vText):
    """The library's own text turns a backslash before an N into a line break."""

    def to_ical(self) -> bytes:
        lines = (_CONTROL.sub(" ", line) for line in re.sub(r"([\\;,])", r"\\\1", self).splitlines())
        return "\\n".join(lines).encode(errors="replace")


def to_calendar(appointments: Iterable[Appointment]) -> bytes:
    """All-day events. A job keeps its id from file to file, so a later import moves it, and adds none."""
    calendar = icalendar.Calendar(prodid="-//pmcore//maintenance plan//EN", version="2.0")
    now = datetime.datetime.now(datetime.UTC)
    repeats: Counter[str] = Counter()
    for appointment in appointments:
        repeats[job := appointment.key or appointment.title] += 1
        event = icalendar.Event()
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, ascii((job, repeats[job])))))
        event.add("dtstamp", now)
        # Calendars take the entry with the higher number as the newer one.
        event.add("sequence", int(now.timestamp()) // 60)
        event.add("dtstart", appointment.day)
        event["summary"], event["description"] = _Text(appointment.title), _Text(appointment.details)
        calendar.add_component(event)
    if not repeats:
        # RFC 5545 asks for at least one component.
        calendar.add_component(icalendar.Timezone.from_tzid("UTC"))
    return bytes(calendar.to_ical())
