"""The plan that asks for the week's file, and chases it."""

from bot import questions
from bot.alerts import raising
from bot.alerts.taking import close
from bot.care import Care
from bot.prompts import Prompt
from bot.replies.reply import Asked, Reply
from bot.store import alerts
from bot.store.people import Person
from bot.store.questions import QUESTIONS, Question
from bot.times import DAY, HOUR, is_quiet
from bot.wording import Words, say


class FilePrompt(Prompt):
    """No key answers it, so for the days that it is open it holds up no other question and no menu key."""

    name = "file"

    def words(self, care: Care, question: Question, person: Person) -> Words:
        to = say("files.send-to", address=care.site.mail_from) if care.site.mail_from else ""
        asked = say(
            "conversation.prompt", name=person.name, question=self.plan(care, question).say("question")
        )
        return [asked, to]

    def send(self, care: Care, question: Question, person: Person, words: Words) -> int:
        QUESTIONS.change(care.db, question.id, standing="left")
        care.afterwards(questions.next_turn, question.line)
        return super().send(care, question, person, words)

    def until(self, care: Care, person: Person) -> float:
        return care.now + 7 * DAY

    def asked(self, care: Care, question: Question) -> Asked:
        return Asked()

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return False

    def repeat(self, care: Care, question: Question) -> None:
        is_busy = any(map(questions.is_current, questions.pending(care, question.line)))
        if is_busy or is_quiet(care.now, care.person(question.person).zone):
            questions.REPEAT.set(care, question.id, care.now + HOUR)
        else:
            questions.ask_again(care, question, say("files.chase"))

    def undelivered(self, care: Care, question: Question) -> None:
        if question.state == "open":
            questions.finish(care, question, "dropped")
            reason = say("rules.unasked", plan=self.plan(care, question).say("name"))
            raising.notice(care, care.person(question.person), f"plan:{question.plan}", reason)


def has_come(care: Care, patient: Person) -> None:
    for question in questions.pending(care, patient.line):
        if (question.kind, question.person) == (FilePrompt.name, patient.id):
            questions.finish(care, question)
    plans = care.site.plans
    missed = {f"plan:{name}" for name in patient.plans if name in plans and plans[name].asks == "file"}
    for alert in alerts.live_for(care.db, patient.id):
        if alert.problem in missed:
            close(care, alert, patient.name, "answered late")
