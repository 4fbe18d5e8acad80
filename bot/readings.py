"""Storing, naming and withdrawing readings, whether typed, mailed or measured by a device."""

from typing import Any

from bot import limits, questions
from bot.alerts.taking import close, withdraw_call
from bot.alerts.telling import name_of, tell_alerted
from bot.care import Care
from bot.measures import Values, measures
from bot.plans import Plan
from bot.store import alerts
from bot.store.alerts import ALERTS, Alert
from bot.store.people import PEOPLE, Person
from bot.store.questions import Question
from bot.store.readings import READINGS, Reading
from bot.summaries.due import summary_is_due
from bot.times import HOUR
from bot.wording import Words, has_sentence, listed, say

ANSWERS_A_PROMPT = 2 * HOUR
"""How long before a prompt a reading may have been taken, and still answer it."""


def plan_for(care: Care, patient: Person, kind: str) -> Plan | None:
    """The plan whose limits apply: hers, or else the usual one for that measure."""
    plans = care.site.plans
    mine = (plans[name] for name in patient.plans if name in plans and plans[name].kind == kind)
    return next(mine, plans.get(kind))


def broken_limits(care: Care, patient: Person, kind: str, values: Values) -> dict[str, str]:
    """The worst limit that each part is past."""
    plan = plan_for(care, patient, kind)
    found = {
        part: limits.broken(plan.limits_for(part, patient.limits), value)
        for part, value in values.items()
        if plan and plan.measure and value is not None
    }
    return {part: name for part, name in found.items() if name}


def severity_of(care: Care, patient: Person, kind: str, values: Values) -> str:
    return max((name[:6] for name in broken_limits(care, patient, kind, values).values()), default="")


def store(
    care: Care,
    patient: Person,
    kind: str,
    values: Values,
    source: str,
    at: float | None = None,
    details: dict[str, Any] | None = None,
) -> Reading:
    """Only stores. For a fresh reading, go on to `note_answer` and `bot.rules.judge`."""
    row: dict[str, Any] = {
        "patient": patient.id,
        "kind": kind,
        "values": values,
        "at": care.now if at is None else at,
        "received_at": care.now,
        "source": source,
        "severity": severity_of(care, patient, kind, values),
        "details": details or {},
    }
    summary_is_due(care, patient)
    return Reading(READINGS.add(care.db, **row), withdrawn_at=None, **row)


def note_answer(care: Care, patient: Person, reading: Reading | None = None) -> None:
    """She herself has answered or measured. That is her check-in, and ends any prompt for that reading."""
    at = reading.at if reading else care.now
    if at > (patient.heard_at or 0):
        PEOPLE.change(care.db, patient.id, heard_at=at)
    for question in questions.pending(care, patient.line):
        if question.person == patient.id and _is_answered_by(care, question, at, reading):
            questions.finish(care, question)
    for alert in alerts.live_for(care.db, patient.id):
        if alert.problem == "check-in" and alert.level != "emergency" and at > alert.raised_at - HOUR:
            close(care, alert, patient.name, "answered", say("alerts.heard-from", name=patient.name))


def _is_answered_by(care: Care, question: Question, at: float, reading: Reading | None) -> bool:
    plan = care.site.plans.get(question.plan or "")
    if plan is None or question.kind == "worry":
        return False
    if question.kind == "again":
        return bool(reading and reading.kind == plan.kind and at >= question.asked_at)
    fits = plan.asks == "safety" or bool(reading and reading.kind == plan.kind)
    return fits and at > question.asked_at - ANSWERS_A_PROMPT


def withdraw(care: Care, reading: Reading, by: str) -> None:
    """Ends what it started, and tells whoever heard of it. A call for help that followed it stands."""
    if reading.withdrawn_at:
        return
    READINGS.change(care.db, reading.id, withdrawn_at=care.now)
    patient = care.person(reading.patient)
    for question in questions.pending(care, patient.line):
        if question.data.get("reading") == reading.id:
            questions.finish(care, question, "dropped")
    for alert in alerts.live_for(care.db, patient.id):
        if reading.id not in alert.data.get("readings", []):
            continue
        told = say(
            "alerts.reading-withdrawn", name=name_of(care, alert), reading=describe(care, patient, reading)
        )
        others = [READINGS.find(care.db, id) for id in alert.data["readings"]]
        standing = [other for other in others if other and other.at > alert.raised_at - 3 * HOUR]
        standing = [other for other in standing if not other.withdrawn_at]
        if alert.level == "urgent" and len(standing) == 1 and not alert.data.get("by_silence"):
            # It was urgent for there being two.
            withdraw_call(care, alert, by, [told, say("alerts.over", name=patient.name)])
        elif alert.level == "emergency" or standing or (alert.level == "notice" and alert.times > 1):
            tell_alerted(care, alert, told)
            _say_as_before(care, alert, others)
        else:
            close(care, alert, by, "reading withdrawn", [told, say("alerts.over", name=patient.name)])


def _say_as_before(care: Care, alert: Alert, behind: list[Reading | None]) -> None:
    """Its reason must not go on quoting a reading that was withdrawn."""
    pairs = zip(reversed(behind), reversed(alert.data.get("reasons", [])), strict=False)
    reason = next((reason for reading, reason in pairs if reading and not reading.withdrawn_at), None)
    if reason and alert.level != "emergency":
        ALERTS.change(care.db, alert.id, reason=reason)


def name_of_kind(care: Care, kind: str) -> Words:
    if has_sentence(f"plans.{kind}.name") and not (kind in care.site.plans and care.site.plans[kind].words):
        return say(f"plans.{kind}.name")
    return care.site.plans[kind].say("name") if kind in care.site.plans else kind


def describe(care: Care, patient: Person, reading: Reading) -> Words:
    """Such as "blood pressure 135/80, pulse 72"."""
    return describe_values(care, patient, reading.kind, reading.values)


def describe_values(care: Care, patient: Person, kind: str, values: Values) -> Words:
    key = "values.answer" if "yes" in values else "values.named"
    return say(key, name=name_of_kind(care, kind), value=shown(patient, kind, values))


def shown(patient: Person, kind: str, values: Values) -> Words:
    """The numbers alone, in her own units."""
    if "yes" in values:
        return say("values.yes" if values["yes"] else "values.no")
    measure = measures().get(kind)
    if measure is None:
        return listed([f"{value:.10g}" for value in values.values() if value is not None], "comma")
    first = values[measure.parts[0].name]
    unit = measure.unit_for(tuple(patient.units))
    if unit == "st":
        stones, pounds = divmod(round(measure.units["lb"].shown(first)), 14)
        words = say("values.st", stones=stones, pounds=pounds)
    elif unit:
        words = say(f"values.{unit}", value=measure.units[unit].shown(first))
    else:
        words = say(f"values.{kind}", **{part: value for part, value in values.items() if value is not None})
    if kind != "pulse" and values.get("pulse"):
        return say("values.with-pulse", value=words, pulse=values["pulse"])
    return words
