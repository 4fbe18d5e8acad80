"""When each device and sensor was last heard, and the state of its battery."""

from collections.abc import Sequence
from dataclasses import replace

from bot.care import Care
from bot.store import devices, routine
from bot.store.devices import DEVICES, Device, Sensor
from bot.store.people import Person
from bot.times import MINUTE
from devices.events import Event, Panic, Sensed, Status, Weighings

LOW_BATTERY, NEW_BATTERY = 15, 30
"""Per cent. They lie apart because the figure wanders with the room's temperature."""
_ALIVE_EVERY = 5 * MINUTE
OFFLINE = "its gateway cannot read it"


def hear(care: Care, patient: Person, device: Device, events: Sequence[Event]) -> None:
    known = {s.name: s for s in devices.sensors_of(care.db, patient.id) if s.device == device.id}
    after, alive = dict(known), []
    events = sorted(events, key=lambda event: event.at)
    for event in events:
        if not isinstance(event, Status | Sensed | Panic | Weighings):
            continue
        name, at = getattr(event, "sensor", ""), event.at.timestamp()
        before = after.get(name)
        online = not isinstance(event, Status) or event.online
        if before is None or at >= before.heard_at:
            after[name] = _heard(before or Sensor(device.id, name, patient.id, at), event, at, online)
        # A chatty sensor need not fill the table to show that it works.
        is_fresh = before and before.online and before.heard_at // _ALIVE_EVERY == at // _ALIVE_EVERY
        if not isinstance(event, Sensed | Panic) and not (online and is_fresh):
            alive.append((at, name or device.name, "alive", float(online)))
    for name, sensor in after.items():
        if sensor != known.get(name):
            devices.save_sensor(care.db, sensor)
    routine.add_signs(care.db, patient.id, alive)
    _hear_device(care, device, events, after[""].heard_at if "" in after else 0)


def _heard(sensor: Sensor, event: Event, at: float, online: bool) -> Sensor:
    if not online:
        return replace(sensor, online=False, heard_at=at if sensor.online else sensor.heard_at)
    sensor = replace(sensor, online=True, heard_at=at)
    if not isinstance(event, Status):
        return sensor
    if event.battery is None:
        # A sensor that gives no figure says whether it is low in each message.
        return replace(
            sensor, battery_low=event.battery_low or (sensor.battery_low and sensor.battery is not None)
        )
    low = event.battery_low or event.battery <= (NEW_BATTERY if sensor.battery_low else LOW_BATTERY)
    return replace(sensor, battery=event.battery, battery_low=low)


def _hear_device(care: Care, device: Device, events: Sequence[Event], last_news: float) -> None:
    signs_of_life = [e.at.timestamp() for e in events if not isinstance(e, Status) or e.online]
    if signs_of_life and signs_of_life[-1] > (device.heard_at or 0):
        DEVICES.change(care.db, device.id, heard_at=min(signs_of_life[-1], care.now))
    # A gateway sends its backlog by kind, so what was read before a failure may come after word of it.
    if events and device.at_home and events[-1].at.timestamp() >= last_news:
        last = events[-1]
        is_down = isinstance(last, Status) and not last.sensor and not last.online
        note_trouble(care, device, OFFLINE if is_down else "")


def note_trouble(care: Care, device: Device, trouble: str) -> None:
    """Why it cannot be read, or nothing if it can."""
    device = DEVICES.find(care.db, device.id) or device
    if trouble != device.trouble:
        since = (device.trouble_since or care.now) if trouble else None
        DEVICES.change(care.db, device.id, trouble=trouble[:300].replace("\0", ""), trouble_since=since)
