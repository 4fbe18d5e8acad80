"""A device's readings: whose they are and when they were taken, and then the same rules as any other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from bot import readings, rules, safety
from bot.care import Care
from bot.conversation.measured import is_jump
from bot.devices import doubts
from bot.measures import Values, measures
from bot.replies.reply import Found
from bot.store import alerts, devices
from bot.store.devices import Device
from bot.store.people import Person
from bot.store.readings import Reading as Stored
from bot.store.readings import between, latest
from bot.times import DAY, HOUR, MINUTE
from devices.device_clock import measured_at
from devices.device_user import whose
from devices.events import Reading

SAME_MEASURING = 10 * MINUTE
OLDEST = 120 * DAY


@dataclass(frozen=True)
class Placed:
    reading: Reading
    at: float | None
    """None where its day is in doubt."""


def place(events: Sequence[Reading], zone: ZoneInfo, latest: float) -> list[Placed]:
    times = (at.timestamp() if at else 0 for at in measured_at(events, zone))
    return [
        Placed(event, at if latest - OLDEST < at <= latest else None)
        for event, at in zip(events, times, strict=True)
    ]


def in_order(placed: list[Placed]) -> Iterator[tuple[Placed, bool]]:
    """Oldest first, each with whether it is the newest of its kind. A memory is sent oldest first."""
    is_dated = all(one.at for one in placed)
    ordered = sorted(placed, key=lambda one: one.at or 0) if is_dated else placed
    newest = {one.reading.kind: one for one in ordered}
    return ((one, one is newest[one.reading.kind]) for one in ordered)


def take(care: Care, patient: Person, device: Device, placed: Placed, newest: bool) -> None:
    event, owner = placed.reading, whose(placed.reading, device.user_number)
    if not devices.is_new(care.db, device, event.key) or owner == "another":
        return
    values, at = _values(event), placed.at and min(placed.at, care.now)
    details: Values = {"device": device.name} | dict.fromkeys(event.flags, True)
    if _is_unattended(device, event):
        details["unattended"] = True
    cause = _unsound(event, values)
    if not cause and at and _is_known(care, patient, event.kind, values, at, device):
        return
    if not cause and (at is None or owner == "unsure"):
        cause = "whose" if at else "when"
    if not cause and is_jump(care, patient, Found(event.kind, values)):
        cause = "jump"
    if not cause:
        accept(care, patient, readings.store(care, patient, event.kind, values, "device", at, details))
        return
    details |= {} if event.user is None else {"user": event.user}
    age = care.now - (at or event.at.timestamp())
    doubts.keep(care, patient, event.kind, values, details, cause, at, age if newest or at else None, newest)


def accept(care: Care, patient: Person, reading: Stored) -> bool:
    """True if she has been spoken to about it."""
    if not reading.details.get("unattended"):
        readings.note_answer(care, patient, reading)
    elif _adds_nothing(care, patient, reading):
        return False
    return rules.judge(care, patient, reading)


def _is_unattended(device: Device, event: Reading) -> bool:
    """Taken by a bed, a toilet or a strap, it does not show that she is up and well."""
    by_itself = event.kind in ("pulse", "breathing") or device.address.startswith("mqtt")
    return by_itself or "unattended" in event.flags


def _adds_nothing(care: Care, patient: Person, reading: Stored) -> bool:
    """Such a sensor reports every minute. That must neither text her as often, nor answer for her."""
    problem = f"severe:{reading.kind}"
    if reading.severity != "severe":
        return safety.open_worry(care, patient, problem) is not None
    alert = alerts.last_for(care.db, patient.id, problem)
    if alert is None or alert.seen_at < care.now - HOUR:
        return False
    recent = latest(care.db, patient.id, reading.kind, reading.at - rules.ONE_EPISODE, reading.at, 2)
    return alert.level != "notice" or [other.severity for other in recent] != ["severe"] * 2


def _values(event: Reading) -> Values:
    measure = measures().get(event.kind)
    if measure is None or event.values.get(measure.parts[0].name) is None:
        return dict(event.values)
    values: Values = {}
    for part in measure.parts:
        value = event.values.get(part.name)
        # A monitor that found no pulse sends 0, and the pressure is good all the same.
        values[part.name] = None if value is None or (part.optional and not value) else part.rounded(value)
    return values


def _unsound(event: Reading, values: Values) -> str:
    measure = measures().get(event.kind)
    if beyond := next((flag for flag in event.flags if flag in doubts.BEYOND), None):
        return beyond if event.kind == "glucose" else "unsound"
    if measure is None or "questionable" in event.flags:
        return "unsound"
    if measure.plausible(values):
        return ""
    if event.kind == "glucose" and values.get("mg_dl"):
        return "too-low" if values["mg_dl"] < measure.parts[0].least else "too-high"
    return "unsound"


def _is_known(care: Care, patient: Person, kind: str, values: Values, at: float, device: Device) -> bool:
    """She has texted it too, or mailed the monitor's file; or the device was removed and added again."""
    needed = [part.name for part in measures()[kind].parts if not part.optional]
    return any(
        all(other.values.get(name) == values[name] for name in needed)
        and (other.details.get("device") != device.name or other.received_at < device.registered_at)
        for other in between(care.db, patient.id, kind, at - SAME_MEASURING, at + SAME_MEASURING)
    )
