"""Those who sign in to the console, their sessions, and the secret that signs its cookies."""

from dataclasses import dataclass

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Member:
    id: str
    """The name that she signs in with."""
    name: str
    """As patients and colleagues read it."""
    role: str
    language: str
    password_hash: str

    @property
    def is_admin(self) -> bool:
        return self.role == "admin"


STAFF = Table("staff", Member)


def everyone(db: Connection) -> list[Member]:
    return STAFF.select(db, "ORDER BY id")


def remove(db: Connection, id: str) -> None:
    db.run("DELETE FROM staff WHERE id = ?", id)


def start_session(db: Connection, token_hash: str, id: str, now: float, until: float) -> None:
    db.run("DELETE FROM staff_sessions WHERE until <= ?", now)
    db.run("INSERT INTO staff_sessions VALUES (?, ?, ?)", token_hash, id, until)


def in_session(db: Connection, token_hash: str, now: float) -> Member | None:
    rest = "JOIN staff_sessions s ON s.staff = id WHERE token_hash = ? AND until > ?"
    return STAFF.first(db, rest, token_hash, now)


def end_session(db: Connection, token_hash: str) -> None:
    db.run("DELETE FROM staff_sessions WHERE token_hash = ?", token_hash)


def end_sessions(db: Connection, id: str) -> None:
    db.run("DELETE FROM staff_sessions WHERE staff = ?", id)


def attempts(db: Connection, name_hash: str, since: float) -> int:
    return db.value("SELECT count(*) FROM sign_in_attempts WHERE name_hash = ? AND at > ?", name_hash, since)


def note_attempt(db: Connection, name_hash: str, now: float, forget_before: float) -> None:
    db.run("DELETE FROM sign_in_attempts WHERE at <= ?", forget_before)
    db.run("INSERT INTO sign_in_attempts VALUES (?, ?)", name_hash, now)


def forget_attempts(db: Connection, name_hash: str) -> None:
    db.run("DELETE FROM sign_in_attempts WHERE name_hash = ?", name_hash)


def secret(db: Connection, name: str) -> str | None:
    return db.value("SELECT value FROM secrets WHERE name = ?", name)


def keep_secret(db: Connection, name: str, value: str) -> None:
    """Unless another server was first."""
    db.run("INSERT INTO secrets VALUES (?, ?) ON CONFLICT DO NOTHING", name, value)
