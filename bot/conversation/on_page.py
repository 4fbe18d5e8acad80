"""The conversation on a phone page, which unlike a text may be sent twice, or long after it was shown."""

import hashlib
import unicodedata
import uuid
from dataclasses import dataclass, replace

from bot import inbox, questions
from bot.care import Care
from bot.incoming import Incoming
from bot.links import Access
from bot.questions import KINDS
from bot.store import inbox as received
from bot.store.links import LINKS
from bot.store.outbox import OUTBOX, Message, asking
from bot.store.people import Person
from bot.store.questions import QUESTIONS, Question
from bot.times import HOUR, MINUTE

FRESH = HOUR
"""How long the replies to an entry stay on the page."""


@dataclass(frozen=True)
class Entered:
    text: str
    once: str
    """Different each time that a page is shown."""
    question: int | None = None
    """The question that the page showed."""
    from_menu: bool = False


def enter(care: Care, access: Access, entered: Entered) -> str:
    """Empty if it was taken in, or else why not: empty, had-it or over."""
    patient, text = access.patient, entered.text.strip()
    if not text:
        return "empty"
    # The text is part of it, since she may go back a page to put a value right.
    digest = hashlib.sha256(f"{entered.once or uuid.uuid4()} {text}".encode(errors="replace")).hexdigest()
    incoming = Incoming("page", patient.line, text, f"page:{access.link.id}:{digest[:32]}", live=True)
    incoming = replace(incoming, person=patient.id)
    earlier = received.with_provider_id(care.db, incoming.provider_id)
    if earlier and earlier.meaning != "help":
        is_last = earlier == received.last_from(care.db, patient.id)
        return "" if is_last and earlier.received_at > care.now - MINUTE else "had-it"
    question = QUESTIONS.find(care.db, entered.question)
    if earlier:
        # A second call for help is harmless, and may be meant.
        incoming = replace(incoming, text="#", provider_id=f"page:{uuid.uuid4()}")
    elif entered.from_menu and not is_at_menu(care, patient):
        # Or an open question would take the digit for its answer.
        inbox.take_in(care, replace(incoming, text="*", provider_id=f"page:{uuid.uuid4()}"))
    elif question and question.person == patient.id:
        key = unicodedata.normalize("NFKC", text)
        if question.until > care.now:
            incoming = replace(incoming, question=question.id)
        elif (key in ("2", "6") and is_safety(care, question)) or (key, question.kind) == ("6", "menu"):
            incoming = replace(incoming, text="#")
        elif key in set("123456789"):
            return "over"
    care.said.clear()
    inbox.take_in(care, incoming)
    LINKS.change(care.db, access.link.id, said=list(care.said))
    return ""


def is_safety(care: Care, question: Question) -> bool:
    return not question.alert and KINDS[question.kind].asked(care, question).topic == "safety"


def open_question(care: Care, patient: Person) -> Question | None:
    """The last that was put to her and can still be answered. A safety question comes before any other."""
    hers = [
        question
        for question in questions.pending(care, patient.line)
        if question.person == patient.id and not question.alert and question.state in ("open", "missed")
    ]
    worries = [question for question in hers if question.kind == "worry" and question.state == "open"]
    current = [question for question in hers if question.standing == "current"]
    return next(reversed([q for q in current if q.state == "open"] or worries or current), None)


def is_at_menu(care: Care, patient: Person) -> bool:
    return any(q.kind == "menu" and questions.is_current(q) for q in questions.pending(care, patient.line))


def replies(care: Care, access: Access, question: Question | None) -> list[Message]:
    """To what she has just entered, and then the question as it was last put to her."""
    last = received.last_from(care.db, access.patient.id)
    is_fresh = last and last.channel == "page" and last.received_at > care.now - FRESH
    said = [m for id in access.link.said if is_fresh and (m := OUTBOX.find(care.db, id))]
    asked = [m for m in asking(care.db, question.id) if not m.extra.get("as_well")] if question else []
    return [message for message in said if not message.question] + asked[-1:]


def can_undo(care: Care, patient: Person) -> bool:
    last = received.last_from(care.db, patient.id)
    if last is None or last.received_at <= care.now - FRESH:
        return False
    # Of the menu's items, only a request to be rung can be taken back.
    return bool(last.undo.keys() - {"menu"}) or last.undo.get("menu") == "5"
