"""What the user says about the plant that its log does not."""

from pydantic import Field

from pmcore.settings import Settings


class GroupFigures(Settings):
    """The user's own figures for one group. They win over every other source."""

    group: str
    repair_cost: float | None = None
    service_cost: float | None = None
    lost_production: float | None = None
    current: float | None = Field(default=None, description="Today's interval; 0 means run to failure.")


class Planning(Settings):
    """Costs, and the intervals that the plant can schedule."""

    repair_cost: float | None = None
    service_cost: float | None = None
    log_costs_first: bool = Field(default=True, description="The two costs above only fill the log's gaps.")
    lost_production: float = 0.0
    groups: tuple[GroupFigures, ...] = ()
    steps: tuple[float, ...] = Field(default=(), max_length=100)
