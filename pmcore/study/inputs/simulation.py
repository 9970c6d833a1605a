"""The Monte Carlo check's choices."""

from pmcore.settings import Settings


class SimulationInput(Settings):
    pass
