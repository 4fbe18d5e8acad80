"""For admins: one patient's data, exported whole or erased."""

from tempfile import TemporaryFile

from flask import render_template, request, send_file, url_for
from werkzeug import Response

from bot import dossier, erasure
from bot.staff import Declined
from bot.store.dossier import empty_journal
from bot.store.people import Person
from bot.wording import say
from handlers.web.console.frame import admins_only, blueprint, change, done, look, note


@blueprint.get("/patients/<patient>/data")
@admins_only
def data_page(patient: Person) -> str:
    return render_template(
        "console/data.html", patient=patient, leaving=erasure.leaving_with(look(), patient)
    )


@blueprint.post("/patients/<patient>/export")
@admins_only
def export_patient(patient: Person) -> Response:
    note("export", patient.id)
    file = TemporaryFile()  # noqa: SIM115 - the response closes it
    dossier.export(look(), patient, file)
    file.seek(0)
    return send_file(file, "application/zip", as_attachment=True, download_name=f"{patient.id}.zip")


@blueprint.post("/patients/<patient>/erase")
@admins_only
def erase_patient(patient: Person) -> Response:
    if request.form["id"].strip() != patient.id:
        raise Declined("type-id", id=patient.id)
    with change("erase", patient.id) as care:
        erasure.erase(care, patient)
    empty_journal(look().db)
    return done(say("console.data.erased", id=patient.id), url_for(".patients"))
