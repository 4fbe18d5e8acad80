"""What Zigbee2MQTT's messages mean."""

import json
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from typing import Any

from devices.events import Event, Panic, Reading, Sensed, Status, is_number

BRIDGE = "bridge/state"
_STANDBY_WATTS = 15
_ONE_PRESS = timedelta(seconds=10)
_FIELDS = {
    "motion": ("occupancy", "presence"),
    "door": ("contact",),
    "fridge": ("contact",),
    "bed": ("occupancy", "presence", "contact"),
    "power": ("power",),
    "water": ("flow", "water_flow"),
    "room-temperature": ("temperature",),
}
_PULSE = ("heart_rate", "pulse")
_BREATHS = ("breathing_rate", "respiratory_rate", "breaths")
_AT_REST = ("", "off", "false", "0", "none", "null", "idle", "clear")


class Sensors:
    """Remembers each sensor's state, because every message repeats it whether it changed or not."""

    def __init__(self, roles: Mapping[str, tuple[str, ...]]) -> None:
        self._roles = roles
        self._states: dict[tuple[str, str], object] = {}
        self._last_said: dict[str, dict[str, Any]] = {}
        self._panics: dict[str, datetime] = {}

    def events(self, topic: str, payload: bytes, retained: bool, now: datetime) -> list[Event]:
        """`topic` is without the base. A retained message is old news: it is never activity or a panic."""
        data = _parse(payload)
        if topic not in self._roles:
            return self._availability(topic, data, retained, now)
        roles = self._roles[topic]
        pressed = "panic" in roles and self._pressed(topic, data)
        data = data if isinstance(data, dict) else {}
        at = _last_seen(data, now)
        events: list[Event] = [*self._panic(topic, at)] if pressed and not retained else []
        for role in roles:
            events += (
                self._vitals(topic, data, at) if role == "vitals" else self._sensed(topic, role, data, at)
            )
        battery = round(data["battery"]) if is_number(data.get("battery"), 0, 100) else None
        events.append(Status(at, topic, battery=battery, battery_low=data.get("battery_low") is True))
        return [] if retained else events

    def _pressed(self, sensor: str, data: Any) -> bool:
        """Any kind of press counts: someone who needs help does not choose between single and hold."""
        if not isinstance(data, dict):
            return _is_on(data)
        before, self._last_said[sensor] = self._last_said.get(sensor, {}), data
        raised = _flag_is_on(data) and not (_flag_is_on(before) and _is_echo(before, data))
        return raised or _is_action(data.get("action")) or _is_action(data.get("click"))

    def _panic(self, sensor: str, at: datetime) -> Iterator[Panic]:
        last = self._panics.get(sensor)
        if last is None or abs(at - last) >= _ONE_PRESS:
            self._panics[sensor] = at
            yield Panic(at, sensor)

    def _availability(self, topic: str, data: Any, retained: bool, now: datetime) -> list[Event]:
        state = data.get("state") if isinstance(data, dict) else data
        names = [name for name in self._roles if topic in (BRIDGE, f"{name}/availability")]
        # "Online" lasts for a day after a battery sensor dies, so only a fresh one is a sign of life.
        if state == "offline" or (state == "online" and topic != BRIDGE and not retained):
            return [Status(now, name, online=state == "online") for name in names]
        return []

    def _changed(self, sensor: str, what: str, state: object) -> bool:
        before = self._states.get((sensor, what))
        self._states[sensor, what] = state
        return state != before

    def _sensed(self, sensor: str, role: str, data: dict[str, Any], at: datetime) -> Iterator[Sensed]:
        value = _value(role, data)
        if value is None:
            return
        changed = self._changed(sensor, role, value > 0)
        # An infrared sensor repeats `occupancy` as she moves; a radar holds `presence` while she lies still.
        moved = role == "motion" and data.get("occupancy") is True
        if changed or moved or role == "room-temperature":
            yield Sensed(at, sensor, role, value)

    def _vitals(self, sensor: str, data: dict[str, Any], at: datetime) -> Iterator[Reading]:
        pulse, breaths = _positive(data, _PULSE), _positive(data, _BREATHS)
        systolic, diastolic = _positive(data, ("systolic",)), _positive(data, ("diastolic",))
        found: dict[str, dict[str, float | None]] = {}
        if systolic and diastolic:
            found["blood-pressure"] = {"systolic": systolic, "diastolic": diastolic, "pulse": pulse}
        elif pulse:
            found["pulse"] = {"pulse": pulse}
        if breaths:
            found["breathing"] = {"breaths": breaths}
        for kind, values in found.items():
            if self._changed(sensor, kind, (systolic, diastolic) if kind == "blood-pressure" else values):
                yield Reading(at, kind, values)


def _parse(payload: bytes) -> Any:
    text = payload.decode(errors="replace").strip()
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def _is_on(word: Any) -> bool:
    return str(word).lower() not in _AT_REST


def _is_action(word: Any) -> bool:
    """The lower half of a two-way switch sends "off", and that is a press too."""
    return word == "off" or _is_on(word)


def _flag_is_on(data: dict[str, Any]) -> bool:
    return _is_on(data.get("sos")) or _is_on(data.get("alarm"))


def _is_echo(before: dict[str, Any], data: dict[str, Any]) -> bool:
    """Some buttons never clear their flag, so only a replay or a battery report is surely no press."""
    replay = data.get("last_seen") is not None and data["last_seen"] == before.get("last_seen")
    return replay or any(data.get(name) != before.get(name) for name in ("battery", "voltage", "battery_low"))


def _value(role: str, data: dict[str, Any]) -> float | None:
    value = next((data[name] for name in _FIELDS.get(role, ()) if data.get(name) is not None), None)
    if role in ("motion", "door", "fridge", "bed"):
        # A contact is true when it is closed: a shut door, or a bed mat with someone on it.
        return int(value != (role in ("door", "fridge"))) if isinstance(value, bool) else None
    least, most = (-40, 80) if role == "room-temperature" else (0, 100_000)
    if value is None or not is_number(value, least, most):
        return None
    return 0 if role == "power" and value < _STANDBY_WATTS else value


def _positive(data: dict[str, Any], names: tuple[str, ...]) -> int | None:
    """An empty bed reports a pulse of 0, which is no reading."""
    return next((round(data[name]) for name in names if is_number(data.get(name), 1, 1000)), None)


def _last_seen(data: dict[str, Any], now: datetime) -> datetime:
    """A message may have waited at the broker; with `last_seen` it keeps its own time."""
    seen: Any = data.get("last_seen")
    try:
        at = (
            datetime.fromtimestamp(seen / 1000, UTC)
            if is_number(seen, 0, 1e13)
            else datetime.fromisoformat(seen)
        )
    except (TypeError, ValueError):
        return now
    return at if at.tzinfo and 0 <= (now - at).days < 30 else now
