"""Asking. A line has one open question at a time; each kind of question says what follows from it."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bot import outbox
from bot.care import Care
from bot.deadlines import deadline
from bot.replies.reply import Asked, Reply
from bot.store import deadlines
from bot.store import questions as store
from bot.store.deadlines import Due
from bot.store.outbox import drop_asking
from bot.store.people import Person
from bot.store.questions import QUESTIONS, Question
from bot.times import HOUR, MINUTE, NEVER
from bot.wording import Words

if TYPE_CHECKING:
    from bot.conversation.turn import Turn

SAFETY, DIALOGUE, PROMPT = range(3)
LONGEST_WAIT = HOUR
SECOND_CHANCE = 30 * MINUTE
"""How long a question that was missed stays open when it is asked once more."""

KINDS: dict[str, "Kind"] = {}


class Kind:
    """Subclass it with a `name` to add a kind of question."""

    name: str
    rank = DIALOGUE
    priority = outbox.REPLY
    fleeting = False
    """It is forgotten when another question replaces it, or when its time is up."""
    about_alert = False
    """It is put to a contact, and stays open beside other questions."""
    lasts: float = 12 * HOUR
    """How long an answer can belong to it."""

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            KINDS[cls.name] = cls()

    def words(self, care: Care, question: Question, person: Person) -> Words:
        raise NotImplementedError

    def picture(self, care: Care, question: Question) -> bytes | None:
        """A GIF or PNG for the phone page, at most 224 pixels wide and 12 kB. It must only read."""
        return None

    def send(self, care: Care, question: Question, person: Person, words: Words) -> int:
        return outbox.send(care, person, words, self.priority, question=question.id, lasts=self.lasts)

    def until(self, care: Care, person: Person) -> float:
        return care.now + self.lasts

    def timers(self, care: Care, question: Question) -> tuple[float | None, float | None]:
        """The seconds from its sending to `repeat`, and to `silent`."""
        return None, 10 * MINUTE if self.fleeting else 30 * MINUTE

    def asked(self, care: Care, question: Question) -> Asked:
        """What the reader of replies should know of it."""
        return Asked(topic="yes-no")

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return reply.answer is not None

    def takes_number(self, question: Question) -> bool:
        """Whether a call should wait for more than one key, though no measure is asked for."""
        return False

    def answered(self, turn: "Turn", question: Question, reply: Reply) -> None:
        raise NotImplementedError

    def repeat(self, care: Care, question: Question) -> None:
        pass

    def silent(self, care: Care, question: Question) -> None:
        pass

    def undelivered(self, care: Care, question: Question) -> None:
        """It could not be delivered on any channel. Unless a kind says otherwise, that is silence."""
        start_timers(care, question)


def pending(care: Care, *lines: str) -> list[Question]:
    return store.pending(care.db, lines, care.now)


def is_current(question: Question) -> bool:
    return question.state == "open" and question.standing == "current"


def ask(
    care: Care,
    person: Person,
    kind: str,
    *,
    plan: str | None = None,
    alert: int | None = None,
    data: dict[str, Any] | None = None,
    lead: Words = "",
    at_once: bool = False,
) -> Question:
    """Asks now, or when its turn comes. `lead` is a line to say first.

    Everything waits for a safety question. A prompt waits for any question, unless it is `at_once`.
    """
    others = pending(care, person.line)
    for other in others:
        if plan and (other.kind, other.person, other.plan) == (kind, person.id, plan):
            drop(care, other)
            others = pending(care, person.line)
    waits = _must_wait(KINDS[kind], others, at_once)
    row: dict[str, Any] = {
        "kind": kind,
        "line": person.line,
        "person": person.id,
        "plan": plan,
        "alert": alert,
        "data": data or {},
        "state": "waiting" if waits else "open",
        "asked_at": care.now,
        "until": KINDS[kind].until(care, person),
    }
    question = Question(QUESTIONS.add(care.db, **row), standing="current", sent_at=None, timed=False, **row)
    if not waits:
        _put(care, question, person, others, lead)
        return question
    TURN.set(care, question.id, care.now + LONGEST_WAIT)
    if lead:
        outbox.send(care, person, lead)
    return question


def _must_wait(kind: Kind, others: list[Question], at_once: bool) -> bool:
    current = [KINDS[other.kind] for other in others if is_current(other)]
    if kind.rank == PROMPT and not at_once:
        return bool(current)
    return kind.rank > SAFETY and any(other.rank == SAFETY and not other.about_alert for other in current)


def ask_again(care: Care, question: Question, lead: Words = "") -> None:
    """Makes it the open question once more. Timers that are running go on as they were."""
    question = QUESTIONS.get(care.db, question.id)
    kind, person = KINDS[question.kind], care.person(question.person)
    data = question.data | {"missed": True} if question.state == "missed" else question.data
    if data.get("missed"):
        SILENCE.set(care, question.id, care.now + SECOND_CHANCE)
    until = max(question.until, kind.until(care, person))
    QUESTIONS.change(care.db, question.id, state="open", standing="current", data=data, until=until)
    TURN.cancel(care, question.id)
    drop_asking(care.db, question.id)
    _put(care, replace(question, state="open", data=data), person, pending(care, question.line), lead)


def _put(care: Care, question: Question, person: Person, others: list[Question], lead: Words) -> None:
    kind = KINDS[question.kind]
    for other in [] if kind.about_alert else others:
        if (
            other.id != question.id
            and other.state in ("open", "missed")
            and not KINDS[other.kind].about_alert
        ):
            _make_way(care, other)
    message = kind.send(care, question, person, [lead, kind.words(care, question, person)])
    if message in care.said:
        QUESTIONS.change(care.db, question.id, sent_at=care.now)
        start_timers(care, question)
    elif kind.rank == SAFETY and not question.timed and (wait := kind.timers(care, question)[1]):
        # Should no provider take it, silence must still lead somewhere.
        at = SILENCE.due_at(care, question.id) or care.now + wait + MINUTE
        SILENCE.set(care, question.id, at)


def _make_way(care: Care, question: Question) -> None:
    kind = KINDS[question.kind]
    if kind.fleeting:
        finish(care, question, "dropped")
    elif question.sent_at is None and kind.rank == PROMPT:
        put_back(care, question)
    elif question.standing == "current":
        QUESTIONS.change(care.db, question.id, standing="replaced")


def put_back(care: Care, question: Question) -> None:
    """It claims no answer until it has been asked again, when its turn comes."""
    data = question.data | {"missed": True} if question.state == "missed" else question.data
    QUESTIONS.change(care.db, question.id, state="waiting", data=data)
    drop_asking(care.db, question.id)
    TURN.set(care, question.id, care.now + LONGEST_WAIT)


def finish(care: Care, question: Question, state: str = "answered", until: float = 0) -> None:
    QUESTIONS.change(care.db, question.id, state=state, until=until)
    deadlines.remove(care.db, [TURN.kind, REPEAT.kind, SILENCE.kind], str(question.id))
    drop_asking(care.db, question.id)
    care.afterwards(next_turn, question.line)


def drop(care: Care, question: Question) -> None:
    """It takes no answer from now on. One that was missed stays on record as missed."""
    finish(care, question, "missed" if question.state == "missed" else "dropped")


def drop_prompts(care: Care, person: Person) -> None:
    for question in pending(care, person.line):
        if question.person == person.id and KINDS[question.kind].rank == PROMPT:
            drop(care, question)


def next_turn(care: Care, line: str) -> None:
    """Asks whatever has been waiting for the line, if it is now free."""
    questions = pending(care, line)
    interrupted = [
        q for q in questions if (q.state, q.standing) == ("open", "replaced") and KINDS[q.kind].rank < PROMPT
    ]
    queue = interrupted + [question for question in questions if question.state == "waiting"]
    if not queue:
        return
    first = min(queue, key=lambda question: (KINDS[question.kind].rank, question.id))
    if not any(is_current(q) and (KINDS[first.kind].rank == PROMPT or not q.alert) for q in questions):
        ask_again(care, first)


def start_timers(care: Care, question: Question) -> None:
    if question.timed or question.state != "open":
        return
    QUESTIONS.change(care.db, question.id, timed=True)
    for timer, wait in zip((REPEAT, SILENCE), KINDS[question.kind].timers(care, question), strict=True):
        if wait:
            timer.set(care, question.id, care.now + wait)


@deadline("question-turn", waits_to_hear=True)
def TURN(care: Care, due: Due) -> None:
    question = QUESTIONS.find(care.db, int(due.subject))
    if question is None or question.state != "waiting":
        return
    if _must_wait(KINDS[question.kind], pending(care, question.line), at_once=True):
        # A safety question is soon answered or escalated.
        TURN.set(care, question.id, care.now + MINUTE)
    else:
        ask_again(care, question)


@deadline("question-repeat", pressing=True, waits_to_hear=True)
def REPEAT(care: Care, due: Due) -> None:
    question = QUESTIONS.find(care.db, int(due.subject))
    # After an outage, the time for an answer may be up as well.
    is_over = (SILENCE.due_at(care, due.subject) or NEVER) <= care.now
    if question and question.state == "open" and not is_over:
        KINDS[question.kind].repeat(care, question)


@deadline("question-silence", pressing=True, waits_to_hear=True)
def SILENCE(care: Care, due: Due) -> None:
    question = QUESTIONS.find(care.db, int(due.subject))
    if question is None or question.state not in ("open", "waiting"):
        return
    kind = KINDS[question.kind]
    finish(care, question, "dropped" if kind.fleeting else "missed", 0 if kind.fleeting else question.until)
    if not question.data.get("missed"):
        kind.silent(care, question)
