"""Each week, to the patient and to the family whom she has agreed to inform."""

from dataclasses import replace

from bot import outbox
from bot.care import Care
from bot.deadlines import deadline
from bot.files.overlap import KIND
from bot.steps import charts as step_charts
from bot.store import files, people, readings
from bot.store.deadlines import Due
from bot.store.people import PEOPLE, Person
from bot.summaries import pressure
from bot.summaries.due import WEEK
from bot.summaries.sending import Report, chart_for, send_report, send_to_clinic
from bot.times import DAY, when_awake
from bot.week import lines_by_kind
from bot.wording import say

JUST_HAD_ONE = 3 * DAY


@deadline(WEEK.kind)
def _send(care: Care, due: Due) -> None:
    patient = PEOPLE.find(care.db, due.subject)
    if patient is None or patient.status != "active":
        return
    if (awake := when_awake(care.now, patient.zone)) > care.now:
        WEEK.set(care, patient.id, awake)
        return
    week = pressure.week_of(care, patient, care.now)
    if (report := _report(care, patient, week)) is None:
        return
    report = replace(report, more_charts=step_charts.for_a_summary(care, patient))
    had_one = files.gave_readings_since(care.db, patient.id, care.now - JUST_HAD_ONE)
    if not had_one:
        send_report(care, report, patient, [say("week.title", name=patient.name)], outbox.PROMPT)
    informed = [p for p in people.informed_of(care.db, patient.id) if p.status == "active"]
    title = say("summaries.of", name=patient.name)
    for person in informed:
        if person.line != patient.line and person.role != "clinic":
            send_report(care, report, person, [title], outbox.NOTICE)
    if not had_one and ((week and week.summary.high) or any(p.role == "clinic" for p in informed)):
        send_to_clinic(care, report, title)


def _report(care: Care, patient: Person, week: pressure.Week | None) -> Report | None:
    others = {
        kind: line for kind, line in lines_by_kind(care, patient).items() if not (week and kind == KIND)
    }
    lines = list(others.values())
    if week:
        chart = chart_for(care, patient, KIND, care.now)
        details = lines + pressure.details(week)
        return Report(patient, pressure.gist(week), details, chart, pressure.for_a_clinician(week))
    if not lines:
        return None
    charts = (
        chart_for(care, patient, k, care.now) for k in readings.kinds_of(care.db, patient.id) if k in others
    )
    return Report(patient, lines[:1], lines[1:], next(filter(None, charts), None))
