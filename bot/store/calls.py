"""Calls in progress."""

from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection
from bot.store.outbox import OUTBOX, Message
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Call:
    id: str
    person: str | None
    address: str
    message: int | None
    """What we rang to say. None for a call to us, whose caller ID anyone could have forged."""
    started_at: float
    busy_until: float
    """Until then the phone is taken to be on this call, unless we hear that it has ended."""
    keyed: bool
    speech: dict[str, Any]
    """What we said last."""


CALLS = Table("calls", Call, as_json=("speech",))


def is_busy(db: Connection, address: str, now: float) -> bool:
    return bool(db.value("SELECT 1 FROM calls WHERE address = ? AND busy_until > ? LIMIT 1", address, now))


def last_at(db: Connection, address: str) -> Call | None:
    return CALLS.first(db, "WHERE address = ? ORDER BY started_at DESC", address)


def last_made_to(db: Connection, person: str) -> Message | None:
    rest = "WHERE person = ? AND channel = 'voice' AND provider_id IS NOT NULL ORDER BY id DESC"
    return OUTBOX.first(db, rest, person)


def forget_before(db: Connection, at: float) -> None:
    db.run("DELETE FROM calls WHERE started_at < ?", at)
