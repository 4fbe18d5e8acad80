"""A panic button. A press counts however late it comes, whatever its date, and even after discharge."""

from collections.abc import Sequence

from bot import outbox
from bot.alerts import raising
from bot.alerts.telling import tell_clinic
from bot.care import Bot, Care
from bot.devices.fallback import or_else
from bot.store import incidents
from bot.store.incidents import INCIDENTS
from bot.store.people import Person
from bot.times import DAY, HOUR, MINUTE
from bot.wording import moment, say
from devices.events import Event, Panic

KIND = "press"
LATE = 2 * MINUTE
MOST_ANSWERED = 5
"""Presses in an hour. A button that is stuck must not fill the queue that other calls for help wait in."""


def take(bot: Bot, id: str, events: Sequence[Event]) -> None:
    """The presses among the events, in a transaction of their own, so that nothing else can undo them."""
    if presses := [event for event in events if isinstance(event, Panic)]:
        with bot.care() as care:
            patient = care.person(id)
            if new := [press for press in presses if _note(care, patient, press)]:
                _call_for_help(care, patient, new[0].at.timestamp())


def _note(care: Care, patient: Person, press: Panic) -> bool:
    """False for a repeat, which is known even if its device has been removed or renamed since."""
    at = press.at.timestamp()
    if any(known.source == press.key for known in incidents.between(care.db, patient.id, KIND, at, at)):
        return False
    INCIDENTS.add(care.db, patient=patient.id, kind=KIND, at=at, source=press.key)
    return True


def _call_for_help(care: Care, patient: Person, at: float) -> None:
    is_late = care.now - 30 * DAY < at < care.now - LATE
    reason = say("devices.pressed-earlier", at=moment(at)) if is_late else say("devices.pressed")
    told = say("alerts.emergency", name=patient.name, at=moment(care.now), reason=reason)
    with or_else(care, lambda: tell_clinic(care, patient, told, outbox.EMERGENCY)):
        lately = incidents.between(care.db, patient.id, KIND, care.now - HOUR, care.now + HOUR)
        answer = len(lately) <= MOST_ANSWERED
        raising.emergency(care, patient, "help", reason, {"by_silence": False}, news=False, answer=answer)
