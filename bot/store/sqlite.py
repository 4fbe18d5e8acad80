"""The default engine: one file, in write-ahead mode, synced at every commit."""

import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlite_utils

from bot.store.connection import Connection, Unavailable, marks

LOCK_WAIT = 60
OUTAGES = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_CORRUPT,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_NOMEM,
    sqlite3.SQLITE_NOTADB,
    sqlite3.SQLITE_READONLY,
}


class SQLite(Connection):
    types = {"SERIAL": "INTEGER PRIMARY KEY AUTOINCREMENT", "INSTANT": "REAL"}  # noqa: RUF012

    def __init__(self, path: str, durable: bool = True, read_only: bool = False) -> None:
        if read_only:
            self.raw = sqlite3.connect(
                Path(path).resolve().as_uri() + "?mode=ro", isolation_level=None, uri=True
            )
            return
        try:
            # Health data is for the owner's eyes; SQLite gives its side files the same mode.
            with suppress(FileExistsError):
                os.close(os.open(path, os.O_CREAT | os.O_EXCL, 0o600))
            self.raw = sqlite3.connect(
                path, LOCK_WAIT, isolation_level=None, check_same_thread=False, cached_statements=512
            )
            self.file = sqlite_utils.Database(self.raw, execute_plugins=False)
            self.file.enable_wal()
        except (OSError, sqlite3.Error) as error:
            raise Unavailable(f"cannot open {path}: {getattr(error, 'strerror', error)}") from error
        self.run(f"PRAGMA synchronous = {'FULL' if durable else 'OFF'}")
        self.run("PRAGMA foreign_keys = ON")
        self.run("PRAGMA secure_delete = ON")
        # Savepoints' journals would otherwise spill to a file in the system's temporary folder.
        self.run("PRAGMA temp_store = MEMORY")

    def all(self, sql: str, *params: Any) -> list[tuple[Any, ...]]:
        try:
            return self.raw.execute(sql, params).fetchall()
        except sqlite3.Error as error:
            _raise_if_outage(error)
            raise

    def run(self, sql: str, *params: Any) -> int:
        try:
            return self.raw.execute(sql, params).rowcount
        except sqlite3.Error as error:
            _raise_if_outage(error)
            raise

    def insert(self, sql: str, *params: Any) -> Any:
        # RETURNING builds a temporary table each time.
        try:
            return self.raw.execute(sql, params).lastrowid
        except sqlite3.Error as error:
            _raise_if_outage(error)
            raise

    def run_many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None:
        try:
            self.raw.executemany(sql, rows)
        except sqlite3.Error as error:
            _raise_if_outage(error)
            raise

    def set_up_for_writing(self) -> None:
        self.all("PRAGMA cache_size = -40000")
        # Pages that every message touches are then copied out of the log less often.
        self.all("PRAGMA wal_autocheckpoint = 8000")

    def begin(self) -> None:
        # A deferred transaction that has read fails at once, without waiting, when another has written.
        self.run("BEGIN IMMEDIATE")

    def roll_back(self) -> None:
        with suppress(sqlite3.Error):
            self.raw.rollback()

    def table_names(self) -> list[str]:
        return self.column("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*'")

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        self.run("BEGIN")
        try:
            yield
        finally:
            self.roll_back()

    def each(self, sql: str) -> Iterator[tuple[Any, ...]]:
        try:
            yield from self.raw.execute(sql)
        except sqlite3.Error as error:
            _raise_if_outage(error)
            raise

    def add_rows(self, table: str, columns: str, rows: Iterable[Sequence[Any]]) -> None:
        self.run_many(f'INSERT INTO "{table}" ({columns}) VALUES ({marks(columns.split(","))})', rows)

    def last_ids(self) -> dict[str, int]:
        return dict(self.all("SELECT name, seq FROM sqlite_sequence WHERE seq > 0"))

    def set_last_id(self, table: str, id: int) -> None:
        self.run("DELETE FROM sqlite_sequence WHERE name = ?", table)
        self.run("INSERT INTO sqlite_sequence VALUES (?, ?)", table, id)

    def is_sound(self) -> bool:
        return self.value("PRAGMA quick_check") == "ok"

    def close(self) -> None:
        self.raw.close()


def _raise_if_outage(error: sqlite3.Error) -> None:
    if getattr(error, "sqlite_errorcode", 0) & 0xFF in OUTAGES:
        raise Unavailable(str(error)) from error
