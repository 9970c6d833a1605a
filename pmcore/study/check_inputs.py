"""The Monte Carlo check's choices."""

from pydantic import Field

from pmcore.settings import Settings
from pmcore.simulation.cycles import MAX_SPREAD, Durations
from pmcore.study.part.costs import MAX_TRANSITIONS_SHOWN, GoalName

FEWEST_RUNS, MOST_RUNS = 100, 200_000
LAST_SEED = 999_999_999


class SimulationInput(Settings):
    subject: str = Field(default="interval", max_length=60, description="The key of a decision's check.")
    first_interval: float | None = Field(default=None, description="None means the recommended one.")
    second_interval: float | None = Field(default=None, description="None means today's.")
    third_interval: float | None = Field(default=None, description="None means run to failure.")
    goal: GoalName | None = Field(default=None, description="One to try out; None means the part's own.")
    months_left: float = Field(default=12.0, description="Of a goal that is tried out.")
    transitions: int = Field(default=10, ge=1, le=MAX_TRANSITIONS_SHOWN, description="Likewise.")
    fixed_dates: bool = Field(default=False, description="Check fixed dates in place of the intervals.")
    runs: int = Field(default=20_000, ge=FEWEST_RUNS, le=MOST_RUNS)
    seed: int = Field(default=1, ge=0, le=LAST_SEED)
    durations: Durations = "fixed"
    spread: float = Field(default=0.25, ge=0, le=MAX_SPREAD, description="A share of the mean duration.")

    def on_advice(self, subject: str) -> "SimulationInput":
        """These choices for another check, without the goal and the intervals that were tried out."""
        kept = {name: self.at(name) for name in ("runs", "seed", "durations", "spread")}
        return SimulationInput(subject=subject, **kept)

    def with_next_seed(self) -> "SimulationInput":
        return self.updated(seed=self.seed % LAST_SEED + 1)
