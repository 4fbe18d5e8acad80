from bot.store.connection import Connection


def take(db: Connection, name: str, holder: str, now: float, until: float) -> bool:
    sql = (
        "INSERT INTO leases (name, holder, until) VALUES (?, ?, ?)"
        " ON CONFLICT (name) DO UPDATE SET holder = excluded.holder, until = excluded.until"
        " WHERE leases.holder = excluded.holder OR leases.until <= ?"
    )
    return bool(db.run(sql, name, holder, until, now))


def give_up(db: Connection, holder: str) -> None:
    db.run("DELETE FROM leases WHERE holder = ?", holder)
