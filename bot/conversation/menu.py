"""The six-item menu."""

from collections.abc import Callable

from bot import links, outbox, questions, readings, safety
from bot.alerts import raising
from bot.alerts.telling import tell_someone
from bot.care import Care
from bot.conversation.measured import accept
from bot.conversation.turn import Turn
from bot.conversation.unplaced import pass_on
from bot.heart.live import on_request
from bot.prompts import question_of
from bot.questions import KINDS, SAFETY, Kind
from bot.replies.reply import Asked, Reply
from bot.store import alerts, people
from bot.store.people import Person
from bot.store.questions import QUESTIONS, Question
from bot.times import HOUR, MINUTE
from bot.week import week_in_words
from bot.wording import Words, listed, quoted, say

USUAL_MEASURES = ["blood-pressure", "weight", "temperature", "oxygen", "glucose"]


def show(turn: Turn, pending: list[Question]) -> None:
    """The key *. A safety question that is left comes back in a moment, and its time runs on."""
    care = turn.care
    for question in pending:
        kind = KINDS[question.kind]
        if question.state == "waiting" or kind.about_alert:
            continue
        QUESTIONS.change(care.db, question.id, standing="left")
        if kind.rank == SAFETY:
            questions.REPEAT.set(care, question.id, care.now + 2 * MINUTE)
    if len(turn.patients) == 1:
        readings.note_answer(care, turn.person)
    questions.ask(care, turn.person, "menu")


def press(turn: Turn, key: str) -> None:
    if key == "6":
        safety.call_for_help(turn, turn.patients)
    elif len(turn.patients) > 1:
        questions.ask(
            turn.care, turn.person, "who", data={"patients": [p.id for p in turn.patients], "key": key}
        )
    else:
        _choose(turn, key)


def _choose(turn: Turn, key: str) -> None:
    readings.note_answer(turn.care, turn.person)
    # A 0 that follows is about this, and no longer about an earlier reading.
    turn.undo["menu"] = key
    if key in PRIVATE and turn.incoming.live and not turn.incoming.proven:
        turn.say(say("menu.not-by-call"))
    else:
        ITEMS[key](turn, turn.person)


def send_a_reading(turn: Turn, patient: Person) -> None:
    plans = turn.care.site.plans
    mine = [name for name in patient.plans if name in plans and plans[name].measure] or USUAL_MEASURES
    if len(mine) == 1:
        questions.ask(turn.care, patient, "measure", plan=mine[0])
    else:
        questions.ask(turn.care, patient, "which-measure", data={"plans": mine[:5]})


def my_week(turn: Turn, patient: Person) -> None:
    turn.say([week_in_words(turn.care, patient), links.link(turn.care, patient, patient)])


def my_heart(turn: Turn, patient: Person) -> None:
    turn.say(on_request(turn.care, patient))


def message_family(turn: Turn, patient: Person) -> None:
    questions.ask(turn.care, patient, "family-message")


def ask_to_be_rung(turn: Turn, patient: Person) -> None:
    care = turn.care
    words = say("menu.ring-request", name=patient.name, address=patient.line)
    last = alerts.last_for(care.db, patient.id, "ring")
    raising.notice(care, patient, "ring", words)
    if last is None or last.seen_at < care.now - HOUR:
        tell_someone(care, patient, words)
    turn.say(say("menu.will-ring", name=patient.name))


ITEMS: dict[str, Callable[[Turn, Person], None]] = {
    "1": send_a_reading,
    "2": my_week,
    "3": my_heart,
    "4": message_family,
    "5": ask_to_be_rung,
}
KEYS = (*ITEMS, "6")
PRIVATE = ("2", "3")
"""They tell what is stored, and anyone could be behind a caller ID."""


class Menu(Kind):
    name = "menu"
    fleeting = True

    def words(self, care: Care, question: Question, person: Person) -> Words:
        return [say("menu.item", key=key, item=say(f"menu.{key}")) for key in KEYS]

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return reply.key in KEYS

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        questions.finish(turn.care, question)
        turn.meaning = "key"
        (_choose if question.kind == "who" else press)(turn, str(reply.key))


class WhichMeasure(Kind):
    name = "which-measure"
    fleeting = True

    def words(self, care: Care, question: Question, person: Person) -> Words:
        plans = enumerate((care.site.plans[name] for name in question.data["plans"]), 1)
        return [say("menu.which"), *(say("menu.item", key=key, item=plan.say("name")) for key, plan in plans)]

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return str(reply.key) in map(str, range(1, len(question.data["plans"]) + 1))

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        questions.finish(turn.care, question)
        plan = question.data["plans"][int(str(reply.key)) - 1]
        questions.ask(turn.care, turn.care.person(question.person), "measure", plan=plan)


class Measure(Kind):
    """A plan's question, asked because she wants to give a reading. Nothing follows if she does not."""

    name = "measure"
    fleeting = True

    def words(self, care: Care, question: Question, person: Person) -> Words:
        bare = question_of(care.site.plans[str(question.plan)], person)
        return say("conversation.prompt", name=person.name, question=bare)

    def timers(self, care: Care, question: Question) -> tuple[None, float]:
        return None, 30 * MINUTE

    def asked(self, care: Care, question: Question) -> Asked:
        return Asked(care.site.plans[str(question.plan)].measure)

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return len(reply.key or "") == 1 and bool(reply.readings)

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        accept(turn, turn.care.person(question.person), reply.readings)


class FamilyMessage(Kind):
    name = "family-message"
    fleeting = True
    lasts = HOUR

    def words(self, care: Care, question: Question, person: Person) -> Words:
        return say("menu.write")

    def timers(self, care: Care, question: Question) -> tuple[None, float]:
        return None, 30 * MINUTE

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        if reply.key:
            return reply.key in ("1", "2")
        return reply.remark not in ("empty", "reaction") and (reply.remark == "words" or not reply.readings)

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, patient = turn.care, turn.care.person(question.person)
        questions.finish(care, question)
        words = say(f"menu.set-message-{reply.key}") if reply.key else quoted(turn.incoming.text, 600)
        contacts = people.contacts_of(care.db, patient.id)
        family = [
            contact for contact in contacts if contact.role != "clinic" and contact.line != patient.line
        ]
        for contact in family:
            outbox.send(care, contact, say("menu.from", name=patient.name, words=words), about=patient.id)
        if family:
            turn.say(say("menu.sent", names=listed([contact.name for contact in family])))
        else:
            pass_on(turn, patient, turn.incoming.text, turn.id)
        turn.passed_on = True
