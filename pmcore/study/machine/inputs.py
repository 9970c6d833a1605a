"""The maintenance effect's log and choices."""

from pydantic import Field

from pmcore.life.repairable.model import Effect
from pmcore.reading.options import ReadingOptions
from pmcore.settings import Settings
from pmcore.study.stored_file import StoredFile


class EffectInput(Settings):
    file: StoredFile | None = Field(default=None, description="None means the worked example.")
    reading: ReadingOptions = ReadingOptions()
    notes: tuple[str, ...] = Field(default=(), description="Cautions that came with a log from another page.")
    service: Effect = "kijima1"
    repair: Effect = "minimal"
    faster_wear: bool = Field(
        default=False, description="Fit a wear factor too; only with Kijima I services."
    )
