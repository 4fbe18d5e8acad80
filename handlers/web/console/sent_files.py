"""Files that people have sent, as they came."""

import io

from flask import g, render_template, send_file
from werkzeug import Response

from bot.care import Care
from bot.store import files
from bot.store.people import Person
from handlers.web.console.frame import blueprint, look, row_of, section

MOST = 10


@section(order=75)
def sent_files(care: Care, patient: Person) -> str | None:
    found = files.of_patient(care.db, patient.id, MOST)
    return render_template("console/sent_files.html", files=found) if found else None


@blueprint.get("/files/<int:id>")
def download_file(id: int) -> Response:
    """Never shown in the browser, since a stranger may have sent it."""
    kept = row_of(files.FILES, id)
    if kept.patient:
        g.patient = look().person(kept.patient)  # So that it is logged as a look at her.
    name = "".join(filter(str.isprintable, kept.name)) or "file"
    content = io.BytesIO(files.original(look().db, id))
    return send_file(content, "application/octet-stream", as_attachment=True, download_name=name)
