"""The readings and what is asked of them. The defaults are those of the worked example."""

import datetime

from pydantic import Field

from pmcore.reading.options import ReadingOptions
from pmcore.settings import Settings
from pmcore.study import model
from pmcore.study.part.costs import FIRST_DAY, LAST_DAY
from pmcore.study.stored_file import StoredFile


class WearInput(Settings):
    file: StoredFile | None = Field(default=None, description="None means the worked example.")
    reading: ReadingOptions = ReadingOptions()
    limit: float | None = Field(default=20.0, description="For the units to which the file gives none.")
    rising: bool | None = Field(default=None, description="None judges it for each kind of reading.")
    power: float | None = Field(default=None, description="None means 1, unless the steps clearly grow.")
    risk: float = Field(default=0.05, gt=0, le=0.5, description="Of passing the limit between readings.")
    cap_months: float | None = Field(default=None, gt=0, description="The longest time between readings.")
    restart: bool = Field(default=True, description="Whether a jump back towards new is a renewal.")
    read_on: datetime.date | None = Field(
        default=None, ge=FIRST_DAY, le=LAST_DAY, description="The last readings' day, if the file has none."
    )
    reading_cost: float | None = Field(default=None, ge=0)


class Study(model.Study):
    wear: WearInput = WearInput()
