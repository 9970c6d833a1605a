"""Changes to the maintenance effect's log that reach beyond the field that the user touched."""

import pandas as pd

from pmcore.life.repairable.events import EventLog
from pmcore.reading.cells.column import BLANKS
from pmcore.reading.options import ReadingOptions
from pmcore.study.machine.inputs import EffectInput
from pmcore.study.model import S
from pmcore.study.stored_file import StoredFile


def with_new_file(study: S) -> S:
    """After an upload: what was said about the last log no longer holds."""
    return study.updated(effect=study.effect.updated(reading=ReadingOptions(), notes=()))


def with_file(study: S, file: StoredFile) -> S:
    return with_new_file(study.entering("effect.file", file))


def with_log(study: S, log: EventLog, name: str) -> S:
    """The study with a log from another page, kept as a file like any upload."""
    names = [f"Machine {asset}" if asset in BLANKS else asset for asset in log.asset]
    rows = pd.DataFrame({"asset": names, "time": log.time, "event": log.event})
    file = StoredFile(name=name[:300], content=rows.to_csv(index=False, lineterminator="\n").encode())
    reading = ReadingOptions.model_validate(
        {"separator": ",", "encoding": "utf-8", "header_row": 1, "decimal": ".", "unit": log.unit}
    )
    return study.updated(effect=EffectInput(file=file, reading=reading, notes=log.notes))
