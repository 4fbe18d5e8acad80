"""How far a mailbox has been read, and what we have mailed to whom."""

from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.outbox import OUTBOX, Message
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Mailbox:
    id: str
    started_at: float
    """When it was first set up. Mail from well before that is not ours to answer."""
    polled_at: float | None
    validity: int
    last_uid: int
    unfetched: list[int]
    """Up to `last_uid`, those that are still to be taken in."""


MAILBOXES = Table("mailboxes", Mailbox, as_json=("unfetched",))


def mailed_to(db: Connection, person: str, most: int) -> list[Message]:
    """Of the latest messages to someone, those that went by mail."""
    latest = OUTBOX.select(db, "WHERE person = ? ORDER BY id DESC LIMIT ?", person, most)
    return [message for message in latest if message.channel == "email" and message.sent_at]


def keep_automatic(db: Connection, provider_id: str, address: str, text: str, now: float) -> None:
    sql = (
        "INSERT INTO inbox (provider_id, channel, address, text, received_at, meaning)"
        " VALUES (?, 'email', ?, ?, ?, 'automatic') ON CONFLICT DO NOTHING"
    )
    db.run(sql, provider_id, address, text, now)
