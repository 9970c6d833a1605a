"""A table of lives becomes new parts, or the later records of those that are there."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import PurePath
from typing import Any, NamedTuple

from pmcore.catalog import Study
from pmcore.errors import InputError
from pmcore.life.data import LifeData
from pmcore.plant.model import Part, Plant, own_work
from pmcore.reading.lives.parts import LifePart, understand_life_parts
from pmcore.reading.options import ReadingOptions
from pmcore.reading.understanding import Understanding
from pmcore.study.part import edits
from pmcore.study.part.inputs import LifeInput
from pmcore.study.part.law import has_life
from pmcore.study.part.records import data_of
from pmcore.study.stored_file import StoredFile
from pmcore.study.understood import understood
from pmcore.units import Units

_SHARED_FAILURES = 0.6
"""A table that holds this share of a part's failures is a later version of that part's records."""


class Added(NamedTuple):
    plant: Plant
    parts: tuple[Part, ...] = ()
    page: str = ""
    """Where the file's questions are asked and its decision is shown, unless that is the list of parts."""


def sheet_of(file: StoredFile, options: ReadingOptions) -> Understanding[tuple[LifePart, ...]]:
    return understood(understand_life_parts, file, options)


def parts_from(plant: Plant, file: StoredFile) -> list[Part]:
    return [part for part in parts_with_files(plant) if _reads(part, file)]


def with_lives(
    plant: Plant, file: StoredFile, options: ReadingOptions | None = None, into: Part | None = None
) -> Added:
    """The parts in a table of lives. Those that the plant has keep their costs, and get the new records.

    A table that is read again, with other `options`, takes the place of its earlier reading. A single new
    part is made from `into`, which holds what the user entered before they had records.
    """
    options = options or next(_known_layouts(plant, file), ReadingOptions())
    sheet, same_file = sheet_of(file, options), parts_from(plant, file)
    found: list[Any] = list(sheet.value or [LifePart("", options, None)])  # type: ignore[arg-type]
    if sheet.problem is None:
        waiting = [part for part in same_file if part.unsplit]
        into, same_file = into or next(iter(waiting), None), [part for part in same_file if not part.unsplit]
        plant = plant.without_parts(*(part.id for part in waiting))
    before = plant
    earlier, names, parts, renewed = _by_label(plant), part_names(plant), [], []
    regrouped = [
        old for old in parts_with_files(plant) if _is_regrouped(old, found) and not _reads(old, file)
    ]
    blank = Study(units=Units(currency=plant.currency))
    for each in found:
        rivals = earlier.get(_label(each.options), [])
        part = next((old for old in rivals if _reads(old, file)), None)
        if part is None and (part := next((old for old in rivals if _continues(old, each.data)), None)):
            renewed.append(part)
        if part is None:
            part = into if into and len(found) == 1 else Part(study=blank)
            if source := next((old for old in regrouped if _overlaps(old, each)), None):
                part = _with_figures_of(source, part)
            if not part.study.name or part is not into:
                part = part.changed("study.name", free_name(each.name or name_of_file(file), names))
        life = part.study.life.updated(source="file", file=file, reading=each.options)
        study = edits.with_unit_of_data(part.study.updated(life=life).entering("life.file", file))
        parts.append(part.updated(study=study, unsplit=sheet.problem is not None))
    kept = {part.id for part in parts}
    reread = [part for part in same_file if part.id not in kept]
    dropped = [*reread, *regrouped]
    if into and into.id not in kept and not own_work(into.study.updated(life=LifeInput())):
        dropped.append(into)
    plant = plant.without_parts(*(part.id for part in dropped)).with_parts(*parts)
    if renewed or regrouped:
        plant = plant.remembering(f"Added {file.name}", before, new_records=True)
    elif reread:
        plant = plant.remembering(f"Read {file.name} in another way", before)
    return Added(plant, tuple(parts))


def has_records(study: Study) -> bool:
    """Whether it has failure data of the user's own that can be read."""
    with suppress(InputError):
        return has_life(study) and (study.life.source == "law" or bool(data_of(study.life)))
    return False


def parts_with_files(plant: Plant) -> Iterator[Part]:
    return (
        part
        for part in plant.parts
        if not part.group and part.study.life.file and not part.study.life.example
    )


def _reads(part: Part, file: StoredFile) -> bool:
    return part.study.life.file is not None and part.study.life.file.content == file.content


def _label(options: ReadingOptions) -> tuple[str, ...]:
    return tuple(name.casefold() for _, name in options.where)


def _by_label(plant: Plant) -> dict[tuple[str, ...], list[Part]]:
    parts: dict[tuple[str, ...], list[Part]] = {}
    for part in parts_with_files(plant):
        parts.setdefault(_label(part.study.life.reading), []).append(part)
    return parts


def _known_layouts(plant: Plant, file: StoredFile) -> Iterator[ReadingOptions]:
    """What was said about an earlier table holds for this one only if it continues that table's parts."""
    earlier = _by_label(plant)
    said = dict.fromkeys(part.study.life.reading.updated(where=()) for part in parts_with_files(plant))
    same_file = {part.study.life.reading.updated(where=()) for part in parts_from(plant, file)}
    for options in said:
        if options in same_file:
            yield options
            continue
        general = options.updated(skip_rows=(), keep_rows=(), as_of=None)
        found = sheet_of(file, general).value or ()
        if any(_continues(old, new.data) for new in found for old in earlier.get(_label(new.options), [])):
            yield general


def _overlaps(part: Part, new: LifePart) -> bool:
    """Whether one is a share of the other, as one supplier's valves are of all the valves."""
    old, label = set(_label(part.study.life.reading)), set(_label(new.options))
    return not part.unsplit and (old < label or label < old)


def _is_regrouped(part: Part, found: Sequence[LifePart]) -> bool:
    return _continues(part, *(each.data for each in found if _overlaps(part, each)))


def _with_figures_of(source: Part, part: Part) -> Part:
    """Costs and use hold for a share of the units too. Their number and the last renewal do not."""
    study = part.study.updated(units=source.study.units)
    for path in source.study.entered:
        if path.startswith(("interval.costs", "interval.current", "interval.required", "units")):
            study = study.entering(path, source.study.at(path))
    return part.updated(study=study)


def _continues(part: Part, *records: LifeData | None) -> bool:
    data = [each for each in records if each is not None]
    if not data or not has_records(part.study) or part.study.life.source != "file":
        return False
    old, new = (
        Counter(time for each in side for time in each.time[each.failed].tolist())
        for side in ([data_of(part.study.life)], data)
    )
    return (old & new).total() >= max(_SHARED_FAILURES * old.total(), min(old.total(), 2), 1)


def name_of_file(file: StoredFile) -> str:
    return PurePath(file.name).stem.replace("_", " ")


def part_names(plant: Plant) -> set[str]:
    return {part.name for part in plant.parts}


def free_name(wanted: str, taken: set[str]) -> str:
    """It is added to `taken`."""
    name, number = wanted[:110], 1
    while name in taken:
        name = f"{wanted[:110]} ({(number := number + 1)})"
    taken.add(name)
    return name
