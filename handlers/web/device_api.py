"""What a home's gateway calls. Its token decides whose devices are meant, so it can reach no other home."""

from typing import Any

from flask import Blueprint, Response, abort, g, jsonify, request
from werkzeug.exceptions import HTTPException

from bot.devices import presses
from bot.devices.intake import take_in
from bot.devices.registering import gateway_for
from bot.devices.watching import GATEWAY_LATE
from bot.routine.watching import wait_for_backlog
from bot.store import devices
from bot.times import MINUTE
from devices import wire
from devices.events import Panic
from handlers.web import server

NOTE_EVERY = 2 * MINUTE
"""A gateway may call each second, which is too often to write down."""

blueprint = Blueprint("gateway", __name__, url_prefix="/gateway")


@blueprint.before_request
def check_token() -> None:
    bot, given = server().bot, request.authorization
    token = given.token if given and given.type == "bearer" else None
    gateway = gateway_for(bot.look(), token) if token else None
    if gateway is None:
        abort(401, "The token is missing, wrong or replaced.")
    g.home = gateway.patient
    unheard_for = bot.clock() - (gateway.heard_at or 0)
    if unheard_for >= NOTE_EVERY:
        with bot.care() as care:
            devices.hear_gateway(care.db, gateway.patient, care.now)
            if unheard_for > GATEWAY_LATE:
                wait_for_backlog(care, gateway.patient)


@blueprint.errorhandler(HTTPException)
def refused(error: HTTPException) -> tuple[Response, int, dict[str, str]]:
    headers = {"WWW-Authenticate": "Bearer"} if error.code == 401 else {}
    cause = f"The body is over {wire.MOST_BYTES} bytes." if error.code == 413 else error.description
    return jsonify(error=cause), error.code or 400, headers


@blueprint.get("/devices")
def listing() -> tuple[dict[str, Any], dict[str, str]]:
    care = server().bot.look()
    hers = [
        {
            "name": device.name,
            "address": device.address,
            "ecg_seconds": max(0, round(device.ecg_until - care.now, 1)) if device.ecg else None,
        }
        for device in devices.of(care.db, g.home)
        if device.at_home
    ]
    return {"home": g.home, "now": care.now, "devices": hers}, {"Cache-Control": "no-store"}


@blueprint.post("/devices/<name>/events")
def upload(name: str) -> dict[str, int]:
    request.max_content_length = wire.MOST_BYTES
    bot = server().bot
    device = next((d for d in devices.of(bot.look().db, g.home) if d.name == name and d.at_home), None)
    try:
        events = wire.decode(request.get_data()).events
    except ValueError as error:
        presses.take(bot, g.home, wire.presses_in(request.get_data()))
        abort(400, str(error))
    if device:
        take_in(bot, device, events)
        return {"received": len(events)}
    # A press may have waited at the gateway while its device was renamed.
    presses.take(bot, g.home, events)
    if {type(event) for event in events} != {Panic}:
        abort(404, "This home has no device of that name.")
    return {"received": len(events)}
