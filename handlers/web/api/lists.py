"""Readings and alerts, a page at a time."""

import re
from urllib.parse import urlencode

from flask import Response, jsonify, request

from bot.store import listings
from bot.store.people import PEOPLE
from handlers import fhir
from handlers.exports import alert_record, reading_record
from handlers.web import server
from handlers.web.api.guard import Refusal, blueprint, record

USUAL_PAGE, LARGEST_PAGE, LARGEST_ID = 100, 1000, 2**63 - 1


@blueprint.get("/readings")
def readings() -> Response:
    after, limit, patient = _paging(format=("json", "fhir"), withdrawn=("true",))
    found = listings.readings(server().bot.look().db, after, limit + 1, patient, "withdrawn" in request.args)
    found, more = found[:limit], _address(after=found[limit - 1].id) if found[limit:] else None
    with server().bot.care() as care:
        record(care, "api-readings", (reading.patient for reading in found))
    if request.args.get("format") != "fhir":
        return jsonify(readings=list(map(reading_record, found)), next=more)
    links = {"self": _address()} | ({"next": more} if more else {})
    response = jsonify(fhir.bundle(found, server().bot.site.public_url, links))
    response.mimetype = "application/fhir+json"
    return response


@blueprint.get("/alerts")
def alerts() -> Response:
    after, limit, patient = _paging(state=("open", "taken", "closed"))
    found = listings.alerts(server().bot.look().db, after, limit + 1, patient, request.args.get("state", ""))
    found, more = found[:limit], _address(after=found[limit - 1].id) if found[limit:] else None
    with server().bot.care() as care:
        record(care, "api-alerts", (alert.patient for alert in found))
    return jsonify(alerts=list(map(alert_record, found)), next=more)


def _paging(**choices: tuple[str, ...]) -> tuple[int, int, str]:
    """A misspelt filter is refused, or one patient's chart would be filled with everyone's readings."""
    known = ("after", "limit", "patient", *choices)
    for name, values in request.args.lists():
        if name not in known:
            raise Refusal(400, f'unknown parameter "{name[:40]}"; use {", ".join(known)}')
        if len(values) > 1 or not values[0]:
            raise Refusal(400, f"{name} must be given once, with a value")
        if name in choices and values[0] not in choices[name]:
            raise Refusal(400, f"{name} must be {' or '.join(choices[name])}")
    patient = request.args.get("patient", "")
    person = PEOPLE.find(server().bot.look().db, patient)
    if patient and (person is None or person.role != "patient"):
        raise Refusal(404, f'no patient has the id "{patient[:64]}"')
    return _number("after", 0, 0, LARGEST_ID), _number("limit", USUAL_PAGE, 1, LARGEST_PAGE), patient


def _number(name: str, default: int, least: int, most: int) -> int:
    text = request.args.get(name, str(default))
    if not re.fullmatch(r"[0-9]{1,19}", text) or not least <= int(text) <= most:
        raise Refusal(400, f"{name} must be a whole number from {least} to {most}")
    return int(text)


def _address(**changed: int) -> str:
    query = urlencode({**request.args.to_dict(), **changed})
    return f"{server().bot.site.public_url}{request.path}?{query}".rstrip("?")
