"""What a home's sensors reported, and the usual day that was learned from it."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.table import Table

Row = tuple[float, str, str, float]
"""The instant, sensor, role and value."""


@dataclass(frozen=True, slots=True)
class Routine:
    patient: str
    usual: str = ""
    learned_at: float = 0
    asked_about: float = 0
    """Her last sign before the spell that she was last asked about."""
    asked_at: float = 0


ROUTINES = Table("routines", Routine)
_SINCE = "SELECT at, sensor, role, value FROM signs WHERE patient = ? AND at >= ?"


def of(db: Connection, patient: str) -> Routine | None:
    return ROUTINES.first(db, "WHERE patient = ?", patient)


def begin(db: Connection, patient: str) -> None:
    db.run("INSERT INTO routines (patient) VALUES (?) ON CONFLICT DO NOTHING", patient)


def save_usual(db: Connection, patient: str, usual: str, now: float) -> None:
    db.run("UPDATE routines SET usual = ?, learned_at = ? WHERE patient = ?", usual, now, patient)


def note_asked(db: Connection, patient: str, about: float, now: float) -> None:
    db.run("UPDATE routines SET asked_about = ?, asked_at = ? WHERE patient = ?", about, now, patient)


def add_signs(db: Connection, patient: str, rows: Iterable[Row]) -> None:
    sql = "INSERT INTO signs VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING"
    db.run_many(sql, ((patient, *row) for row in rows))


def signs(db: Connection, patient: str, start: float) -> list[Row]:
    return db.all(_SINCE + " ORDER BY at", patient, start)


def doings(db: Connection, patient: str, start: float) -> list[Row]:
    """Without the reports that say nothing of her."""
    return db.all(_SINCE + " AND role NOT IN ('alive', 'room-temperature') ORDER BY at", patient, start)


def from_beds(db: Connection, patient: str, start: float) -> list[Row]:
    beds = "SELECT sensor FROM signs WHERE patient = ? AND at >= ? AND role = 'bed'"
    return db.all(_SINCE + f" AND sensor IN ({beds}) ORDER BY at", patient, start, patient, start)


def forget(db: Connection, patient: str, before: float) -> None:
    db.run("DELETE FROM signs WHERE patient = ? AND at < ?", patient, before)


def has_door(db: Connection, patient: str, start: float) -> bool:
    return bool(db.all(_SINCE + " AND role = 'door' LIMIT 1", patient, start))
