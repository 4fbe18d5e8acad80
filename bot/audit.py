"""The audit log. It outlasts an erasure, so a detail names fields and ids, never words or values."""

from bot.care import Care
from bot.store import audit as store
from bot.times import MINUTE

ONE_LOOK = 5 * MINUTE
COMMAND_LINE = "(command line)"


def record(care: Care, staff: str, action: str, *subjects: str | None, detail: str = "") -> None:
    """One row for each person concerned."""
    store.add(care.db, care.now, staff, action, subjects or [None], detail)


def has_just_looked(care: Care, staff: str, subject: str) -> bool:
    recent = store.latest(care.db, 20, subject=subject)
    return any(entry.staff == staff and entry.at > care.now - ONE_LOOK for entry in recent)
