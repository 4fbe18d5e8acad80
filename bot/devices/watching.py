"""Notices of a device that has fallen silent or run low. Each closes by itself when that is mended."""

from bot.alerts import raising
from bot.alerts.taking import close
from bot.care import Care
from bot.deadlines import deadline
from bot.store import alerts, devices, routine, water
from bot.store.deadlines import Due
from bot.store.devices import Device, Sensor
from bot.store.people import PEOPLE, Person
from bot.times import DAY, HOUR, MINUTE
from bot.wording import Words, listed, moment, say

EVERY = 15 * MINUTE
OUT_OF_ACTION = 30 * MINUTE
POT_SILENCE, HUB_SILENCE, SENSOR_SILENCE, MONITOR_SILENCE = HOUR, 3 * HOUR, 25 * HOUR, 3 * DAY
GATEWAY_LATE = 10 * MINUTE
SIGNS_KEPT, POURS_KEPT = 60 * DAY, 400 * DAY
DOUBTS_KEPT = POURS_KEPT


def keep_watch(care: Care, patient: Person) -> None:
    if WATCH.due_at(care, patient.id) is None:
        WATCH.set(care, patient.id, care.now + EVERY)


@deadline("devices-watch")
def WATCH(care: Care, due: Due) -> None:
    if (patient := PEOPLE.find(care.db, due.subject)) is None:
        return
    hers = devices.of(care.db, patient.id)
    # With no device left, there is still what they sent to be forgotten in its time.
    WATCH.set(care, patient.id, care.now + (EVERY if hers else DAY))
    routine.forget(care.db, patient.id, care.now - SIGNS_KEPT)
    water.forget(care.db, patient.id, care.now - POURS_KEPT)
    devices.forget_doubts(care.db, patient.id, care.now - DOUBTS_KEPT)
    if patient.status != "active":
        return
    since = gateway_unheard_since(care, patient, hers)
    line_down = since is not None and care.now - since >= OUT_OF_ACTION
    reason = say("devices.gateway-silent", at=moment(since or 0)) if line_down else ""
    while_it_lasts(care, patient, "gateway-silent", reason)
    sensors = devices.sensors_of(care.db, patient.id)
    for device in hers:
        own = [sensor for sensor in sensors if sensor.device == device.id]
        while_it_lasts(care, patient, f"battery:{device.name}", _low_batteries(device, own))
        if not (line_down and device.at_home):
            while_it_lasts(care, patient, f"device-silent:{device.name}", silence_of(care, device, own))


def while_it_lasts(care: Care, patient: Person, problem: str, reason: Words) -> None:
    """A notice for as long as there is a reason."""
    last = alerts.last_for(care.db, patient.id, problem)
    is_live = last is not None and last.state != "closed"
    if last and is_live and not reason:
        close(care, last, "telecare", "mended")
    elif reason and not (last and is_live and last.reason == reason):
        raising.notice(care, patient, problem, reason, 0 if last and last.note == "mended" else DAY)


def gateway_unheard_since(care: Care, patient: Person, hers: list[Device]) -> float | None:
    """None if she needs no gateway."""
    added = [device.registered_at for device in hers if device.at_home and device.address]
    gateway = devices.gateway_of(care.db, patient.id) if added else None
    return (gateway and gateway.heard_at) or min(added, default=None)


def is_cut_off(care: Care, patient: Person, names: tuple[str, ...]) -> bool:
    """Whether any of these sensors may be reporting things that have not reached us."""
    owners = {s.device for s in devices.sensors_of(care.db, patient.id) if s.name in names}
    hers = [d for d in devices.of(care.db, patient.id) if d.id in owners or d.name in names]
    since = gateway_unheard_since(care, patient, hers)
    return any(device.trouble for device in hers) or (since is not None and care.now - since > GATEWAY_LATE)


def silence_of(care: Care, device: Device, sensors: list[Sensor]) -> Words:
    if device.trouble_since and care.now - device.trouble_since >= OUT_OF_ACTION:
        since = moment(device.trouble_since)
        return say("devices.trouble", device=device.name, at=since, trouble=device.trouble)
    heard = device.heard_at or device.registered_at
    if care.now - heard >= _patience(care, device, sensors):
        return say("devices.silent", device=device.name, at=moment(heard))
    silent: list[Words] = [sensor.name for sensor in sensors if sensor.name and is_silent(care, sensor)]
    return (
        say("devices.sensors-silent", device=device.name, sensors=listed(silent, "comma")) if silent else ""
    )


def is_silent(care: Care, sensor: Sensor) -> bool:
    return care.now - sensor.heard_at >= (SENSOR_SILENCE if sensor.online else OUT_OF_ACTION)


def _patience(care: Care, device: Device, sensors: list[Sensor]) -> float:
    if device.address.startswith("serial") or water.state_of(care.db, device.id):
        return POT_SILENCE
    named = sum(bool(sensor.name) for sensor in sensors)
    # A button on its own may report only once a day.
    return HUB_SILENCE if named > 2 else SENSOR_SILENCE if named or device.ecg else MONITOR_SILENCE


def _low_batteries(device: Device, sensors: list[Sensor]) -> Words:
    low: list[Words] = [sensor.name or device.name for sensor in sensors if sensor.battery_low]
    return say("devices.battery", sensors=listed(low, "comma")) if low else ""
