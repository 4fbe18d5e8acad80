"""Possible falls, pauses of the heart, and presses of a panic button."""

from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Incident:
    id: int
    patient: str
    kind: str
    """fall, pause or press"""
    at: float
    source: str
    asked_at: float | None
    """When she was asked the safety question about it, if she was."""
    walked_at: float | None


INCIDENTS = Table("incidents", Incident)


def between(db: Connection, patient: str, kind: str, start: float, end: float) -> list[Incident]:
    rest = "WHERE patient = ? AND kind = ? AND at >= ? AND at <= ? ORDER BY at"
    return INCIDENTS.select(db, rest, patient, kind, start, end)


def last_asked_about(db: Connection, patient: str, kind: str, since: float) -> Incident | None:
    rest = "WHERE patient = ? AND kind = ? AND at >= ? AND asked_at IS NOT NULL ORDER BY id DESC"
    return INCIDENTS.first(db, rest, patient, kind, since)
