"""A dropped file becomes new parts, or the next month of those that are there."""

import datetime
from contextlib import suppress

from pmcore.catalog import CATALOG, Study
from pmcore.decisions.fleet import edits as fleet_edits
from pmcore.decisions.fleet import overview as log
from pmcore.decisions.fleet.case import history_of, log_of
from pmcore.errors import InputError
from pmcore.plant.life_tables import (
    Added,
    free_name,
    name_of_file,
    part_names,
    parts_with_files,
    sheet_of,
    with_lives,
)
from pmcore.plant.model import Part, Plant, files_in, has_log
from pmcore.reading.kind import FileKind, Kind, file_kind
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders.currency import only_currency
from pmcore.reading.tables.table import read_table
from pmcore.study.part.law import missing_costs
from pmcore.study.stored_file import StoredFile
from pmcore.units import Units

ASSET_FILES = {"register": fleet_edits.with_register, "meters": fleet_edits.with_readings}
"""The kinds of file that tell of the log's assets, each with the way to add one."""


def kind_of(plant: Plant, file: StoredFile) -> FileKind:
    """Find a file's kind. One that lacks columns of the log may be known by the log's assets."""
    assets: list[str] = []
    with suppress(InputError):
        if has_log(plant.site) and "asset" in (own := log_of(plant.site.fleet)).columns:
            names = (
                _continues_log(plant, file) and read_table(file.content, file.name, ReadingOptions()).names
            )
            assets = [] if names and {*own.table.names} <= {*names} else own.column("asset").distinct()[0]
    return file_kind(file.content, file.name, assets=assets)


def with_file(plant: Plant, file: StoredFile, kind: Kind) -> Added:
    if kind == "unknown" or (kind in ASSET_FILES and not has_log(plant.site)):
        return Added(plant)
    if kind in ASSET_FILES:
        return Added(plant.with_site(ASSET_FILES[kind](plant.site, file, datetime.date.today())))
    if kind == "orders":
        return Added(with_log(plant, file))
    for subject in CATALOG.subjects.values():
        if take := subject.takes.get(kind):
            if subject.plant_wide:
                return Added(plant.with_site(take(plant.site, file)), page=subject.page.name)
            part = Part(study=take(blank_part(plant, name_of_file(file)).study, file))
            if kind == "costs" and (currency := _currency_in(file)):
                part = part.changed("study.units.currency", currency)
            return Added(plant.with_parts(part), (part,), subject.page.name)
    return with_lives(plant, file)


def with_update(plant: Plant, file: StoredFile) -> Plant:
    """For a job that nobody watches: the file must continue what the plant has, and raise no question."""
    if has_log(plant.site) and (kind := kind_of(plant, file).kind) in ASSET_FILES:
        updated = with_file(plant, file, kind).plant
        history_of(updated.site.fleet)
        return updated
    if _continues_log(plant, file):
        updated = with_log(plant, file)
        history_of(updated.site.fleet)
        return updated
    added = with_lives(plant, file)
    if any(plant.part(part.id) for part in added.parts) and not any(part.unsplit for part in added.parts):
        return added.plant
    problem = (
        sheet_of(file, added.parts[0].study.life.reading).problem if any(parts_with_files(plant)) else None
    )
    raise InputError(
        f'"{file.name}" continues neither the plant\'s log nor a table of its parts, so nothing was changed. '
        f"Add it on the Add data page. {problem or ''}"
    )


def displaces_log(plant: Plant, file: StoredFile) -> bool:
    """Whether, taken as work orders, it would take the place of the plant's log."""
    return has_log(plant.site) and not _continues_log(plant, file)


def _continues_log(plant: Plant, file: StoredFile) -> bool:
    return has_log(plant.site) and fleet_edits.continues_log(plant.site.fleet, file)


def holds(plant: Plant, file: StoredFile) -> bool:
    return any(file in files_in(study) for study in (plant.site, *(part.study for part in plant.parts)))


def with_log(plant: Plant, file: StoredFile) -> Plant:
    add = fleet_edits.with_later_export if _continues_log(plant, file) else fleet_edits.with_first_export
    return plant.with_site(add(plant.site, file, datetime.date.today()))


def blank_part(plant: Plant, name: str = "") -> Part:
    """It takes only the currency from the others."""
    return Part(
        study=Study(
            name=free_name(name or "New part", part_names(plant)), units=Units(currency=plant.currency)
        )
    )


def name_for(plant: Plant, study: Study) -> str:
    """Its own name, or that of its file, made unlike the other parts'."""
    return free_name(
        study.part_name or next(map(name_of_file, files_in(study)), "New part"), part_names(plant)
    )


def unfinished(plant: Plant) -> tuple[Kind, StoredFile | None]:
    """The first file that still needs an answer or a cost."""
    for part in parts_with_files(plant):
        if part.unsplit or (part.study.life.source == "file" and missing_costs(part.study)):
            return "lives", part.study.life.file
    try:
        _ = has_log(plant.site) and log.groups(plant.log_site)
    except InputError:
        return "orders", plant.site.fleet.file
    return "unknown", None


def _currency_in(file: StoredFile) -> str | None:
    with suppress(InputError):
        return only_currency(read_table(file.content, file.name, ReadingOptions()).columns)
    return None
