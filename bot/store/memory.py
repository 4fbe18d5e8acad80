"""Memory checks, finished or not."""

from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Check:
    id: int
    patient: str
    at: float
    channel: str
    """The one on which she was given the words."""
    marks: dict[str, bool]
    """Whether each step so far was answered rightly."""
    score: int | None
    """None until it is finished."""


CHECKS = Table("memory_checks", Check, as_json=("marks",))


def latest(db: Connection, patient: str, most: int) -> list[Check]:
    return CHECKS.select(db, "WHERE patient = ? ORDER BY id DESC LIMIT ?", patient, most)


def count(db: Connection, patient: str) -> int:
    return db.value("SELECT count(*) FROM memory_checks WHERE patient = ?", patient)
