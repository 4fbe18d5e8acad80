"""Keeping what the sensors report of her."""

from collections.abc import Sequence

from bot import safety
from bot.care import Care
from bot.routine import watching
from bot.store import routine
from bot.store.devices import Device
from bot.store.people import Person
from bot.wording import say
from devices.events import Sensed

ON_HER_FEET = ("fridge", "power", "pot")
"""Not motion or the door, which could be her on the floor or a caller; nor a tap, which can run on."""


def take(care: Care, patient: Person, device: Device, events: Sequence[Sensed]) -> None:
    if events:
        note(care, patient, [(e.at.timestamp(), e.sensor or device.name, e.role, e.value) for e in events])


def note(care: Care, patient: Person, rows: list[routine.Row]) -> None:
    routine.add_signs(care.db, patient.id, rows)
    watching.keep_watch(care, patient)
    doings = [at for at, _, role, value in rows if role in ON_HER_FEET and value > 0]
    worry = safety.open_worry(care, patient, "routine") if doings else None
    if worry and max(doings) > worry.asked_at:
        safety.soften(care, patient, "routine", say("routine.up-since"))
