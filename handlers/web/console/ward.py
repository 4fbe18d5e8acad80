"""Water: the ward's page of pots, which refreshes itself, and a card on the patient's page."""

from typing import Any

from flask import render_template, request

from bot.care import Care
from bot.store import people, water
from bot.store.people import Person
from bot.times import local, start_of_day
from bot.water.days import UNSEEN, Drinking, drinking
from handlers.web.console.frame import blueprint, in_navigation, look, section

TO_A_PAGE = 24
TONES = {"over-limit": "urgent", "behind": "urgent", "on-track": "good"}


def _pot(care: Care, patient: Person, found: Drinking) -> dict[str, Any]:
    return {
        "patient": patient,
        "drinking": found,
        "tone": TONES.get(found.progress.state, ""),
        "silent": {name for name, pot in found.pots.items() if care.now - (pot.time or 0) > UNSEEN},
        "hour": local(care.now, patient.zone).hour,
        "midnight": start_of_day(care.now, patient.zone),
    }


def _ward(patients: list[Person], **more: Any) -> str:
    care = look()
    pots = [_pot(care, patient, found) for patient in patients if (found := drinking(care, patient))]
    return render_template("console/ward.html", pots=pots, **more)


@blueprint.get("/ward")
@in_navigation("water.console.ward", order=30)
def ward() -> str:
    db, chosen = look().db, request.args.getlist("patient")
    ids = [id for id in water.patients_with_pots(db) if id in chosen or not chosen]
    pages = range(1, (len(ids) - 1) // TO_A_PAGE + 2)
    page = asked if (asked := request.args.get("page", 1, type=int)) in pages else 1
    ids = ids[(page - 1) * TO_A_PAGE : page * TO_A_PAGE]
    found = people.with_ids(db, ids)
    return _ward([found[id] for id in ids if id in found], pages=pages, page=page, chosen=chosen)


@blueprint.get("/patients/<patient>/water")
def water_page(patient: Person) -> str:
    return _ward([patient], only=patient)


@section(order=45)
def water_card(care: Care, patient: Person) -> str | None:
    if (found := drinking(care, patient)) is None:
        return None
    days = enumerate(list(found.days.values())[-2:-9:-1], 1)
    week = [(start_of_day(care.now, patient.zone, -back), day) for back, day in days]
    return render_template("console/water.html", pot=_pot(care, patient, found), week=week)
