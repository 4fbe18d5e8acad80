"""The check as a conversation: an invitation, and then one question after another."""

import re
import unicodedata
from dataclasses import asdict, replace

from bot import outbox, questions
from bot.care import Care
from bot.conversation.turn import Turn
from bot.memory import figure, items, scores
from bot.memory.items import FIGURE, STEPS, Sheet
from bot.prompts import Prompt
from bot.questions import Kind
from bot.readings import note_answer
from bot.replies.reply import Asked, Reply
from bot.store import memory
from bot.store.memory import CHECKS
from bot.store.people import Person
from bot.store.questions import Question
from bot.times import HOUR, local
from bot.wording import Words, say

LONGEST = HOUR
"""A check that has dragged on for longer is not scored, since its delay is not that of the others."""
_DIGITS = re.compile(r"[^\w#*]*([0-9]{1,6})(?:年|月|番)?[^\w*]*")


def _choices(labels: list[Words]) -> list[Words]:
    return [say("menu.item", key=key, item=label) for key, label in enumerate(labels, 1)]


class Invitation(Prompt):
    name = "memory"

    def words(self, care: Care, question: Question, person: Person) -> Words:
        routes = [route.channel for route in outbox.routes(care, person)]
        on_a_call = care.incoming and care.incoming.channel == "voice"
        return self._invitation(care, question, person, "voice" in routes[1:] and not on_a_call)

    def _invitation(self, care: Care, question: Question, person: Person, offer_call: bool) -> Words:
        keys = ("start", "not-today", "by-call")[: 3 if offer_call else 2]
        return [super().words(care, question, person), *_choices([say(f"memory.{key}") for key in keys])]

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return reply.answer is not None or (reply.key == "3" and questions.is_current(question))

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, patient = turn.care, turn.care.person(question.person)
        note_answer(care, patient)
        if reply.key == "3":
            self._ring(turn, question, patient)
            return
        questions.finish(care, question)
        if reply.answer:
            _start(turn, patient)
        else:
            turn.say(say("memory.declined", name=patient.name), patient)

    def _ring(self, turn: Turn, question: Question, patient: Person) -> None:
        care = turn.care
        if turn.incoming.channel == "voice" or ("voice", patient.phone) not in outbox.routes(care, patient):
            questions.ask_again(care, question, say("conversation.not-understood"))
            return
        turn.say(say("memory.will-ring"), patient)
        words = self._invitation(care, question, patient, offer_call=False)
        outbox.ring(care, patient, words, question.id, HOUR, priority=outbox.REPLY)


def _start(turn: Turn, patient: Person) -> None:
    care = turn.care
    sheet = Sheet(patient.id, patient.language, memory.count(care.db, patient.id))
    check = CHECKS.add(care.db, patient=patient.id, at=care.now, channel=turn.incoming.channel)
    first, second, third = map(sheet.word, items.KINDS_OF_WORD)
    # Apart from the question, so that asking that again does not give the words again.
    turn.say(say("memory.remember", first=first, second=second, third=third), patient)
    questions.ask(care, patient, Step.name, data={"check": check, "sheet": asdict(sheet), "step": STEPS[0]})


class Step(Kind):
    """It claims every number, so that June is not menu key 6, nor a year a reading."""

    name = "memory-step"
    lasts = 3 * HOUR

    def words(self, care: Care, question: Question, person: Person) -> Words:
        step = question.data["step"]
        labels: list[Words]
        if self.takes_number(question):
            return say(f"memory.{step}")
        if step == "weekday":
            labels = [say(f"memory.days.{day}") for day in range(1, 8)]
        elif step == FIGURE:
            labels = [say("memory.shape", number=number + 1) for number in range(items.CHOICES)]
        else:
            labels = [*Sheet(**question.data["sheet"]).choices(step)]
        return [say(f"memory.{step.partition('-')[0]}"), *_choices([*labels, say("memory.not-sure")])]

    def picture(self, care: Care, question: Question) -> bytes | None:
        return figure.picture(Sheet(**question.data["sheet"])) if question.data["step"] == FIGURE else None

    def takes_number(self, question: Question) -> bool:
        return question.data["step"] in ("year", "month")

    def asked(self, care: Care, question: Question) -> Asked:
        return Asked()

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        is_number = (reply.key or "").isdecimal() or _number(care) is not None
        return question.standing == "current" and is_number and not reply.readings

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, patient = turn.care, turn.care.person(question.person)
        step, number = question.data["step"], int(reply.key or _number(care) or 0)
        check = CHECKS.get(care.db, question.data["check"])
        # The reader takes a number that is no reading for words that the clinic should see.
        turn.passed_on = True
        if care.now - check.at > LONGEST:
            questions.finish(care, question)
            turn.say(say("memory.too-late", name=patient.name), patient)
            return
        if number > items.highest_answer(step):
            questions.ask_again(care, question, say("conversation.not-understood"))
            return
        right = Sheet(**question.data["sheet"]).right(step, local(turn.written_at, patient.zone).date())
        check = replace(check, marks=check.marks | {step: number in right})
        CHECKS.change(care.db, check.id, marks=check.marks)
        questions.finish(care, question)
        if step == STEPS[-1]:
            scores.finish(care, check)
        if following := _step_after(step, turn.incoming.channel):
            questions.ask(care, patient, self.name, data=_next_data(question, following))
        else:
            turn.say(say("memory.done", name=patient.name), patient)


def _next_data(question: Question, step: str) -> dict[str, object]:
    return {"check": question.data["check"], "sheet": question.data["sheet"], "step": step}


def _step_after(step: str, channel: str) -> str | None:
    steps = (*STEPS, FIGURE) if channel == "page" or step == FIGURE else STEPS
    return next(iter(steps[steps.index(step) + 1 :]), None)


def _number(care: Care) -> int | None:
    match = _DIGITS.fullmatch(unicodedata.normalize("NFKC", care.incoming.text)) if care.incoming else None
    return int(match[1]) if match else None
