"""The maintenance effect's log and choices."""

from pydantic import Field, InstanceOf

from pmcore.life.repairable.events import EventLog
from pmcore.life.repairable.model import Effect
from pmcore.reading.options import ReadingOptions
from pmcore.reading.understanding import Understanding
from pmcore.settings import Settings
from pmcore.study.stored_file import StoredFile


class EffectInput(Settings):
    file: StoredFile | None = Field(default=None, description="None means the worked example.")
    reading: ReadingOptions = ReadingOptions()
    lent: InstanceOf[Understanding[EventLog]] | None = Field(
        default=None, exclude=True, description="The work-order log's events, unless there is a file."
    )
    notes: tuple[str, ...] = Field(default=(), description="Cautions that came with a log from another page.")
    service: Effect = "kijima1"
    repair: Effect = "minimal"
    faster_wear: bool = Field(
        default=False, description="Fit a wear factor too; only with Kijima I services."
    )

    @property
    def origin(self) -> str:
        """The name of the user's own log; empty for the worked example."""
        return self.file.name if self.file else "the work orders" if self.lent else ""
