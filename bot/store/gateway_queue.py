"""A gateway's own SQLite file: what it has yet to upload, and what it last heard from the server."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.table import Table

_SCHEMA = (
    "CREATE TABLE IF NOT EXISTS waiting (id INTEGER PRIMARY KEY AUTOINCREMENT, device TEXT NOT NULL,"
    " rank INTEGER NOT NULL, unchecked TEXT NOT NULL, body BLOB NOT NULL)",
    "CREATE INDEX IF NOT EXISTS waiting_in_turn ON waiting (rank, device, id)",
    "CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
)
_MOST_ROWS = 1000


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


def at_one_end(db: Connection, rank: int, device: str, most_bytes: int, newest: bool) -> list[Waiting]:
    """The oldest rows or the newest, in the order in which they came."""
    its = "WHERE rank = ? AND device = ?"
    sql = f"SELECT id, length(body) FROM waiting {its} ORDER BY id {'DESC' if newest else ''} LIMIT ?"
    ids: list[int] = []
    size = 0
    for id, length in db.all(sql, rank, device, _MOST_ROWS):
        if ids and size + length > most_bytes:
            break
        ids.append(id)
        size += length
    ends = min(ids, default=0), max(ids, default=0)
    return WAITING.select(db, f"{its} AND id BETWEEN ? AND ? ORDER BY id", rank, device, *ends)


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
