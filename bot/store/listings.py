"""A page of readings or alerts, in the order in which they were stored."""

from typing import Any

from bot.store.alerts import ALERTS, Alert
from bot.store.connection import Connection
from bot.store.readings import READINGS, Reading


def readings(
    db: Connection, after: int, most: int, patient: str = "", withdrawn: bool = False
) -> list[Reading]:
    return READINGS.select(db, *_page(after, most, patient, "withdrawn_at IS NOT NULL" if withdrawn else ""))


def alerts(db: Connection, after: int, most: int, patient: str = "", state: str = "") -> list[Alert]:
    # Worded so that the index of live alerts is used.
    tests = {
        "": "",
        "open": "state <> 'closed' AND state = 'open'",
        "taken": "state <> 'closed' AND state = 'taken'",
        "closed": "state = 'closed'",
    }
    return ALERTS.select(db, *_page(after, most, patient, tests[state]))


def _page(after: int, most: int, patient: str, test: str) -> tuple[Any, ...]:
    where = " AND ".join(filter(None, ("id > ?", patient and "patient = ?", test)))
    return f"WHERE {where} ORDER BY id LIMIT ?", after, *([patient] if patient else []), most
