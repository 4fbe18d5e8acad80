"""Changing a patient's details, plans, times and limits."""

import hashlib
from collections.abc import Sequence

from flask import render_template, request
from werkzeug import Response

from bot import audit
from bot.roster import BadRoster
from bot.store.people import Person
from bot.wording import Words, say
from handlers.web import server
from handlers.web.console import person_form
from handlers.web.console.frame import blueprint, done, look, me, page_of
from handlers.web.console.person_form import Form

EDITABLE = (*person_form.PLAIN, "plans", "units", "times", "limits")


def _version(patient: Person) -> str:
    return hashlib.sha256(repr([getattr(patient, name) for name in EDITABLE]).encode()).hexdigest()[:16]


def _page(patient: Person, form: Form, faults: Sequence[Words] = ()) -> str:
    site = look().site
    return render_template(
        "console/edit.html",
        patient=patient,
        form=form,
        faults=faults,
        version=_version(patient),
        limited=person_form.limited_parts(site, patient),
        **person_form.choices(site),
    )


@blueprint.get("/patients/<patient>/edit")
def edit_page(patient: Person) -> str:
    return _page(patient, person_form.form_of(patient))


@blueprint.post("/patients/<patient>/edit")
def edit_patient(patient: Person) -> Response | tuple[str, int]:
    cells = person_form.patient_cells(request.form, patient) | {"id": patient.id}
    try:
        with server().bot.care() as care:
            before = care.person(patient.id)
            if request.form["version"] != _version(before):
                return _page(before, person_form.form_of(before), [say("console.edit.overtaken")]), 409
            person_form.save(care, cells)
            after = care.person(patient.id)
            changed = [name for name in EDITABLE if getattr(before, name) != getattr(after, name)]
            audit.record(care, me().id, "edit", patient.id, detail=", ".join(changed))
    except BadRoster as error:
        return _page(patient, request.form, person_form.faults_of(error, look().site, cells)), 422
    return done(say("console.saved"), page_of(patient))
