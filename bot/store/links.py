"""Links to a patient's phone pages."""

from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Link:
    id: int
    secret: str
    patient: str
    viewer: str | None
    """Whom it was sent to. None for staff."""
    phone: str
    email: str
    """The viewer's addresses when it was made."""
    alert: int | None
    """The alert that carried it."""
    expires_at: float
    said: list[int]
    """The replies to what was last entered through it."""


LINKS = Table("links", Link, as_json=("said",))


def with_secret(db: Connection, secret: str) -> Link | None:
    return LINKS.first(db, "WHERE secret = ?", secret)


def lasting(db: Connection, patient: str, past: float) -> list[Link]:
    return LINKS.select(db, "WHERE patient = ? AND expires_at > ? ORDER BY id", patient, past)


def expire(db: Connection, person: str, now: float) -> int:
    """Those about the person, and those sent to the person. Gives how many."""
    sql = "UPDATE links SET expires_at = ? WHERE {} = ? AND expires_at > ?"
    # A moment back, since another server's clock may be behind ours.
    return sum(db.run(sql.format(column), now - 60, person, now) for column in ("patient", "viewer"))


def forget(db: Connection, patient: str, before: float) -> None:
    db.run("DELETE FROM links WHERE patient = ? AND expires_at < ?", patient, before)


def is_carer(db: Connection, patient: str, carer: str) -> bool:
    return bool(db.value("SELECT 1 FROM carers WHERE patient = ? AND carer = ?", patient, carer))
