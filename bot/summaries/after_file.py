"""The answer to a blood-pressure file, and the clinic's copy of it."""

from bot import outbox
from bot.alerts import raising
from bot.care import Care
from bot.files.overlap import KIND
from bot.readings import describe_values
from bot.store import people
from bot.store.people import Person
from bot.summaries import pressure
from bot.summaries.due import summary_is_due
from bot.summaries.sending import Report, chart_for, send_report, send_to_clinic
from bot.times import DAY
from bot.wording import Words, quoted, say

LOOKED_BACK = 366


def send(
    care: Care, patient: Person, sender: Person, lead: list[Words], end: float, is_news: bool
) -> list[str]:
    """Of the week that ends with the file's last reading. Gives the ids of the others who were told."""
    week = pressure.week_of(care, patient, end, LOOKED_BACK)
    if week is None:
        outbox.send(care, sender, lead)
        return []
    chart = chart_for(care, patient, KIND, end)
    report = Report(
        patient, pressure.gist(week), pressure.details(week), chart, pressure.for_a_clinician(week)
    )
    if sender.id == patient.id or sender in people.informed_of(care.db, patient.id):
        send_report(care, report, sender, lead, outbox.REPLY)
    else:
        outbox.send(care, sender, lead, about=patient.id)
    if not is_news:
        return []
    text = care.incoming.text if care.incoming else ""
    note = say("summaries.clinic.note", words=quoted(text)) if text else ""
    told = send_to_clinic(care, report, [say("summaries.clinic.file", name=patient.name), note])
    if sender.id != patient.id:
        send_report(care, report, patient, [say("summaries.sent-by", name=sender.name)], outbox.NOTICE)
        told.append(patient.id)
    if end > care.now - 7 * DAY:
        summary_is_due(care, patient)
    if week.summary.high and end > care.now - 28 * DAY:
        mean = describe_values(care, patient, KIND, pressure.values_of(week.mean))
        reason = say("rules.mean", reading=mean, count=week.mean.readings)
        raising.notice(care, patient, f"mean:{KIND}", reason, 7 * DAY)
    return told
