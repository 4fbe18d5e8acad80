"""Movement by the minute and by the day."""

import json
from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple

from bot.store.connection import Connection
from bot.store.table import to_json

Fields = dict[str, Any]


class StaleDay(NamedTuple):
    patient: str
    day: date
    changes: int


def save_minutes(db: Connection, patient: str, source: str, minutes: Iterable[Fields], now: float) -> None:
    sql = (
        "INSERT INTO motion_minutes (patient, start, source, minute, saved_at) VALUES (?, ?, ?, ?, ?)"
        " ON CONFLICT (patient, start, source) DO UPDATE SET minute = excluded.minute"
    )
    db.run_many(sql, ((patient, minute["start"], source, to_json(minute), now) for minute in minutes))


def minutes_between(db: Connection, patient: str, start: float, end: float) -> list[tuple[str, Fields]]:
    """Each with its source, in time order."""
    sql = "SELECT source, minute FROM motion_minutes WHERE patient = ? AND start >= ? AND start < ?"
    rows = db.all(sql + " ORDER BY start, source", patient, int(start), int(end))
    return [(source, json.loads(minute)) for source, minute in rows]


def expire_minutes(db: Connection, before: float, most: int) -> int:
    sql = (
        "DELETE FROM motion_minutes WHERE (patient, start, source) IN"
        " (SELECT patient, start, source FROM motion_minutes WHERE saved_at < ? LIMIT ?)"
    )
    return db.run(sql, before, most)


def mark_stale(db: Connection, patient: str, days: Iterable[date], now: float, rest: float) -> None:
    """A day is due to be totalled `rest` seconds after it last was."""
    sql = (
        "INSERT INTO motion_days (patient, day, due_at) VALUES (?, ?, ?) ON CONFLICT (patient, day)"
        " DO UPDATE SET changes = motion_days.changes + 1, due_at = motion_days.totalled_at + ?"
    )
    db.run_many(sql, ((patient, day.isoformat(), now, rest) for day in days))


def stale_days(db: Connection, now: float, most: int) -> list[StaleDay]:
    sql = "SELECT patient, day, changes FROM motion_days WHERE due_at <= ? ORDER BY due_at, day LIMIT ?"
    return [StaleDay(id, date.fromisoformat(day), changes) for id, day, changes in db.all(sql, now, most)]


def save_day(db: Connection, stale: StaleDay, figures: Fields, now: float, again_at: float) -> bool:
    """It stays stale if minutes came while it was being totalled. False if she has been erased."""
    sql = (
        "UPDATE motion_days SET figures = ?, totalled_at = ?,"
        " due_at = CASE WHEN changes <> ? THEN ? END WHERE patient = ? AND day = ?"
    )
    return bool(db.run(sql, to_json(figures), now, stale.changes, again_at, stale.patient, str(stale.day)))


def days_between(db: Connection, patient: str, first: date, last: date) -> list[tuple[date, Fields]]:
    sql = "SELECT day, figures FROM motion_days WHERE patient = ? AND day >= ? AND day <= ? ORDER BY day"
    rows = db.all(sql, patient, first.isoformat(), last.isoformat())
    return [(date.fromisoformat(day), json.loads(figures)) for day, figures in rows if figures != "{}"]
