"""Stored minutes of movement, when more than one sensor or file may have covered the same time."""

from analysis.motion.minutes import Minute, minute_from
from bot.store import motion as store
from bot.store.connection import Connection

UNDATED = "undated:"
"""Starts the source of a file that has no clock. Its minutes are hers, but their times are a guess."""


def timeline_of(source: str) -> str:
    """All that has a clock shares one timeline. Each file without one is apart from everything else."""
    return source if source.startswith(UNDATED) else ""


def timelines(db: Connection, patient: str, start: float, end: float) -> dict[str, list[Minute]]:
    """A minute that two sources recorded counts once, from the one that saw more of it."""
    found: dict[str, dict[int, Minute]] = {}
    for source, fields in store.minutes_between(db, patient, start, end):
        minute, known = minute_from(fields), found.setdefault(timeline_of(source), {})
        known[minute.start] = max(known.get(minute.start, minute), minute, key=_fullness)
    return {name: list(minutes.values()) for name, minutes in found.items()}


def _fullness(minute: Minute) -> tuple[bool, int, int]:
    return minute.alive, minute.steps, sum(minute.seconds.values())
