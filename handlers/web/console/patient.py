"""A patient's page: her alerts, its sections, her conversation, and who and what looks after her."""

import logging
import uuid
from datetime import date

from babel.dates import get_day_names
from flask import abort, current_app, render_template, request
from werkzeug import Response

from bot import links, sendings
from bot.alerts.raising import LEVELS
from bot.care import Care
from bot.enrolment import set_status
from bot.faults import trace_of
from bot.plans import WEEKDAYS, Plan
from bot.roster import BadRoster
from bot.staff import Declined
from bot.store import alerts, conversations, overview, people
from bot.store.links import lasting
from bot.store.people import Person
from bot.store.sendings import to_come
from bot.times import QUIET_UNTIL, instant, is_quiet
from bot.wording import Words, listed, say
from handlers.web.console.frame import (
    SECTIONS,
    SPANS,
    Section,
    blueprint,
    change,
    days_shown,
    done,
    look,
    page_number,
    page_of,
)
from handlers.web.console.speech import language

LINES, LINES_A_PAGE = 40, 200

log = logging.getLogger(__name__)


@blueprint.get("/patients/<patient>")
def patient_page(patient: Person) -> str:
    care = look()
    sections = sorted(SECTIONS, key=lambda entry: entry[0])
    return render_template(
        "console/patient.html",
        patient=patient,
        alerts=sorted(alerts.live_for(care.db, patient.id), key=lambda alert: -LEVELS.index(alert.level)),
        cards=filter(None, (_drawn(draw, care, patient) for _, draw in sections)),
        spans=SPANS,
        days=days_shown(),
        lines=conversations.of(care.db, patient.id, LINES),
        obstacle=sendings.obstacle(care, patient, "advice"),
        is_quiet=is_quiet(care.now, patient.zone),
        batch=uuid.uuid4().hex,
        longest=sendings.LONGEST,
        to_come=to_come(care.db, patient.id, care.now),
        plans=schedule_of(care, patient),
        contacts=contacts_of(care, patient),
        informed=[person.id for person in people.informed_of(care.db, patient.id)],
        links=len(lasting(care.db, patient.id, care.now)),
    )


def _drawn(draw: Section, care: Care, patient: Person) -> str | None:
    """One section's fault must not keep a nurse from the phone numbers."""
    try:
        return draw(care, patient)
    except Exception as error:
        if current_app.testing:
            raise
        log.error("a section of a patient's page failed: %s", trace_of(error))
        return render_template("console/failed_section.html")


def schedule_of(care: Care, patient: Person) -> list[tuple[Words, Words]]:
    """Each of her plans, with its days and times."""
    plans = (care.site.plans[name] for name in patient.plans if name in care.site.plans)
    return [(plan.say("name"), _when_asked(plan, patient)) for plan in plans]


def _when_asked(plan: Plan, patient: Person) -> Words:
    names = get_day_names("abbreviated", locale=language())
    days = [names[WEEKDAYS.index(day)] for day in plan.days if len(plan.days) < len(WEEKDAYS)]
    monthly = say("console.patient.monthly", day=plan.day_of_month) if plan.day_of_month else ""
    times = patient.times.get(plan.name) or [f"{at:%H:%M}" for at in plan.times]
    return listed([*days, monthly, *times], "comma")


def contacts_of(care: Care, patient: Person) -> list[Person]:
    own = [person for person in overview.carers_of(care.db, patient.id) if not person.covers_all]
    return own + people.clinics_for_all(care.db)


@blueprint.get("/patients/<patient>/conversation")
def conversation(patient: Person) -> str:
    page = page_number()
    skip = page * LINES_A_PAGE
    lines = conversations.of(look().db, patient.id, skip + LINES_A_PAGE + 1)[::-1][skip:]
    shown, more = lines[:LINES_A_PAGE][::-1], len(lines) > LINES_A_PAGE
    return render_template("console/conversation.html", patient=patient, lines=shown, page=page, more=more)


@blueprint.post("/patients/<patient>/status")
def change_status(patient: Person) -> Response:
    return done(save_status(patient), page_of(patient))


def save_status(person: Person) -> Words:
    status = request.form["status"]
    if status not in ("active", "paused", "discharged"):
        abort(400)
    with change(f"status-{status}", person.id) as care:
        until = _morning_of(care, person, request.form.get("until", "")) if status == "paused" else None
        try:
            set_status(care, care.person(person.id), status, until)
        except BadRoster:
            raise Declined("last-contact") from None
    return say(f"console.status.now-{status}", name=person.name)


def _morning_of(care: Care, person: Person, day: str) -> float | None:
    if not day:
        return None
    try:
        at = instant(date.fromisoformat(day), QUIET_UNTIL, person.zone)
    except ValueError:
        raise Declined("time") from None
    if not care.now < at < care.now + sendings.FURTHEST:
        raise Declined("time")
    return at


@blueprint.post("/patients/<patient>/links/revoke")
def revoke_links(patient: Person) -> Response:
    with change("revoke-links", patient.id) as care:
        links.revoke(care, patient)
    return done(say("console.patient.revoked"), page_of(patient))
