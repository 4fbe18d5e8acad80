"""The safety question, which always runs the same way round: 1 I am OK, 2 I need help."""

from typing import Any

from bot import outbox, questions
from bot.alerts import raising
from bot.alerts.chain import ambulance
from bot.alerts.taking import withdraw_call
from bot.alerts.telling import tell_alerted
from bot.care import Care
from bot.conversation.turn import Turn
from bot.conversation.unplaced import pass_on
from bot.questions import SAFETY, Kind
from bot.readings import note_answer
from bot.replies.reply import Asked, Reply
from bot.store import alerts
from bot.store.people import Person
from bot.store.questions import QUESTIONS, Question
from bot.times import MINUTE
from bot.wording import Words, say


def ask_safety(
    care: Care,
    patient: Person,
    problem: str,
    why: Words,
    reason: Words,
    *,
    wait: float = 5 * MINUTE,
    if_silent: str = "emergency",
    data: dict[str, Any] | None = None,
) -> Question:
    """`why` is the line she reads first. `reason` is what her contacts are told if it comes to that.

    While it is open for the same problem, she is asked again, and the time for her answer runs on.
    """
    data = (data or {}) | {"problem": problem, "why": why, "reason": reason, "wait": wait, "level": if_silent}
    if worry := open_worry(care, patient, problem):
        QUESTIONS.change(care.db, worry.id, data=worry.data | data)
        questions.ask_again(care, worry)
        return worry
    return questions.ask(care, patient, "worry", data=data)


def open_worry(care: Care, patient: Person, problem: str) -> Question | None:
    mine = (q for q in worries(care, patient) if q.state != "missed" and not q.data.get("missed"))
    return next((worry for worry in mine if worry.data["problem"] == problem), None)


def worries(care: Care, patient: Person) -> list[Question]:
    return [q for q in questions.pending(care, patient.line) if (q.kind, q.person) == ("worry", patient.id)]


def soften(care: Care, patient: Person, problem: str, reason: Words) -> None:
    """There has been a sign that she is all right, so silence will be only a notice."""
    if worry := open_worry(care, patient, problem):
        QUESTIONS.change(care.db, worry.id, data=worry.data | {"level": "notice", "reason": reason})


def escalate(
    care: Care, patient: Person, level: str, problem: str, reason: Words, data: dict[str, Any]
) -> None:
    if level == "emergency":
        if not alerts.emergency_of(care.db, patient.id):
            raising.emergency(care, patient, problem, reason, data)
        return
    known = alerts.last_for(care.db, patient.id, problem)
    raising.raise_alert(care, patient, level, problem, reason, data)
    if level == "urgent" and not (known and known.state != "closed" and known.level != "notice"):
        outbox.send(care, patient, say("safety.no-answer", number=ambulance(care, patient)), outbox.URGENT)


class Worry(Kind):
    name = "worry"
    rank = SAFETY
    priority = outbox.EMERGENCY

    def words(self, care: Care, question: Question, person: Person) -> Words:
        return [question.data["why"], say("safety.question")]

    def timers(self, care: Care, question: Question) -> tuple[float, float]:
        return question.data["wait"] * 0.4, question.data["wait"]

    def asked(self, care: Care, question: Question) -> Asked:
        return Asked(topic="safety")

    def repeat(self, care: Care, question: Question) -> None:
        patient = care.person(question.person)
        if question.standing == "left":
            questions.ask_again(care, question)
        if question.data["level"] != "notice":
            words = [say("safety.ringing", name=patient.name), say("safety.question")]
            outbox.ring(care, patient, words, question.id, question.data["wait"])

    def silent(self, care: Care, question: Question) -> None:
        data = question.data
        reason = say("safety.silent", reason=data["reason"])
        about = {"by_silence": True, "asked": data["problem"], "also": data.get("also", [])}
        escalate(care, care.person(question.person), data["level"], data["problem"], reason, about)

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, patient = turn.care, turn.care.person(question.person)
        if not reply.answer:
            call_for_help(turn, [patient], question)
            return
        mine = worries(care, patient)
        for worry in mine:
            questions.finish(care, worry)
            _stand_down(turn, patient, worry)
        note_answer(care, patient)
        if again := next((worry for worry in mine if "then_measure" in worry.data), None):
            data = {key: again.data.get(key) for key in ("problem", "reason", "reading")}
            questions.ask(care, patient, "again", plan=again.data["then_measure"], data=data)
        elif not turn.passed_on:
            turn.say(say("safety.glad", name=patient.name), patient)


def _stand_down(turn: Turn, patient: Person, worry: Question) -> None:
    care = turn.care
    silent = (alert for alert in alerts.live_for(care.db, patient.id) if alert.data.get("by_silence"))
    if alert := next(
        (alert for alert in silent if alert.data.get("asked", alert.problem) == worry.data["problem"]), None
    ):
        told = say("alerts.says-ok", name=patient.name)
        if (alert.level == "urgent" and "then_measure" in worry.data) or not turn.incoming.proven:
            tell_alerted(care, alert, told)
        else:
            withdraw_call(care, alert, patient.name, [told, say("alerts.over", name=patient.name)])
    if "text" in worry.data:
        pass_on(turn, patient, worry.data["text"], worry.data["message"])
    elif "notice" in worry.data:
        raising.notice(care, patient, f"ok-after:{worry.data['problem']}", worry.data["notice"])


def call_for_help(
    turn: Turn, patients: list[Person], asked: Question | None = None, words: Words = ""
) -> None:
    """`asked` is the safety question that it answers. On a shared phone it is for all who share it."""
    care, patient = turn.care, patients[0]
    reason: Words = say("safety.wrote", words=words) if words else say("safety.called")
    problem, also = "help", [other.id for other in patients[1:]]
    if asked and asked.kind == "worry":
        problem, also = asked.data["problem"], also or asked.data.get("also", [])
        reason = say("safety.after", reason=asked.data["reason"], call=reason)
    elif asked:
        problem = "check-in"
    for question in questions.pending(care, patient.line):
        if not question.alert and question.kind != "who":
            # Nothing else matters now, and the next key must not be taken for an answer to it.
            questions.drop(care, question)
    answer = turn.count("help") < 5
    data = {"also": also, "by_silence": False}
    alert = raising.emergency(care, patient, problem, reason, data, news=bool(words), answer=answer)
    turn.meaning, turn.person = "help", patient
    turn.undo["alert"] = alert.id


class MeasureAgain(Kind):
    """Rest, and measure again."""

    name = "again"

    def words(self, care: Care, question: Question, person: Person) -> Words:
        return say("safety.again", name=person.name, advice=care.site.plans[str(question.plan)].say("again"))

    def asked(self, care: Care, question: Question) -> Asked:
        return Asked(care.site.plans[str(question.plan)].measure)

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return False

    def silent(self, care: Care, question: Question) -> None:
        reason = say("safety.not-again", reason=question.data["reason"])
        escalate(care, care.person(question.person), "urgent", question.data["problem"], reason, {})
