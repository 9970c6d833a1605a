"""What the user says about the plant that its log does not."""

from typing import Any, Self

from pydantic import Field

from pmcore.reading.orders.names import name_key
from pmcore.settings import Settings


class GroupFigures(Settings):
    """The user's own figures for one group. They win over every other source."""

    group: str
    repair_cost: float | None = None
    service_cost: float | None = None
    lost_production: float | None = None
    current: float | None = Field(default=None, description="Today's interval; 0 means run to failure.")
    shape_between: tuple[float, float] | None = Field(default=None, description="A 90% range for the shape.")
    renews: bool | None = Field(default=None, description="It is one part, which each job renews.")


class Planning(Settings):
    """Costs, the intervals that the plant can schedule, and how to plan."""

    repair_cost: float | None = None
    service_cost: float | None = None
    log_costs_first: bool = Field(default=True, description="The two costs above only fill the log's gaps.")
    lost_production: float = 0.0
    groups: tuple[GroupFigures, ...] = ()
    steps: tuple[float, ...] = Field(default=(), max_length=100)
    alone: bool = Field(default=False, description="No group learns from the others.")
    required: tuple[str, ...] = Field(default=(), description="Groups and order codes: never serviced less.")
    services_renew: bool = Field(default=False, description="Every group is one part, which each job renews.")

    def of_group(self, name: str) -> GroupFigures:
        key = name_key(name)
        return next((own for own in self.groups if name_key(own.group) == key), GroupFigures(group=name))

    def with_figures(self, name: str, **figures: Any) -> Self:
        """With these `GroupFigures` for one group, and its others as they were."""
        own = self.of_group(name)
        return self.updated(
            groups=(*(other for other in self.groups if other != own), own.updated(**figures))
        )
