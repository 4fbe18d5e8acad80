"""The standard health profiles, one function each.

Only what no body can give is dropped here. The care rules question what is merely unlikely.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from devices.events import Event, Reading, Status
from devices.gatt.fields import Fields

GLUCOSE, HEART_RATE, BATTERY = 0x2A18, 0x2A37, 0x2A19
_MMHG_PER_KPA = 7.50062
_PRESSURE_FLAGS = {0: "movement", 1: "loose-cuff", 2: "irregular", 5: "wrong-position"}


def decode(characteristic: int, packet: bytes, at: datetime) -> Event | None:
    """None for a measurement that failed; ValueError for a packet that is cut short."""
    fields = Fields(packet)
    return PROFILES[characteristic](fields.whole(1), fields, at)


def _dated(reading: Reading, has_time: int, time: datetime | None) -> Reading:
    unset = ("clock-unset",) if has_time and time is None else ()
    return replace(reading, device_time=time, flags=reading.flags + unset)


def _pulse(value: float) -> int | None:
    return round(value) if 10 <= value <= 350 else None


def _pressure(flags: int, fields: Fields, at: datetime) -> Reading | None:
    scale = _MMHG_PER_KPA if flags & 1 else 1
    systolic, diastolic, _mean = (fields.sfloat() * scale for _ in range(3))
    time = fields.time() if flags & 2 else None
    # The Beurer BM85 sends a user byte without its flag, and its pulse and status big-endian.
    if flags & 0x1C == 0x14 and len(fields.rest) == 5:
        rest = fields.rest
        swapped = _pulse(Fields(rest).sfloat()) is None or (rest[0] == 0 and rest[1] != 0)
        fields = Fields(rest[1::-1] + rest[2:3] + rest[:2:-1] if swapped else rest)
        flags |= 8
    pulse = _pulse(fields.sfloat()) if flags & 4 else None
    user = fields.whole(1) if flags & 8 else None
    status = fields.whole(2) if flags & 16 else 0
    if not 10 <= diastolic <= systolic - 1 <= 400:
        return None
    values = {"systolic": round(systolic), "diastolic": round(diastolic), "pulse": pulse}
    named = tuple(name for bit, name in _PRESSURE_FLAGS.items() if status >> bit & 1)
    return _dated(Reading(at, "blood-pressure", values, named, user), flags & 2, time)


def _weight(flags: int, fields: Fields, at: datetime) -> Reading | None:
    raw = fields.whole(2)
    time = fields.time() if flags & 2 else None
    user = fields.whole(1) if flags & 4 else None
    kg = round(raw * (0.01 * 0.45359237 if flags & 1 else 0.005), 2)
    if raw == 0xFFFF or kg < 1:
        return None
    return _dated(Reading(at, "weight", {"kg": kg}, user=user), flags & 2, time)


def _temperature(flags: int, fields: Fields, at: datetime) -> Reading | None:
    degrees = fields.float32()
    celsius = (degrees - 32) / 1.8 if flags & 1 else degrees
    time = fields.time() if flags & 2 else None
    if not 13 <= celsius <= 47:
        return None
    return _dated(Reading(at, "temperature", {"celsius": round(celsius, 2)}), flags & 2, time)


def _oxygen(flags: int, fields: Fields, at: datetime) -> Reading | None:
    spo2, pulse = fields.sfloat(), _pulse(fields.sfloat())
    time = fields.time() if flags & 1 else None
    status = fields.whole(2) if flags & 2 else 0
    sensor_trouble = fields.whole(3) if flags & 4 else 0
    # Bits 10 to 13 and 15: a demonstration, a test, calibrating, unavailable, invalid.
    if status & 0xBC00 or not 1 <= spo2 <= 100:
        return None
    # Bits 5, 6 and 14: still measuring, an early estimate, questionable. The sensor's bit 0 is harmless.
    doubt = ("questionable",) if status & 0x4060 or sensor_trouble & ~1 else ()
    unset = ("clock-unset",) if flags & 1 and flags & 16 and time else ()
    return _dated(
        Reading(at, "oxygen", {"spo2": round(spo2), "pulse": pulse}, doubt + unset), flags & 1, time
    )


def _glucose(flags: int, fields: Fields, at: datetime) -> Reading | None:
    sequence, time = fields.whole(2), fields.time()
    offset = timedelta(minutes=fields.whole(2, signed=True) if flags & 1 else 0)
    if not flags & 2:
        return None
    mg_dl = fields.sfloat() * (18_016 if flags & 4 else 100_000)
    site, sample = divmod(fields.whole(1), 16)
    status = fields.whole(2) if flags & 8 else 0
    if sample == 10 or site == 4:
        return None  # Control solution, not her blood.
    values: dict[str, float] = {}
    if mg_dl == math.inf or status & 0x20:
        named: tuple[str, ...] = ("too-high",)
    elif mg_dl == -math.inf or status & 0x40:
        named = ("too-low",)
    elif 1 <= mg_dl <= 3000:
        # Faults of the sensor, the strip, the sample or their temperature.
        values, named = {"mg_dl": round(mg_dl)}, ("questionable",) if status & 0x079E else ()
    else:
        return None
    reading = Reading(at, "glucose", values, named, sequence=sequence)
    return _dated(reading, True, time + offset if time and not status & 0x800 else None)


def _heart_rate(flags: int, fields: Fields, at: datetime) -> Reading | None:
    pulse = _pulse(fields.whole(2 if flags & 1 else 1))
    off_the_skin = flags & 6 == 4
    return None if off_the_skin or pulse is None else Reading(at, "pulse", {"pulse": pulse})


def _battery(percent: int, _fields: Fields, at: datetime) -> Status | None:
    return Status(at, battery=percent) if percent <= 100 else None


PROFILES: dict[int, Callable[[int, Fields, datetime], Event | None]] = {
    0x2A35: _pressure,
    0x2A9D: _weight,
    0x2A1C: _temperature,
    0x2A5E: _oxygen,
    GLUCOSE: _glucose,
    HEART_RATE: _heart_rate,
    BATTERY: _battery,
}
