"""The failure history, or the law that stands for it."""

from typing import Literal, TypeAlias

from pydantic import Field

from pmcore.life.laws import Exponential, LifeLaw, Lognormal, Normal, Weibull
from pmcore.settings import Settings
from pmcore.study.inputs.stored_file import StoredFile

LifeSource: TypeAlias = Literal["file", "table", "count", "law"]


class CountInput(Settings):
    """Only a count of failures in a total running time."""

    failures: int = Field(default=16, le=10_000)
    total_time: float = 26_400.0
    spacing: float | None = None
    shape: float | None = None


class LawInput(Settings):
    """A law that the user typed. Each kind keeps its own parameters."""

    kind: Literal["weibull", "lognormal", "normal", "exponential"] = "weibull"
    shape: float = 2.0
    scale: float = 1000.0
    location: float = 0.0
    log_mean: float = 7.0
    log_spread: float = 0.5
    mean: float = 1000.0
    spread: float = 250.0

    def law(self) -> LifeLaw:
        match self.kind:
            case "weibull":
                return Weibull(self.shape, self.scale, self.location)
            case "lognormal":
                return Lognormal(self.log_mean, self.log_spread)
            case "normal":
                return Normal(self.mean, self.spread)
            case "exponential":
                return Exponential(self.mean)


class FitInput(Settings):
    law: Literal["weibull", "weibull3", "lognormal", "normal", "exponential"] = "weibull"
    method: Literal["mle", "rank_y", "rank_x", "coria"] = "mle"
    shape: float | None = None
    location: float | None = None
    unbias: bool = False
    mode: str | None = Field(default=None, description="Fit this failure mode alone.")


class LifeInput(Settings):
    example: str = Field(default="", description="The worked example that this is; empty for the user's own.")
    source: LifeSource = "file"
    file: StoredFile | None = None
    count: CountInput = CountInput()
    known: LawInput = LawInput()
    fit: FitInput = FitInput()
