"""A study: everything that the user entered, on every page."""

from pydantic import Field

from pmcore.decisions.condition_limit.inputs import SignalInput
from pmcore.decisions.fleet.inputs import FleetInput
from pmcore.decisions.overhauls.inputs import PlansInput
from pmcore.settings import Settings
from pmcore.study.check_inputs import SimulationInput
from pmcore.study.machine.inputs import EffectInput
from pmcore.study.part.costs import IntervalInput
from pmcore.study.part.inputs import LifeInput
from pmcore.units import Units


class Study(Settings):
    name: str = Field(default="", max_length=120, description="The part or machine, in the user's words.")
    units: Units = Units()
    life: LifeInput = LifeInput()
    interval: IntervalInput = IntervalInput()
    simulation: SimulationInput = SimulationInput()
    plans: PlansInput = PlansInput()
    signal: SignalInput = SignalInput()
    effect: EffectInput = EffectInput()
    fleet: FleetInput = FleetInput()

    @property
    def part_name(self) -> str:
        """What to call the part on Data and fit. An example's name never becomes the study's."""
        return self.name or self.life.example
