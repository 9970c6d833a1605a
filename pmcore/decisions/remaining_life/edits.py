"""How a file of readings goes into a study."""

from pmcore.decisions.remaining_life.case import understanding_of
from pmcore.decisions.remaining_life.inputs import Study, WearInput
from pmcore.study.part.edits import without_example_part
from pmcore.study.stored_file import StoredFile


def with_file(study: Study, file: StoredFile) -> Study:
    """A newer file with the same columns keeps the limit and the choices. Any other starts afresh."""
    old, new = study.wear, WearInput(file=file, limit=None)
    before, after = (understanding_of(wear).table for wear in (old, new))
    if old.file and before is not None and after is not None and before.names == after.names:
        reading = old.reading.updated(skip_rows=(), keep_rows=(), answers=())
        return study.updated(wear=old.updated(reading=reading, read_on=None)).entering("wear.file", file)
    return without_example_part(study).without_example("wear", new, ()).entering("wear.file", file)
