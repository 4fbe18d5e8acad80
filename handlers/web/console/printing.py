"""Pages for paper: one for the doctor, and a card of the keys for the patient's fridge."""

from flask import render_template

from bot import outbox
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

    care = look()
    channel = next((route.channel for route in outbox.routes(care, patient)), patient.channel)
    return render_template(
        "console/card.html",
        patient=patient,
        hers=hers,
        ambulance=ambulance(care, patient),
        by_call=channel == "voice",
        ours=_ours(patient, channel),
    )


def _ours(patient: Person, channel: str) -> str:
    """Where she reaches us, as she would dial it. Empty where the settings do not say."""
    settings = server().settings
    if channel == "email" or not patient.phone:
        return settings.get("TELECARE_MAIL_FROM")
    if channel != "voice" and settings.get("TELECARE_KANNEL_URL"):
        return ""  # Twilio's number then takes only calls, and the modem's is not known to us.
    return as_dialled(settings.get("TWILIO_FROM"), country_of_phone(patient.phone))
