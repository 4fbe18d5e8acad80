"""Readings and answers. One that is withdrawn stays, marked, and counts for nothing."""

from dataclasses import dataclass
from typing import Any

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Reading:
    id: int
    patient: str
    kind: str
    values: dict[str, Any]
    at: float
    received_at: float
    source: str
    severity: str
    """Empty, notice or severe, by the limits of the day it came."""
    details: dict[str, Any]
    """What a monitor adds, such as an irregular pulse or the room's temperature."""
    withdrawn_at: float | None


READINGS = Table("readings", Reading, as_json=("values", "details"))
_STANDING = "WHERE patient = ? AND kind = ? AND withdrawn_at IS NULL AND at >= ? AND at <= ?"


def between(db: Connection, patient: str, kind: str, start: float, end: float) -> list[Reading]:
    return READINGS.select(db, _STANDING + " ORDER BY at, id", patient, kind, start, end)


def latest(db: Connection, patient: str, kind: str, start: float, end: float, most: int = 1) -> list[Reading]:
    """Newest first."""
    rest = _STANDING + " ORDER BY at DESC, id DESC LIMIT ?"
    return READINGS.select(db, rest, patient, kind, start, end, most)


def kinds_of(db: Connection, patient: str) -> list[str]:
    """Hops along the index, so it costs the same however long the history is."""
    kinds, sql = [""], "SELECT min(kind) FROM readings WHERE patient = ? AND kind > ?"
    while kind := db.value(sql, patient, kinds[-1]):
        kinds.append(kind)
    return kinds[1:]
