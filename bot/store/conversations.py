"""What a person has written and been sent, as one thread."""

from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.inbox import INBOX
from bot.store.outbox import OUTBOX


@dataclass(frozen=True)
class Line:
    at: float
    incoming: bool
    id: int
    channel: str
    text: str
    state: str = ""
    error: str = ""


def of(db: Connection, person: str, most: int) -> list[Line]:
    """The latest, oldest first."""
    rest = "WHERE person = ? ORDER BY id DESC LIMIT ?"
    lines = [Line(m.received_at, True, m.id, m.channel, m.text) for m in INBOX.select(db, rest, person, most)]
    for m in OUTBOX.select(db, rest, person, most):
        lines.append(Line(m.queued_at, False, m.id, m.channel, m.text, m.state, m.error))
    return sorted(lines, key=lambda line: (line.at, not line.incoming, line.id))[-most:]
