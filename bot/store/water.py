"""Each pot's state, and what happened to it."""

from dataclasses import astuple, dataclass

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Happening:
    patient: str
    pot: str
    kind: str
    """pour, refill or washing; or unseen, from `since`"""
    at: float
    grams: float
    since: float | None = None


POT_EVENTS = Table("pot_events", Happening)


def state_of(db: Connection, device: int) -> str | None:
    return db.value("SELECT state FROM pots WHERE device = ?", device)


def states_of(db: Connection, patient: str) -> dict[str, str]:
    """By the pot's name."""
    sql = "SELECT name, state FROM pots JOIN devices ON id = device WHERE pots.patient = ? ORDER BY name"
    return dict(db.all(sql, patient))


def save_state(db: Connection, device: int, patient: str, state: str) -> None:
    sql = "INSERT INTO pots VALUES (?, ?, ?) ON CONFLICT (device) DO UPDATE SET state = excluded.state"
    db.run(sql, device, patient, state)


def patients_with_pots(db: Connection) -> list[str]:
    sql = "SELECT id FROM people WHERE id IN (SELECT patient FROM pots) AND status <> 'discharged'"
    return db.column(sql + " ORDER BY name, id")


def add(db: Connection, events: list[Happening]) -> None:
    sql = "INSERT INTO pot_events VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING"
    db.run_many(sql, map(astuple, events))


def since(db: Connection, patient: str, start: float) -> list[Happening]:
    return POT_EVENTS.select(db, "WHERE patient = ? AND at >= ? ORDER BY at", patient, start)


def forget(db: Connection, patient: str, before: float) -> None:
    db.run("DELETE FROM pot_events WHERE patient = ? AND at < ?", patient, before)
