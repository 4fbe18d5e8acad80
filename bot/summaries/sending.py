"""A summary goes whole and with its chart by mail, and cut to two segments by SMS."""

from dataclasses import dataclass, field
from typing import Any

from bot import charts, links, outbox
from bot.care import Care
from bot.channels.mail_chart import chart_as_data
from bot.outbox import Route
from bot.segments import segments
from bot.store import people
from bot.store.people import Person
from bot.wording import Words, render, say

MOST_SEGMENTS = 2


@dataclass(frozen=True)
class Report:
    patient: Person
    gist: list[Words]
    details: list[Words]
    """The last of these are left out of a text that they would make too long."""
    chart: dict[str, Any] | None
    for_a_clinician: list[Words] = field(default_factory=list)
    more_charts: list[tuple[Words, dict[str, Any]]] = field(default_factory=list)
    """Each with its caption."""


def chart_for(care: Care, patient: Person, kind: str, end: float) -> dict[str, Any] | None:
    """It is drawn when the mail is sent, outside any transaction."""
    chart = charts.chart_of(care, patient, kind, 7, end)
    return chart_as_data(chart) if chart else None


def by_mail(care: Care, person: Person) -> Route | None:
    return next((route for route in outbox.routes(care, person) if route.channel == "email"), None)


def send_report(care: Care, report: Report, to: Person, lead: list[Words], priority: int) -> None:
    patient, incoming = report.patient, care.incoming
    if incoming and outbox.is_speaking(care, to) and incoming.channel in care.site.channels:
        channel = incoming.channel
    elif route := next(iter(outbox.routes(care, to)), None):
        channel = route.channel
    else:
        return
    link, details = links.link(care, patient, to), list(report.details)
    words = [*lead, *report.gist, *details, link]
    while channel == "sms" and details and segments(render(words, to.language, to.zone)) > MOST_SEGMENTS:
        details.pop()
        words = [*lead, *report.gist, *details, link]
    extra = {} if channel != "email" else _for_mail(report, to)
    outbox.send(care, to, words, priority, about=None if to.id == patient.id else patient.id, extra=extra)


def _for_mail(report: Report, to: Person) -> dict[str, Any]:
    title = render(say("summaries.subject", name=report.patient.name), to.language)
    more = [(render(caption, to.language), chart) for caption, chart in report.more_charts]
    return {"title": title, "more_charts": more} | ({"chart": report.chart} if report.chart else {})


def send_to_clinic(care: Care, report: Report, lead: Words) -> list[str]:
    """To her first clinic contact with a mail address, who can answer it with advice. Gives that one's id."""
    patient = report.patient
    for clinic in people.contacts_of(care.db, patient.id):
        if clinic.role == "clinic" and (route := by_mail(care, clinic)):
            invitation = say("summaries.clinic.reply", name=patient.name)
            link = links.link(care, patient, clinic)
            words = [lead, *report.gist, *report.details, *report.for_a_clinician, link, invitation]
            extra = _for_mail(report, clinic) | {"takes_advice": True}
            outbox.send(care, clinic, words, outbox.REPLY, about=patient.id, route=route, extra=extra)
            return [clinic.id]
    return []
