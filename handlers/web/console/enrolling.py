"""Enrolling a patient by form, many by roster, and the clinic's own lines."""

from collections.abc import Sequence

from flask import render_template, request, url_for
from werkzeug import Response
from werkzeug.datastructures import MultiDict

from bot import audit
from bot.care import Care
from bot.enrolment import enrol
from bot.roster import BadRoster, read_roster
from bot.store import overview
from bot.store.people import PEOPLE
from bot.wording import Words, say
from handlers.web import server
from handlers.web.console import person_form
from handlers.web.console.contacts import contact_row
from handlers.web.console.frame import blueprint, change, done, look, me, takes_up_to
from handlers.web.console.person_form import Cells, Form
from handlers.web.console.speech import clinic_zone, language

LARGEST_ROSTER = 5 * 1024 * 1024
MOST_FAULTS = 50


def _blank() -> Form:
    zone = "" if clinic_zone().key == "UTC" else clinic_zone().key
    return MultiDict({"timezone": zone, "language": language(), "contact.language": language()})


def _page(form: Form, faults: Sequence[Words] = ()) -> str:
    return render_template("console/enrol.html", form=form, faults=faults, **person_form.choices(look().site))


@blueprint.get("/enrol")
def enrol_page() -> str:
    return _page(_blank())


@blueprint.post("/enrol")
def enrol_patient() -> Response | tuple[str, int]:
    form = request.form
    id = form.get("id", "").strip() or person_form.fresh_id(look(), "p")
    patient = person_form.patient_cells(form) | {"id": id, "role": "patient"}
    contact = person_form.plain_cells(form, "contact.")
    contacts = [contact] if any(contact.get(name, "").strip() for name in ("name", "phone", "email")) else []
    try:
        with server().bot.care() as care:
            if PEOPLE.find(care.db, id):
                return _page(form, [say("console.enrol.id-taken", id=id)]), 422
            _enrol(care, patient, contacts, "informed" in form)
            audit.record(care, me().id, "enrol", id)
    except BadRoster as error:
        return _page(form, person_form.faults_of(error, look().site, patient, *contacts)), 422
    return done(say("console.enrol.done"), url_for(".patient_page", patient=id))


def _enrol(care: Care, patient: Cells, contacts: list[Cells], informed: bool) -> None:
    rows = [contact_row(care, patient["id"], contact) for contact in contacts]
    informs = ";".join(row["id"] for row in rows if informed)
    # The contact goes first, so that one whom we know keeps his place in another patient's order.
    person_form.save(care, *rows, patient | {"informs": informs})


def _roster_page(faults: Sequence[Words] = ()) -> str:
    return render_template("console/roster.html", faults=faults, largest=LARGEST_ROSTER >> 20)


@blueprint.get("/roster")
def roster_page() -> str:
    return _roster_page()


@blueprint.post("/roster")
@takes_up_to(LARGEST_ROSTER)
def upload_roster() -> Response | tuple[str, int]:
    try:
        entries = read_roster(request.files["roster"].read(), look().site)
        with change("roster", *(entry.fields["id"] for entry in entries)) as care:
            added, known = enrol(care, entries)
    except BadRoster as error:
        rest = len(error.faults) - MOST_FAULTS
        more = [say("console.and-more", count=rest)] if rest > 0 else []
        return _roster_page([*error.faults[:MOST_FAULTS], *more]), 422
    return done(say("console.roster.done", added=added, known=known), url_for(".patients"))


def _lines_page(form: Form, faults: Sequence[Words] = ()) -> str:
    care = look()
    shown = {"clinics": overview.clinics(care.db), "form": form, "faults": faults}
    return render_template("console/lines.html", **shown, **person_form.choices(care.site))


@blueprint.get("/lines")
def lines_page() -> str:
    return _lines_page(_blank())


@blueprint.post("/lines")
def add_line() -> Response | tuple[str, int]:
    cells = person_form.plain_cells(request.form) | {
        "id": person_form.fresh_id(look(), "c"),
        "role": "clinic",
    }
    try:
        with change("enrol", cells["id"]) as care:
            person_form.save(care, cells)
    except BadRoster as error:
        return _lines_page(request.form, person_form.faults_of(error, look().site, cells)), 422
    return done(say("console.saved"), url_for(".lines_page"))
