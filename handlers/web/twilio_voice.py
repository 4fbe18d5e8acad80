"""Twilio's webhooks for calls, and the TwiML that answers them."""

import logging
import re

from flask import Blueprint, Response, abort, current_app, request
from twilio.twiml.voice_response import Gather, VoiceResponse
from werkzeug.exceptions import HTTPException

from bot.calls import line
from bot.calls.saying import Speech
from bot.channels import BUSY, NO_ANSWER, NO_KEY
from bot.faults import trace_of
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
LONGEST_NUMBER = len("135#110#")
"""Each key starts the wait again, so with no limit a # pressed over and over would never reach us."""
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
    if cause := ENDINGS.get(request.form.get("CallStatus", "")):
        return _twiml(line.pressed_and_gone(server().bot, _call(), _number("step"), digits, cause))
    return _twiml(line.pressed(server().bot, _call(), _number("step"), digits))


@blueprint.post("/status")
def status() -> tuple[str, int]:
    id = _call()
    if cause := ENDINGS.get(request.form.get("CallStatus", "")):
        line.ended(server().bot, id, cause)
    return "", 204


@blueprint.errorhandler(Exception)
def _failed(error: Exception) -> Response | HTTPException:
    """Whoever is on the line must hear that nobody has been told, and in her own language."""
    if isinstance(error, HTTPException):
        return error
    if current_app.testing and not isinstance(error, Unavailable):
        raise error
    log.error("%s failed: %s", request.url_rule, error if isinstance(error, Unavailable) else trace_of(error))
    if request.endpoint == "twilio_voice.status":
        return Response("It could not be recorded.\n", 503, mimetype="text/plain")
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
    follows_a_key = speech.step > 0 and not speech.silences
    if follows_a_key or speech.awaits == "nothing":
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
            num_digits=LONGEST_NUMBER if speech.parts else 1,
            timeout=BETWEEN_KEYS,
            action_on_empty_result=True,
        )
        if not follows_a_key:
            gather.pause(length=1)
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
