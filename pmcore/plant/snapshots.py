"""Snapshots of studies in SQLite, each found only by a random id. They are never changed or listed."""

import hashlib
import logging
import math
import os
import secrets
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from pmcore.catalog import CATALOG
from pmcore.errors import InputError
from pmcore.study.file import from_bytes, to_bytes
from pmcore.study.model import Study

_MB = 2**20
_TABLE = """
    CREATE TABLE IF NOT EXISTS snapshots (
        id TEXT PRIMARY KEY,
        delete_key_hash TEXT NOT NULL,
        saved_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
        packed_file BLOB NOT NULL
    )
"""
_INSTEAD = "Download the study as a file instead"
_log = logging.getLogger(__name__)


class Receipt(NamedTuple):
    """Whoever has the `id` can open the snapshot. Only the `delete_key` deletes it."""

    id: str
    delete_key: str


@dataclass(frozen=True)
class Store:
    """The folder is made at the first save. Several processes on one computer may share it."""

    folder: Path
    study_mb: float = 25.0
    total_mb: float = 1000.0

    @property
    def path(self) -> Path:
        return self.folder / "studies.sqlite3"

    def save(self, study: Study) -> Receipt:
        """Store a snapshot. It is on the disk when this returns."""
        packed = zlib.compress(to_bytes(study))
        if len(packed) > self.study_mb * _MB:
            raise InputError(
                f"This study is too large for a link: it takes {len(packed) / _MB:.3g} MB, and the limit "
                f"is {self.study_mb:g} MB. {_INSTEAD}."
            )
        receipt = Receipt(secrets.token_hex(16), secrets.token_hex(16))
        with self._failing_as(
            f"The study was not saved: {{}}. {_INSTEAD}, and tell whoever runs the server."
        ):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with self._writing() as database:
                database.execute(_TABLE)
                self._check_room(database, len(packed))
                database.execute(
                    "INSERT INTO snapshots (id, delete_key_hash, packed_file) VALUES (?, ?, ?)",
                    (receipt.id, _hashed(receipt.delete_key), packed),
                )
        return receipt

    def load(self, snapshot_id: str) -> Study:
        with self._failing_as("The link cannot be opened: {}. Tell whoever runs the server."):
            packed = self._find(snapshot_id)
            if packed is None:
                raise InputError(
                    "No study is saved under this link. It may have been deleted, or not copied in full."
                )
            return from_bytes(zlib.decompress(packed), CATALOG.study)

    def delete(self, receipt: Receipt) -> None:
        """Remove a snapshot. One that is gone already is no error."""
        with self._failing_as("The study was not deleted: {}. Tell whoever runs the server."):
            if self._find(receipt.id) is None:
                return
            with self._writing() as database:
                removal = database.execute(
                    "DELETE FROM snapshots WHERE id = ? AND delete_key_hash = ?",
                    (receipt.id, _hashed(receipt.delete_key)),
                )
                if not removal.rowcount:
                    raise InputError("Only the private link of whoever saved this study can delete it.")

    def _find(self, snapshot_id: str) -> bytes | None:
        if not self.path.exists():
            return None
        with self._connection() as database:
            # A stop during the very first save leaves a file without the table.
            if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'snapshots'").fetchone():
                return None
            row = database.execute(
                "SELECT packed_file FROM snapshots WHERE id = ?", (snapshot_id,)
            ).fetchone()
        return bytes(row[0]) if row else None

    def _check_room(self, database: sqlite3.Connection, size: int) -> None:
        (used,) = database.execute("SELECT total(length(packed_file)) FROM snapshots").fetchone()
        if used + size > self.total_mb * _MB:
            raise InputError(
                f"The study was not saved: the server's {self.total_mb:g} MB for saved links are used up. "
                f"{_INSTEAD}, or delete a link that you no longer need."
            )

    def _connection(self) -> closing[sqlite3.Connection]:
        return closing(sqlite3.connect(self.path, timeout=20, isolation_level=None))

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction, which shuts out other writers. Closing without the commit undoes it."""
        with self._connection() as database:
            database.execute("PRAGMA synchronous = EXTRA")
            database.execute("PRAGMA secure_delete = ON")
            database.execute("BEGIN IMMEDIATE")
            yield database
            database.execute("COMMIT")

    @contextmanager
    def _failing_as(self, sentence: str) -> Iterator[None]:
        """Give the visitor `sentence` with the cause in plain words, and the log the details."""
        try:
            yield
        except (OSError, sqlite3.Error, zlib.error) as error:
            _log.error("Cannot use %s: %s", self.path, error)
            raise InputError(sentence.format(_cause(error))) from error


def configured_store() -> Store:
    """The store that the operator set through PMCORE_DATA, PMCORE_STUDY_MB and PMCORE_STORE_MB."""
    folder = Path(os.environ.get("PMCORE_DATA") or "~/.pmcore")
    return Store(
        Path(os.path.expanduser(folder)),  # noqa: PTH111  Path.expanduser fails for a user without a home.
        study_mb=_megabytes("PMCORE_STUDY_MB", Store.study_mb),
        total_mb=_megabytes("PMCORE_STORE_MB", Store.total_mb),
    )


def _megabytes(variable: str, default: float) -> float:
    text = os.environ.get(variable) or default
    try:
        megabytes = float(text)
    except ValueError:
        megabytes = math.nan
    if not megabytes >= 0:
        raise InputError(f'{variable} is "{text}". Set it to a number of megabytes, such as {default:g}.')
    return megabytes


def _hashed(delete_key: str) -> str:
    return hashlib.sha256(delete_key.encode()).hexdigest()


def _cause(error: Exception) -> str:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return "the server is too busy just now"
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or isinstance(error, zlib.error):
        return "the server's store of studies is damaged"
    return "the server's data folder is full, read-only or out of reach"
