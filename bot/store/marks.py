"""When something last happened, for all servers together."""

from bot.store.connection import Connection


def at(db: Connection, name: str) -> float:
    """0 if it never has."""
    return db.value("SELECT at FROM marks WHERE name = ?", name) or 0.0


def put(db: Connection, name: str, at: float) -> None:
    db.run("INSERT INTO marks VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET at = excluded.at", name, at)
