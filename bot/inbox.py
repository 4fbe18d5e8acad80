"""The one way in. A message, what it means and the replies to it commit together."""

import logging
from collections.abc import Callable
from dataclasses import replace

from bot import outbox
from bot.alerts import raising
from bot.alerts.telling import tell_clinic
from bot.care import Bot, Care
from bot.conversation.talk import converse
from bot.conversation.turn import Turn
from bot.conversation.unplaced import from_stranger
from bot.faults import trace_of
from bot.incoming import Incoming
from bot.replies import keyword, read_reply
from bot.replies.reply import Asked
from bot.store import inbox as store
from bot.store import people
from bot.store.connection import Unavailable
from bot.store.inbox import INBOX
from bot.store.outbox import OUTBOX, Message
from bot.store.people import PEOPLE, Person
from bot.times import HOUR
from bot.wording import quoted, say

LONGEST = 50_000
MOST_FAULT_ALERTS = 5

log = logging.getLogger(__name__)


def receive(bot: Bot, incoming: Incoming) -> list[Message]:
    """Gives the replies for a sender who is on the line. Raises `Unavailable` if nothing could be kept."""
    with bot.care() as care:
        take_in(care, incoming)
        return [OUTBOX.get(care.db, id) for id in care.said]


def take_in(care: Care, incoming: Incoming, understand: Callable[[Turn], None] = converse) -> int | None:
    """Gives its row in the inbox, or None for a repeat. `understand` is called for senders whom we know."""
    if store.has(care.db, incoming.provider_id):
        return None
    text = incoming.text[:LONGEST].replace("\0", "").encode("utf-8", "replace").decode()
    if text != incoming.text:
        incoming = replace(incoming, text=text)
    known = _senders(care, incoming)
    id = INBOX.add(
        care.db,
        provider_id=incoming.provider_id,
        channel=incoming.channel,
        address=incoming.address,
        person=known[0].id if known else None,
        text=text,
        received_at=care.now,
    )
    care.incoming = incoming
    try:
        with care.step():
            _understand(care, id, incoming, known, understand)
    except Unavailable:
        raise
    except Exception as error:
        log.error("message %d could not be understood: %s", id, trace_of(error))
        _after_fault(care, id, incoming, known)
    finally:
        care.incoming = None
    return id


def _senders(care: Care, incoming: Incoming) -> list[Person]:
    """Patients first."""
    if person := incoming.person and PEOPLE.find(care.db, incoming.person):
        return [person]
    return sorted(people.at_address(care.db, incoming.address), key=lambda person: person.role != "patient")


def _understand(
    care: Care, id: int, incoming: Incoming, known: list[Person], understand: Callable[[Turn], None]
) -> None:
    ours = [person for person in known if person.status != "discharged"]
    if (
        known
        and not ours
        and (keyword(incoming.text) or read_reply(incoming.text, Asked()).danger == "clear")
    ):
        # Someone who was discharged may not know it, and her call for help counts all the same.
        ours = known
    if not ours:
        from_stranger(care, incoming, id)
        return
    turn = Turn(care, id, incoming, ours, ours[0])
    understand(turn)
    INBOX.change(care.db, id, meaning=turn.meaning, undo=turn.undo, person=turn.person.id)


def _after_fault(care: Care, id: int, incoming: Incoming, known: list[Person]) -> None:
    """A bug must not bury a call for help, so a person is asked to read the message."""
    INBOX.change(care.db, id, meaning="fault", unplaced=True)
    sender = known[0] if known else None
    patient = sender if sender and sender.role == "patient" else None
    reason = say("conversation.fault", address=incoming.address, words=quoted(incoming.text))

    def emergency() -> None:
        if patient and read_reply(incoming.text, Asked()).danger == "clear":
            raising.emergency(care, patient, "help", say("safety.wrote", words=quoted(incoming.text)))
        else:
            alert()

    def alert() -> None:
        # A sender that trips the bug every time must not flood the contacts.
        if store.count(care.db, incoming.address, "fault", care.now - HOUR) <= MOST_FAULT_ALERTS:
            raising.raise_alert(care, patient, "urgent", f"fault:{id}", reason, {"address": incoming.address})
            if sender:
                outbox.send(care, sender, say("conversation.sorry"))

    def tell() -> None:
        tell_clinic(care, patient, reason, outbox.EMERGENCY)

    # The bug may lie in the reader of replies, or in the alerts themselves.
    for attempt in (emergency, alert, tell):
        try:
            with care.step():
                return attempt()
        except Unavailable:
            raise
        except Exception as error:
            log.error("nobody could be told of message %d: %s", id, trace_of(error))
    return None
