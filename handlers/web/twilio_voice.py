"""Twilio's webhooks for calls, and the TwiML that answers them."""

import logging
import re

from flask import Blueprint, Response, abort, request
from twilio.twiml.voice_response import Gather, VoiceResponse

from bot.calls import line
from bot.calls.saying import Speech
from bot.channels import BUSY, NO_ANSWER, NO_KEY
from bot.places import country_of_phone
from bot.speech import accent
from bot.store.connection import Unavailable
from bot.wording import aloud, languages, say
from handlers.web import server
from handlers.web.twilio_signature import check_signature

blueprint = Blueprint("twilio_voice", __name__, url_prefix="/twilio/voice")
blueprint.before_request(check_signature)

ENDINGS = {
    "completed": NO_KEY,
    "busy": BUSY,
    "no-answer": NO_ANSWER,
    "canceled": NO_ANSWER,
    "failed": "the call could not be connected",
}
RATE = "85%"
BETWEEN_KEYS = 5
TIME_TO_THINK = 5
"""Seconds after the words, before those that Twilio allows for any key."""
LONGEST_LINE = 400
"""Twilio refuses a `Say` of over 4,500 characters once URL-encoded, and a Japanese one takes nine."""
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")

log = logging.getLogger(__name__)


@blueprint.post("")
def begin() -> Response:
    if "message" in request.args:
        return _twiml(line.answered(server().bot, _call(), _number("message")))
    return _twiml(line.rung(server().bot, _call(), request.form.get("From", "")[:100] or "anonymous"))


@blueprint.post("/keys")
def keys() -> Response:
    digits = request.form.get("Digits") or request.form.get("FinishedOnKey", "")
    return _twiml(line.pressed(server().bot, _call(), _number("step"), digits))


@blueprint.post("/status")
def status() -> tuple[str, int]:
    id = _call()
    if cause := ENDINGS.get(request.form.get("CallStatus", "")):
        line.ended(server().bot, id, cause)
    return "", 204


@blueprint.errorhandler(Unavailable)
def _unavailable(error: Unavailable) -> tuple[Response, int] | Response:
    """Whoever is on the line must hear that nobody has been told, and in her own language."""
    log.error("%s: the database is unavailable: %s", request.url_rule, error)
    if request.endpoint == "twilio_voice.status":
        return Response("The database is unavailable.\n", mimetype="text/plain"), 503
    response = VoiceResponse()
    for language in languages():
        _speak(response, Speech([aloud(say("calls.out-of-order"), language)], language=language))
    response.hangup()
    return Response(str(response), mimetype="text/xml")


def _call() -> str:
    if not re.fullmatch(r"[\w-]{1,64}", id := request.form.get("CallSid", "")):
        abort(400, "CallSid is needed.")
    return id


def _number(name: str) -> int:
    if not re.fullmatch(r"[0-9]{1,15}", text := request.args.get(name, "")):
        abort(400, f"{name} must be a number.")
    return int(text)


def _twiml(speech: Speech) -> Response:
    response = VoiceResponse()
    # Time to bring the phone back to her ear. It also swallows the # that many add to a single key.
    response.pause(length=1)
    if speech.awaits == "nothing":
        _speak(response, speech)
        response.hangup()
    else:
        action = f"{server().bot.site.public_url}/twilio/voice/keys?step={speech.step}"
        # Twilio leaves a finishing key out of the digits, and # alone would then look like silence.
        gather = response.gather(
            input="dtmf",
            action=action,
            method="POST",
            finish_on_key="",
            num_digits=None if speech.parts else 1,
            timeout=BETWEEN_KEYS,
            action_on_empty_result=True,
        )
        _speak(gather, speech)
        gather.pause(length=TIME_TO_THINK)
        response.redirect(action, method="POST")
    return Response(str(response), mimetype="text/xml")


def _speak(parent: VoiceResponse | Gather, speech: Speech) -> None:
    local = accent(speech.language, country_of_phone(speech.address))
    for text in speech.lines:
        text = _NOT_XML.sub(" ", text).replace("#", local.hash).replace("*", local.star)
        for start in range(0, len(text), LONGEST_LINE):
            words = parent.say(voice=local.voice, language=local.locale)
            words.prosody(text[start : start + LONGEST_LINE], rate=RATE)
