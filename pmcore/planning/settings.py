"""What the user says about the plant that its log does not."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Self

from pydantic import Field

from pmcore.reading.orders.names import name_key
from pmcore.settings import Settings


class GroupFigures(Settings):
    """The user's own figures for one group. They win over every other source."""

    group: str = Field(description="Its name in the export, whatever it has been renamed to.")
    repair_cost: float | None = None
    service_cost: float | None = None
    lost_production: float | None = None
    current: float | None = Field(default=None, description="Today's interval; 0 means run to failure.")
    shape_between: tuple[float, float] | None = Field(default=None, description="A 90% range for the shape.")
    renews: bool | None = Field(default=None, description="It is one part, which each job renews.")
    required: bool | None = Field(default=None, description="Safety, law or warranty demands its service.")
    failure_cap: float | None = Field(default=None, description="The share that may fail before a service.")


class Planning(Settings):
    """Costs, the intervals that the plant can schedule, and how to plan."""

    repair_cost: float | None = None
    service_cost: float | None = None
    log_costs_first: bool = Field(default=False, description="The two costs above only fill the log's gaps.")
    lost_production: float = 0.0
    groups: tuple[GroupFigures, ...] = ()
    steps: tuple[float, ...] = Field(default=(), max_length=100)
    alone: bool = Field(default=False, description="No group learns from the others.")
    required: tuple[str, ...] = Field(default=(), description="Groups and order codes: never serviced less.")
    services_renew: bool = Field(default=False, description="Every group is one part, which each job renews.")

    def of_group(self, key: str | Sequence[str]) -> GroupFigures:
        """Look up a group by its name or names in the export. Where several have a figure, the first wins.

        It is required if any of them is.
        """
        names = [key] if isinstance(key, str) else key
        entries, listed = _by_name(self.groups), set(map(name_key, self.required))
        own = [entries.get(name_key(name)) or GroupFigures(group=name) for name in names]
        marks = (name_key(each.group) in listed if each.required is None else each.required for each in own)
        given = {name: value for each in own[::-1] for name, value in each if value is not None}
        return GroupFigures.model_validate(given | {"required": any(marks) or None})

    def with_figures(self, key: str | Sequence[str], **figures: Any) -> Self:
        """With these `GroupFigures` for one group, and its others as they were."""
        entries = dict(_by_name(self.groups))
        for name in [key] if isinstance(key, str) else key:
            entries[name_key(name)] = entries.get(name_key(name), GroupFigures(group=name)).updated(**figures)
        return self.updated(groups=tuple(entries.values()))


@lru_cache(4)
def _by_name(groups: tuple[GroupFigures, ...]) -> dict[str, GroupFigures]:
    return {name_key(each.group): each for each in groups}
