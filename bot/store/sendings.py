"""What the clinic sends of its own accord, one row for each patient."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Sending:
    id: int
    patient: str
    batch: str
    """Shared by those that were ordered together."""
    kind: str
    """advice, appointment or reminder"""
    text: str
    """The nurse's words, or a reminder's plan."""
    appointment_at: float | None
    send_at: float
    staff: str
    state: str
    """waiting, cancelled, skipped or sent; an appointment may go on to coming, not-coming or undelivered"""


SENDINGS = Table("sendings", Sending)


def add(db: Connection, rows: Iterable[Sequence[Any]]) -> None:
    columns = "patient, batch, kind, text, appointment_at, send_at, staff, state"
    db.run_many(f"INSERT INTO sendings ({columns}) VALUES (?, ?, ?, ?, ?, ?, ?, 'waiting')", rows)


def of_batch(db: Connection, batch: str) -> list[Sending]:
    return SENDINGS.select(db, "WHERE batch = ? ORDER BY id", batch)


def to_come(db: Connection, patient: str, now: float) -> list[Sending]:
    """Those yet to go, and appointments yet to be kept."""
    rest = "WHERE patient = ? AND state <> 'cancelled' AND (state = 'waiting' OR appointment_at > ?)"
    return SENDINGS.select(db, rest + " ORDER BY coalesce(appointment_at, send_at) LIMIT 20", patient, now)


def batches(db: Connection, since: float, most: int) -> list[tuple[Sending, dict[str, int]]]:
    """The first of each batch, with how many are in each state. Those still waiting come first."""
    sql = (
        "SELECT min(id) FROM sendings WHERE send_at > ? GROUP BY batch"
        " ORDER BY max(CASE WHEN state = 'waiting' THEN 1 ELSE 0 END) DESC, min(send_at) DESC LIMIT ?"
    )
    states = "SELECT state, count(*) FROM sendings WHERE batch = ? GROUP BY state ORDER BY state"
    firsts = [SENDINGS.get(db, id) for id in db.column(sql, since, most)]
    return [(first, dict(db.all(states, first.batch))) for first in firsts]


def is_alone(db: Connection, sending: Sending) -> bool:
    return not db.value(
        "SELECT 1 FROM sendings WHERE batch = ? AND id <> ? LIMIT 1", sending.batch, sending.id
    )
