"""An appointment notice, which the patient confirms with 1 or 2."""

from bot import outbox, questions
from bot.alerts import raising
from bot.alerts.taking import close
from bot.care import Care
from bot.conversation.turn import Turn
from bot.deadlines import deadline
from bot.questions import PROMPT, Kind
from bot.readings import note_answer
from bot.replies.reply import Reply
from bot.store import alerts
from bot.store.deadlines import Due
from bot.store.people import Person
from bot.store.questions import Question
from bot.store.sendings import SENDINGS, Sending
from bot.times import DAY, HOUR, start_of_day
from bot.wording import Words, moment, say

TIME_TO_RING = DAY
"""She is asked a second time only if the clinic would then still have this long to ring her."""


def notice_of(patient: Person, at: float, note: str) -> Words:
    told = say("sendings.appointment", name=patient.name, at=_when(at))
    return [told, note, say("sendings.can-you-come")]


def _when(at: float) -> Words:
    return say("sendings.when", **{form: moment(at, form) for form in ("day", "date", "time")})


def announce(care: Care, sending: Sending) -> None:
    _ask(care, sending)
    if (sending.appointment_at or 0) > care.now + DAY + TIME_TO_RING:
        CHASE.set(care, sending.id, care.now + DAY)


@deadline("sending-chase")
def CHASE(care: Care, due: Due) -> None:
    sending = SENDINGS.find(care.db, int(due.subject))
    if sending and _is_unanswered(care, sending):
        _ask(care, sending)


def _is_unanswered(care: Care, sending: Sending) -> bool:
    is_ours = care.person(sending.patient).status != "discharged"
    return sending.state == "sent" and (sending.appointment_at or 0) > care.now and is_ours


def _end_notice(care: Care, sending: Sending, note: str) -> None:
    if alert := alerts.last_for(care.db, sending.patient, f"appointment:{sending.id}"):
        close(care, alert, care.person(sending.patient).name, note)


def _ask(care: Care, sending: Sending, lead: Words = "") -> None:
    data = {"sending": sending.id, "at": sending.appointment_at, "note": sending.text}
    questions.ask(
        care, care.person(sending.patient), Appointment.name, data=data, lead=lead, at_once=bool(lead)
    )


def take_back(turn: Turn, id: int) -> None:
    """The key 0, after an answer."""
    care = turn.care
    sending = SENDINGS.find(care.db, id)
    if sending is None or sending.state not in ("coming", "not-coming"):
        turn.say(say("conversation.nothing-to-undo"))
        return
    SENDINGS.change(care.db, id, state="sent")
    _end_notice(care, sending, "withdrawn")
    _ask(care, sending, say("sendings.taken-back"))


class Appointment(Kind):
    name = "appointment"
    rank = PROMPT

    def words(self, care: Care, question: Question, person: Person) -> Words:
        return notice_of(person, question.data["at"], question.data["note"])

    def send(self, care: Care, question: Question, person: Person, words: Words) -> int:
        priority = outbox.REPLY if outbox.is_speaking(care, person) else outbox.NOTICE
        lasts = min(self.lasts, question.data["at"] - care.now)
        return outbox.send(care, person, words, priority, question=question.id, lasts=lasts)

    def until(self, care: Care, person: Person) -> float:
        return max(start_of_day(care.now, person.zone, 1), care.now + self.lasts)

    def timers(self, care: Care, question: Question) -> tuple[None, float]:
        return None, HOUR

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, id = turn.care, question.data["sending"]
        patient, state = care.person(question.person), "coming" if reply.answer else "not-coming"
        named = {"name": patient.name, "at": _when(question.data["at"])}
        questions.finish(care, question)
        note_answer(care, patient)
        SENDINGS.change(care.db, id, state=state)
        if reply.answer:
            _end_notice(care, SENDINGS.get(care.db, id), "")
        else:
            raising.notice(care, patient, f"appointment:{id}", say("sendings.cannot-come", at=named["at"]))
        turn.undo["appointment"] = id
        turn.say(say(f"sendings.{state}", **named), patient)

    def silent(self, care: Care, question: Question) -> None:
        sending = SENDINGS.get(care.db, question.data["sending"])
        if _is_unanswered(care, sending) and CHASE.due_at(care, sending.id) is None:
            reason = say("sendings.no-answer", at=_when(question.data["at"]))
            raising.notice(care, care.person(sending.patient), f"appointment:{sending.id}", reason)

    def undelivered(self, care: Care, question: Question) -> None:
        if question.state == "open":
            questions.finish(care, question, "dropped")
            SENDINGS.change(care.db, question.data["sending"], state="undelivered")
