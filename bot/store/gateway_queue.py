"""A gateway's own SQLite file: what it has yet to upload, and what it last heard from the server."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.table import Table

_SCHEMA = (
    "CREATE TABLE IF NOT EXISTS waiting (id INTEGER PRIMARY KEY AUTOINCREMENT, device TEXT NOT NULL,"
    " rank INTEGER NOT NULL, unchecked TEXT NOT NULL, body BLOB NOT NULL)",
    "CREATE INDEX IF NOT EXISTS waiting_in_turn ON waiting (rank, device, id)",
    "CREATE INDEX IF NOT EXISTS waiting_unchecked ON waiting (id) WHERE unchecked <> ''",
    "CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
)


@dataclass(frozen=True, slots=True)
class Waiting:
    id: int
    device: str
    rank: int
    unchecked: str
    """Names the run that queued it, if that run had not yet checked its clock against the server's."""
    body: bytes


WAITING = Table("waiting", Waiting)


def prepare(db: Connection) -> bool:
    """False if the file is some other database."""
    if set(db.table_names()) - {"waiting", "notes"}:
        return False
    for statement in _SCHEMA:
        db.run(statement)
    return True


def note(db: Connection, name: str) -> str:
    return db.value("SELECT value FROM notes WHERE name = ?", name) or ""


def set_note(db: Connection, name: str, value: str) -> None:
    db.run(
        "INSERT INTO notes VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value", name, value
    )


def next_device(db: Connection, rank: int, after: str = "") -> str | None:
    return db.value("SELECT min(device) FROM waiting WHERE rank = ? AND device > ?", rank, after)


def oldest(db: Connection, rank: int, device: str, most: int, most_bytes: int) -> list[Waiting]:
    sql = "SELECT id, length(body) FROM waiting WHERE rank = ? AND device = ? ORDER BY id LIMIT ?"
    last, size = 0, 0
    for id, length in db.all(sql, rank, device, most):
        if last and size + length > most_bytes:
            break
        last, size = id, size + length
    return WAITING.select(db, "WHERE rank = ? AND device = ? AND id <= ? ORDER BY id", rank, device, last)


def unchecked(db: Connection, most: int) -> list[Waiting]:
    return WAITING.select(db, "WHERE unchecked <> '' ORDER BY id LIMIT ?", most)


def remove(db: Connection, ids: Iterable[int]) -> None:
    db.run_many("DELETE FROM waiting WHERE id = ?", ([id] for id in ids))


def is_empty(db: Connection) -> bool:
    return not db.all("SELECT 1 FROM waiting LIMIT 1")


def size(db: Connection) -> int:
    pages = db.value("PRAGMA page_count") - db.value("PRAGMA freelist_count")
    return pages * db.value("PRAGMA page_size")


def drop_oldest(db: Connection, rank: int, most: int) -> int:
    return db.run(
        "DELETE FROM waiting WHERE id IN (SELECT id FROM waiting WHERE rank = ? ORDER BY id LIMIT ?)",
        rank,
        most,
    )
