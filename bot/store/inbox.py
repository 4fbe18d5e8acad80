"""Every message received, as it came."""

from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Received:
    id: int
    provider_id: str
    channel: str
    address: str
    person: str | None
    text: str
    received_at: float
    meaning: str
    """answer, reading, key, help, keyword, automatic, file, advice, nothing, forged, stranger or fault"""
    unplaced: bool
    """A person at the clinic has yet to read it."""
    undo: dict[str, Any]
    """What the key 0 would withdraw: `readings`, an `alert`."""


INBOX = Table("inbox", Received, as_json=("undo",))


def has(db: Connection, provider_id: str) -> bool:
    return bool(db.value("SELECT 1 FROM inbox WHERE provider_id = ?", provider_id))


def with_provider_id(db: Connection, provider_id: str) -> Received | None:
    return INBOX.first(db, "WHERE provider_id = ?", provider_id)


def last_from(db: Connection, person: str) -> Received | None:
    return INBOX.first(db, "WHERE person = ? ORDER BY id DESC", person)


def count(db: Connection, address: str, meaning: str, since: float) -> int:
    sql = "SELECT count(*) FROM inbox WHERE address = ? AND received_at > ? AND meaning = ?"
    return db.value(sql, address, since, meaning)


def last_to_undo(db: Connection, address: str, since: float) -> Received | None:
    rest = "WHERE address = ? AND received_at > ? AND undo <> '{}' ORDER BY received_at DESC, id DESC"
    return INBOX.first(db, rest, address, since)
