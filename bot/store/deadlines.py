"""Everything that is to happen later. A kind and a subject have one deadline at most."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bot.store.connection import Connection, marks
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Due:
    kind: str
    subject: str
    pressing: bool
    due_at: float


DEADLINES = Table("deadlines", Due)
_PUT = (
    "INSERT INTO deadlines (kind, subject, pressing, due_at) VALUES (?, ?, ?, ?)"
    " ON CONFLICT (kind, subject) DO UPDATE SET pressing = excluded.pressing, due_at = excluded.due_at"
)


def put(db: Connection, kind: str, subject: str, pressing: bool, due_at: float) -> None:
    db.run(_PUT, kind, subject, pressing, due_at)


def put_many(db: Connection, rows: Iterable[tuple[str, str, bool, float]]) -> None:
    db.run_many(_PUT, rows)


def remove(db: Connection, kinds: Sequence[str], subject: str) -> None:
    db.run(f"DELETE FROM deadlines WHERE kind IN ({marks(kinds)}) AND subject = ?", *kinds, subject)


def due_at(db: Connection, kind: str, subject: str) -> float | None:
    return db.value("SELECT due_at FROM deadlines WHERE kind = ? AND subject = ?", kind, subject)


def claim(db: Connection, due: Due) -> bool:
    """False if it was moved, cancelled or done meanwhile, here or by another server."""
    sql = "DELETE FROM deadlines WHERE kind = ? AND subject = ? AND due_at = ?"
    return bool(db.run(sql, due.kind, due.subject, due.due_at))


def due(db: Connection, now: float, most: int, but: Sequence[str] = ()) -> list[Due]:
    """The pressing ones first."""
    found: list[Due] = []
    kinds = f"AND kind NOT IN ({marks(but)})" if but else ""
    for pressing in (1, 0):
        rest = f"WHERE pressing = ? AND due_at <= ? {kinds} ORDER BY due_at LIMIT ?"
        found += DEADLINES.select(db, rest, pressing, now, *but, most - len(found))
    return found


def earliest(db: Connection) -> float | None:
    times = [db.value("SELECT min(due_at) FROM deadlines WHERE pressing = ?", lane) for lane in (1, 0)]
    return min((at for at in times if at is not None), default=None)
