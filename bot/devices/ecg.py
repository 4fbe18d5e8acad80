"""Asking a patient's body-worn sensor for its ECG. Whoever reads the sensor looks at the wish each second."""

from bot.care import Care
from bot.store import devices
from bot.store.people import Person


def measure_until(care: Care, patient: Person, until: float) -> bool:
    """In place of any earlier wish. False if she has no sensor that records an ECG."""
    return devices.wish_ecg(care.db, patient.id, until)


def stop(care: Care, patient: Person) -> bool:
    return devices.wish_ecg(care.db, patient.id, 0)


def has_sensor(care: Care, patient: Person) -> bool:
    return any(device.ecg for device in devices.of(care.db, patient.id))


def measuring_until(care: Care, patient: Person) -> float | None:
    """None unless an ECG is wanted now."""
    until = max((device.ecg_until for device in devices.of(care.db, patient.id)), default=0)
    return until if until > care.now else None
