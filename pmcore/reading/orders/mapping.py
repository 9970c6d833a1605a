"""How a site's work-order export is read. It is saved as a small file, for next month's export."""

import json
from typing import Literal, Self, TypeAlias

from pydantic import Field, ValidationError, model_validator

from pmcore.errors import InputError
from pmcore.reading.options import ReadingOptions
from pmcore.settings import Settings, plain_reason
from pmcore.units import TimeUnit

Clock: TypeAlias = Literal["days", "hours", "meter"]
MAX_WINDOW = 90

_FORMAT = "pmcore-mapping"
_VERSION = 1


NamedText: TypeAlias = tuple[str, str, str, str]
"""A description, and its part (empty if unclear), position and narrow name, before any regrouping."""


class Regrouping(Settings):
    """One change to the components. Renaming a group to another's name merges the two."""

    action: Literal["rename", "split", "drop"]
    group: str = Field(min_length=1)
    words: str = Field(default="", description="The new name, or what the texts to split off hold.")

    @model_validator(mode="after")
    def _has_a_name(self) -> Self:
        if self.action == "rename" and not self.words.strip():
            raise ValueError("a component needs a name")
        return self


class LogMapping(Settings):
    """The meanings of the event codes are those of `log`."""

    log: ReadingOptions = ReadingOptions()
    failure_log: ReadingOptions = ReadingOptions()
    register_options: ReadingOptions = ReadingOptions()
    meters_options: ReadingOptions = ReadingOptions()
    only_failures: bool = Field(default=False, description="A log without codes lists failures alone.")
    done: tuple[str, ...] = Field(default=(), description="Statuses that count; * stands for any text.")
    pool: bool = Field(default=False, description="Without components: one group, not one for each asset.")
    window: int = Field(default=0, ge=0, le=MAX_WINDOW, description="Days within which orders are one event.")
    clock: Clock = "days"
    hours_per_day: float = Field(default=24.0, gt=0, le=24)
    meter_unit: TimeUnit = "hours"
    from_text: bool = Field(
        default=False, description="Without their column, components come from the texts."
    )
    named_texts: tuple[NamedText, ...] = Field(default=(), description="Those that the user has seen.")
    regrouping: tuple[Regrouping, ...] = Field(
        default=(), description="In the order in which they were made."
    )

    @property
    def unit(self) -> TimeUnit:
        return self.meter_unit if self.clock == "meter" else self.clock


def mapping_bytes(mapping: LogMapping) -> bytes:
    stored = {"format": _FORMAT, "version": _VERSION, "mapping": mapping.model_dump(mode="json")}
    return json.dumps(stored, indent=1, ensure_ascii=False).encode()


def read_mapping(content: bytes) -> LogMapping:
    advice = "Read the log without it, and save the mapping again."
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != _FORMAT:
        raise InputError(f"This is not a saved mapping, or it is damaged. {advice}")
    if stored.get("version") != _VERSION:
        raise InputError(f"This mapping was saved by another version of pmcore. Update pmcore. Or: {advice}")
    try:
        return LogMapping.model_validate(stored.get("mapping"))
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"])) or "mapping"
        raise InputError(f'The mapping is damaged at "{place}": {plain_reason(error)}. {advice}') from None
