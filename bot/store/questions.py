"""Every question asked, and what became of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection, marks
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Question:
    id: int
    kind: str
    line: str
    person: str
    plan: str | None
    alert: int | None
    data: dict[str, Any]
    state: str
    """waiting, open, missed, answered or dropped; an alert may also be passed on, or have ended unanswered"""
    standing: str
    """current, replaced by a later question, or left with the key *"""
    asked_at: float
    sent_at: float | None
    """When it last went to a provider."""
    timed: bool
    """Its timers have been started."""
    until: float
    """It is pending, and an answer can belong to it, until then."""


QUESTIONS = Table("questions", Question, as_json=("data",))


def pending(db: Connection, lines: Sequence[str], now: float) -> list[Question]:
    found = QUESTIONS.select(db, f"WHERE line IN ({marks(lines)}) AND until > ?", *lines, now)
    return sorted(found, key=lambda question: question.id)


def about_alert(db: Connection, alert: int) -> list[Question]:
    return QUESTIONS.select(db, "WHERE alert = ? ORDER BY id", alert)


def put_to(db: Connection, person: str, since: float) -> list[Question]:
    return QUESTIONS.select(db, "WHERE person = ? AND asked_at >= ? ORDER BY asked_at, id", person, since)


def move(db: Connection, rows: Iterable[tuple[str, str, float]]) -> None:
    """Rows are (new line, person, now)."""
    db.run_many("UPDATE questions SET line = ? WHERE person = ? AND until > ?", rows)
