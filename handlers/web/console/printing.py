"""Pages for paper: one for the doctor, and a card of the keys for the patient's fridge."""

from flask import render_template

from bot.alerts.chain import ambulance
from bot.places import country_of_phone
from bot.store.people import Person
from bot.wording import Words, render, say
from handlers.web import server
from handlers.web.console.frame import SPANS, blueprint, days_shown, look
from handlers.web.console.history import alerts_in_span
from handlers.web.console.measures import trends_of
from handlers.web.console.patient import contacts_of, schedule_of
from handlers.web.console.speech import as_dialled


@blueprint.get("/patients/<patient>/report")
def report(patient: Person) -> str:
    care = look()
    return render_template(
        "console/report.html",
        patient=patient,
        now=care.now,
        spans=SPANS,
        days=days_shown(),
        trends=trends_of(care, patient, days_shown()),
        plans=schedule_of(care, patient),
        contacts=contacts_of(care, patient),
        alerts=alerts_in_span(care, patient),
    )


@blueprint.get("/patients/<patient>/card")
def fridge_card(patient: Person) -> str:
    def hers(key: str, **fields: Words) -> str:
        return render(say(key, **fields), patient.language)

    number = ambulance(look(), patient)
    return render_template(
        "console/card.html", patient=patient, hers=hers, ambulance=number, ours=_ours(patient)
    )


def _ours(patient: Person) -> str:
    """Where she writes to, as she would dial it. Empty where the settings do not say."""
    settings = server().settings
    if patient.channel == "email" or not patient.phone:
        return settings.get("TELECARE_MAIL_FROM")
    return as_dialled(settings.get("TWILIO_FROM"), country_of_phone(patient.phone))
