"""Every message that we send, from queued to delivered."""

from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection, marks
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


def outlook(db: Connection, channel: str, lowest: int) -> tuple[float, float | None, list[float | None]]:
    """When the pace next allows a send, when a claim next lapses, and the first due time of each priority."""
    first = "(SELECT min(due_at) FROM outbox WHERE channel = ? AND state = '{}' AND priority {})"
    columns = [
        "(SELECT free_at FROM paces WHERE channel = ?)",
        first.format("sending", f"<= {lowest:d}"),
        *(first.format("queued", f"= {priority}") for priority in range(lowest + 1)),
    ]
    free_at, lapses_at, *queued = db.all("SELECT " + ", ".join(columns), *[channel] * len(columns))[0]
    return free_at or 0.0, lapses_at, queued


def first_ready(db: Connection, channel: str, priority: int, now: float, busy: list[str]) -> Message | None:
    rest = "WHERE state = 'queued' AND channel = ? AND priority = ? AND due_at <= ?"
    free = f" AND address NOT IN ({marks(busy)})" if busy else ""
    return OUTBOX.first(db, f"{rest}{free} ORDER BY due_at, id", channel, priority, now, *busy)


def lapsed(db: Connection, channel: str, now: float) -> Message | None:
    """The most pressing of those whose claim has run out."""
    rest = "WHERE state = 'sending' AND channel = ? AND due_at <= ? ORDER BY priority, due_at"
    return OUTBOX.first(db, rest, channel, now)


def being_sent_to(db: Connection, channel: str, since: float) -> list[str]:
    sql = "SELECT address FROM outbox WHERE state = 'sending' AND channel = ? AND sent_at > ? LIMIT 500"
    return db.column(sql, channel, since)


def with_provider_id(db: Connection, provider_id: str) -> Message | None:
    return OUTBOX.first(db, "WHERE provider_id = ?", provider_id)


def asking(db: Connection, question: int) -> list[Message]:
    return OUTBOX.select(db, "WHERE question = ? ORDER BY id", question)


def drop_asking(db: Connection, question: int) -> None:
    sql = "UPDATE outbox SET state = 'dropped', error = 'not wanted' WHERE question = ? AND state = 'queued'"
    db.run(sql, question)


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
