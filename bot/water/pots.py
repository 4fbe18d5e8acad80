"""Following each pot through its balance's samples."""

from collections.abc import Sequence

from analysis.water import Pot, follow
from bot.care import Care
from bot.routine import sensing
from bot.store import water
from bot.store.devices import Device
from bot.store.people import Person
from bot.store.water import Happening
from bot.times import MINUTE
from bot.water import nudges
from bot.water.days import UNSEEN
from devices.events import Weighings


def take(care: Care, patient: Person, device: Device, events: Sequence[Weighings]) -> None:
    # One sample from the future would make all that follow look like repeats.
    logged = (sample for event in events for sample in event.log() if sample[0] <= care.now + 5 * MINUTE)
    samples = sorted(logged, key=lambda sample: sample[0])
    if not samples:
        return
    state = water.state_of(care.db, device.id)
    pot = Pot.from_json(state) if state else Pot()
    pot.lifted = bool(device.lifted)
    found = []
    for sample in samples:
        stood_still = pot.level_time
        for kind, at, grams in follow(pot, (sample,)):
            found += [Happening(patient.id, device.name, kind, at, grams)] if kind != "gap" else []
        if pot.level_time - stood_still > UNSEEN:
            found.append(Happening(patient.id, device.name, "unseen", pot.level_time, 0, stood_still))
    water.save_state(care.db, device.id, patient.id, pot.to_json())
    water.add(care.db, found)
    nudges.keep_watch(care, patient)
    if pours := [(event.at, device.name, "pot", 1.0) for event in found if event.kind == "pour"]:
        sensing.note(care, patient, pours)
        nudges.check_limit(care, patient)
