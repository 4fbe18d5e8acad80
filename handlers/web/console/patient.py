from flask import render_template

from bot.store.people import Person
from handlers.web.console.frame import SECTIONS, blueprint, look


@blueprint.get("/patients/<patient>")
def patient_page(patient: Person) -> str:
    cards = [draw(look(), patient) for _, draw in sorted(SECTIONS, key=lambda entry: entry[0])]
    return render_template("console/patient.html", patient=patient, cards=filter(None, cards))
