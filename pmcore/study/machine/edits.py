"""Changes to the maintenance effect's log that reach beyond the field that the user touched."""

from pmcore.reading.options import ReadingOptions
from pmcore.study.model import S
from pmcore.study.stored_file import StoredFile


def with_new_file(study: S) -> S:
    """After an upload: what was said about the last log no longer holds."""
    return study.updated(effect=study.effect.updated(reading=ReadingOptions(), notes=()))


def with_file(study: S, file: StoredFile) -> S:
    return with_new_file(study.entering("effect.file", file))
