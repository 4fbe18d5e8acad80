"""The questions that stand between a reading and its being stored: whose is it, and is it right?"""

from typing import Any

from bot import questions, readings, safety
from bot.alerts import raising
from bot.alerts.telling import tell_someone
from bot.care import Care
from bot.conversation.measured import accept, check
from bot.conversation.turn import Turn
from bot.questions import KINDS, Kind
from bot.readings import describe_values
from bot.replies.reply import Asked, Found, Reply
from bot.store.people import Person
from bot.store.questions import Question
from bot.wording import Words, listed, say


def found_in(question: Question) -> list[Found]:
    return [Found(**one) for one in question.data.get("found", [])]


def _described(care: Care, patient: Person, question: Question) -> Words:
    return listed([describe_values(care, patient, f.kind, f.values) for f in found_in(question)], "semicolon")


class Unstored(Kind):
    """Silence must not lose the reading."""

    def silent(self, care: Care, question: Question) -> None:
        patients = [care.person(id) for id in question.data["patients"]]
        found, names = found_in(question), listed([patient.name for patient in patients], "or")
        if not found:
            return
        reason = say("conversation.unstored", name=names, reading=_described(care, patients[0], question))
        if any(readings.severity_of(care, p, f.kind, f.values) == "severe" for p in patients for f in found):
            also: dict[str, Any] = {"also": question.data["patients"][1:]}
            safety.escalate(care, patients[0], "urgent", f"severe:{found[0].kind}", reason, also)
        else:
            raising.notice(care, patients[0], "unstored", reason)
            tell_someone(care, patients[0], reason)

    def is_withdrawn(self, turn: Turn, question: Question, reply: Reply) -> bool:
        questions.finish(turn.care, question)
        if reply.key == "0":
            turn.say(say("conversation.not-saved"))
        return reply.key == "0"


class Who(Unstored):
    name = "who"

    def words(self, care: Care, question: Question, person: Person) -> Words:
        names = [care.person(id).name for id in question.data["patients"]]
        choices: list[Words] = [say("menu.item", key=key, item=name) for key, name in enumerate(names, 1)]
        if "found" not in question.data:
            return [say("conversation.who"), *choices]
        return [say("conversation.whose", reading=_described(care, person, question)), *choices]

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return str(reply.key) in map(str, range(len(question.data["patients"]) + 1))

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        if self.is_withdrawn(turn, question, reply):
            return
        turn.person = patient = turn.care.person(question.data["patients"][int(str(reply.key)) - 1])
        if "found" in question.data:
            check(turn, patient, found_in(question), [], question.data["at"])
        else:
            KINDS["menu"].answered(turn, question, Reply(key=question.data["key"]))


class Confirm(Unstored):
    name = "confirm"

    def words(self, care: Care, question: Question, person: Person) -> Words:
        return say(question.data["say"], name=person.name, reading=_described(care, person, question))

    def asked(self, care: Care, question: Question) -> Asked:
        return Asked(care.site.plans[str(question.plan)].measure, "yes-no")

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return reply.key == "0" or (reply.answer is not None and (bool(reply.key) or not reply.readings))

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        patient = turn.care.person(question.person)
        if self.is_withdrawn(turn, question, reply):
            return
        if reply.answer:
            accept(turn, patient, found_in(question), question.data["at"])
        else:
            questions.ask(
                turn.care, patient, "measure", plan=question.plan, lead=say("conversation.not-saved")
            )
