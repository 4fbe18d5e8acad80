"""Files that were sent to us, their originals, and the readings that came from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection
from bot.store.readings import READINGS, Reading
from bot.store.table import Table, to_json

SOURCE = "file"


@dataclass(frozen=True, slots=True)
class Kept:
    id: int
    patient: str | None
    message: int
    """Its row in the inbox."""
    name: str
    size: int
    received_at: float
    sent_at: float
    state: str
    """waiting (to be read at `due_at`), asking, read, withdrawn, unplaced, fault, or a refusal's cause"""
    due_at: float
    tries: int
    answers: dict[str, Any]
    reply: dict[str, Any]
    """The message that the answer goes back to: its row in the inbox, and its thread."""
    added: dict[str, Any]
    """Of a blood-pressure file: its readings have ids `after` one and up `to` another; `last` is a time."""


FILES = Table("files", Kept, as_json=("answers", "reply", "added"))


def add(db: Connection, content: bytes, **columns: Any) -> int:
    id = FILES.add(db, **columns)
    db.run("INSERT INTO originals VALUES (?, ?, ?)", id, columns["patient"], content)
    return id


def original(db: Connection, id: int) -> bytes:
    return bytes(db.value("SELECT content FROM originals WHERE file = ?", id) or b"")


def give_to(db: Connection, id: int, patient: str) -> None:
    FILES.change(db, id, patient=patient)
    db.run("UPDATE originals SET patient = ? WHERE file = ?", patient, id)


def of_message(db: Connection, message: int) -> list[Kept]:
    return FILES.select(db, "WHERE message = ? ORDER BY id", message)


def of_patient(db: Connection, patient: str, most: int) -> list[Kept]:
    """Newest first."""
    return FILES.select(db, "WHERE patient = ? ORDER BY received_at DESC, id DESC LIMIT ?", patient, most)


def next_waiting(db: Connection, now: float) -> Kept | None:
    return FILES.first(db, "WHERE state = 'waiting' AND due_at <= ? ORDER BY due_at, id", now)


def gave_readings_since(db: Connection, patient: str, since: float) -> bool:
    rest = "WHERE patient = ? AND received_at >= ? AND state = 'read' AND added <> '{}'"
    return FILES.first(db, rest, patient, since) is not None


def bytes_of_nobody(db: Connection, since: float) -> int:
    return db.value("SELECT sum(size) FROM files WHERE patient IS NULL AND received_at >= ?", since) or 0


def last_reading_id(db: Connection) -> int:
    return db.value("SELECT max(id) FROM readings") or 0


def encoded(rows: Sequence[tuple[float, Any, str, Any]]) -> list[tuple[float, str, str, str]]:
    """Rows are (at, values, severity, details). For a long file this is best done outside the transaction."""
    shared = {id(part): part for _, values, _, details in rows for part in (values, details)}
    texts = {key: to_json(part) for key, part in shared.items()}
    return [(at, texts[id(values)], severity, texts[id(details)]) for at, values, severity, details in rows]


def add_readings(
    db: Connection, patient: str, kind: str, now: float, rows: list[tuple[float, str, str, str]]
) -> None:
    sql = (
        'INSERT INTO readings (patient, kind, received_at, source, at, "values", severity, details)'
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
    )
    db.run_many(sql, ((patient, kind, now, SOURCE, *row) for row in rows))


def readings_or_withdrawn(
    db: Connection, patient: str, kind: str, start: float, end: float, after: int
) -> list[Reading]:
    rest = "WHERE patient = ? AND kind = ? AND at >= ? AND at <= ? AND id > ? ORDER BY at, id"
    return READINGS.select(db, rest, patient, kind, start, end, after)


_ADDED = "WHERE id > ? AND id <= ? AND withdrawn_at IS NULL"


def added_since(db: Connection, after: int, to: int, since: float) -> list[Reading]:
    return READINGS.select(db, _ADDED + " AND at >= ? ORDER BY at, id", after, to, since)


def withdraw_added(db: Connection, after: int, to: int, now: float) -> int:
    return db.run("UPDATE readings SET withdrawn_at = ? " + _ADDED, now, after, to)
