"""A patient's devices: a card on her page, and a page to register them."""

from typing import Any

from flask import render_template, request, url_for
from werkzeug import Response

from bot.care import Care
from bot.devices import doubts, registering, watching
from bot.devices.registering import BadDevice
from bot.store import devices
from bot.store.devices import Device, Sensor
from bot.store.people import Person
from bot.wording import say
from handlers.web.console.frame import blueprint, change, done, look, me, section

DOUBTS_SHOWN = 100


def _row(care: Care, device: Device, sensors: list[Sensor]) -> dict[str, Any]:
    own = [sensor for sensor in sensors if sensor.device == device.id]
    return {
        "device": device,
        "address": registering.shown(device.address),
        "silence": watching.silence_of(care, device, own),
        "low": [sensor.name or device.name for sensor in own if sensor.battery_low],
    }


def _facts(care: Care, patient: Person, most_doubts: int) -> dict[str, Any]:
    sensors = devices.sensors_of(care.db, patient.id)
    unsaved = devices.doubts_of(care.db, patient.id, most_doubts)
    return {
        "patient": patient,
        "rows": [_row(care, device, sensors) for device in devices.of(care.db, patient.id)],
        "gateway": devices.gateway_of(care.db, patient.id),
        "doubts": [(doubt, doubts.describe(care, patient, doubt), doubts.why(doubt)) for doubt in unsaved],
    }


@section(order=65)
def devices_card(care: Care, patient: Person) -> str:
    return render_template("console/devices_card.html", **_facts(care, patient, 3))


def _page(patient: Person, **more: Any) -> str:
    return render_template("console/devices.html", **_facts(look(), patient, DOUBTS_SHOWN), **more)


def _back(patient: Person, key: str, name: str) -> Response:
    return done(say(f"devices.console.{key}", device=name), url_for(".devices_page", patient=patient.id))


@blueprint.get("/patients/<patient>/devices")
def devices_page(patient: Person) -> str:
    return _page(patient)


@blueprint.post("/patients/<patient>/devices")
def add_device(patient: Person) -> Response | tuple[str, int]:
    form = request.form
    name, user = form.get("name", "").strip(), form.get("user", "").strip()
    options = {option: option in form for option in ("at_home", "lifted", "ecg")}
    try:
        if user and not (user.isdecimal() and len(user) <= 3):
            raise BadDevice("a user number is from 0 to 254")
        with change("add-device", patient.id, detail=name) as care:
            address = form.get("address", "")
            registering.register(care, patient, name, address, user=int(user) if user else None, **options)
    except BadDevice as error:
        return _page(patient, faults=[str(error)]), 400
    return _back(patient, "added", name)


@blueprint.post("/patients/<patient>/devices/remove")
def remove_device(patient: Person) -> Response | tuple[str, int]:
    name = request.form.get("device", "")
    try:
        with change("remove-device", patient.id, detail=name) as care:
            registering.remove(care, patient, name, me().name)
    except BadDevice as error:
        return _page(patient, faults=[str(error)]), 400
    return _back(patient, "removed", name)


@blueprint.post("/patients/<patient>/devices/token")
def gateway_token(patient: Person) -> str:
    with change("gateway-token", patient.id) as care:
        token = registering.issue_token(care, patient)
    return _page(patient, token=token, server_url=care.site.public_url)
