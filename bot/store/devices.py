"""Registered devices, their sensors, and the gateways in patients' homes."""

from dataclasses import astuple, dataclass, field
from typing import Any

from bot.store.connection import Connection
from bot.store.table import Table


@dataclass(frozen=True, slots=True)
class Device:
    id: int
    patient: str
    name: str
    address: str = field(repr=False)
    """It may hold a password. Empty for a device that something else in the home uploads for."""
    at_home: bool
    user_number: int | None
    lifted: bool
    ecg: bool
    ecg_until: float
    cursor: str
    registered_at: float
    heard_at: float | None
    trouble: str
    trouble_since: float | None


@dataclass(frozen=True, slots=True)
class Sensor:
    device: int
    name: str
    patient: str
    heard_at: float
    online: bool = True
    battery: int | None = None
    battery_low: bool = False


@dataclass(frozen=True, slots=True)
class Gateway:
    patient: str
    issued_at: float
    heard_at: float | None


@dataclass(frozen=True, slots=True)
class Doubt:
    id: int
    patient: str
    device: str
    kind: str
    values: dict[str, Any]
    details: dict[str, Any]
    cause: str
    """whose, when, jump, unsound, too-high or too-low"""
    at: float | None
    received_at: float


DEVICES = Table("devices", Device)
SENSORS = Table("sensors", Sensor)
GATEWAYS = Table("gateways", Gateway)
DOUBTS = Table("doubts", Doubt, as_json=("values", "details"))


def of(db: Connection, patient: str) -> list[Device]:
    return DEVICES.select(db, "WHERE patient = ? ORDER BY name", patient)


def named(db: Connection, patient: str, name: str) -> Device | None:
    return DEVICES.first(db, "WHERE patient = ? AND name = ?", patient, name)


def everyones(db: Connection) -> list[Device]:
    return DEVICES.select(db, "ORDER BY patient, name")


def pulled(db: Connection) -> list[Device]:
    return DEVICES.select(db, "WHERE at_home = 0")


def remove(db: Connection, device: int) -> None:
    db.run("DELETE FROM devices WHERE id = ?", device)


def wish_ecg(db: Connection, patient: str, until: float) -> bool:
    return bool(db.run("UPDATE devices SET ecg_until = ? WHERE patient = ? AND ecg = 1", until, patient))


def is_new(db: Connection, device: Device, digest: str) -> bool:
    """True only the first time."""
    sql = "INSERT INTO device_events VALUES (?, ?, ?) ON CONFLICT DO NOTHING"
    return bool(db.run(sql, device.id, digest, device.patient))


def sensors_of(db: Connection, patient: str) -> list[Sensor]:
    return SENSORS.select(db, "WHERE patient = ? ORDER BY name", patient)


def save_sensor(db: Connection, sensor: Sensor) -> None:
    sql = (
        "INSERT INTO sensors VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (device, name) DO UPDATE SET"
        " heard_at = excluded.heard_at, online = excluded.online, battery = excluded.battery,"
        " battery_low = excluded.battery_low"
    )
    db.run(sql, *astuple(sensor))


def forget_sensors(db: Connection, device: int) -> None:
    db.run("DELETE FROM sensors WHERE device = ?", device)


def gateway_of(db: Connection, patient: str) -> Gateway | None:
    return GATEWAYS.first(db, "WHERE patient = ?", patient)


def gateway_with(db: Connection, token_hash: str) -> Gateway | None:
    return GATEWAYS.first(db, "WHERE token_hash = ?", token_hash)


def set_token(db: Connection, patient: str, token_hash: str, now: float) -> None:
    sql = (
        "INSERT INTO gateways (patient, token_hash, issued_at) VALUES (?, ?, ?) ON CONFLICT (patient)"
        " DO UPDATE SET token_hash = excluded.token_hash, issued_at = excluded.issued_at"
    )
    db.run(sql, patient, token_hash, now)


def hear_gateway(db: Connection, patient: str, now: float) -> None:
    db.run("UPDATE gateways SET heard_at = ? WHERE patient = ?", now, patient)


def doubts_of(db: Connection, patient: str, most: int) -> list[Doubt]:
    """Newest first."""
    return DOUBTS.select(db, "WHERE patient = ? ORDER BY received_at DESC, id DESC LIMIT ?", patient, most)


def settle_doubt(db: Connection, doubt: int) -> None:
    db.run("DELETE FROM doubts WHERE id = ?", doubt)


def forget_doubts(db: Connection, patient: str, before: float) -> None:
    db.run("DELETE FROM doubts WHERE patient = ? AND received_at < ?", patient, before)
