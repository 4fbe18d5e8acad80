"""A reading that cannot simply be stored. She is asked while it is fresh; otherwise the clinic sees it."""

from typing import Any

from bot import questions, readings, rules, safety
from bot.alerts import raising
from bot.care import Care
from bot.conversation.turn import Turn
from bot.measures import Values, measures
from bot.questions import Kind
from bot.replies.reply import Reply
from bot.store import devices
from bot.store.devices import DOUBTS, Doubt
from bot.store.people import Person
from bot.store.questions import Question
from bot.times import MINUTE
from bot.wording import Words, listed, moment, say

BEYOND = ("too-high", "too-low")
JUST_NOW = 30 * MINUTE


def keep(
    care: Care,
    patient: Person,
    kind: str,
    values: Values,
    details: dict[str, Any],
    cause: str,
    at: float | None,
    age: float | None,
    newest: bool,
) -> None:
    """`age` is the least that it can be, or None for an undated reading from deep in a memory."""
    row = {"kind": kind, "values": values, "details": details, "cause": cause, "at": at}
    id = DOUBTS.add(care.db, patient=patient.id, device=details["device"], received_at=care.now, **row)
    doubt = DOUBTS.get(care.db, id)
    is_fresh = age is not None and age < rules.FRESH
    by_hand = newest and not details.get("unattended") and patient.status == "active"
    can_ask = by_hand and age is not None and (age < JUST_NOW or (is_fresh and _is_severe(care, doubt)))
    if cause in BEYOND and is_fresh:
        _beyond_the_meter(care, patient, doubt)
    elif can_ask and cause != "unsound" and cause not in BEYOND:
        questions.ask(care, patient, "device-reading", data={"doubt": id})
    else:
        _show_clinic(care, patient, doubt, is_fresh and not can_ask)
        if can_ask and (plan := readings.plan_for(care, patient, kind)) and plan.measure:
            lead = say("conversation.not-read", what=readings.name_of_kind(care, kind))
            questions.ask(care, patient, "measure", plan=plan.name, lead=lead)


def describe(care: Care, patient: Person, doubt: Doubt) -> Words:
    name, measure = readings.name_of_kind(care, doubt.kind), measures().get(doubt.kind)
    if doubt.cause in BEYOND:
        return say(f"devices.{doubt.cause}", name=name)
    if measure and all(part.optional or doubt.values.get(part.name) is not None for part in measure.parts):
        return readings.describe_values(care, patient, doubt.kind, doubt.values)
    given: list[Words] = [f"{part} {value:g}" for part, value in doubt.values.items() if value is not None]
    return say("values.named", name=name, value=listed(given, "comma"))


def why(doubt: Doubt) -> Words:
    if doubt.cause == "whose" and "user" in doubt.details:
        return say("devices.why.user", user=doubt.details["user"])
    return say(f"devices.why.{'beyond' if doubt.cause in BEYOND else doubt.cause}")


def _is_severe(care: Care, doubt: Doubt) -> bool:
    patient = care.person(doubt.patient)
    return (
        doubt.cause != "unsound" and readings.severity_of(care, patient, doubt.kind, doubt.values) == "severe"
    )


def _show_clinic(care: Care, patient: Person, doubt: Doubt, is_fresh: bool) -> None:
    """One notice for each device names the latest. Her page lists them all."""
    reason = say(
        "devices.unstored", device=doubt.device, reading=describe(care, patient, doubt), why=why(doubt)
    )
    if is_fresh and _is_severe(care, doubt):
        raising.raise_alert(care, patient, "urgent", f"severe:{doubt.kind}", reason)
    else:
        raising.notice(care, patient, f"device-doubt:{doubt.device}", reason)


def _beyond_the_meter(care: Care, patient: Person, doubt: Doubt) -> None:
    """HI or LO has no number to store or to compare with the next, so it is urgent the first time."""
    problem, named = f"severe:{doubt.kind}", describe(care, patient, doubt)
    reason = say("rules.severe", reading=named)
    raising.raise_alert(care, patient, "urgent", problem, reason)
    plan = readings.plan_for(care, patient, doubt.kind)
    told = [say("devices.beyond", name=patient.name, reading=named), plan.say("symptoms") if plan else ""]
    data = {"reading": None, "then_measure": plan.name} if plan else {}
    wait = rules.SEVERE_SILENCE
    safety.ask_safety(care, patient, problem, told, reason, wait=wait, if_silent="urgent", data=data)


class WasItYou(Kind):
    name = "device-reading"

    def words(self, care: Care, question: Question, person: Person) -> Words:
        doubt = DOUBTS.get(care.db, question.data["doubt"])
        fields = {"name": person.name, "reading": describe(care, person, doubt)}
        if doubt.at is None:
            return say("devices.just-now", **fields)
        return say("devices.was-it-you", at=moment(doubt.at, "time"), **fields)

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return reply.answer is not None and (bool(reply.key) or not reply.readings)

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, patient = turn.care, turn.care.person(question.person)
        questions.finish(care, question)
        readings.note_answer(care, patient)
        doubt = DOUBTS.find(care.db, question.data["doubt"])
        if doubt is None or not reply.answer:
            turn.say(say("conversation.not-saved"), patient)
            return
        devices.settle_doubt(care.db, doubt.id)
        at = doubt.at or doubt.received_at
        reading = readings.store(care, patient, doubt.kind, doubt.values, "device", at, doubt.details)
        turn.undo["readings"] = [reading.id]
        readings.note_answer(care, patient, reading)
        if not rules.judge(care, patient, reading):
            named = readings.describe(care, patient, reading)
            turn.say(say("conversation.saved", name=patient.name, reading=named), patient)

    def silent(self, care: Care, question: Question) -> None:
        if doubt := DOUBTS.find(care.db, question.data["doubt"]):
            _show_clinic(care, care.person(question.person), doubt, is_fresh=True)
