"""The demo's other patients and their families answer for themselves, through the real inbox."""

import uuid

from bot import inbox, questions
from bot.care import Care
from bot.deadlines import deadline
from bot.incoming import Incoming
from bot.measures import measures
from bot.store import people
from bot.store.deadlines import Due
from bot.store.people import Person
from bot.store.questions import Question
from bot.times import MINUTE
from handlers.demo.cast import CAST, NURSES, Character, values_of

EVERY = 5 * MINUTE
THINKING = 3 * MINUTE
LEFT_TO_THE_CONSOLE = 24 * MINUTE
"""An alert waits this long for the visitor, and is then taken before it can reach the page of phones."""


def text_from(care: Care, person: Person, text: str) -> None:
    inbox.take_in(care, Incoming("sms", person.line, text, uuid.uuid4().hex))


@deadline("demo-acting")
def ACT(care: Care, due: Due) -> None:
    """Its subject is the instant at which the demo opens."""
    ACT.set(care, due.subject, care.now + EVERY)
    cast = {one.id: one for one in CAST}
    actors = people.with_ids(care.db, [*cast, *(f"f{10 + n}" for n in range(len(CAST))), NURSES])
    for question in questions.pending(care, *(actor.line for actor in actors.values())):
        if questions.is_current(question) and question.person in actors:
            actor = actors[question.person]
            if text := _answer(care, question, actor, cast.get(actor.id), float(due.subject)):
                text_from(care, actor, text)


def _answer(
    care: Care, question: Question, actor: Person, one: Character | None, opening: float
) -> str | None:
    waited = care.now - (question.sent_at or care.now)
    if question.kind == "alert":
        return "1" if actor.role == "family" and waited >= LEFT_TO_THE_CONSOLE else None
    if waited < THINKING or (one and one.quiet_for):
        return None
    if question.kind != "prompt" or one is None:
        return "1" if question.kind in ("appointment", "follow-up", "confirm") else None
    kind = care.site.plans[str(question.plan)].kind
    values = values_of(one, kind, opening - care.now)
    if "yes" in values:
        return "1" if values["yes"] else "2"
    measure = measures()[kind]
    if unit := measure.unit_for(tuple(actor.units)):
        return f"{measure.units[unit].shown(values[measure.parts[0].name]):g}"
    return " ".join(f"{value:g}" for value in values.values())
