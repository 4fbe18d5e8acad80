"""What the clinic's digest lists and counts."""

from bot.store.alerts import ALERTS, Alert
from bot.store.connection import Connection
from bot.store.people import Person


def _notices(clinic: Person, since: float) -> tuple[str, list[float | str]]:
    rest = "WHERE state <> 'closed' AND level = 'notice' AND seen_at >= ?"
    rest += " AND (raised_at >= ? OR data NOT LIKE ?)"
    params: list[float | str] = [since, since, '%"lasting":true%']
    if clinic.covers_all:
        return rest, params
    return rest + " AND patient IN (SELECT patient FROM carers WHERE carer = ?)", [*params, clinic.id]


def notices(db: Connection, clinic: Person, since: float, most: int) -> list[Alert]:
    rest, params = _notices(clinic, since)
    return ALERTS.select(db, rest + " ORDER BY patient IS NULL, patient, id LIMIT ?", *params, most)


def count_notices(db: Connection, clinic: Person, since: float) -> int:
    rest, params = _notices(clinic, since)
    return db.value("SELECT count(*) FROM alerts " + rest, *params)


def count_strangers(db: Connection, since: float) -> int:
    rest = "WHERE meaning IN ('stranger', 'forged') AND received_at >= ? AND unplaced = 1"
    return db.value("SELECT count(*) FROM inbox " + rest, since)


def count_unplaced_files(db: Connection, since: float) -> int:
    return db.value("SELECT count(*) FROM files WHERE received_at >= ? AND state = 'unplaced'", since)
