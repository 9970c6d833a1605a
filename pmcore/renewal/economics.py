"""What an asset earns while it runs, and what its stops cost. Every figure may be an array."""

from dataclasses import dataclass, field

from pmcore.arrays import Values, not_negative
from pmcore.errors import InputError


@dataclass(frozen=True)
class Stop:
    """A repair or a service. Costs are positive numbers."""

    trigger_cost: Values = 0.0
    cost_rate: Values = 0.0
    parts_cost: Values = 0.0
    duration: Values = 0.0

    def __post_init__(self) -> None:
        for name, words in _STOP_FIELDS.items():
            object.__setattr__(self, name, not_negative(getattr(self, name), words))

    @property
    def work_cost(self) -> Values:
        """The cost of the work itself: its time and its parts."""
        return self.cost_rate * self.duration + self.parts_cost

    @property
    def cost(self) -> Values:
        return self.trigger_cost + self.work_cost


_STOP_FIELDS = {
    "trigger_cost": "The cost of stopping (trigger_cost)",
    "cost_rate": "The cost per unit of time stopped (cost_rate)",
    "parts_cost": "The cost of parts (parts_cost)",
    "duration": "The duration of a stop",
}


@dataclass(frozen=True)
class Economics:
    """Income per unit of running time, the stop after a failure, and the planned stop."""

    income_rate: Values = 0.0
    repair: Stop = field(default_factory=Stop)
    service: Stop = field(default_factory=Stop)

    def __post_init__(self) -> None:
        object.__setattr__(self, "income_rate", not_negative(self.income_rate, "The income (income_rate)"))
        if not (isinstance(self.repair, Stop) and isinstance(self.service, Stop)):
            raise InputError(
                "The repair and the service must each be a Stop, such as Stop(trigger_cost=500)."
            )
