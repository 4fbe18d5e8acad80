"""A clinician's reply to a summary reaches the patient on her own channel."""

from bot import outbox
from bot.conversation.talk import converse
from bot.conversation.turn import Turn
from bot.replies import keyword
from bot.replies.reply import Asked
from bot.store import people
from bot.store.outbox import Message
from bot.store.people import Person
from bot.times import is_quiet
from bot.wording import say

LONGEST = 1_200
"""With our own words, it must still fit the longest SMS."""
MOST_IN_A_ROW = 3
"""So that a machine which answers all our mail cannot write to the patient for ever."""


def advise(turn: Turn, summary: Message) -> None:
    """Nothing here is cut short or guessed at: it goes whole, or the clinician is told that it has not."""
    care, text, patient = turn.care, turn.incoming.text.strip(), turn.care.person(summary.about)
    hers = {contact.id for contact in people.contacts_of(care.db, patient.id) if contact.role == "clinic"}
    clinic = next((person for person in turn.people if person.id in hers), None)
    reply = turn.read(Asked())
    if clinic is None or keyword(text) == "stop" or (text.isdecimal() and len(text) <= 3):
        converse(turn)
        return
    turn.person, routes = clinic, outbox.routes(care, patient)
    faults = {
        "empty": not text,
        "automatic": reply.remark == "automatic",
        "too-long": len(text) > LONGEST,
        "unreachable": not routes or patient.status == "discharged",
    }
    if fault := next((name for name, found in faults.items() if found), None):
        if not turn.is_idle_loop():
            refusal = say(f"summaries.advice.{fault}", name=patient.name, most=LONGEST)
            outbox.send(care, clinic, refusal, about=patient.id, extra={"takes_advice": True})
        return
    waits = is_quiet(care.now, patient.zone) and routes[0].channel == "voice"
    words = say("sendings.advice", name=patient.name, text=text)
    outbox.send(care, patient, words, outbox.NOTICE if waits else outbox.REPLY)
    turn.meaning = "advice"
    _confirm(turn, patient, text, summary.extra.get("advised", 0) + 1)


def _confirm(turn: Turn, patient: Person, text: str, advised: int) -> None:
    """A reply to this goes on too, since it may correct a dose."""
    words, extra = [say("summaries.advice.sent", name=patient.name, text=text)], {}
    if advised < MOST_IN_A_ROW:
        words.append(say("summaries.clinic.reply", name=patient.name))
        extra = {"takes_advice": True, "advised": advised}
    outbox.send(turn.care, turn.person, words, about=patient.id, extra=extra)
