"""What Kannel tells us: incoming texts and delivery reports. Replies go through the outbox."""

import hmac
from contextlib import suppress

from flask import Blueprint, Response, abort, request

from bot import inbox, outcomes
from bot.channels.kannel import DELIVERED, REFUSED, UNDELIVERED, seal
from bot.incoming import Incoming
from bot.places import BadAddress, phone_number
from bot.store import people
from handlers.web import server

blueprint = Blueprint("kannel", __name__, url_prefix="/kannel")

UNICODE = "2"
REPORTS = {
    str(DELIVERED): ("delivered", ""),
    str(UNDELIVERED): ("failed", "not delivered"),
    str(REFUSED): ("failed", "refused by the modem or the network"),
}


@blueprint.post("/sms")
def text() -> Response:
    login = request.authorization
    _check((login.password or "") if login else "", _secret())
    id, sender = request.args.get("id", ""), request.args.get("from", "")
    if not (0 < len(id) <= 100 and 0 < len(sender.strip()) <= 100):
        abort(400, "id and from are needed; end post-url with ?id=%I&from=%p&coding=%c")
    body = request.get_data().decode(
        "utf-16-be" if request.args.get("coding") == UNICODE else "utf-8", "replace"
    )
    inbox.receive(server().bot, Incoming("sms", _phone(sender.strip()), body, f"kannel-{id}"))
    return Response("", mimetype="text/plain")


@blueprint.get("/status")
def status() -> Response:
    id = request.args.get("id", "")
    _check(request.args.get("seal", ""), seal(_secret(), id))
    if report := REPORTS.get(request.args.get("report", "")):
        with server().bot.care() as care:
            outcomes.report(care, id, *report)
    return Response("", mimetype="text/plain")


def _secret() -> str:
    return server().settings.get("TELECARE_KANNEL_SECRET") or abort(403, "TELECARE_KANNEL_SECRET is not set.")


def _check(given: str, right: str) -> None:
    if not hmac.compare_digest(given.encode(), right.encode()):
        abort(403, "The secret is missing or wrong; check TELECARE_KANNEL_SECRET and Kannel's post-url.")


def _phone(sender: str) -> str:
    """Networks give a number with its +, without it, or in national form. Whichever we know is meant."""
    care = server().bot.look()
    readings = []
    for written in (sender, "+" + sender):
        with suppress(BadAddress):
            readings.append(phone_number(written, care.site.region))
    known = (number for number in readings if people.at_address(care.db, number))
    return next(known, readings[0] if readings else sender)
