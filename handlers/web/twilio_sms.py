"""Twilio's webhooks for texts. Replies go through the outbox, never in the answer."""

from flask import Blueprint, Response, abort, request

from bot import outcomes
from bot.channels.twilio_account import cause_of
from bot.incoming import Incoming
from bot.replies import keyword
from handlers.web import server
from handlers.web.twilio_signature import check_signature

blueprint = Blueprint("twilio_sms", __name__)
blueprint.before_request(check_signature)

OUTCOMES = {"delivered": "delivered", "undelivered": "failed", "failed": "failed"}


@blueprint.post("/twilio/sms")
def text() -> Response:
    form = request.form
    if not (form.get("MessageSid") and form.get("From")):
        abort(400, "MessageSid and From are needed.")
    body, media = form.get("Body", ""), form.get("NumMedia", "")
    # A Messaging Service can be given opt-out words of the clinic's own.
    if form.get("OptOutType") in ("STOP", "START") and keyword(body) is None:
        body = form["OptOutType"]
    pictures = int(media) if media.isdecimal() else 0
    server().intake.receive(Incoming("sms", form["From"], body, form["MessageSid"], pictures=pictures))
    return Response('<?xml version="1.0" encoding="UTF-8"?><Response/>', mimetype="text/xml")


@blueprint.post("/twilio/status")
def status() -> tuple[str, int]:
    form = request.form
    if not form.get("MessageSid"):
        abort(400, "MessageSid is needed.")
    if outcome := OUTCOMES.get(form.get("MessageStatus", "")):
        with server().bot.care() as care:
            outcomes.report(care, form["MessageSid"], outcome, cause_of(form.get("ErrorCode")))
    return "", 204
