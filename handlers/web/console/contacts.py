"""A patient's contacts: who they are, the order in which they are alerted, and what she lets them see."""

from collections.abc import Sequence

from flask import abort, render_template, request, url_for
from werkzeug import Response
from werkzeug.datastructures import MultiDict

from bot.care import Care
from bot.enrolment import set_status
from bot.roster import BadRoster, entries_of
from bot.staff import Declined
from bot.store import overview, people
from bot.store.people import PEOPLE, Person
from bot.wording import Words, say
from handlers.web.console import person_form
from handlers.web.console.frame import blueprint, change, done, look
from handlers.web.console.patient import save_status
from handlers.web.console.person_form import Cells, Form


def _list_of(patient: Person) -> str:
    return url_for(".contacts_page", patient=patient.id)


def _page(patient: Person, form: Form, faults: Sequence[Words] = ()) -> str:
    db = look().db
    return render_template(
        "console/contacts.html",
        patient=patient,
        contacts=overview.carers_of(db, patient.id),
        clinics=people.clinics_for_all(db),
        informed=_informed(look(), patient),
        form=form,
        faults=faults,
    )


def _informed(care: Care, patient: Person) -> list[str]:
    return [person.id for person in people.informed_of(care.db, patient.id)]


@blueprint.get("/patients/<patient>/contacts")
def contacts_page(patient: Person) -> str:
    return _page(patient, MultiDict({"contact.language": patient.language}))


def contact_row(care: Care, patient: str, cells: Cells) -> Cells:
    """Someone who is already on our books, as a son who looks after both parents is, stays one person."""
    given = entries_of([(1, cells)], care.site)[0].fields
    at_address = people.at_address(care.db, given.get("phone") or given.get("email", ""))
    known = next((p for p in at_address if p.name == given.get("name") and p.status != "discharged"), None)
    if known is None:
        return cells | {"id": person_form.fresh_id(care, "f"), "role": "family", "cares_for": patient}
    if known.covers_all:
        raise BadRoster([f"{known.name} is already a contact of every patient"])
    return {"id": known.id, "cares_for": ";".join([*overview.charges_of(care.db, known.id), patient])}


@blueprint.post("/patients/<patient>/contacts")
def add_contact(patient: Person) -> Response | tuple[str, int]:
    cells = person_form.plain_cells(request.form, "contact.")
    try:
        with change("add-contact", patient.id) as care:
            row = contact_row(care, patient.id, cells)
            person_form.save(care, row)
            if "informed" in request.form:
                _inform(care, patient, [*_informed(care, patient), row["id"]])
    except BadRoster as error:
        return _page(patient, request.form, person_form.faults_of(error, look().site, cells)), 422
    return done(say("console.saved"), _list_of(patient))


def _inform(care: Care, patient: Person, ids: list[str]) -> None:
    person_form.save(care, {"id": patient.id, "informs": ";".join(ids)})


@blueprint.post("/patients/<patient>/contacts/<id>")
def change_contact(patient: Person, id: str) -> Response:
    step = request.form["step"]
    try:
        with change(f"contact-{step}", patient.id, detail=id) as care:
            order = [contact.id for contact in overview.carers_of(care.db, patient.id)]
            if id not in order:
                abort(404)
            others = [other for other in _informed(care, patient) if other != id]
            if step in ("share", "unshare"):
                _inform(care, patient, [*others, id] if step == "share" else others)
            elif step == "earlier" and order.index(id):
                person_form.save(care, {"id": id}, {"id": order[order.index(id) - 1]})
            elif step == "remove":
                _remove(care, patient, care.person(id))
            else:
                abort(400)
    except BadRoster:
        raise Declined("last-contact") from None
    return done(say("console.saved"), _list_of(patient))


def _remove(care: Care, patient: Person, contact: Person) -> None:
    rest = [id for id in overview.charges_of(care.db, contact.id) if id != patient.id]
    if rest or contact.role == "patient":
        person_form.save(care, {"id": contact.id, "cares_for": ";".join(rest)})
    else:
        # In a roster, a clinic that cares for nobody would cover everyone.
        people.set_cared_for(care.db, contact.id, [])
        set_status(care, contact, "discharged")


def _contact(id: str) -> Person:
    contact = PEOPLE.find(look().db, id)
    return contact if contact and contact.role != "patient" else abort(404)


def _own_page(contact: Person, form: Form, faults: Sequence[Words] = ()) -> str:
    shown = {"contact": contact, "patients": people.cared_for_by(look().db, contact.id)[:50]}
    return render_template(
        "console/contact.html", form=form, faults=faults, **shown, **person_form.choices(look().site)
    )


@blueprint.get("/contacts/<id>")
def contact_page(id: str) -> str:
    return _own_page(contact := _contact(id), person_form.form_of(contact))


@blueprint.post("/contacts/<id>")
def edit_contact(id: str) -> Response | tuple[str, int]:
    contact, cells = _contact(id), person_form.plain_cells(request.form) | {"id": id}
    try:
        with change("edit-contact", id, *overview.charges_of(look().db, id), detail=id) as care:
            person_form.save(care, cells)
    except BadRoster as error:
        return _own_page(contact, request.form, person_form.faults_of(error, look().site, cells)), 422
    return done(say("console.saved"), url_for(".contact_page", id=id))


@blueprint.post("/contacts/<id>/status")
def contact_status(id: str) -> Response:
    return done(save_status(_contact(id)), url_for(".contact_page", id=id))
