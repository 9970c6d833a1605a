"""The few figures that are asked of several parts at once."""

from collections.abc import Sequence, Set

from pydantic import ValidationError

from pmcore.errors import InputError
from pmcore.plant.model import Part, Plant
from pmcore.study.part import edits
from pmcore.study.part.law import missing_costs

_TODAY, _IN_USE = "interval.current", "interval.installed"
ASKED = {
    "interval.costs.repair_cost": ("Failure cost", "with lost production"),
    "interval.costs.service_cost": ("Service cost", "a planned change"),
    _TODAY: ("Today's interval", "empty if run to failure"),
    _IN_USE: ("Units in use", "1"),
}
"""By path, a label and a hint."""


def unit_of(parts: Sequence[Part], path: str) -> str | None:
    """None if it is not the same for all."""
    if path == _IN_USE:
        return ""
    units = {part.study.units.time if path == _TODAY else part.study.units.currency for part in parts}
    return units.pop() if len(units) == 1 else None


def shared(parts: Sequence[Part], path: str) -> float | None:
    """What the user entered, if it is the same for all."""
    values = {_entered(part, path) for part in parts}
    return values.pop() if len(values) == 1 else None


def _entered(part: Part, path: str) -> float | None:
    name, interval = path.rpartition(".")[2], part.study.interval
    if path == _TODAY:
        return interval.current
    if path == _IN_USE:
        return interval.installed if interval.installed > 1 else None
    return None if name in missing_costs(part.study) else interval.costs.in_form("short").at(name)


def with_entry(plant: Plant, ids: Set[str], path: str, value: float | str | None) -> Plant:
    """Entered for several parts, a figure does not overwrite those that were given one of their own."""
    parts = [part for part in plant.parts if part.id in ids]
    if path in ASKED and shared(parts, path) is None:
        parts = [part for part in parts if _entered(part, path) is None] or parts
    try:
        return plant.with_parts(*(_entering(part, path, value) for part in parts))
    except ValidationError:
        needed = "a whole number from 1 to 1,000,000" if path == _IN_USE else "a number above zero"
        raise InputError(f"That entry was not changed: it needs {needed}.") from None


def _entering(part: Part, path: str, value: float | str | None) -> Part:
    if path == _TODAY:
        return part.updated(study=edits.with_current(part.study.entering(path, value or None)))
    if path == _IN_USE:
        return part.updated(study=part.study.entering(path, value or 1))
    study = (
        edits.with_cost_form(part.study, "short")
        if path in ASKED and part.study.interval.costs.form != "short"
        else part.study
    )
    return part.updated(study=study.entering(path, value))
