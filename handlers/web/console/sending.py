"""Sending to one patient or a group. The nurse sees whom it reaches, and its words, before it goes."""

import re
import uuid
from collections import defaultdict
from datetime import datetime
from typing import Any

from flask import abort, render_template, request, url_for
from werkzeug import Response

from bot import audit, sendings
from bot.care import Care
from bot.segments import segments
from bot.sendings import Order
from bot.staff import Declined
from bot.store import overview, people
from bot.store import sendings as store
from bot.store.people import PEOPLE, Person
from bot.times import DAY
from bot.wording import Words, render, say
from handlers.web import server
from handlers.web.console.frame import blueprint, done, in_navigation, look, me, page_of
from handlers.web.console.guard import came_from

MOST_BATCHES, MOST_LISTED = 30, 500


def _page(fault: Words = "") -> str:
    care = look()
    kind, _, id = request.values.get("to", "").partition(":")
    batches = store.batches(care.db, care.now - 30 * DAY, MOST_BATCHES)
    return render_template(
        "console/send.html",
        form=request.values,
        faults=[fault] if fault else [],
        one=PEOPLE.find(care.db, id) if kind == "patient" else None,
        plans=[plan for plan in care.site.plans.values() if plan.asks != "nothing"],
        clinics=[clinic for clinic in overview.clinics(care.db) if not clinic.covers_all],
        longest=sendings.LONGEST,
        batches=batches,
        people=people.with_ids(care.db, [first.patient for first, _ in batches]),
    )


@blueprint.get("/send")
@in_navigation("console.send.title", order=40)
def send_page() -> str:
    return _page()


def _text() -> str:
    return request.form.get("text", "").replace("\r\n", "\n").replace("\0", "").strip()


def _wall_time(field: str) -> datetime | None:
    if not (text := request.form.get(field, "")):
        return None
    if re.fullmatch(r"2\d{3}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?", text):
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            pass
    raise Declined("time")


def _order() -> Order:
    kind = request.form.get("kind", "")
    text = request.form.get("plan", "") if kind == "reminder" else _text()
    return Order(kind, text, _wall_time("appointment") if kind == "appointment" else None, _wall_time("send"))


def _group(care: Care, to: str) -> list[Person]:
    kind, _, name = to.partition(":")
    if kind == "patient":
        return [person for person in people.with_ids(care.db, [name]).values() if person.role == "patient"]
    if kind == "carer":
        return people.cared_for_by(care.db, name)
    everyone = overview.patients_in_care(care.db)
    return [patient for patient in everyone if kind == "all" or (kind == "plan" and name in patient.plans)]


def _batch() -> str:
    return request.form["batch"] if re.fullmatch(r"[0-9a-f]{32}", request.form["batch"]) else abort(400)


def _place(order: Order, patients: list[Person]) -> None:
    with server().bot.care() as care:
        if sendings.place(care, order, patients, _batch(), me().id):
            audit.record(care, me().id, f"send-{order.kind}", *(patient.id for patient in patients))


@blueprint.post("/send")
def send() -> Response | tuple[str, int] | str:
    care, step = look(), request.form.get("step")
    if step == "change":
        return _page()
    by_obstacle: dict[str | None, list[Person]] = defaultdict(list)
    try:
        order, group = _order(), _group(care, request.form.get("to", ""))
        sendings.check(care, order, group)
    except Declined as error:
        return _page(error.words), 422
    for patient in group:
        by_obstacle[sendings.obstacle(care, patient, order.kind)].append(patient)
    reached = by_obstacle.pop(None, [])
    # If the group has changed since she saw its size, she sees it again.
    if step != "send" or not reached or request.form.get("reach") != str(len(reached)):
        preview = _preview(care, order, reached)
        return render_template("console/send_preview.html", left_out=by_obstacle, **preview)
    _place(order, reached)
    return done(say("console.send.done", count=len(reached)), url_for(".send_page"))


def _preview(care: Care, order: Order, reached: list[Person]) -> dict[str, Any]:
    samples = {patient.language: patient for patient in reversed(reached)}
    texts = {code: render(sendings.words_of(care, order, p), code, p.zone) for code, p in samples.items()}
    by_zone = {patient.timezone: patient for patient in reversed(reached)}.values()
    return {
        "reached": reached,
        "samples": [(code, text, segments(text)) for code, text in sorted(texts.items())],
        "times": [(p.zone, order.asked_for(care, p), order.send_at(care, p)) for p in by_zone],
        "now": care.now,
        "batch": uuid.uuid4().hex,
    }


@blueprint.get("/send/<batch>")
def batch_page(batch: str) -> str:
    db = look().db
    found = store.of_batch(db, batch) or abort(404)
    listed = sorted(found, key=lambda sending: sending.state == "coming")[:MOST_LISTED]
    named = people.with_ids(db, [sending.patient for sending in listed])
    return render_template("console/batch.html", sendings=listed, count=len(found), people=named)


@blueprint.post("/send/<batch>/cancel")
def cancel_batch(batch: str) -> Response:
    with server().bot.care() as care:
        if not (cancelled := sendings.cancel(care, batch)):
            raise Declined("gone-already")
        audit.record(care, me().id, "cancel-sending", *(sending.patient for sending in cancelled))
    return done(say("console.send.cancelled", count=len(cancelled)), came_from())


@blueprint.post("/patients/<patient>/advice")
def send_advice(patient: Person) -> Response:
    order = Order("advice", _text(), wakes=True)
    sendings.check(look(), order, [patient])
    if obstacle := sendings.obstacle(look(), patient, order.kind):
        raise Declined("not-reached", why=say(f"console.obstacles.{obstacle}"))
    _place(order, [patient])
    return done(say("console.patient.advised", name=patient.name), page_of(patient))
