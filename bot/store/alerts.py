"""Alerts, and the steps that each went through."""

from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Alert:
    id: int
    patient: str | None
    """None for a stranger's call for help, and for what concerns no one patient."""
    problem: str
    """Names what is wrong, so that one lasting problem is one alert."""
    level: str
    """emergency, urgent or notice"""
    reason: Any
    """Words, to be put in each reader's language."""
    state: str
    """open, taken or closed"""
    raised_at: float
    seen_at: float
    """When the problem last showed."""
    times: int
    data: dict[str, Any]
    taker: str | None
    """The contact who will be asked whether all is well."""
    taken_by: str | None
    taken_at: float | None
    closed_by: str | None
    closed_at: float | None
    note: str


@dataclass(frozen=True, slots=True)
class Step:
    id: int
    alert: int
    at: float
    step: str
    """raised (with the level as its detail), again, offered, passed, unreached, taken, reopened or closed"""
    detail: str


ALERTS = Table("alerts", Alert, as_json=("reason", "data"))
STEPS = Table("alert_steps", Step)


def last_for(db: Connection, patient: str | None, problem: str) -> Alert | None:
    if patient is None:
        return ALERTS.first(db, "WHERE patient IS NULL AND problem = ? ORDER BY id DESC", problem)
    return ALERTS.first(db, "WHERE patient = ? AND problem = ? ORDER BY id DESC", patient, problem)


def live_for(db: Connection, patient: str) -> list[Alert]:
    return ALERTS.select(db, "WHERE patient = ? AND state <> 'closed' ORDER BY id", patient)


def emergency_of(db: Connection, patient: str) -> Alert | None:
    return next((alert for alert in live_for(db, patient) if alert.level == "emergency"), None)


def live(db: Connection, level: str, most: int) -> list[Alert]:
    return ALERTS.select(db, "WHERE state <> 'closed' AND level = ? ORDER BY raised_at LIMIT ?", level, most)


def count_for_strangers(db: Connection, since: float) -> int:
    sql = "SELECT count(*) FROM alerts WHERE patient IS NULL AND level = 'urgent' AND raised_at > ?"
    return db.value(sql, since)


def steps_of(db: Connection, alert: int) -> list[Step]:
    return STEPS.select(db, "WHERE alert = ? ORDER BY id", alert)
