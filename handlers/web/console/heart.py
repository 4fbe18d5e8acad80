"""Her ECG in the console: asking for it live, and each recording on ECG paper or as EDF."""

import math
from datetime import datetime
from urllib.parse import urlsplit

from flask import abort, redirect, render_template, request, url_for
from werkzeug import Response

from analysis.ecg.strip import PAGE_SECONDS
from bot.care import Care
from bot.devices import ecg as sensor
from bot.files.file import File
from bot.heart import files, live, pictures, recordings
from bot.store import ecg as stored
from bot.store.ecg import Ecg
from bot.store.people import Person
from bot.times import local
from bot.wording import say
from devices.ecg_file import Recording, write_edf
from devices.refusal import Refused
from handlers.web.console.frame import blueprint, change, done, look, page_of, section, takes_up_to

ON_HER_PAGE, TO_A_PAGE = 5, 50
LARGEST_FILE = 30_000_000
ONE = "/patients/<patient>/heart/<int:id>"


@section(order=30)
def heart(care: Care, patient: Person) -> str:
    found, has_sensor = stored.newest(care.db, patient.id, ON_HER_PAGE + 1), sensor.has_sensor(care, patient)
    return render_template(
        "console/heart.html",
        patient=patient,
        found=found[:ON_HER_PAGE],
        has_more=len(found) > ON_HER_PAGE,
        has_sensor=has_sensor,
        until=sensor.measuring_until(care, patient),
    )


@blueprint.post("/patients/<patient>/heart/start")
def start_ecg(patient: Person) -> Response:
    with change("start-ecg", patient.id) as care:
        link = live.on_nurses_request(care, patient)
    if not link:
        return done(say("heart.console.no-sensor"), page_of(patient), "bad")
    # The console may be reached by another name than the public one, and a form may lead only to its own.
    return redirect(urlsplit(link).path, 303)


@blueprint.post("/patients/<patient>/heart/stop")
def stop_ecg(patient: Person) -> Response:
    with change("stop-ecg", patient.id) as care:
        sensor.stop(care, patient)
    return done(say("heart.console.stopped"), page_of(patient))


@blueprint.post("/patients/<patient>/heart")
@takes_up_to(LARGEST_FILE)
def upload_ecg(patient: Person) -> Response:
    sent, care = request.files["file"], look()
    file = File(0, sent.filename or "", sent.read(), patient, _when_made(care, patient))
    try:
        ready, found = files.study(file)
    except Refused as refusal:
        return done(say("heart.console.refused", cause=str(refusal)), page_of(patient), "bad")
    with change("upload-ecg", patient.id) as care:
        ecg = files.take_in(care, patient, ready, found)
    return redirect(url_for(".ecg_page", patient=patient.id, id=ecg.id), 303)


def _when_made(care: Care, patient: Person) -> float:
    try:
        made = datetime.fromisoformat(request.form["made"]) if request.form.get("made") else None
    except ValueError:
        abort(400)
    if made and not 2000 <= made.year < 2200:
        abort(400)
    return min(made.replace(tzinfo=patient.zone).timestamp(), care.now) if made else care.now


@blueprint.get("/patients/<patient>/heart")
def ecg_list(patient: Person) -> str:
    page = _page(of=10**6)
    found = stored.newest(look().db, patient.id, TO_A_PAGE + 1, page * TO_A_PAGE)
    older = page + 2 if len(found) > TO_A_PAGE else None
    return render_template("console/heart_list.html", patient=patient, found=found[:TO_A_PAGE], older=older)


@blueprint.get(ONE)
def ecg_page(patient: Person, id: int) -> str:
    ecg = _recording(patient, id)
    spells, pauses = ecg.findings["spells"], [pause | {"kind": "pause"} for pause in ecg.findings["pauses"]]
    return render_template(
        "console/heart_strip.html",
        patient=patient,
        ecg=ecg,
        page=_page(_pages(ecg)) + 1,
        pages=_pages(ecg),
        page_seconds=PAGE_SECONDS,
        findings=sorted(spells + pauses, key=lambda finding: finding["start"])[:200],
    )


@blueprint.get(ONE + ".png")
def ecg_strip(patient: Person, id: int) -> Response:
    ecg = _recording(patient, id)
    return Response(pictures.strip(look(), ecg, _page(_pages(ecg))), mimetype="image/png")


@blueprint.get(ONE + ".edf")
def ecg_file(patient: Person, id: int) -> Response:
    ecg = _recording(patient, id)
    started = local(ecg.at, patient.zone) if ecg.dated else None
    edf = write_edf(Recording(recordings.samples(look().db, ecg), ecg.rate, started))
    headers = {"Content-Disposition": f"attachment; filename=ecg-{ecg.id}.edf"}
    return Response(edf, headers=headers, mimetype="application/octet-stream")


def _recording(patient: Person, id: int) -> Ecg:
    return stored.hers(look().db, patient.id, id) or abort(404)


def _pages(ecg: Ecg) -> int:
    return max(1, math.ceil(ecg.seconds / PAGE_SECONDS - 1e-4))


def _page(of: int) -> int:
    """Counted from 0 here, and from 1 in the address."""
    page = request.args.get("page", 1, type=int) - 1
    return page if 0 <= page < of else abort(404)
