"""A nudge when she is behind, word to her contacts when it goes on, and a warning past her limit."""

from datetime import time

from bot import outbox, questions, readings, rules
from bot.alerts import raising
from bot.alerts.taking import close
from bot.alerts.telling import tell_clinic
from bot.care import Care
from bot.conversation.turn import Turn
from bot.deadlines import deadline
from bot.plans import Plan
from bot.prompts import TOO_LATE, Prompt
from bot.replies.reply import Reply
from bot.store import alerts, people
from bot.store.deadlines import Due
from bot.store.people import PEOPLE, Person
from bot.store.questions import Question
from bot.summaries.due import summary_is_due
from bot.times import DAY, MINUTE, is_quiet, local, next_time, start_of_day
from bot.water.days import Drinking, bounds_of, drinking
from bot.wording import Words, say

AFTERNOON, EVENING = time(15), time(20)


def keep_watch(care: Care, patient: Person) -> None:
    if LOOK.due_at(care, patient.id) is None:
        LOOK.set(care, patient.id, next_time(care.now, [AFTERNOON, EVENING], patient.zone))


@deadline("water")
def LOOK(care: Care, due: Due) -> None:
    patient = PEOPLE.find(care.db, due.subject)
    found = patient and drinking(care, patient)
    if not patient or not found:
        return
    keep_watch(care, patient)
    summary_is_due(care, patient)
    if patient.status != "active" or care.now - due.due_at > TOO_LATE:
        return
    if local(due.due_at, patient.zone).time() >= EVENING:
        _sum_up(care, patient, found)
    elif found.progress.state == "behind" and not people.opted_out(care.db, patient.line):
        questions.ask(care, patient, "other-drinks", plan="drinks", data={"nudge": True})


def _sum_up(care: Care, patient: Person, found: Drinking) -> None:
    progress, last = found.progress, alerts.last_for(care.db, patient.id, "water-low")
    if progress.state == "on-track" and last:
        close(care, last, "telecare", "drinking as usual again")
    if progress.state != "behind" or not progress.days_behind:
        return
    figures = {"days": progress.days_behind + 1, "ml": progress.ml, "expected": progress.expected_ml or 0}
    reason = say("water.low", **figures)
    if raising.notice(care, patient, "water-low", reason, again_after=2 * DAY).raised_at == care.now:
        told = say("water.about", name=patient.name, reason=reason)
        family = [
            p for p in people.informed_of(care.db, patient.id) if p.role != "clinic" and p.status == "active"
        ]
        if family:
            outbox.send(care, family[0], told, outbox.NOTICE, about=patient.id)
        else:
            tell_clinic(care, patient, told)


def check_limit(care: Care, patient: Person) -> None:
    """Once a day at most."""
    limit = bounds_of(care, patient)[1]
    found = drinking(care, patient, days_back=0) if limit and patient.status == "active" else None
    if not limit or not found or found.progress.state != "over-limit":
        return
    last = alerts.last_for(care.db, patient.id, "high:ml")
    if last and last.seen_at >= start_of_day(care.now, patient.zone):
        return
    figures = {"ml": found.progress.ml, "limit": limit}
    reason = say("water.over", **figures)
    raising.notice(care, patient, "high:ml", reason)
    tell_clinic(care, patient, say("water.about", name=patient.name, reason=reason))
    if not is_quiet(care.now, patient.zone):
        outbox.send(care, patient, say("water.enough", name=patient.name, **figures), outbox.NOTICE)


class OtherDrinks(Prompt):
    """The pot has counted its own share, so she is asked only for the rest."""

    name = "other-drinks"

    def stands_in(self, care: Care, patient: Person, plan: Plan) -> bool:
        found = drinking(care, patient, days_back=0) if plan.kind == "drinks" else None
        return bool(found and found.today.watched)

    def words(self, care: Care, question: Question, person: Person) -> Words:
        measure = self.plan(care, question).measure
        asking = say(f"water.other.{measure.unit_for(tuple(person.units)) if measure else 'cups'}")
        return say(
            "water.nudge" if question.data.get("nudge") else "water.ask", name=person.name, question=asking
        )

    def timers(self, care: Care, question: Question) -> tuple[float, float]:
        return (0, 120 * MINUTE) if question.data.get("nudge") else super().timers(care, question)

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return [found.kind for found in reply.readings] == ["drinks"]

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, patient = turn.care, turn.care.person(question.person)
        questions.finish(care, question)
        found, other = drinking(care, patient, days_back=0), reply.readings[0].values
        pot = round(sum(found.today.by_hour)) if found else 0
        values, details = {"ml": pot + other["ml"]}, {"pot_ml": pot}
        reading = readings.store(care, patient, "drinks", values, turn.incoming.channel, details=details)
        turn.undo["readings"], turn.placed = [reading.id], True
        readings.note_answer(care, patient, reading)
        # The plan's limits are for a whole day, and in the afternoon it is not over.
        if question.data.get("nudge"):
            check_limit(care, patient)
        else:
            rules.judge(care, patient, reading)
        amounts = {"other": other, "total": values}
        shown = {name: readings.shown(patient, "drinks", amount) for name, amount in amounts.items()}
        turn.say(say("water.saved", name=patient.name, **shown), patient)

    def silent(self, care: Care, question: Question) -> None:
        if not question.data.get("nudge"):
            super().silent(care, question)
