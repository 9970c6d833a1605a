"""The studies behind the `?study=` links of store format 1. They can be opened and deleted."""

import zlib

from pmcore.errors import InputError
from pmcore.plant.database import Database, hashed
from pmcore.plant.file import from_bytes
from pmcore.plant.model import Plant


def load(database: Database, snapshot_id: str) -> Plant:
    with database.reading("snapshots") as connection:
        query = "SELECT packed_file FROM snapshots WHERE id = ?"
        if not (row := connection and connection.execute(query, [snapshot_id]).fetchone()):
            raise InputError(
                "No study is saved under this link. It may have been deleted, or not copied in full."
            )
        return from_bytes(zlib.decompress(row[0]))


def delete(database: Database, snapshot_id: str, delete_key: str) -> None:
    with database.writing() as connection:
        query = "DELETE FROM snapshots WHERE id = ? AND delete_key_hash = ?"
        if not connection.execute(query, [snapshot_id, hashed(delete_key)]).rowcount:
            raise InputError("Only the private link of whoever saved this study can delete it.")
