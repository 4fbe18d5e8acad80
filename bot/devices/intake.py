"""The one way in for what devices send, whether pulled or uploaded. Sending it again does no harm."""

from collections.abc import Callable, Sequence
from functools import partial

from bot import signals
from bot.alerts import raising
from bot.care import Bot, Care
from bot.devices import measured, presses, sensors, watching
from bot.devices.fallback import or_else
from bot.routine import sensing
from bot.store.devices import DEVICES, Device
from bot.store.people import Person
from bot.times import DAY, MINUTE
from bot.water import pots
from bot.wording import say
from devices.events import Event, Reading, Sensed, Signal, Weighings

AHEAD = 5 * MINUTE
"""Anything dated further ahead than this has a wrong date."""
AT_A_TIME = 50
"""Readings or signals to a transaction: few enough that a call for help never waits long behind them."""

Part = Callable[[Care, Person, Device], None]


def take_in(bot: Bot, device: Device, events: Sequence[Event], cursor: str | None = None) -> None:
    """Raises `Unavailable` if it must be sent again. `cursor` is kept once everything else is."""
    presses.take(bot, device.patient, events)
    *earlier, last = _lots(bot.look(), device, events)
    for parts in earlier:
        with bot.care() as care:
            _do(care, device, parts)
    with bot.care() as care:
        _do(care, device, last)
        if cursor is not None:
            DEVICES.change(care.db, device.id, cursor=cursor)


def _lots(care: Care, device: Device, events: Sequence[Event]) -> list[list[Part]]:
    """The work, in a list for each transaction."""
    zone = care.person(device.patient).zone
    placed = measured.place([event for event in events if isinstance(event, Reading)], zone, care.now + AHEAD)
    sound = [event for event in events if event.at.timestamp() <= care.now + AHEAD]
    weighings = [event for event in sound if isinstance(event, Weighings)]
    sensed = [event for event in sound if isinstance(event, Sensed)]
    parts: list[Part] = [
        *(partial(measured.take, placed=one, newest=newest) for one, newest in measured.in_order(placed)),
        *(partial(_signal, signal=event) for event in sound if isinstance(event, Signal)),
        partial(sensors.hear, events=sound),
        partial(sensing.take, events=sensed),
        partial(pots.take, events=weighings),
    ]
    if len(sound) < len(events):
        parts.append(_misdated)
    return [parts[start : start + AT_A_TIME] for start in range(0, len(parts), AT_A_TIME)]


def _do(care: Care, device: Device, parts: list[Part]) -> None:
    patient, current = care.person(device.patient), DEVICES.find(care.db, device.id)
    if current is None or patient.status == "discharged":
        return
    reason = say("devices.fault", device=device.name)
    for part in parts:
        with or_else(care, lambda: raising.notice(care, patient, f"device-fault:{device.name}", reason)):
            part(care, patient, current)
    watching.keep_watch(care, patient)


def _signal(care: Care, patient: Person, device: Device, signal: Signal) -> None:
    if signal.kind == "ecg" and not device.ecg:
        DEVICES.change(care.db, device.id, ecg=True)
    signals.keep(care, patient, device.id, signal)


def _misdated(care: Care, patient: Person, device: Device) -> None:
    reason = say("devices.misdated", device=device.name)
    raising.notice(care, patient, f"device-clock:{device.name}", reason, again_after=DAY)
