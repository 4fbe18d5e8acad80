"""Every message that we send, from queued to delivered."""

from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Message:
    id: int
    person: str | None
    about: str | None
    """The patient whom it tells of, when that is not the person it goes to."""
    channel: str
    address: str
    text: str
    priority: int
    question: int | None
    extra: dict[str, Any]
    """What only some channels use, and the channels that have `refused` it."""
    state: str
    """queued, sending (claimed until `due_at`), sent, delivered, failed or dropped"""
    queued_at: float
    due_at: float
    stale_at: float
    attempts: int
    sent_at: float | None
    provider_id: str | None
    error: str


OUTBOX = Table("outbox", Message, as_json=("extra",))


def ready(db: Connection, channel: str, priority: int, now: float, most: int) -> list[Message]:
    rest = (
        "WHERE state = 'queued' AND channel = ? AND priority = ? AND due_at <= ? ORDER BY due_at, id LIMIT ?"
    )
    return OUTBOX.select(db, rest, channel, priority, now, most)


def earliest(db: Connection, channel: str, priority: int) -> float | None:
    sql = "SELECT min(due_at) FROM outbox WHERE state = 'queued' AND channel = ? AND priority = ?"
    return db.value(sql, channel, priority)


def in_flight(db: Connection, channel: str) -> list[Message]:
    return OUTBOX.select(db, "WHERE state = 'sending' AND channel = ? ORDER BY due_at", channel)


def with_provider_id(db: Connection, provider_id: str) -> Message | None:
    return OUTBOX.first(db, "WHERE provider_id = ?", provider_id)


def asking(db: Connection, question: int) -> list[Message]:
    return OUTBOX.select(db, "WHERE question = ? ORDER BY id", question)


def drop_asking(db: Connection, question: int) -> None:
    sql = "UPDATE outbox SET state = 'dropped', error = 'not wanted' WHERE question = ? AND state = 'queued'"
    db.run(sql, question)


def free_at(db: Connection, channel: str) -> float:
    return db.value("SELECT free_at FROM paces WHERE channel = ?", channel) or 0.0


def set_free_at(db: Connection, channel: str, at: float) -> None:
    sql = "INSERT INTO paces VALUES (?, ?) ON CONFLICT (channel) DO UPDATE SET free_at = excluded.free_at"
    db.run(sql, channel, at)


def keep_early_report(db: Connection, provider_id: str, state: str, error: str, now: float) -> None:
    db.run("DELETE FROM early_reports WHERE at < ?", now - 24 * 3600)
    db.run(
        "INSERT INTO early_reports VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING", provider_id, state, error, now
    )


def take_early_report(db: Connection, provider_id: str) -> tuple[Any, ...] | None:
    """Its state and error."""
    rows = db.all("DELETE FROM early_reports WHERE provider_id = ? RETURNING state, error", provider_id)
    return rows[0] if rows else None
