"""A whole database from either engine to either, whatever its tables. A backup is a SQLite file."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from graphlib import TopologicalSorter
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.store.connection import Connection, Unavailable
from bot.store.database import Database
from bot.store.migrations import NotOurs, create_tables, migrate, version_of
from bot.store.sqlite import SQLite


class CannotCopy(Exception):
    """Nothing was changed."""


def back_up(database: Database, path: Path) -> int:
    """Gives the number of rows. The file appears only once it is whole, and no writer is kept waiting."""
    with TemporaryDirectory(prefix=".telecare-", dir=path.parent) as folder:
        draft = Path(folder) / "backup"
        with closing(Database(str(draft))) as copy:
            rows = _copy(database.connection(), copy)
        with closing(SQLite(str(draft))) as db:
            # One file, which can be read without writing beside it.
            db.all("PRAGMA journal_mode = DELETE")
        draft.replace(path)
    _sync(path.parent)
    return rows


def restore(path: Path, database: Database) -> int:
    with closing(SQLite(str(path), read_only=True)) as backup:
        if not backup.is_sound():
            raise CannotCopy("the backup is damaged")
        rows = _copy(backup, database)
    migrate(database)
    return rows


def move(path: str, database: Database) -> int:
    with _alone(path) as source:
        rows = _copy(source, database)
    migrate(database)
    return rows


@contextmanager
def _alone(path: str) -> Iterator[Connection]:
    """What a running server took in after the copy would be left behind."""
    with closing(SQLite(path)) as db:
        db.all("PRAGMA busy_timeout = 1000")
        db.all("PRAGMA locking_mode = EXCLUSIVE")
        try:
            db.run("BEGIN EXCLUSIVE")
            db.run("COMMIT")
        except Unavailable:
            raise CannotCopy("the database is in use; stop the server first") from None
        yield db


def _copy(source: Connection, target: Database) -> int:
    if not (version := version_of(source)):
        raise NotOurs("there is no telecare database in it")
    with source.snapshot(), target.transaction() as db:
        _make_ready(db, version)
        total = 0
        for table, columns in _layout(version).items():
            names = ", ".join(f'"{column}"' for column in columns)
            db.add_rows(table, names, source.each(f'SELECT {names} FROM "{table}"'))
            count = f'SELECT count(*) FROM "{table}"'
            if (rows := db.value(count)) != source.value(count):
                raise CannotCopy(f"the table {table} did not copy whole")
            total += rows
        # An erased person's ids must not be given out again, since exports and links have carried them.
        for table, last in source.last_ids().items():
            db.set_last_id(table, last)
    return total


def _make_ready(db: Connection, version: int) -> None:
    has = version_of(db)
    if any(db.all(f'SELECT 1 FROM "{t}" LIMIT 1') for t in db.table_names() if t != "schema_versions"):
        raise CannotCopy("the database to be filled is not empty; name a new one")
    if has > version:
        raise CannotCopy("the database to be filled was set up by a newer release; name a new one")
    create_tables(db, version)


def _layout(version: int) -> dict[str, list[str]]:
    """Each table's columns, with a table after those that it refers to."""
    with TemporaryDirectory() as folder, closing(SQLite(f"{folder}/empty", durable=False)) as db:
        create_tables(db, version)
        tables = {table.name: table for table in db.file.tables if table.name in db.table_names()}
        parents = {name: {key.other_table for key in t.foreign_keys} - {name} for name, t in tables.items()}
        order = [name for name in TopologicalSorter(parents).static_order() if name != "schema_versions"]
        return {name: list(tables[name].columns_dict) for name in order}


def _sync(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        os.fsync(descriptor)
        os.close(descriptor)
