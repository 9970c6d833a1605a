"""The semi-Markov optimiser's choices. Its slider for the interval is the part's `interval.trial`."""

from typing import Literal, TypeAlias

from pydantic import Field

from pmcore.decisions.semi_markov.states import MOST_STATES
from pmcore.settings import Settings
from pmcore.study import model
from pmcore.study.part.costs import MAX_TRANSITIONS_SHOWN
from pmcore.units import Units

ClockName: TypeAlias = Literal["A fixed time", "The interval", "A Weibull life", "The part's life"]


class StateRow(Settings):
    """A row of a typed table. Any cell may still be empty."""

    name: str | None = Field(default=None, max_length=60)
    rate: float | None = None
    age: float | None = None


class MoveRow(Settings):
    source: str | None = Field(default=None, max_length=60)
    target: str | None = Field(default=None, max_length=60)
    clock: ClockName | None = None
    time: float | None = Field(default=None, description="The fixed time, or the Weibull's scale.")
    shape: float | None = None
    location: float | None = None
    cost: float | None = None


class Tables(Settings):
    units: Units = Field(default=Units(), description="Their own, so that new data cannot change them.")
    states: tuple[StateRow, ...] = Field(default=(), max_length=MOST_STATES)
    moves: tuple[MoveRow, ...] = Field(default=(), max_length=4 * MOST_STATES)


class StatesInput(Settings):
    case: Literal["o_rings", "part"] = "o_rings"
    form: Literal["three", "worn", "own"] = "three"
    worn_age: float | None = None
    worn_loss: float | None = None
    tables: Tables = Tables()
    transitions: int | None = Field(default=None, ge=1, le=MAX_TRANSITIONS_SHOWN, description="Its slider.")
    checked: Literal["transitions", "long_run"] = Field(default="transitions", description="By simulation.")


class Study(model.Study):
    states: StatesInput = StatesInput()
