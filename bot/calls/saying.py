"""What is said next on a call, and what a key will then mean."""

from dataclasses import dataclass, field
from typing import Literal

from bot import outbox, questions
from bot.calls.numbers import parts_of
from bot.care import Care
from bot.questions import KINDS
from bot.speech import LINK
from bot.store import people
from bot.store.calls import Call
from bot.store.outbox import OUTBOX, Message
from bot.store.people import PEOPLE, Person
from bot.store.questions import QUESTIONS, Question
from bot.wording import FALLBACK, Words, aloud, render, say

Awaits = Literal["answer", "menu", "listener", "ring-back", "help", "nothing"]


@dataclass(frozen=True)
class Speech:
    told: list[str]
    """Said once."""
    asking: str = ""
    """Said again when nothing is pressed."""
    awaits: Awaits = "nothing"
    """An answer to `question`, a menu key, a key to show that it is no voicemail, a wish to be rung back,
    only a call for help, or nothing, which ends the call."""
    question: int | None = None
    parts: list[str] = field(default_factory=list)
    """The numbers of the answer, as keys of calls.toml. Without any, the answer is one key."""
    numbers: list[str] = field(default_factory=list)
    """Those keyed so far."""
    key_in: str = ""
    """Asks for the next of them."""
    silences: int = 0
    step: int = 0
    language: str = FALLBACK
    address: str = ""

    @property
    def lines(self) -> list[str]:
        texts = [*self.told, "" if self.numbers else self.asking, self.key_in]
        return [line for text in texts for line in text.splitlines() if line.strip()]


def language_of(care: Care, call: Call) -> str:
    person = PEOPLE.find(care.db, call.person) or next(iter(people.clinics_for_all(care.db)), None)
    return person.language if person else FALLBACK


def spoken(care: Care, call: Call, words: Words) -> str:
    person = PEOPLE.find(care.db, call.person)
    return aloud(words, language_of(care, call), person.zone if person else None)


def is_patients(care: Care, call: Call) -> bool:
    return any(person.role == "patient" for person in people.at_address(care.db, call.address))


def pending_question(care: Care, id: int | None) -> Question | None:
    question = QUESTIONS.find(care.db, id) if id else None
    return question if question and question.until > care.now else None


def asking(care: Care, call: Call, told: list[str], text: str, question: Question) -> Speech:
    parts = parts_of(care, question)
    key_in = spoken(care, call, say(f"calls.key-in.{parts[0]}")) if parts else ""
    return Speech(told, text, "answer", question.id, parts, key_in=key_in)


def telling(care: Care, call: Call, told: list[str]) -> Speech:
    """Nothing is asked. A patient is left time to take back a mistake, or to call for help."""
    if not is_patients(care, call):
        return Speech(told)
    return Speech(told[:-1], "\n".join([*told[-1:], spoken(care, call, say("calls.or-hang-up"))]), "menu")


def replying(care: Care, call: Call, said: list[Message]) -> Speech:
    """The conversation's replies to a key. Only the last question among them can be answered."""
    heard = [(message, text) for message in said if (text := _text_of(care, call, message))]
    open_ones = [m for m, _ in heard if (q := pending_question(care, m.question)) and q.state == "open"]
    told = [text for message, text in heard if message not in open_ones]
    for message, text in reversed(heard):
        if message in open_ones:
            return asking(care, call, told, text, QUESTIONS.get(care.db, message.question))
    return telling(care, call, told)


def _text_of(care: Care, call: Call, message: Message) -> str:
    """Empty where it may not be spoken on this call, and so goes the usual way."""
    person = care.person(message.person)
    if call.message is None and _may_be_private(care, call, message):
        question = pending_question(care, message.question)
        if question and question.kind == "worry":
            return spoken(care, call, say("safety.question"))
        if routes := outbox.routes(care, person):
            outbox.reroute(care, message, routes[0], state="queued")
        return ""
    return "\n".join([message.text, _link_forwarded(care, call, message, person)]).strip()


def _may_be_private(care: Care, call: Call, message: Message) -> bool:
    """News of a patient, or a question from before this call, which may quote a reading."""
    question = QUESTIONS.find(care.db, message.question) if message.question else None
    if message.about or (question and question.alert):
        return True
    earlier = question and question.asked_at < call.started_at
    return bool(question and earlier and KINDS[question.kind].rank != questions.PROMPT)


def written_route(care: Care, person: Person) -> outbox.Route | None:
    return next((route for route in outbox.routes(care, person) if route.channel != "voice"), None)


def _link_forwarded(care: Care, call: Call, message: Message, person: Person) -> str:
    words = message.extra.get("words", "")
    written = written_route(care, person)
    if not (written and LINK.search(render(words, person.language, person.zone))):
        return ""
    outbox.send(care, person, words, route=written, extra={"refused": ["voice"]})
    return spoken(care, call, say("calls.link-follows"))


def said_now(care: Care) -> list[Message]:
    return [OUTBOX.get(care.db, id) for id in care.said]
