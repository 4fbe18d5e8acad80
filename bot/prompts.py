"""A care plan's questions: asked at their times, repeated once, and then recorded as missed."""

from collections.abc import Iterable, Sequence

from bot import outages, outbox, questions, safety
from bot.alerts import raising
from bot.alerts.taking import close
from bot.care import Care
from bot.conversation.measured import accept
from bot.conversation.turn import Turn
from bot.deadlines import deadline
from bot.plans import Plan, time_of_day
from bot.questions import KINDS, PROMPT, Kind
from bot.replies.reply import Asked, Found, Reply
from bot.segments import segments
from bot.store import alerts, files, inbox, people, readings
from bot.store.deadlines import Due
from bot.store.people import PEOPLE, Person
from bot.store.questions import Question
from bot.times import DAY, HOUR, MINUTE, NEVER, QUIET_FROM, is_quiet, next_time, start_of_day
from bot.wording import Words, moment, quoted, render, say

TOO_LATE = HOUR
"""After an outage, a prompt is not asked this long after its time. A check-in still is, by day."""
STALE_IN_QUEUE = 3 * HOUR
THAT_MORNING = 6 * HOUR
JUST_MEASURED = 20 * MINUTE


def next_prompt(plan: Plan, patient: Person, after: float) -> float:
    own = patient.times.get(plan.name)
    return next_time(after, map(time_of_day, own) if own else plan.times, patient.zone, plan.is_on)


def schedule(care: Care, patients: Iterable[Person]) -> None:
    """Deadlines of plans that a patient has left lapse when they come due."""
    plans = care.site.plans
    times = (
        (f"{name} {patient.id}", next_prompt(plans[name], patient, care.now - 0.001))
        for patient in patients
        for name in patient.plans
        if name in plans and plans[name].times and patient.status != "discharged"
    )
    PROMPT_DUE.set_many(care, times)


def remind(care: Care, plan: Plan, patients: Sequence[str], at: float | None = None) -> None:
    """Asks now, or at a set time, whatever the plan's own times are."""
    REMINDER.set_many(care, ((f"{plan.name} {id}", at or care.now) for id in patients))


def ask_plan(care: Care, patient: Person, plan: Plan, at_once: bool = False, lead: Words = "") -> None:
    others = (k.name for k in KINDS.values() if isinstance(k, Prompt) and k.stands_in(care, patient, plan))
    kind = next(others, plan.asks if plan.asks in KINDS else "prompt")
    questions.ask(care, patient, kind, plan=plan.name, at_once=at_once, lead=lead)


def _subject_of(care: Care, due: Due) -> tuple[Plan | None, Person | None]:
    name, _, id = due.subject.partition(" ")
    return care.site.plans.get(name), PEOPLE.find(care.db, id)


def _can_be_asked(care: Care, patient: Person) -> bool:
    return patient.status == "active" and not people.opted_out(care.db, patient.line)


@deadline("prompt", waits_to_hear=True)
def PROMPT_DUE(care: Care, due: Due) -> None:
    plan, patient = _subject_of(care, due)
    if not plan or not patient or plan.name not in patient.plans or patient.status == "discharged":
        return
    if (at := next_prompt(plan, patient, care.now)) < NEVER:
        PROMPT_DUE.set(care, due.subject, at)
    emergency = alerts.emergency_of(care.db, patient.id)
    if emergency and emergency.raised_at > care.now - HOUR:
        return
    if _can_be_asked(care, patient) and _is_needed(care, patient, plan, due.due_at):
        ask_plan(care, patient, plan)


def _is_needed(care: Care, patient: Person, plan: Plan, due_at: float) -> bool:
    late = care.now - due_at > TOO_LATE
    heard = patient.heard_at or 0
    if plan.asks == "safety":
        return heard < due_at - THAT_MORNING and not (late and is_quiet(care.now, patient.zone))
    if plan.asks == "file":
        has_come = files.gave_readings_since(care.db, patient.id, due_at - 3 * DAY)
        return not has_come and care.now - due_at < DAY and not (late and is_quiet(care.now, patient.zone))
    if late or heard < due_at - JUST_MEASURED:
        return not late
    return not readings.latest(care.db, patient.id, plan.kind, due_at - JUST_MEASURED, care.now)


@deadline("reminder")
def REMINDER(care: Care, due: Due) -> None:
    plan, patient = _subject_of(care, due)
    if plan and patient and _can_be_asked(care, patient) and care.now - due.due_at < STALE_IN_QUEUE:
        ask_plan(care, patient, plan, at_once=True)


def question_of(plan: Plan, patient: Person) -> Words:
    return plan.say("question", plan.measure.unit_for(tuple(patient.units)) if plan.measure else "")


class Prompt(Kind):
    """Subclass it, named after a plan's `asks`, for a plan that needs more than a number or a yes."""

    name = "prompt"
    rank = PROMPT

    def stands_in(self, care: Care, patient: Person, plan: Plan) -> bool:
        """Whether she is asked this in place of the plan's own question."""
        return False

    def plan(self, care: Care, question: Question) -> Plan:
        return care.site.plans[str(question.plan)]

    def words(self, care: Care, question: Question, person: Person) -> Words:
        bare = question_of(self.plan(care, question), person)
        named = say("conversation.prompt", name=person.name, question=bare)
        fits = segments(render(named, person.language)) == 1
        # Her name gives way to keep it to one segment, but not on a phone that she shares.
        return named if fits or len(people.at_address(care.db, person.line)) > 1 else bare

    def send(self, care: Care, question: Question, person: Person, words: Words) -> int:
        if outbox.is_speaking(care, person):
            return outbox.send(care, person, words, question=question.id, lasts=STALE_IN_QUEUE)
        # A backlog must not carry it into the night.
        bedtime = next_time(care.now, [QUIET_FROM], person.zone) - care.now
        lasts = (
            TOO_LATE if is_quiet(care.now, person.zone) else min(STALE_IN_QUEUE, max(bedtime, 10 * MINUTE))
        )
        if question.sent_at is None:
            # Its turn may have come only after an outage.
            lasts = min(lasts, question.asked_at + STALE_IN_QUEUE - care.now)
        return outbox.send(care, person, words, outbox.PROMPT, question=question.id, lasts=lasts)

    def until(self, care: Care, person: Person) -> float:
        return max(start_of_day(care.now, person.zone, 1), care.now + 4 * HOUR)

    def timers(self, care: Care, question: Question) -> tuple[float, float]:
        plan = self.plan(care, question)
        return plan.repeat_after * MINUTE, plan.missed_after * MINUTE

    def asked(self, care: Care, question: Question) -> Asked:
        plan = self.plan(care, question)
        if plan.asks == "tablets":
            return Asked(topic="tablets")
        return Asked(
            plan.measure, "none" if plan.measure else "safety" if plan.asks == "safety" else "yes-no"
        )

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        if self.plan(care, question).measure:
            return len(reply.key or "") == 1 and bool(reply.readings)
        return reply.answer is not None

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, plan = turn.care, self.plan(turn.care, question)
        patient = care.person(question.person)
        if plan.asks == "safety" and not reply.answer:
            safety.call_for_help(turn, [patient], question)
            return
        questions.finish(care, question)
        missed = alerts.last_for(care.db, patient.id, f"plan:{plan.name}")
        if missed and missed.data.get("question") == question.id and missed.times == 1:
            close(care, missed, patient.name, "answered late")
        found = reply.readings if plan.measure else (Found(plan.kind, {"yes": reply.answer}),)
        accept(turn, patient, found)

    def repeat(self, care: Care, question: Question) -> None:
        patient = care.person(question.person)
        others = [q for q in questions.pending(care, question.line) if q.id != question.id]
        if not any(map(questions.is_current, others)) and not is_quiet(care.now, patient.zone):
            questions.ask_again(care, question)
            if self.plan(care, question).asks == "safety":
                words = [say("safety.ringing", name=patient.name), say("safety.question")]
                outbox.ring(care, patient, words, question.id, HOUR, priority=outbox.PROMPT)

    def silent(self, care: Care, question: Question) -> None:
        plan, patient = self.plan(care, question), care.person(question.person)
        # Her answer may be lost in our outage. If her safety hangs on it, someone is told even so.
        if plan.if_missed == "notice" and outages.may_have_missed(care, question.asked_at):
            return
        if plan.if_missed != "nothing":
            reason = say("rules.missed", plan=plan.say("name"), at=moment(question.asked_at))
            wrote = inbox.last_from(care.db, patient.id) if plan.asks == "safety" else None
            if wrote and wrote.meaning == "nothing" and wrote.received_at > question.asked_at - THAT_MORNING:
                words, at = quoted(wrote.text, 80), moment(wrote.received_at, "time")
                reason = say("rules.but-wrote", reason=reason, words=words, at=at)
            problem = "check-in" if plan.asks == "safety" else f"plan:{plan.name}"
            safety.escalate(care, patient, plan.if_missed, problem, reason, {"question": question.id})

    def undelivered(self, care: Care, question: Question) -> None:
        plan, patient = self.plan(care, question), care.person(question.person)
        if plan.if_missed == "urgent" and question.sent_at is not None:
            # Her phone cannot be reached, and so nobody knows that she is all right.
            questions.start_timers(care, question)
        elif question.state == "open":
            questions.finish(care, question, "dropped")
            if plan.if_missed == "urgent":
                raising.notice(care, patient, "unasked", say("rules.unasked", plan=plan.say("name")))
