"""Who looked at or changed what. Rows are only ever added."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Entry:
    id: int
    at: float
    staff: str
    action: str
    subject: str | None
    """The id of the patient or contact."""
    detail: str


AUDIT = Table("audit", Entry)


def add(
    db: Connection, at: float, staff: str, action: str, subjects: Iterable[str | None], detail: str
) -> None:
    sql = "INSERT INTO audit (at, staff, action, subject, detail) VALUES (?, ?, ?, ?, ?)"
    db.run_many(sql, ((at, staff, action, subject, detail) for subject in subjects))


def latest(db: Connection, most: int, *, subject: str = "", staff: str = "", before: int = 0) -> list[Entry]:
    """Newest first."""
    given = {"subject = ?": subject, "staff = ?": staff, "id < ?": before}
    tests = {test: value for test, value in given.items() if value}
    where = " AND ".join(tests) or "1 = 1"
    return AUDIT.select(db, f"WHERE {where} ORDER BY id DESC LIMIT ?", *tests.values(), most)
