"""Opens the database in the data folder, whatever state the two are in."""

import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path

from components.sites.database import VERSION, Database, StorageError
from solver.model.errors import InputError
from solver.model.notices import Notice

FILE_NAME = "sites.sqlite3"
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def open_database(folder: str | None) -> tuple[Database, list[str]]:
    """Also gives what the users must be told. A newer database is refused."""
    path, warnings = Path(folder or "", FILE_NAME), []
    try:
        path = Path(folder or user_data_path("rackplan", appauthor=False), FILE_NAME).absolute()
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists():
            path.touch(mode=0o600)
        if _is_damaged(path):
            aside = path.with_name(f"damaged-{datetime.now():%Y%m%d-%H%M%S-%f}.sqlite3")
            path.rename(aside)
            path.touch(mode=0o600)
            warnings.append(
                f"The database was damaged, so it was set aside as {aside}, and a new one was "
                "started. Restore a backup, or open your site files."
            )
        # SQLite would open a file that it may only read, and fail at the first edit.
        path.open("r+b").close()
        (probe := path.with_name(f"{FILE_NAME}-probe")).touch()
        probe.unlink(missing_ok=True)
        return Database(str(path)), warnings
    except (OSError, RuntimeError, sqlite3.Error, StorageError) as error:
        cause = getattr(error, "strerror", None) or error
        warnings.append(
            f"Your work is not kept: the server cannot write to {path.parent} ({cause}). Download "
            "your sites before it ends, or start it with --data and another folder."
        )
        return Database(), warnings


def _is_damaged(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path, timeout=20)) as connection:
            [(version,)] = connection.execute("PRAGMA user_version")
            if version > VERSION:
                template = (
                    "{path} has schema version {version}, from a newer rackplan; this one reads up "
                    "to version {known}. It was not changed. Update rackplan, or use --data with "
                    "another folder."
                )
                facts = {"path": str(path), "version": version, "known": VERSION}
                raise InputError(Notice("newer_database", template, **facts))
            return connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",)
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF in _DAMAGED:
            return True
        raise
