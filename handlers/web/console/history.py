"""A patient's past alerts, with who was asked and who answered."""

from flask import render_template

from bot import charts
from bot.care import Care
from bot.store import alerts, overview
from bot.store.alerts import Alert
from bot.store.people import Person
from handlers.web.console.frame import days_shown, section

MOST, MOST_STEPS = 30, 30


def alerts_in_span(care: Care, patient: Person) -> list[Alert]:
    return overview.alerts_since(care.db, patient.id, charts.span(patient, days_shown(), care.now)[0], MOST)


@section(order=80)
def past_alerts(care: Care, patient: Person) -> str | None:
    past = [
        (alert, [] if alert.level == "notice" else alerts.steps_of(care.db, alert.id)[-MOST_STEPS:])
        for alert in alerts_in_span(care, patient)
        if alert.state == "closed"
    ]
    return render_template("console/past_alerts.html", past=past) if past else None
