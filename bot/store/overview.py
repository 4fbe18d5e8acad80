"""Queries across the whole clinic, for the console."""

from collections.abc import Sequence

from bot.store.alerts import ALERTS, Alert
from bot.store.connection import Connection, marks
from bot.store.inbox import INBOX, Received
from bot.store.people import PEOPLE, Person
from bot.store.readings import READINGS, Reading

# Words that are waiting to be read are listed as such, so their notice would say the same thing twice.
_NOTICES = (
    "WHERE state <> 'closed' AND level = 'notice' AND NOT (problem = 'words' AND coalesce(patient, '') IN"
    " (SELECT person FROM inbox WHERE unplaced = 1 AND person IS NOT NULL))"
)
_LAST_HEARD = "coalesce(heard_at, enrolled_at)"
_SILENT = (
    f"WHERE role = 'patient' AND status = 'active' AND {_LAST_HEARD} < ? AND EXISTS (SELECT 1 FROM"
    f" questions q WHERE q.person = people.id AND q.asked_at > {_LAST_HEARD} AND q.state = 'missed')"
)


def notices(db: Connection, first: Sequence[str], most: int, skip: int) -> list[Alert]:
    """Those whose problem starts with one of `first` lead, in that order; then the longest waiting."""
    rank = " ".join(f"WHEN problem LIKE ? THEN {place}" for place in range(len(first)))
    order = f" ORDER BY state, CASE {rank} ELSE {len(first)} END, raised_at, id LIMIT ? OFFSET ?"
    return ALERTS.select(db, _NOTICES + order, *(start + "%" for start in first), most, skip)


def alarms(db: Connection, level: str, most: int, skip: int) -> list[Alert]:
    """Untaken ones lead; then the longest waiting."""
    rest = "WHERE state <> 'closed' AND level = ? ORDER BY state, raised_at, id LIMIT ? OFFSET ?"
    return ALERTS.select(db, rest, level, most, skip)


def count_live(db: Connection) -> dict[str, int]:
    sql = "SELECT count(*) FROM alerts WHERE state <> 'closed' AND level = ?"
    counts = {level: db.value(sql, level) for level in ("emergency", "urgent")}
    return counts | {"notice": db.value("SELECT count(*) FROM alerts " + _NOTICES)}


def open_emergencies(db: Connection, most: int) -> list[Alert]:
    """The newest first."""
    rest = (
        "WHERE state <> 'closed' AND level = 'emergency' AND state = 'open' ORDER BY raised_at DESC LIMIT ?"
    )
    return ALERTS.select(db, rest, most)


def silent(db: Connection, since: float) -> list[str]:
    """Patients who have been asked something and not heard from. The most lately heard come first."""
    return db.column(f"SELECT id FROM people {_SILENT} ORDER BY {_LAST_HEARD} DESC", since)


def unreachable(db: Connection, since: float) -> dict[str, str]:
    """Why, for each person whose last message failed or who has opted out."""
    failed = (
        "SELECT o.person, o.error FROM outbox o JOIN people p ON p.id = o.person"
        " WHERE o.state = 'failed' AND o.queued_at > ? AND p.status <> 'discharged'"
        " AND o.extra NOT LIKE '%as_well%' AND NOT EXISTS (SELECT 1 FROM outbox l"
        " WHERE l.person = o.person AND l.id > o.id AND l.state IN ('sent', 'delivered'))"
        " ORDER BY o.queued_at DESC"
    )
    found = dict(db.all(failed, since))
    for column in ("phone", "email"):
        barred = f"{column} IN (SELECT address FROM barred WHERE cause = 'opted-out')"
        ids = db.column(f"SELECT id FROM people WHERE {barred} AND status <> 'discharged'")
        found |= dict.fromkeys(ids, "opted-out")
    return found


def unplaced(db: Connection, most: int) -> list[Received]:
    """Our own people's first, so that no flood from strangers can hide them."""
    rest = "WHERE unplaced = 1 ORDER BY CASE WHEN person IS NULL THEN 1 ELSE 0 END, received_at DESC LIMIT ?"
    return INBOX.select(db, rest, most)


def count_unplaced(db: Connection) -> int:
    return db.value("SELECT count(*) FROM inbox WHERE unplaced = 1")


def has_unplaced(db: Connection, senders: Sequence[str]) -> bool:
    sql = f"SELECT 1 FROM inbox WHERE unplaced = 1 AND person IN ({marks(senders)}) LIMIT 1"
    return bool(db.value(sql, *senders))


def count_heard(db: Connection, since: float) -> tuple[int, int]:
    """Active patients heard from since then, and all of them."""
    heard = "count(CASE WHEN heard_at >= ? THEN 1 END)"
    return db.all(
        f"SELECT {heard}, count(*) FROM people WHERE role = 'patient' AND status = 'active'", since
    )[0]


def directory(db: Connection) -> list[tuple[str, str, str, str, str]]:
    """Every patient's id, name, phone, email and status."""
    return db.all("SELECT id, name, phone, email, status FROM people WHERE role = 'patient'")


def by_name(db: Connection, statuses: Sequence[str], skip: int, most: int) -> tuple[list[str], int]:
    """One page of patients' ids, and how many there are in all."""
    rest = f"FROM people WHERE role = 'patient' AND status IN ({marks(statuses)})"
    ids = db.column(f"SELECT id {rest} ORDER BY lower(name), id LIMIT ? OFFSET ?", *statuses, most, skip)
    return ids, db.value(f"SELECT count(*) {rest}", *statuses)


def patients_in_care(db: Connection) -> list[Person]:
    return PEOPLE.select(db, "WHERE role = 'patient' AND status <> 'discharged' ORDER BY position")


def clinics(db: Connection) -> list[Person]:
    return PEOPLE.select(db, "WHERE role = 'clinic' ORDER BY position")


def live_levels(db: Connection, patients: Sequence[str]) -> set[tuple[str, str]]:
    sql = f"SELECT patient, level FROM alerts WHERE state <> 'closed' AND patient IN ({marks(patients)})"
    return set(db.all(sql, *patients))


def carers_of(db: Connection, patient: str) -> list[Person]:
    """Her own contacts, whatever their status, in escalation order."""
    return PEOPLE.select(db, "JOIN carers ON carer = id WHERE patient = ? ORDER BY position", patient)


def charges_of(db: Connection, carer: str) -> list[str]:
    """Discharged patients too."""
    return db.column("SELECT patient FROM carers WHERE carer = ? ORDER BY patient", carer)


def readings_page(db: Connection, patient: str, kinds: Sequence[str], most: int, skip: int) -> list[Reading]:
    """Newest first, with those withdrawn. Each kind is read along its own index."""
    rest = "WHERE patient = ? AND kind = ? ORDER BY at DESC LIMIT ?"
    found = [reading for kind in kinds for reading in READINGS.select(db, rest, patient, kind, skip + most)]
    return sorted(found, key=lambda reading: (reading.at, reading.id), reverse=True)[skip : skip + most]


def alerts_since(db: Connection, patient: str, since: float, most: int) -> list[Alert]:
    """Newest first. Where there are too many, notices are left out before any alarm."""
    rest = "WHERE patient = ? AND (raised_at >= ? OR closed_at >= ? OR state <> 'closed')"
    order = " ORDER BY CASE WHEN level = 'notice' THEN 1 ELSE 0 END, id DESC LIMIT ?"
    return sorted(ALERTS.select(db, rest + order, patient, since, since, most), key=lambda alert: -alert.id)
