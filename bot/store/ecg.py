"""ECG recordings, whether sent as files or filed from a live sensor."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Ecg:
    id: int
    patient: str
    source: str
    at: float
    dated: bool
    rate: float
    seconds: float
    rhythm: str
    heart_rate: int | None
    findings: dict[str, Any]
    """`pauses` and `spells`, as the analysis gave them."""
    received_at: float


class Part(NamedTuple):
    number: int
    middle: float
    scale: float
    samples: bytes


ECGS = Table("ecg_recordings", Ecg, as_json=("findings",))


def add_parts(db: Connection, patient: str, recording: int, parts: Iterable[Part]) -> None:
    sql = (
        "INSERT INTO ecg_parts (patient, recording, number, middle, scale, samples) VALUES (?, ?, ?, ?, ?, ?)"
    )
    db.run_many(sql, ((patient, recording, *part) for part in parts))


def parts(db: Connection, recording: int, first: int, last: int) -> list[Part]:
    sql = "SELECT number, middle, scale, samples FROM ecg_parts WHERE recording = ?"
    return [Part(*row) for row in db.all(sql + " AND number BETWEEN ? AND ?", recording, first, last)]


def hers(db: Connection, patient: str, id: int) -> Ecg | None:
    return ECGS.first(db, "WHERE id = ? AND patient = ?", id, patient) if id < 2**62 else None


def from_source(db: Connection, patient: str, source: str) -> Ecg | None:
    return ECGS.first(db, "WHERE patient = ? AND source = ?", patient, source)


def newest(db: Connection, patient: str, most: int = 1, skip: int = 0) -> list[Ecg]:
    return ECGS.select(
        db, "WHERE patient = ? ORDER BY at DESC, id DESC LIMIT ? OFFSET ?", patient, most, skip
    )


def expire(db: Connection, before: float, most: int) -> int:
    sql = (
        "DELETE FROM ecg_recordings WHERE id IN (SELECT id FROM ecg_recordings WHERE received_at < ? LIMIT ?)"
    )
    return db.run(sql, before, most)
