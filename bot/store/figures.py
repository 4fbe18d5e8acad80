"""Counts and ages, for those who watch the bot."""

from bot.store.connection import Connection


def waiting(db: Connection, channel: str, priority: int, now: float) -> tuple[int, float]:
    """How many messages should have gone by now, and since when. One held for the morning is not counted."""
    found = []
    for state in ("queued", "sending"):
        sql = (
            "SELECT count(*), min(CASE WHEN attempts > 0 THEN queued_at ELSE due_at END) FROM outbox"
            f" WHERE state = '{state}' AND channel = ? AND priority = ? AND (due_at <= ? OR attempts > 0)"
        )
        found += db.all(sql, channel, priority, now)
    return sum(count for count, _ in found), min(since or now for _, since in found)


def untaken(db: Connection, level: str, now: float) -> tuple[int, float]:
    """How many, and since when."""
    sql = (
        "SELECT count(*), min(raised_at) FROM alerts WHERE state <> 'closed' AND state = 'open' AND level = ?"
    )
    count, since = db.all(sql, level)[0]
    return count, since or now


def times_to_take(db: Connection, level: str, since: float) -> list[float]:
    """Shortest first."""
    sql = "SELECT taken_at - raised_at FROM alerts WHERE taken_at > ? AND level = ? ORDER BY 1"
    return db.column(sql, since, level)
