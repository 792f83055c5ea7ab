"""The SQLite database. docs/scenarios.md says what it holds, and for how long."""

import hashlib
import json
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from components.sites.site import Kind, Parts, Site, is_answer

VERSION = 1
DAY = 86_400
RESTORABLE_DAYS = 30
# A browser keeps so many untouched sites, and as many trials.
_MOST_SPARE = 3
# A browser sends an operation again if the answer was lost. So many are remembered.
MOST_OPERATIONS = 5_000
_SCHEMA = f"""
PRAGMA auto_vacuum = FULL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS sites (
    id TEXT PRIMARY KEY, family TEXT NOT NULL, kind TEXT NOT NULL, revision INTEGER NOT NULL,
    table_rows INTEGER NOT NULL, edited REAL NOT NULL, deleted REAL
);
CREATE TABLE IF NOT EXISTS parts (
    site TEXT NOT NULL REFERENCES sites ON DELETE CASCADE, name TEXT NOT NULL,
    revision INTEGER NOT NULL, json TEXT NOT NULL, PRIMARY KEY (site, name)
);
CREATE TABLE IF NOT EXISTS scenarios (
    family TEXT NOT NULL, name TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (family, name)
);
CREATE TABLE IF NOT EXISTS uploads (id TEXT PRIMARY KEY, used REAL NOT NULL, content BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS site_uploads (
    site TEXT NOT NULL REFERENCES sites ON DELETE CASCADE, upload TEXT NOT NULL REFERENCES uploads,
    PRIMARY KEY (site, upload)
);
CREATE TABLE IF NOT EXISTS visits (
    browser TEXT NOT NULL, site TEXT NOT NULL REFERENCES sites ON DELETE CASCADE,
    PRIMARY KEY (site, browser)
);
CREATE TABLE IF NOT EXISTS operations (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, opened TEXT
);
PRAGMA user_version = {VERSION};
COMMIT;
"""
_HEADS = """SELECT id, family, kind, sites.revision, table_rows, edited, deleted, json
    FROM sites JOIN parts ON site = id AND name = 'name'"""


class StorageError(Exception):
    """The database cannot be used for now. The text is for the user."""


class Head(NamedTuple):
    id: str
    family: str
    kind: Kind
    revision: int
    rows: int
    edited: float
    deleted: float | None
    name: str


def upload_id(content: bytes) -> str:
    """Only someone who has a file, or its site, can know this."""
    return hashlib.sha256(content).hexdigest()


class Database:
    """One connection serves all threads. Other servers may use the same file at the same time."""

    def __init__(self, path: str = ":memory:", clock: Callable[[], float] = time.time) -> None:
        self.clock, self.is_kept = clock, path != ":memory:"
        self._lock = threading.RLock()
        self.connection = sqlite3.connect(
            path, timeout=20, isolation_level=None, check_same_thread=False
        )
        # What is erased must not stay readable in the file's free pages.
        self.connection.executescript("PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;")
        if not self._rows("PRAGMA user_version")[0][0]:
            self.connection.executescript(_SCHEMA)

    @contextmanager
    def transaction(self, writes: bool = True) -> Iterator[None]:
        """All that is written within it is on the disk at its end, or none of it is."""
        with self._lock:
            if self.connection.in_transaction:
                yield
                return
            try:
                self.connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                yield
                self.connection.commit()
            except sqlite3.DatabaseError as error:
                if type(error) not in (sqlite3.DatabaseError, sqlite3.OperationalError):
                    raise
                is_full = error.sqlite_errorcode == sqlite3.SQLITE_FULL
                cause = f"The server cannot use its database ({error})."
                raise StorageError("The server’s disk is full." if is_full else cause) from error
            finally:
                self.connection.rollback()

    def _rows(self, sql: str, *values: Any) -> list[Any]:
        with self.transaction(writes=not sql.startswith(("SELECT", "PRAGMA"))):
            return self.connection.execute(sql, values).fetchall()

    def _heads(self, condition: str, *values: Any) -> list[Head]:
        rows = self._rows(f"{_HEADS} {condition} ORDER BY edited DESC", *values)
        return [Head._make([*row[:-1], json.loads(row[-1])]) for row in rows]

    def head(self, site: str) -> Head | None:
        return next(iter(self._heads("WHERE id = ?", site)), None)

    def heads(self, browser: str | None) -> list[Head]:
        """Of the sites that this browser has made or opened, or of all. The latest comes first."""
        if browser is None:
            return self._heads("")
        return self._heads("WHERE id IN (SELECT site FROM visits WHERE browser = ?)", browser)

    def load(self, site: str, known: Site | None = None) -> Site | None:
        """Parts that have not changed since the `known` revision are not read again."""
        with self.transaction(writes=False):
            if not (head := self.head(site)):
                return None
            known = known if known and known.revision <= head.revision else Site({})
            if known.revision == head.revision:
                return known
            sql = "SELECT name, revision, json FROM parts WHERE site = ? AND revision > ?"
            rows = self._rows(sql, site, known.revision)
        parts = {**known.parts, **{name: json.loads(text) for name, _, text in rows}}
        revisions = {**known.revisions, **{name: revision for name, revision, _ in rows}}
        is_deleted = head.deleted is not None
        return Site(parts, head.kind, site, head.family, head.revision, revisions, is_deleted)

    def write(self, site: Site, patch: Parts, edited: float | None = None) -> None:
        """`site` has the `patch` in it, and its new revision."""
        now, rows = self.clock(), len(site.inputs["goods"])
        self._rows(
            """INSERT INTO sites VALUES (?1, ?2, ?3, ?4, ?5, ?6, NULL) ON CONFLICT DO UPDATE SET
                kind = ?3, revision = ?4, table_rows = ?5, edited = iif(?7, ?6, edited),
                deleted = iif(?8, coalesce(deleted, ?6), NULL)""",
            *(site.id, site.family, site.kind, site.revision, rows, edited or now),
            *(not all(map(is_answer, patch)), site.is_deleted),
        )
        for name, part in patch.items():
            text = json.dumps(part, separators=(",", ":"), allow_nan=False)
            self._rows("REPLACE INTO parts VALUES (?, ?, ?, ?)", site.id, name, site.revision, text)
        if "files" in patch:
            # Undo may still bring back a file that has been replaced.
            sql = "DELETE FROM site_uploads WHERE site = ? RETURNING upload"
            for upload in {row[0] for row in self._rows(sql, site.id)} - site.uploads:
                self._rows("UPDATE uploads SET used = ? WHERE id = ?", now, upload)
            for upload in site.uploads:
                self._rows("INSERT INTO site_uploads VALUES (?, ?)", site.id, upload)

    def add_visit(self, browser: str, site: str) -> None:
        if not self._rows("SELECT 1 FROM visits WHERE browser = ? AND site = ?", browser, site):
            self._rows("INSERT OR IGNORE INTO visits VALUES (?, ?)", browser, site)

    def add_upload(self, content: bytes) -> str:
        sql = "INSERT INTO uploads VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET used = ?2"
        self._rows(sql, upload := upload_id(content), self.clock(), content)
        return upload

    def upload(self, upload: str) -> bytes | None:
        rows = self._rows("SELECT content FROM uploads WHERE id = ?", upload)
        return rows[0][0] if rows else None

    def missing_uploads(self, uploads: Iterable[str]) -> list[str]:
        return [one for one in uploads if not self._rows("SELECT 1 FROM uploads WHERE id = ?", one)]

    def scenario_names(self, family: str) -> list[str]:
        rows = self._rows("SELECT name FROM scenarios WHERE family = ?", family)
        return sorted((json.loads(row[0]) for row in rows), key=str.casefold)

    def scenario(self, family: str, name: str) -> str | None:
        sql = "SELECT json FROM scenarios WHERE family = ? AND name = ?"
        rows = self._rows(sql, family, json.dumps(name))
        return rows[0][0] if rows else None

    def set_scenario(self, family: str, name: str, text: str | None) -> None:
        """Without a text it is deleted."""
        self._rows("DELETE FROM scenarios WHERE family = ? AND name = ?", family, json.dumps(name))
        if text is not None:
            self._rows("INSERT INTO scenarios VALUES (?, ?, ?)", family, json.dumps(name), text)

    def operation(self, operation: str) -> Sequence[str | None] | None:
        """If it has been carried out: a row with the other site that it opened, if any."""
        return next(iter(self._rows("SELECT opened FROM operations WHERE id = ?", operation)), None)

    def add_operation(self, operation: str, opened: str | None) -> None:
        sql = "INSERT INTO operations (id, opened) VALUES (?, ?) RETURNING number"
        [(number,)] = self._rows(sql, operation, opened)
        self._rows("DELETE FROM operations WHERE number <= ?", number - MOST_OPERATIONS)

    def erase_spare_sites(self, browser: str, kind: Kind) -> None:
        """A site that another browser has opened too is not spare."""
        self._rows(
            """DELETE FROM sites WHERE id IN (
                SELECT id FROM sites JOIN visits ON site = id WHERE kind = ? GROUP BY id
                HAVING count(*) = 1 AND browser = ? ORDER BY edited DESC LIMIT -1 OFFSET ?)""",
            *(kind, browser, _MOST_SPARE),
        )

    def erase_expired(self) -> None:
        long_ago = self.clock() - RESTORABLE_DAYS * DAY
        with self.transaction():
            sql = "DELETE FROM sites WHERE deleted < ?1 OR (kind != 'own' AND edited < ?1)"
            self._rows(sql, long_ago)
            self._rows("DELETE FROM scenarios WHERE family NOT IN (SELECT family FROM sites)")
            self._rows(
                """DELETE FROM uploads
                    WHERE used < ? AND id NOT IN (SELECT upload FROM site_uploads)""",
                self.clock() - DAY,
            )
