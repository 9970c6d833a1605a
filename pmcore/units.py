"""The user's units, and the one way in which numbers are written for a reader."""

import datetime
import math
from collections.abc import Sequence
from typing import Literal, SupportsFloat, TypeAlias

from pydantic import Field

from pmcore.settings import Settings

TimeUnit: TypeAlias = Literal[
    "minutes", "hours", "days", "weeks", "months", "years", "km", "miles", "cycles", "time units"
]

PER_CALENDAR_YEAR: dict[str, float] = {
    "minutes": 525_600,
    "hours": 8760,
    "days": 365,
    "weeks": 365 / 7,
    "months": 12,
    "years": 1,
}


def rounded(value: SupportsFloat, digits: int = 3) -> float:
    """`value` to so many significant digits."""
    return float(f"{float(value):.{digits}g}")


def number(value: SupportsFloat, digits: int = 3) -> str:
    """`value` to so many significant digits, with thousands marks: 13,100 or 2.67."""
    value = rounded(value, digits)
    if math.isnan(value):
        return "unknown"
    size = abs(value)
    if size == 0:
        return "0"
    if math.isinf(size):
        text = "∞"
    elif 1e-6 <= size < 1e13:
        text = f"{size:,.{max(digits - 1 - math.floor(math.log10(size)), 0)}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    else:
        text = f"{size:.{digits}g}"
    return f"−{text}" if value < 0 else text


def percent(share: SupportsFloat, digits: int = 2) -> str:
    """A share as a percentage, with more digits where rounding would make it look like 100%."""
    while digits < 6 and float(share) != 1 and rounded(share, digits) == 1:
        digits += 1
    return f"{number(100 * float(share), digits)}%"


def chance(probability: float) -> str:
    """An estimated probability, which is never written as certain."""
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else f"{probability:.0%}"


def day_in_words(day: datetime.date) -> str:
    return f"{day.day} {day:%B %Y}"


def day_after(day: datetime.date | None, years: float) -> datetime.date | None:
    """The last whole day within so many years of `day`; None if it is unknown or over a century away."""
    return None if day is None or years > 100 else day + datetime.timedelta(round(365 * years, 6))


def short_day(day: datetime.date) -> str:
    return f"{day.day} {day:%b %Y}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun: 1 failure, 1,200 failures."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def in_words(items: Sequence[str]) -> str:
    """A list as it is said: a, b and c."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def first_few(items: Sequence[str], most: int) -> str:
    """A list cut short: a, b and 120 more."""
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


class Units(Settings):
    """Names for time and money. They label numbers and convert nothing."""

    time: TimeUnit = "hours"
    currency: str = Field(default="€", max_length=12)
    per_year: float = Field(
        default=8760.0, gt=0, description="Time units that the equipment is in use each year."
    )

    @property
    def one(self) -> str:
        """The time unit in the singular."""
        return self.time.removesuffix("s")

    @property
    def rate(self) -> str:
        """The unit of a cost or income rate."""
        return f"{self.currency} per {self.one}"

    def reminder(self) -> str:
        """Only the user can say how many km or cycles make a year."""
        if self.time in PER_CALENDAR_YEAR or self.per_year not in PER_CALENDAR_YEAR.values():
            return ""
        return (
            f"Figures “a year” take a year to be {self.span(self.per_year, 6)}, which is only a placeholder. "
            "Enter yours under “Units and currency”."
        )

    def span(self, time: SupportsFloat, digits: int = 3) -> str:
        text = number(time, digits)
        return f"{text} {self.one if text == '1' else self.time}"

    def interval(self, time: SupportsFloat, digits: int = 3) -> str:
        """Like `span`, but an infinite interval reads "run to failure"."""
        return "run to failure" if math.isinf(time) else self.span(time, digits)

    def between(self, low: SupportsFloat, high: SupportsFloat) -> str:
        """A range of intervals, which may reach to run to failure."""
        if math.isinf(low):
            return "run to failure"
        return f"{self.span(low)} or more" if math.isinf(high) else f"{number(low)} to {self.span(high)}"

    def money(self, amount: SupportsFloat, digits: int = 3) -> str:
        return f"{number(amount, digits)} {self.currency}"

    def money_rate(self, rate: SupportsFloat, digits: int = 3) -> str:
        return f"{number(rate, digits)} {self.rate}"

    def yearly(self, rate: SupportsFloat, digits: int = 3) -> str:
        """Money per unit time, written as money a year."""
        return f"{self.money(float(rate) * self.per_year, digits)} a year"

    def with_time(self, time: TimeUnit) -> "Units":
        """Another time unit, with the same share of the year in use where both are calendar units."""
        if time not in PER_CALENDAR_YEAR:
            return self.updated(time=time)
        in_use = min(self.per_year / PER_CALENDAR_YEAR.get(self.time, self.per_year), 1)
        return self.updated(time=time, per_year=rounded(PER_CALENDAR_YEAR[time] * in_use, 6))
