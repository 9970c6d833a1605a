"""Dates as an iCalendar (.ics) file."""

import datetime
import uuid
from collections.abc import Iterable
from dataclasses import dataclass

import icalendar

CALENDAR_TYPE = "text/calendar"


@dataclass(frozen=True)
class Appointment:
    day: datetime.date
    title: str
    details: str = ""


def to_calendar(appointments: Iterable[Appointment]) -> bytes:
    """All-day events. Their ids follow from their content, so importing a file twice adds nothing."""
    calendar = icalendar.Calendar(prodid="-//pmcore//maintenance plan//EN", version="2.0")
    now = datetime.datetime.now(datetime.UTC)
    for appointment in appointments:
        event = icalendar.Event()
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, repr(appointment))))
        event.add("dtstamp", now)
        event.add("dtstart", appointment.day)
        event.add("summary", appointment.title)
        event.add("description", appointment.details)
        calendar.add_component(event)
    return bytes(calendar.to_ical())
