"""Deleting old messages, a few at a time. Ids rise with time, so only the lowest need be looked at."""

from bot.store.connection import Connection

AT_ONCE = 500
_TIMES = {"inbox": "received_at < ?", "outbox": "queued_at < ? AND state NOT IN ('queued', 'sending')"}


def delete_messages(db: Connection, before: float, strangers_only: bool) -> int:
    whose = "WHERE person IS NULL" if strangers_only else ""
    lowest = f"{whose} ORDER BY id LIMIT {AT_ONCE}"
    return sum(
        db.run(f"DELETE FROM {table} WHERE id IN (SELECT id FROM {table} {lowest}) AND {old}", before)
        for table, old in _TIMES.items()
    )
