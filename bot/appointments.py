"""An appointment notice, which the patient confirms with 1 or 2."""

from bot import outbox, questions
from bot.alerts import raising
from bot.alerts.taking import close
from bot.care import Care
from bot.conversation.turn import Turn
from bot.questions import PROMPT, Kind
from bot.readings import note_answer
from bot.replies.reply import Reply
from bot.store import alerts
from bot.store.people import Person
from bot.store.questions import Question
from bot.store.sendings import SENDINGS, Sending
from bot.times import HOUR, start_of_day
from bot.wording import Words, moment, say


def notice_of(patient: Person, at: float, note: str) -> Words:
    told = say("sendings.appointment", name=patient.name, at=_when(at))
    return [told, note, say("sendings.can-you-come")]


def _when(at: float) -> Words:
    return say("sendings.when", **{form: moment(at, form) for form in ("day", "date", "time")})


def ask(care: Care, sending: Sending, lead: Words = "") -> None:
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
    if alert := alerts.last_for(care.db, sending.patient, f"appointment:{id}"):
        close(care, alert, turn.person.name, "withdrawn")
    ask(care, sending, say("sendings.taken-back"))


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
        if not reply.answer:
            raising.notice(care, patient, f"appointment:{id}", say("sendings.cannot-come", at=named["at"]))
        turn.undo["appointment"] = id
        turn.say(say(f"sendings.{state}", **named), patient)

    def undelivered(self, care: Care, question: Question) -> None:
        if question.state == "open":
            questions.finish(care, question, "dropped")
            SENDINGS.change(care.db, question.data["sending"], state="undelivered")
