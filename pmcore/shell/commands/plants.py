"""`pmcore plants`: what the owner of the data folder can do with the plants in it."""

import argparse
from pathlib import Path

from pmcore.errors import InputError
from pmcore.exports.files import write_whole
from pmcore.plant import file, store
from pmcore.plant.database import Database, configured_database
from pmcore.reading.files.limits import MB
from pmcore.units import first_few


def add_arguments(parser: argparse.ArgumentParser) -> None:
    folder = "the server's data folder (default: PMCORE_DATA, or else ~/.pmcore)"
    parser.add_argument("--data", type=Path, metavar="FOLDER", help=folder)
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    for action in (_list, _recover, _export, _backup, _delete, _saving):
        command = actions.add_parser(action.__name__[1:], help=action.__doc__, description=action.__doc__)
        command.set_defaults(action=action)
        command.add_argument("--data", type=Path, metavar="FOLDER", help=folder, default=argparse.SUPPRESS)
        if action in (_recover, _export, _delete):
            command.add_argument("id", metavar="ID", help="from pmcore plants list")
        if action in (_export, _backup):
            command.add_argument("file", type=Path, metavar="FILE")
    actions.choices["delete"].add_argument("--for-good", action="store_true", help="erase it at once")
    actions.choices["saving"].add_argument("state", choices=("on", "off"))


def run(arguments: argparse.Namespace) -> None:
    database = configured_database(arguments.data)
    if "id" in arguments and arguments.id not in (entry.id for entry in store.all_plants(database)):
        raise InputError(f'There is no plant "{arguments.id}" in {database.folder}. See pmcore plants list.')
    if "file" in arguments and arguments.file.resolve() == database.path.resolve():
        raise InputError("That is the store itself. Write to another file.")
    arguments.action(database, arguments)


def _list(database: Database, _: argparse.Namespace) -> None:
    """every plant's id, last change, size and name"""
    entries = store.all_plants(database)
    for entry in entries:
        size = store.plant_size(database, entry.id) / MB
        name = "".join(filter(str.isprintable, entry.name or _contents(database, entry.id)))
        state = f" (deleted {entry.deleted_at[:10]})" if entry.deleted_at else ""
        print(f"{entry.id}  {entry.changed_at[:16]} UTC  {size:6.2f} MB  {name}{state}")
    if not entries:
        print(f"No plants in {database.folder}.")


def _contents(database: Database, plant_id: str) -> str:
    """What tells a plant without a name from the others: its log and its first parts."""
    try:
        plant = store.load(database, plant_id).plant
    except InputError:
        return "(no name, and cannot be opened)"
    log = [plant.site.fleet.file.name] if plant.site.fleet.file else []
    return f"(no name: {first_few([*log, *(part.name for part in plant.parts)], 3) or 'empty'})"


def _recover(database: Database, arguments: argparse.Namespace) -> None:
    """undelete a plant, and print a link that makes a browser its only owner"""
    store.take_from_bin(database, arguments.id)
    store.set_owner(database, arguments.id, key := store.new_key())
    print(f"For the owner alone: open the dashboard's address with this at its end.\n?own={key}")


def _export(database: Database, arguments: argparse.Namespace) -> None:
    """write one plant as a *.study.json file"""
    write_whole(arguments.file, file.to_bytes(store.load(database, arguments.id).plant))


def _backup(database: Database, arguments: argparse.Namespace) -> None:
    """copy the whole store, safely while the server runs"""
    if not database.path.exists():
        raise InputError(f"Nothing is saved in {database.folder}. Check --data.")
    database.back_up(arguments.file)


def _delete(database: Database, arguments: argparse.Namespace) -> None:
    """delete a plant; it can be recovered for 30 days"""
    (store.erase if arguments.for_good else store.move_to_bin)(database, arguments.id)


def _saving(database: Database, arguments: argparse.Namespace) -> None:
    """switch saving on or off, at once and for every server on this folder"""
    if arguments.state == "on":
        database.off_switch.unlink(missing_ok=True)
    else:
        database.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        database.off_switch.touch()
