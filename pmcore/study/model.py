"""A study: everything that the user entered, on every page."""

from pydantic import Field

from pmcore.settings import Settings
from pmcore.study.inputs.effect import EffectInput
from pmcore.study.inputs.fleet import FleetInput
from pmcore.study.inputs.interval import IntervalInput
from pmcore.study.inputs.life import LifeInput
from pmcore.study.inputs.plans import PlansInput
from pmcore.study.inputs.signal import SignalInput
from pmcore.study.inputs.simulation import SimulationInput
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
