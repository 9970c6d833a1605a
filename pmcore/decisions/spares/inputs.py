"""The choices for the spares, and their worked example."""

from typing import Literal

from pydantic import Field

from pmcore.decisions.spares.model import HIGHEST_FILL_RATE, USUAL_FILL_RATE
from pmcore.reading.parts_list import PartRow
from pmcore.settings import Settings
from pmcore.study import model
from pmcore.study.parts_list import Example, PartsInput
from pmcore.units import Units

EXAMPLE = Example(
    "three made-up parts",
    Units(),
    (
        PartRow(name="Wear liner", installed=6, shape=3, scale=1000, price=1750, on_hand=9),
        PartRow(name="Control card", installed=6, shape=0.6, scale=1000, price=900, on_hand=6),
        PartRow(name="Spray nozzle", installed=20, shape=3, scale=1000, interval=500, price=250, on_hand=7),
    ),
)
EXAMPLE_FIGURES = {"lead_days": 25.0, "waiting_cost": 480.0}


class SparesInput(Settings):
    parts: PartsInput = PartsInput()
    aim: Literal["fill_rate", "cheapest"] = "fill_rate"
    fill_rate: float = Field(default=USUAL_FILL_RATE, gt=0, le=HIGHEST_FILL_RATE)
    lead_days: float | None = Field(
        default=None, ge=0, le=3650, description="For parts with none of their own."
    )
    waiting_cost: float | None = Field(
        default=None, ge=0, description="Of a day that a unit waits for a part."
    )
    holding_share: float = Field(
        default=0.25, gt=0, le=10, description="Of the price, for a year on the shelf."
    )
    shown: str = Field(default="", max_length=300, description="The part in the chart and in the check.")


class Study(model.Study):
    spares: SparesInput = SparesInput()
